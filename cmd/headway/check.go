package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/report"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/run/runner"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "prove the properties of designs, Verilog, spec files or folders",
		UsageText: "headway check [flags] PATH...",
		Description: "With no property flag, the properties of the spec file or design are checked.\n" +
			"Exit status: 0 all proved, 1 something refuted, 2 bad usage or input, 3 something undecided\n" +
			"or, with --strict, a caveat that is not accepted.",
		Flags:  append(flagsOf(new(checkArgs).table()), &cli.BoolFlag{Name: workerFlag, Hidden: true}),
		Action: check,
	}
}

func check(c *cli.Context) error {
	if c.Bool(workerFlag) {
		return runner.Serve()
	}
	var a checkArgs
	if err := a.read(c); err != nil {
		return err
	}
	if a.options.Workers < runtime.GOMAXPROCS(0) {
		// The engines of one property would otherwise race on all cores.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(a.options.Workers))
	}
	return withFolder(a.options.Out, func(out *store.Folder) error { return a.checkInto(c, out) })
}

// checkInto runs a check. The folder is nil without --out.
func (a *checkArgs) checkInto(c *cli.Context, out *store.Folder) error {
	options := a.options
	options.Folder = out
	if err := hideModels(out, a.request.Paths); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	plan, err := runner.NewPlan(a.request)
	if err != nil {
		return err
	}
	var kept []spec.Property
	if a.saveSpec != "" {
		if err := plan.CheckSpecPath(a.saveSpec); err != nil {
			return fmt.Errorf("--save-spec: %w", err)
		}
		options.Keep = func(p spec.Property) {
			if p.Timeout == spec.DefaultTimeout {
				p.Timeout = 0
			}
			kept = append(kept, p)
		}
	}
	designs := &spool{Spool: atomicfile.Spool{Folder: options.Out, InMemory: 1 << 18}}
	defer designs.Close()
	begin(c, &options, a.baseline)

	// The first signal ends the run with the results so far, and the second at once.
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)

	p := printer{stdout: bufio.NewWriter(c.App.Writer), stderr: c.App.ErrWriter, text: !a.json, full: a.full, out: options.Out}
	p.strict = options.Strict
	live := newProgress(p.stderr, plan.Size(options.Shard))
	options.Start, options.Progress, options.Page, options.Worker = live.start, live.verdict, report.WriteDesign, workerCommand
	options.Building = live.building
	options.Done = func(d *result.Design) {
		if p.out != "" || !p.text {
			designs.add(d)
		}
		live.done(d.Path, func() { p.design(d) })
	}
	head, err := plan.Run(ctx, options)
	live.stop()
	if err == nil && p.isEmpty() && !head.Interrupted && (head.Shard == nil || head.Shard.Count == 1) {
		err = store.ErrNothingChecked
	}
	if head.Interrupted && p.isEmpty() {
		complain(p.stderr, errInterrupted.Error())
	}
	if a.saveSpec != "" && (len(kept) > 0 || !head.Interrupted) {
		err = errors.Join(err, runner.SaveSpec(a.saveSpec, kept))
	}
	if err := p.conclude(out, head, designs, err); err != nil {
		return accounted{err}
	}
	if s := p.status(head); s != statusOK {
		return s
	}
	return nil
}

// conclude writes the results, and then prints their end. Each error on the way is put
// among them, beginning with err, the run's own.
func (p *printer) conclude(out *store.Folder, head *result.Run, designs *spool, err error) error {
	if err != nil {
		designs.add(result.RunError(err))
	}
	late := end(out, head, designs.all, p.stderr)
	if late != nil {
		designs.add(result.RunError(late))
	}
	if unprinted := p.finish(head, designs); unprinted != nil {
		late = errors.Join(late, unprinted)
		if designs.add(result.RunError(unprinted)); out != nil {
			late = errors.Join(late, out.Record(*head, designs.all))
		}
	}
	return errors.Join(err, late)
}

// workerFlag makes check a worker process of another check.
const workerFlag = "worker-process"

func workerCommand() *exec.Cmd {
	path, err := os.Executable()
	return &exec.Cmd{Path: path, Err: err, Args: []string{"headway", "check", "--" + workerFlag}}
}

// begin reads the baseline. A run can do without that, as the first one must.
func begin(c *cli.Context, options *runner.Options, from string) {
	if options.Out != "" && runner.Resumable(options.Out) {
		complain(c.App.ErrWriter, "resuming the unfinished run in "+options.Out)
	}
	if from != "" {
		var err error
		if options.Baseline, err = runner.ReadBaseline(from, options.Out); err != nil {
			complain(c.App.ErrWriter, fmt.Sprintf("warning: going on without the baseline %s: %v", from, err))
		}
	}
}

// end writes the summaries, if there is a folder. The journal stays unless they hold the whole run.
func end(out *store.Folder, head *result.Run, designs iter.Seq2[*result.Design, error], stderr io.Writer) error {
	if out == nil {
		return nil
	}
	if err := out.Record(*head, designs); err != nil {
		return err
	}
	if head.Interrupted {
		complain(stderr, "interrupted; the same command resumes the run")
		return nil
	}
	err := errors.Join(out.Restore(designs), out.End())
	if err != nil {
		err = errors.Join(err, out.Record(*head, store.WithError(designs, err)))
	}
	return err
}
