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

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/front/yosys"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/rtl"
	"github.com/headway-hw/headway/internal/run/solvers"
)

// request is all that a worker needs to read a design and, unless Property is nil, to
// decide that. Requests and answers are plain data, and travel between processes.
type request struct {
	// Job has no tasks. Index is its place in the plan.
	Job   Job
	Index int
	// Digest asks for the design's digest.
	Digest bool
	// OutputsAreBad is as in [Invocation].
	OutputsAreBad bool
	// Memory is the limit, or 0.
	Memory spec.Size

	// Build, if set, asks for a model and nothing else. Programs is as [rtl.Make] takes it.
	Build    *yosys.Request
	Programs string
	// stage is told how far that has come.
	stage func(string)
	// settled, if set, is given an answer that stands if no better follows.
	settled func(*answer)

	Property *spec.Property
	// Title may differ from the property's, to set it apart from others.
	Title  string
	Solver string
	// Options has no Solver, which is a function and cannot travel.
	Options prove.Options
	// Blocked, if set, is why the property is undecided without a try.
	Blocked string
	Help    *helping
	Earlier *earlier
	// Resumed, if set, is a proof in the journal, to be checked in place of a search. If
	// the checker does not accept it, the answer has no verdict.
	Resumed *result.Property
	Files   evidence
	// Ranked and Used are as in link. Hinted asks for the terms of the proof.
	Ranked, Used, Hinted bool
}

// noJob is the Index of a request that leaves its worker with no design.
const noJob = -1

// answer is what came of a request.
type answer struct {
	Err     string
	Outline outline
	// Model answers a Build. Before it, a worker sends an answer with nothing but each Stage.
	Model *rtl.Model
	Stage string
	// Interim says that the answer is whole, and that the worker goes on to explain it.
	Interim bool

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
	// Names maps such as "j0" to the names that the file gives it, and Positions does the reverse.
	Names     map[string][]string
	Positions map[string]string
	// Outputs is the number of the design's outputs.
	Outputs int
	// Caveats and Warnings are those of its source.
	Caveats  []caveat.Caveat
	Warnings []string
	// FromSource says that it was made of Verilog.
	FromSource bool
}

// loaded is a design in memory. Provers share it, and only read it.
type loaded struct {
	design *design.Design
	outline
	lore prove.Lore
}

