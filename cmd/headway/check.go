package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/atomicfile"
	"github.com/headway-hw/headway/internal/explain"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/runner"
	"github.com/headway-hw/headway/internal/source"
	"github.com/headway-hw/headway/internal/spec"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "prove the properties of designs, spec files or folders",
		UsageText: "headway check [flags] PATH...",
		Description: "With no property flag, the properties of the spec file or design are checked.\n" +
			"Exit status: 0 all proved, 1 something refuted, 2 bad usage or input, 3 something undecided.",
		Flags:  checkFlags(),
		Action: check,
	}
}

func check(c *cli.Context) error {
	request, options, err := readCheckFlags(c)
	if err != nil {
		return usageError("check", "%v", err)
	}
	plan, err := runner.NewPlan(request)
	if err != nil {
		return err
	}
	var kept []spec.Property
	specPath := c.String("save-spec")
	if specPath != "" {
		if err := plan.CheckSpecPath(specPath); err != nil {
			return fmt.Errorf("--save-spec: %w", err)
		}
		options.Keep = func(p spec.Property) {
			if p.Timeout == defaultTimeout {
				p.Timeout = 0
			}
			kept = append(kept, p)
		}
	}
	folder := options.Out
	if folder != "" {
		// A folder that cannot be made must not cost a whole run.
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}

	// The first signal ends the run with the results so far, and the second at once.
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)

	p := printer{stdout: bufio.NewWriter(c.App.Writer), stderr: c.App.ErrWriter, text: !c.Bool("json"), jobs: len(plan.Jobs), out: folder}
	options.Progress, options.Done = p.progress, p.design
	results, err := plan.Run(ctx, options)
	if folder != "" {
		write := func(w io.Writer) error { return writeJSON(w, results) }
		err = errors.Join(err, atomicfile.Write(filepath.Join(folder, "results.json"), write))
	}
	if specPath != "" {
		err = errors.Join(err, runner.SaveSpec(specPath, kept))
	}
	if err = errors.Join(err, p.finish(results)); err != nil {
		return err
	}
	if s := tallyOf(results).status(); s != statusOK {
		return s
	}
	return nil
}

// printer writes results as they come.
type printer struct {
	stdout  *bufio.Writer // keeps its first error for finish
	stderr  io.Writer
	text    bool
	jobs    int
	out     string // the folder of the evidence, if any
	started bool
	err     error
}

// progress is silent about a run's only property, whose result follows at once.
func (p *printer) progress(at runner.Progress) {
	if p.jobs > 1 || at.Properties > 1 {
		fmt.Fprintf(p.stderr, "[%d/%d] %s: %s: %s\n", at.Job+1, p.jobs, source.Name(at.Path), at.Property.Name, at.Property.Verdict)
	}
}

func (p *printer) design(d *result.Design) {
	if p.text && len(d.Properties) > 0 {
		if p.started {
			fmt.Fprintln(p.stdout)
		}
		p.started = true
		fmt.Fprintln(p.stdout, source.Name(d.Path))
		for i := range d.Properties {
			fmt.Fprintln(p.stdout)
			if err := explain.Text(p.stdout, p.located(d.Properties[i])); err != nil {
				p.err = err
			}
		}
		p.stdout.Flush()
	}
	if d.Error != "" {
		complain(p.stderr, d.Error)
	}
}

// located returns r with paths to its evidence that work from here.
func (p *printer) located(r result.Property) *result.Property {
	paths := []*string{&r.Certificate, &r.Witness, &r.VCD}
	r.States = slices.Clone(r.States)
	for i := range r.States {
		paths = append(paths, &r.States[i].Witness, &r.States[i].VCD)
	}
	for _, path := range paths {
		if *path != "" {
			*path = filepath.Join(p.out, filepath.FromSlash(*path))
		}
	}
	return &r
}

func (p *printer) finish(results *result.Run) error {
	t := tallyOf(results)
	if p.text && p.out == "" && t.proved+t.refuted > 0 {
		fmt.Fprintf(p.stdout, "\nAdd --out DIR to get %s.\n", t.evidence())
	}
	if !p.text {
		p.err = writeJSON(p.stdout, results)
	} else if p.started && t.proved+t.refuted+t.undecided+t.faulty > 1 {
		fmt.Fprintf(p.stdout, "\n%s\n", t)
	}
	if err := p.stdout.Flush(); err != nil {
		return err
	}
	return p.err
}

// tally counts properties by verdict, and the files with an error.
type tally struct{ proved, refuted, undecided, faulty int }

func tallyOf(results *result.Run) tally {
	var t tally
	for _, d := range results.Designs {
		if d.Error != "" {
			t.faulty++
		}
		for _, p := range d.Properties {
			switch p.Verdict {
			case result.Proved:
				t.proved++
			case result.Refuted:
				t.refuted++
			default:
				t.undecided++
			}
		}
	}
	return t
}

func (t tally) status() status {
	switch {
	case t.faulty > 0:
		return statusBadInput
	case t.refuted > 0:
		return statusRefuted
	case t.undecided > 0:
		return statusUndecided
	}
	return statusOK
}

// evidence names the files that go with the verdicts.
func (t tally) evidence() string {
	const proof, hang = `a certificate of each proof, for "headway verify"`, "a waveform and a witness of each refutation"
	switch {
	case t.refuted == 0:
		return proof
	case t.proved == 0:
		return hang
	}
	return hang + ",\nand " + proof
}

func (t tally) String() string {
	text := fmt.Sprintf("%d proved, %d refuted, %d undecided", t.proved, t.refuted, t.undecided)
	if t.faulty > 0 {
		text += "; " + count(t.faulty, "file", "files") + " with errors"
	}
	return text
}
