package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/explain"
	"github.com/headway-hw/headway/internal/report"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/runner"
	"github.com/headway-hw/headway/internal/source"
	"github.com/headway-hw/headway/internal/spec"
	"github.com/headway-hw/headway/internal/store"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "prove the properties of designs, Verilog, spec files or folders",
		UsageText: "headway check [flags] PATH...",
		Description: "With no property flag, the properties of the spec file or design are checked.\n" +
			"Exit status: 0 all proved, 1 something refuted, 2 bad usage or input, 3 something undecided.",
		Flags:  checkFlags(),
		Action: check,
	}
}

func check(c *cli.Context) error {
	if c.Bool(workerFlag) {
		return runner.Serve()
	}
	request, options, err := readCheckFlags(c)
	if err != nil {
		return usageError("check", "%v", err)
	}
	if options.Workers < runtime.GOMAXPROCS(0) {
		// The engines of one property would otherwise race on all cores.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(options.Workers))
	}
	removeModel, err := planVerilog(c, &request, options.Out)
	defer removeModel()
	if err != nil {
		return err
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
	designs := &spool{folder: options.Out}
	defer designs.close()
	if err := begin(c, &options); err != nil {
		return err
	}

	// The first signal ends the run with the results so far, and the second at once.
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)

	p := printer{stdout: bufio.NewWriter(c.App.Writer), stderr: c.App.ErrWriter, text: !c.Bool("json"), out: options.Out}
	live := newProgress(p.stderr, plan.Size(options.Shard))
	options.Start, options.Progress, options.Page, options.Worker = live.start, live.verdict, report.WriteDesign, workerCommand
	options.Done = func(d *result.Design) {
		if p.out != "" || !p.text {
			designs.add(d)
		}
		live.done(d.Path, func() { p.design(d) })
	}
	head, err := plan.Run(ctx, options)
	live.stop()
	if p.out != "" {
		err = errors.Join(err, end(p.out, head, designs, p.stderr))
	}
	if specPath != "" {
		err = errors.Join(err, runner.SaveSpec(specPath, kept))
	}
	if err = errors.Join(err, p.finish(head, designs)); err != nil {
		return err
	}
	s := p.tally.status()
	if s == statusOK && head.Interrupted {
		s = statusUndecided
	}
	if s != statusOK {
		return s
	}
	return nil
}

// workerFlag makes check a worker process of another check.
const workerFlag = "worker-process"

func workerCommand() *exec.Cmd {
	path, err := os.Executable()
	return &exec.Cmd{Path: path, Err: err, Args: []string{"headway", "check", "--" + workerFlag}}
}

// begin readies the output folder, so that one which cannot be written does not cost a
// whole run, and reads the baseline. A run can do without that, as the first one must.
func begin(c *cli.Context, options *runner.Options) (err error) {
	if options.Out != "" {
		unfinished, err := runner.Begin(options.Out)
		if err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		if unfinished {
			complain(c.App.ErrWriter, "resuming the unfinished run in "+options.Out)
		}
	}
	if from := c.String("baseline"); from != "" {
		if options.Baseline, err = runner.ReadBaseline(from, options.Out); err != nil {
			complain(c.App.ErrWriter, fmt.Sprintf("warning: going on without the baseline %s: %v", from, err))
		}
	}
	return nil
}

// end writes the summaries. The journal stays unless they hold the whole run.
func end(out string, head *result.Run, designs *spool, stderr io.Writer) error {
	if err := store.Finish(out, *head, designs.all); err != nil {
		return err
	}
	if head.Interrupted {
		complain(stderr, "interrupted; the same command resumes the run")
		return nil
	}
	return runner.End(out)
}

// printer writes results as they come.
type printer struct {
	stdout  *bufio.Writer // keeps its first error for finish
	stderr  io.Writer
	text    bool
	out     string // the folder of the evidence, if any
	started bool
	err     error

	tally tally
	// The lists name the properties that call for a look.
	broken, fixed, surprises []string
}

func (p *printer) note(d *result.Design) {
	p.tally.add(d)
	for _, r := range d.Properties {
		name := printable(source.Name(d.Path)) + ": " + printable(r.Name)
		change := fmt.Sprintf("%s: %s, was %s", name, r.Verdict, r.Was)
		switch {
		case r.ExpectedToFail && r.Verdict == result.Proved:
			p.surprises = append(p.surprises, name)
		case r.News() == result.Fixed:
			p.fixed = append(p.fixed, change)
		case r.News() == result.Broken:
			p.broken = append(p.broken, change)
		}
	}
}

func (p *printer) list(heading string, lines []string) {
	if len(lines) > 0 {
		fmt.Fprintf(p.stdout, "\n%s:\n  %s\n", heading, strings.Join(lines, "\n  "))
	}
}

func (p *printer) design(d *result.Design) {
	p.note(d)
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

func (p *printer) finish(head *result.Run, designs *spool) error {
	if t := p.tally; p.text {
		if p.out == "" && t.proved+t.refuted > 0 {
			fmt.Fprintf(p.stdout, "\nAdd --out DIR to get %s.\n", t.evidence())
		}
		p.list("Newly broken", p.broken)
		p.list("Newly fixed", p.fixed)
		p.list("Proved, but expected to fail", p.surprises)
		if p.started && t.proved+t.refuted+t.undecided+t.faulty > 1 || t.expected > 0 {
			fmt.Fprintf(p.stdout, "\n%s\n", t)
		}
	} else {
		p.err = store.WriteJSON(p.stdout, *head, designs.all)
	}
	if err := p.stdout.Flush(); err != nil {
		return err
	}
	return p.err
}

// tally counts properties by verdict, and the files with an error.
type tally struct {
	proved, refuted, undecided, faulty int
	// Of the properties that should fail, expected are refuted and unexpected proved.
	expected, unexpected int
}

func (t *tally) add(d *result.Design) {
	if d.Error != "" {
		t.faulty++
	}
	for _, p := range d.Properties {
		switch p.Verdict {
		case result.Proved:
			if t.proved++; p.ExpectedToFail {
				t.unexpected++
			}
		case result.Refuted:
			if t.refuted++; p.ExpectedToFail {
				t.expected++
			}
		default:
			t.undecided++
		}
	}
}

func (t tally) status() status {
	switch {
	case t.faulty > 0:
		return statusBadInput
	case t.refuted > t.expected || t.unexpected > 0:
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
	text := fmt.Sprintf("%d proved, %d refuted", t.proved, t.refuted)
	if t.expected > 0 {
		text += fmt.Sprintf(" (%d as expected)", t.expected)
	}
	text += fmt.Sprintf(", %d undecided", t.undecided)
	if t.faulty > 0 {
		text += "; " + count(t.faulty, "file", "files") + " with errors"
	}
	return text
}
