// Package prove decides one property of one design, and backs the verdict.
//
// The engines only suggest. "Proved" is said after the checker of package cert has
// accepted a certificate, compiled afresh from its text against the design as read.
// "Refuted" is said after package hang has replayed a trace on that design.
//
// Read decide, then portfolio.go for the engines and caveats.go for what follows a verdict.
package prove

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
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
}

// Outcome is a verdict and its evidence.
type Outcome struct {
	Result result.Property
	// Certificate goes with "proved".
	Certificate *cert.Certificate
	// Hang goes with "refuted", or Cycle if the property is a relation.
	Hang  *hang.Hang
	Cycle hang.Cycle

	property spec.Property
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
	return newJob(d, p, o).decide(ctx)
}

// job is one try at a property.
type job struct {
	design   *design.Design
	property spec.Property
	Options
	began time.Time
	// safety says that the property is about a bad step, and not about runs.
	safety bool
	// unshown says that the property is a question of our own, whose trace nobody sees.
	unshown bool
	leads   *leads
	faults  *faults
}

func newJob(d *design.Design, p spec.Property, o Options) job {
	if o.Solver == nil {
		o.Solver = sat.New
	}
	return job{design: d, property: p, Options: o, began: time.Now(), safety: !goal.IsLiveness(d, p.Claim), leads: &leads{}, faults: &faults{}}
}

// next returns a job for another property, which reports its faults with those of j.
func (j job) next(d *design.Design, p spec.Property) job {
	next := newJob(d, p, j.Options)
	next.faults = j.faults
	return next
}

// limit returns a context that ends so long after the time-out.
func (j job) limit(ctx context.Context, overtime time.Duration) (context.Context, context.CancelFunc) {
	timeout := j.property.Timeout
	if timeout <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadlineCause(ctx, j.began.Add(timeout).Add(overtime), fmt.Errorf("timed out after %v", timeout))
}

func (j job) decide(ctx context.Context) (*Outcome, error) {
	searching, cancel := j.limit(ctx, 0)
	defer cancel()
	ranker, err := j.prepare(searching)
	if err != nil {
		return nil, err
	}
	if ranker == nil {
		return j.finish(ctx, orTimedOut(searching, nil)), nil
	}
	return j.finish(ctx, j.portfolio(searching, ranker)), nil
}

// prepare compiles the property and its hints, so that bad input shows before any engine
// starts. It returns no ranker if ctx ends first.
func (j job) prepare(ctx context.Context) (*ranker, error) {
	if j.Engine != "" && !slices.Contains(Engines, j.Engine) {
		return nil, fmt.Errorf("there is no engine %q; choose one of %s", j.Engine, strings.Join(Engines, ", "))
	}
	type compiled struct {
		ranker *ranker
		err    error
	}
	c := guarded(ctx, j.faults, grace, compiled{}, func() (c compiled) {
		c.ranker, c.err = j.newRanker()
		return c
	})
	if ctx.Err() != nil {
		return nil, c.err
	}
	return c.ranker, c.err
}

// finish adds to a verdict all that does not depend on who found it.
func (j job) finish(ctx context.Context, o *Outcome) *Outcome {
	d, p, r := j.design, j.property, &o.Result
	o.property = p
	r.Name, r.Kind = p.Title(), j.kind()
	r.Label, r.Source = goal.LabelOf(d, p.Claim), goal.StatementOf(d, p.Claim).Place
	r.Claim, r.Assumptions = goal.Describe(d, p.Claim)
	j.addCaveats(ctx, o)
	r.Faults = j.faults.all()
	r.Seconds = time.Since(j.began).Round(time.Microsecond).Seconds()
	return o
}

// compileForProof is like compile, and grants the invariants that the property uses.
func (j job) compileForProof() (*goal.Goal, error) {
	g, err := j.compile()
	if err == nil {
		err = j.Chain.Grant(g, j.property.Claim)
	}
	return g, err
}

// compile returns a goal of the caller's own.
func (j job) compile() (*goal.Goal, error) {
	g, err := goal.Compile(j.design, j.property.Claim)
	if err == nil {
		j.Chain.Define(g)
	}
	return g, err
}

func undecided(r result.Property, reason string) *Outcome {
	r.Verdict, r.Reason = result.Undecided, reason
	r.Invariant, r.Ranking, r.Graph = nil, nil, nil
	return &Outcome{Result: r}
}

// proved is the one place that gives this verdict.
func proved(r result.Property, checked cert.Checked) *Outcome {
	if checked.Certificate() == nil {
		return undecided(r, "no certificate was accepted")
	}
	r.Verdict = result.Proved
	return &Outcome{Result: r, Certificate: checked.Certificate()}
}

// certify returns "proved" if the checker accepts c, an engine's proof. A refusal is a fault.
func (j job) certify(ctx context.Context, r result.Property, c *cert.Certificate) *Outcome {
	checked, err := j.check(ctx, c)
	switch {
	case err == nil:
		return proved(r, checked)
	case ctx.Err() != nil && errors.Is(err, context.Cause(ctx)):
		return undecided(r, fmt.Sprintf("%v, while the proof was being checked", context.Cause(ctx)))
	}
	j.faults.add("the checker refused the proof of the engine %s: %v", r.Engine, err)
	return undecided(r, internalError)
}

// check gives c the job's claim and chain, and has all of that checked.
func (j job) check(ctx context.Context, c *cert.Certificate) (cert.Checked, error) {
	c.State(j.design, j.property.Claim, j.Chain)
	return cert.Check(ctx, j.design, c, j.Solver)
}
