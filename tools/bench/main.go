// Bench runs Headway beside ABC on a folder of designs, prints a summary, and writes a table and plots.
// It is no part of the product: "make bench" runs it.
//
// Both tools run as processes with one thread, in turn on each task, so that they see
// the same machine. Headway gets no hints. ABC gets the liveness-to-safety translation
// in safety.go, whose making is not timed. Verdicts are held against each other and
// against the folder's verdicts.tsv, and a disagreement fails the run.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"sync"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"
)

// options are the choices of one run.
type options struct {
	folder, out, name   string
	headway, abc, flags string
	match, expect       string
	timeout             time.Duration
	stride, jobs        int
	noABC, pdrOnly      bool
	strip, safety       bool
}

func main() {
	serveMeter()
	var o options
	app := &cli.App{
		Name:            "bench",
		Usage:           "run Headway beside ABC",
		UsageText:       "bench [flags] FOLDER",
		HideHelpCommand: true,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "headway", Value: "bin/headway", Usage: "Headway's `PROGRAM`", Destination: &o.headway},
			&cli.StringFlag{Name: "abc", Value: "berkeley-abc", Usage: "ABC's `PROGRAM`", Destination: &o.abc},
			&cli.StringFlag{Name: "out", Value: "docs/bench", Usage: "write to `DIR`", Destination: &o.out},
			&cli.StringFlag{Name: "name", Usage: "begin the files' names with `STEM`", DefaultText: "FOLDER", Destination: &o.name},
			&cli.DurationFlag{Name: "timeout", Value: 10 * time.Second, Usage: "the `TIME` of each process", Destination: &o.timeout},
			&cli.StringFlag{Name: "match", Usage: "take the files whose path in the folder matches `REGEXP`", Destination: &o.match},
			&cli.IntFlag{Name: "stride", Value: 1, Usage: "of those, take every `N`th", Destination: &o.stride},
			&cli.IntFlag{Name: "jobs", Value: 1, Usage: "run `N` tasks at a time", Destination: &o.jobs},
			&cli.StringFlag{Name: "expect", Usage: "the `VERDICT`, holds or fails, where verdicts.tsv has none", Destination: &o.expect},
			&cli.StringFlag{Name: "flags", Usage: "more `FLAGS` for headway check, split at blanks", Destination: &o.flags},
			&cli.BoolFlag{Name: "no-abc", Usage: "run Headway alone", Destination: &o.noABC},
			&cli.BoolFlag{Name: "pdr-only", Usage: "never run ABC's bmc3", Destination: &o.pdrOnly},
			&cli.BoolFlag{Name: "strip", Usage: "remove the designs' names first", Destination: &o.strip},
			&cli.BoolFlag{Name: "safety", Usage: "give Headway the safety problem that ABC gets", Destination: &o.safety},
		},
		Action: func(c *cli.Context) error {
			if o.folder = c.Args().First(); c.NArg() != 1 || o.folder == "" {
				return errors.New("give one folder, as in: make bench BENCH=folder")
			}
			if err := o.settle(); err != nil {
				return err
			}
			ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
			defer stop()
			return o.run(ctx)
		},
	}
	if err := app.Run(os.Args); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// settle checks the options and fills in the name, which tells variants apart.
func (o *options) settle() (err error) {
	if o.timeout <= 0 || o.stride < 1 || o.jobs < 1 {
		return errors.New("--timeout, --stride and --jobs must be above 0")
	}
	if v := verdict(o.expect); v != "" && !v.decided() {
		return fmt.Errorf("--expect must be holds or fails, not %q", o.expect)
	}
	if o.folder, err = filepath.Abs(o.folder); err != nil {
		return err
	}
	if o.name == "" {
		o.name = filepath.Base(o.folder)
		if o.strip {
			o.name += "-stripped"
		}
		if o.safety {
			o.name += "-safety"
		}
	}
	if o.headway, err = program(o.headway); err != nil || o.noABC {
		return err
	}
	if o.abc, err = program(o.abc); err != nil {
		return fmt.Errorf("%w; install berkeley-abc, or give --no-abc", err)
	}
	return nil
}

// program returns a path that works from any folder.
func program(name string) (string, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

func (o *options) path(suffix string) string { return filepath.Join(o.out, o.name+suffix) }

// run reports on the tasks that finished, even after an interrupt.
func (o *options) run(ctx context.Context) error {
	match, err := regexp.Compile(o.match)
	if err != nil {
		return fmt.Errorf("--match: %w", err)
	}
	tasks, err := findTasks(o.folder, match, o.stride, verdict(o.expect))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(o.out, 0o777); err != nil {
		return err
	}
	table, err := os.Create(o.path(".tsv"))
	if err != nil {
		return err
	}
	defer table.Close()
	if _, err := fmt.Fprintln(table, tsvHeader()); err != nil {
		return err
	}

	var (
		mutex   sync.Mutex
		rows    []row
		faults  []error
		workers sync.WaitGroup
	)
	slots := make(chan struct{}, o.jobs)
	for _, t := range tasks {
		if slots <- struct{}{}; ctx.Err() != nil {
			break
		}
		workers.Go(func() {
			defer func() { <-slots }()
			r, err := o.measure(ctx, t)
			if ctx.Err() != nil {
				return
			}
			mutex.Lock()
			defer mutex.Unlock()
			rows = append(rows, r)
			fmt.Fprintf(os.Stderr, "[%d/%d] %s: Headway %s; ABC %s\n", len(rows), len(tasks), t, r.headway, r.abc())
			if r.disagrees() {
				err = errors.Join(err, errors.New("DISAGREEMENT: "+r.verdicts()))
			}
			if _, failed := fmt.Fprintln(table, r.tsv()); failed != nil || err != nil {
				faults = append(faults, fmt.Errorf("%s: %w", t, errors.Join(err, failed)))
				fmt.Fprintln(os.Stderr, "!!!", faults[len(faults)-1])
			}
		})
	}
	workers.Wait()
	if len(rows) < len(tasks) {
		faults = append(faults, fmt.Errorf("interrupted after %d of %d tasks", len(rows), len(tasks)))
	}
	if len(rows) > 0 {
		fmt.Print(o.markdown(rows, len(tasks)))
		faults = append(faults, o.plot(rows))
	}
	return errors.Join(faults...)
}
