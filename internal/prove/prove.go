// Package prove decides one property of one design, and backs the verdict.
//
// The engines only suggest. "Proved" is said after the checker of package cert has
// accepted a certificate, compiled afresh from its text against the design as read.
// "Refuted" is said after package hang has replayed a trace on that design. Both happen
// in certify.go, and nowhere else.
//
// Read decide, then schedule.go for which engine runs when, and race.go for how. Package
// caveats has what follows a verdict, and baseline.go the reuse of earlier proofs.
package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/caveats"
	"github.com/headway-hw/headway/internal/prove/fault"
	"github.com/headway-hw/headway/internal/prove/rehint"
	"github.com/headway-hw/headway/sat"
)

// Options are the choices that do not belong to a property.
type Options struct {
	// Solver makes the solvers. The default is the embedded one.
	Solver sat.Factory `json:"-"`
	// Chain holds the rankings and the invariants that the property needs. The used
	// certificates are checked again with each proof that rests on them.
	Chain cert.Chain
	// Engine is one of Engines. The default runs all that suit the property.
	Engine string
	// NoSimplify gives the bit-level engines the design as it is.
	NoSimplify bool
	// NoWitness says that no trace will be written, so a loop need not close outside the cone.
	NoWitness bool `json:"-"`
	// Explain is one of Explanations, and says how much [Outcome.Explain] does.
	Explain string

	lore *Lore
}

// Outcome is a verdict and its evidence.
type Outcome struct {
	Result result.Property
	// Certificate goes with "proved", except that a cover which is reached has a Hang.
	Certificate *cert.Certificate
	// Hang goes with "refuted", or Cycle if the property is a relation. With a Certificate it is the worst case.
	Hang  *hang.Hang
	Cycle hang.Cycle

	property spec.Property
	// goal is that of the proof.
	goal   *goal.Goal
	solver sat.Factory
	// checked is the Certificate as the kernel gave it. Bounds are suggestions for its bound.
	checked cert.Checked
	bounds  []cert.Bound
}

// Hinted returns the property with the ghosts, invariants, terms and measures of its proof, which
// are enough without refinement. A property without such a proof is returned as it was given.
func (o *Outcome) Hinted() spec.Property {
	p := o.property
	if o.goal != nil && o.Result.Engine == ranking.Name {
		ctx, cancel := context.WithTimeout(context.Background(), cmp.Or(p.Timeout, spec.DefaultTimeout))
		defer cancel()
		p.Options = rehint.Sufficient(ctx, o.goal, o.Certificate, &o.Result, p.Options, o.solver)
	}
	return p
}

// Builtins returns the properties of the design's own file.
func Builtins(d *design.Design) []spec.Property {
	var list []spec.Property
	for _, id := range goal.Builtins(d.Netlist) {
		list = append(list, spec.Property{Claim: claim.Of(claim.Builtin, id)})
	}
	return list
}

// Property decides p, within its time-out if it has one. An error is bad input, and
// names its place. The design is only read.
func Property(ctx context.Context, d *design.Design, p spec.Property, o Options) (*Outcome, error) {
	return newJob(d, p, o).expanding(ctx, job.decide)
}

// Examine returns the result for a certificate that the checker has accepted for d, with
// the caveats that [Property] would give it.
func Examine(ctx context.Context, d *design.Design, checked cert.Checked, solver sat.Factory) result.Property {
	o := proved(result.Property{}, checked)
	if c := o.Certificate; c != nil {
		newJob(d, spec.Property{Claim: c.Claimed()}, Options{Solver: solver, Chain: c.Chain}).finish(ctx, o)
	}
	return o.Result
}

// How long after the time-out work may go on. Together with the time to answer, each is
// within a second.
const (
	// grace is for the engines to stop, and to say where they were stuck.
	grace = 600 * time.Millisecond
	// overtime lets a late verdict get its easy caveats too.
	overtime = 600 * time.Millisecond
)

// job is one try at a property.
type job struct {
	problem *engine.Problem
	// given is the property as the caller gave it.
	given spec.Property
	// unresolved is the fault of its ghosts and lets, or of its limit on waits.
	unresolved error
	chosen     string
	options    Options
	names      *naming.Names
	began      time.Time
	faults     *fault.List
}