// load reads the design of q.
func (q *request) load() (l *loaded, err error) {
	l = &loaded{outline: outline{Names: map[string][]string{}, Positions: map[string]string{}}}
	err = Guard(source.Name(q.Job.Path), func() (err error) {
		if q.Digest && !q.Job.isStream() {
			l.Digest = digest(q.Job.Path, q.Job.Map)
		}
		if l.design, err = design.LoadOutline(q.Job.Path, q.Job.Map); err != nil {
			return filelist.Hint(q.Job.Path, err)
		}
		l.Builtins, l.Outputs = prove.Builtins(l.design), len(l.design.Netlist.Outputs)
		l.Caveats, l.Warnings, l.FromSource = l.design.Source.Caveats, l.design.Source.Warnings, l.design.Source.Top != ""
		for i := 0; q.OutputsAreBad && i < l.Outputs; i++ {
			l.Builtins = append(l.Builtins, spec.Property{Claim: claim.Claim{Kind: claim.Always, Subject: claim.Text{Value: fmt.Sprint("!$o", i), Place: "--outputs-are-bad"}}})
		}
		for _, id := range goal.Builtins(l.design.Netlist) {
			own := claim.Of(claim.Builtin, id)
			label := goal.LabelOf(l.design, own)
			l.Names[id], l.Positions[label] = []string{label, goal.StatementOf(l.design, own).Alias}, id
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

// run carries out q on its design, and replaces the property's evidence.
func (q *request) run(ctx context.Context, l *loaded, property prover) *answer {
	if q.Property == nil {
		return &answer{Outline: l.outline}
	}
	a := &answer{Outline: outline{Digest: l.Digest}}
	err := Guard(q.Title, func() error {
		outcome, err := q.decide(ctx, l, property)
		if outcome == nil || err != nil {
			return err
		}
		if outcome.Result.Verdict == result.Undecided && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		outcome.Result.Name = q.Title
		if err := q.Files.write(l.design, outcome); err != nil {
			return err
		}
		if a.Result = outcome.Result; outcome.HasHang(q.Options) {
			a.Result = q.explain(ctx, outcome, *a)
		}
		if q.Ranked || q.Used {
			a.Certificate = outcome.Certificate
		}
		if q.Ranked && a.Certificate != nil {
			if a.Module, err = cert.ModuleOf(outcome.Design(), a.Certificate, q.Property.Title()); err != nil {
				a.Unfit = err.Error()
			}
		}
		if q.Hinted && a.Result.Verdict == result.Proved {
			a.Hinted = outcome.Hinted().Options
		}
		return nil
	})
	if err != nil {
		return failure(err)
	}
	return a
}

// explain returns the result with the cause of its hang. The verdict is handed in first, so that it outlasts
// a worker that then runs out of memory.
func (q *request) explain(ctx context.Context, outcome *prove.Outcome, a answer) result.Property {
	if a.Interim = true; q.settled != nil {
		q.settled(&a)
	}
	options := q.Options
	options.Solver, _ = solvers.ByName(q.Solver) // which has served the verdict
	return outcome.Explain(ctx, options)
}

func (q *request) decide(ctx context.Context, l *loaded, property prover) (_ *prove.Outcome, err error) {
	if q.Blocked != "" {
		verdict := q.undecided(q.Blocked).Result
		verdict.Claim, verdict.Assumptions = naming.Of(l.design).Describe(q.Property.Claim)
		return &prove.Outcome{Result: verdict}, nil
	}
	options := q.Options.Sharing(&l.lore)
	if options.Solver, err = solvers.ByName(q.Solver); err != nil {
		return nil, err
	}
	if q.Help != nil && !q.addHelp(ctx, l.design, &options.Chain) {
		return &prove.Outcome{Result: q.undecided("no proved assertion bears on it").Result}, nil
	}
	if q.Resumed != nil {
		return q.resume(ctx, l.design, options)
	}
	if q.Earlier != nil {
		return prove.Again(ctx, l.design, *q.Property, options, q.Earlier.read())
	}
	return property(ctx, l.design, *q.Property, options)
}

func (q *request) undecided(reason string, advice ...string) *answer {
	return &answer{Result: result.Property{Name: q.Title, Verdict: result.Undecided, Reason: reason, Advice: advice}}
}

// deadline is how long q may take, given the time for reading its design, or 0 for ever.
func (q *request) deadline(reading time.Duration) time.Duration {
	const longest = 1 << 60 // sums of a few do not overflow
	switch {
	case q.Property == nil:
		return reading
	case q.Property.Timeout == 0 || q.Property.Timeout > longest || reading > longest:
		return 0
	case q.Earlier != nil:
		return reading + 3*q.Property.Timeout
	}
	return reading + q.Property.Timeout
}

// timedOut is the answer to a request that missed its deadline.
func (q *request) timedOut(deadline time.Duration) *answer {
	if q.Property == nil {
		return failure(fmt.Errorf("%s: still not read after %v; a longer --timeout allows more", source.Name(q.Job.Path), deadline))
	}
	return q.undecided(fmt.Sprintf("timed out after %v, and had to be stopped", q.Property.Timeout))
}

// outOfMemory is the answer to a request that took more than its memory.
func (q *request) outOfMemory() *answer {
	if q.Property == nil {
		return failure(fmt.Errorf("%s: reading it takes more than %v of memory; a larger --memory allows more", source.Name(q.Job.Path), q.Memory))
	}
	return q.undecided(fmt.Sprintf("out of memory: it needs more than the limit of %v", q.Memory), "Raise --memory, or the spec file's memory.")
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
