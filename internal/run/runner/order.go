package runner

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/solvers"
)

// order is all that a worker needs to read a design and, unless Property is nil, to
// decide that. Orders and answers are plain data, and travel between processes.
type order struct {
	// Job has no tasks. Index is its place in the plan.
	Job   Job
	Index int
	// Digest asks for the design's digest.
	Digest bool
	// OutputsAreBad is as in [Request].
	OutputsAreBad bool
	// Memory is the limit, or 0.
	Memory spec.Size

	Property *spec.Property
	// Title may differ from the property's, to set it apart from others.
	Title  string
	Solver string
	// Options has no Solver, which is a function and cannot travel.
	Options prove.Options
	// Unfounded, if set, is why the property is undecided without a try.
	Unfounded string
	Earlier   *earlier
	// Resumed, if set, is a proof in the journal, to be checked in place of a search. If
	// the checker does not accept it, the answer has no verdict.
	Resumed *result.Property
	Files   evidence
	// Ranked and Used are as in link. Hinted asks for the terms of the proof.
	Ranked, Used, Hinted bool
}

// answer is what came of an order.
type answer struct {
	Err     string
	Outline outline

	Result result.Property
	// Certificate is that of a proved property which others need.
	Certificate *cert.Certificate
	// Module is its ranking if they rank by it, or else Unfit says why they cannot.
	Module cert.Module
	Unfit  string
	Hinted spec.Options
}

func failure(err error) *answer { return &answer{Err: err.Error()} }

// outline is what scheduling needs to know of a design.
type outline struct {
	// Digest is empty unless it was asked for, and for a stream.
	Digest   string
	Builtins []spec.Property
	// Names maps such as "j0" to the name that the file gives it, and Positions does the reverse.
	Names, Positions map[string]string
	// Outputs is the number of the design's outputs.
	Outputs int
	// Caveats and Warnings are those of its source.
	Caveats  []caveat.Caveat
	Warnings []string
}

// loaded is a design in memory. Provers share it, and only read it.
type loaded struct {
	design *design.Design
	outline
}

// load reads the design of o.
func (o *order) load() (l *loaded, err error) {
	l = &loaded{outline: outline{Names: map[string]string{}, Positions: map[string]string{}}}
	err = Guard(source.Name(o.Job.Path), func() (err error) {
		if o.Digest && !o.Job.isStream() {
			l.Digest = digest(o.Job.Path, o.Job.Map)
		}
		if l.design, err = design.Load(o.Job.Path, o.Job.Map); err != nil {
			return err
		}
		l.Builtins, l.Outputs = prove.Builtins(l.design), len(l.design.Netlist.Outputs)
		l.Caveats, l.Warnings = l.design.Source.Caveats, l.design.Source.Warnings
		for i := 0; o.OutputsAreBad && i < l.Outputs; i++ {
			l.Builtins = append(l.Builtins, spec.Property{Claim: claim.Claim{Kind: claim.Always, Subject: claim.Text{Value: fmt.Sprint("!$o", i), Place: "--outputs-are-bad"}}})
		}
		for i, j := range l.design.Netlist.Justice {
			l.Names[fmt.Sprint("j", i)], l.Positions[j.Name] = j.Name, fmt.Sprint("j", i)
		}
		for i, b := range l.design.Netlist.Bad {
			l.Names[fmt.Sprint("b", i)], l.Positions[b.Name] = b.Name, fmt.Sprint("b", i)
		}
		return nil
	})
	return l, err
}

// isStream reports whether the design or its map can be read only once, or only by
// this process.
func (j *Job) isStream() bool {
	for _, path := range []string{j.Path, j.Map} {
		if isInherited(path) {
			return true
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return true
		}
	}
	return false
}

func isInherited(path string) bool {
	return path == source.Stdin || path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/")
}