func newJob(d *design.Design, p spec.Property, o Options) job {
	if o.Solver == nil {
		o.Solver = sat.New
	}
	steps := simplify.Default()
	if o.NoSimplify {
		steps = simplify.Options{}
	}
	p, err := p.Resolved()
	j := job{given: p, unresolved: cmp.Or(err, checkWithin(d, p)), chosen: o.Engine, options: o, names: naming.Of(d), began: time.Now(), faults: &fault.List{}}
	p.Invariant = guesses(p)
	j.problem = engine.NewProblem(d, p, o.Chain, o.Solver, steps)
	return j
}

// next returns a try at the same claim that begins now, and reports its faults with those of j.
func (j job) next(p *engine.Problem) job {
	j.problem, j.began = p, time.Now()
	return j
}

// limit returns a context that ends so long after the time-out.
func (j job) limit(ctx context.Context, extra time.Duration) (context.Context, context.CancelFunc) {
	timeout := j.problem.Property.Timeout
	if timeout <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadlineCause(ctx, j.began.Add(timeout).Add(extra), fmt.Errorf("timed out after %v", timeout))
}

func (j job) decide(ctx context.Context) (*Outcome, error) {
	searching, cancel := j.limit(ctx, 0)
	defer cancel()
	ready, err := j.prepare(searching)
	if err != nil {
		return nil, err
	}
	if !ready {
		return j.finish(ctx, orTimedOut(searching, nil)), nil
	}
	return j.finish(ctx, j.addBound(ctx, j.searchCut(searching))), nil
}

// prepare compiles the property and its hints, so that bad input shows before any engine
// starts. It is not ready if ctx ends first.
func (j job) prepare(ctx context.Context) (ready bool, err error) {
	if j.unresolved != nil {
		return false, j.unresolved
	}
	if j.chosen != "" && !slices.Contains(Engines, j.chosen) {
		return false, fmt.Errorf("there is no engine %q; choose one of %s", j.chosen, strings.Join(Engines, ", "))
	}
	unfinished := errors.New("unfinished")
	err = fault.Guard(ctx, j.faults, grace, unfinished, func() error {
		err := j.problem.Compile(ctx)
		if h := j.problem.Hinted(); err == nil && len(h.Guesses) > 0 {
			h.Inductive = rehint.IsInductive(ctx, h.Goal.Clone(), h.Guesses, j.problem.Solver)
		}
		return err
	})
	ready = err == nil && ctx.Err() == nil
	if errors.Is(err, unfinished) || errors.Is(err, context.Cause(ctx)) {
		err = nil // which is not the input's fault
	}
	return ready, err
}

// finish adds to a verdict all that does not depend on who found it.
func (j job) finish(ctx context.Context, o *Outcome) *Outcome {
	d, p, r := j.problem.Design, j.given, &o.Result
	o.property = p
	j.options.lore.add(o.Certificate)
	r.Name, r.Kind = p.Title(), j.problem.Kind()
	stated := goal.StatementOf(d, p.Claim)
	r.Label, r.Source, r.Text = goal.LabelOf(d, p.Claim), stated.Place, stated.Text
	if p.Kind == claim.Assert || p.Kind == claim.Cover {
		r.Text = p.Subject.Value
	} else if stated.Place != "" {
		r.Path = strings.TrimSuffix(d.Source.Top+"."+stated.Scope, ".")
	}
	r.Claim, r.Assumptions = j.names.Describe(p.Claim)
	nameEnums(d, r)
	if r.Verdict != result.Undecided {
		ctx, cancel := j.limit(ctx, overtime)
		defer cancel()
		search := caveats.Search{Problem: j.problem, Judge: judge, Faults: j.faults, Spent: time.Since(j.began)}
		search.Add(ctx, r, o.evidence())
	}
	j.addWaits(ctx, o)
	j.annotate(ctx, o)
	if goal.DirectiveOf(d, p.Claim) == sva.Cover {
		asCover(r)
	}
	r.Faults = j.faults.All()
	r.Seconds = time.Since(j.began).Round(time.Microsecond).Seconds()
	return o
}