// digest stands for the content of the files, or is empty if one cannot be read.
func digest(paths ...string) string {
	sum := sha256.New()
	for _, path := range paths {
		if path == "" {
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return ""
		}
		size, err := io.Copy(sum, io.LimitReader(file, source.MaxSize+1))
		if errors.Join(err, file.Close()) != nil {
			return ""
		}
		fmt.Fprintf(sum, "\n%d\n", size)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// prover is prove.Property, except in tests.
type prover func(context.Context, *design.Design, spec.Property, prove.Options) (*prove.Outcome, error)

// fill carries out o on its design, and replaces the property's evidence.
func (o *order) fill(ctx context.Context, l *loaded, property prover) *answer {
	if o.Property == nil {
		return &answer{Outline: l.outline}
	}
	a := &answer{Outline: outline{Digest: l.Digest}}
	err := Guard(o.Title, func() error {
		outcome, err := o.decide(ctx, l, property)
		if outcome == nil || err != nil {
			return err
		}
		if outcome.Result.Verdict == result.Undecided && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		outcome.Result.Name = o.Title
		if err := o.Files.write(l.design, outcome); err != nil {
			return err
		}
		a.Result = outcome.Result
		if o.Ranked || o.Used {
			a.Certificate = outcome.Certificate
		}
		if o.Ranked && a.Certificate != nil {
			if a.Module, err = cert.ModuleOf(l.design, a.Certificate, o.Property.Title()); err != nil {
				a.Unfit = err.Error()
			}
		}
		if o.Hinted && a.Result.Verdict == result.Proved {
			a.Hinted = outcome.Hinted().Options
		}
		return nil
	})
	if err != nil {
		return failure(err)
	}
	return a
}

func (o *order) decide(ctx context.Context, l *loaded, property prover) (_ *prove.Outcome, err error) {
	if o.Unfounded != "" {
		verdict := o.undecided(o.Unfounded).Result
		verdict.Claim, verdict.Assumptions = goal.Describe(l.design, o.Property.Claim)
		return &prove.Outcome{Result: verdict}, nil
	}
	options := o.Options
	if options.Solver, err = solvers.ByName(o.Solver); err != nil {
		return nil, err
	}
	if o.Resumed != nil {
		return o.resume(ctx, l.design, options)
	}
	if o.Earlier != nil {
		return prove.Again(ctx, l.design, *o.Property, options, o.Earlier.read())
	}
	return property(ctx, l.design, *o.Property, options)
}

func (o *order) undecided(reason string, advice ...string) *answer {
	return &answer{Result: result.Property{Name: o.Title, Verdict: result.Undecided, Reason: reason, Advice: advice}}
}

// patience is how long o may take, given the time for reading its design, or 0 for ever.
func (o *order) patience(reading time.Duration) time.Duration {
	const longest = 1 << 60 // sums of a few do not overflow
	switch {
	case o.Property == nil:
		return reading
	case o.Property.Timeout == 0 || o.Property.Timeout > longest || reading > longest:
		return 0
	case o.Earlier != nil:
		return reading + 3*o.Property.Timeout
	}
	return reading + o.Property.Timeout
}

// overdue is the answer to an order that took longer than patience.
func (o *order) overdue(patience time.Duration) *answer {
	if o.Property == nil {
		return failure(fmt.Errorf("%s: still not read after %v; a longer --timeout allows more", source.Name(o.Job.Path), patience))
	}
	return o.undecided(fmt.Sprintf("timed out after %v, and had to be stopped", o.Property.Timeout))
}

// overgrown is the answer to an order that took more than its memory.
func (o *order) overgrown() *answer {
	if o.Property == nil {
		return failure(fmt.Errorf("%s: reading it takes more than %v of memory; a larger --memory allows more", source.Name(o.Job.Path), o.Memory))
	}
	return o.undecided(fmt.Sprintf("out of memory: it needs more than the limit of %v", o.Memory), "Raise --memory, or the spec file's memory.")
}

// Guard turns a panic in f, which works on subject, into an error.
func Guard(subject string, f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: internal error, which is a bug in Headway: %v\n%s", subject, cause, debug.Stack())
		}
	}()
	return f()
}
