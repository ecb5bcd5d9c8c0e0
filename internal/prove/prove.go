// Package prove decides one property of one design, and backs the verdict.
//
// The engines only suggest. "Proved" is said after the checker of package cert has
// accepted a certificate, compiled afresh from its text against the design as read.
// "Refuted" is said after package hang has replayed a trace on that design.
package prove

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/headway-hw/headway/internal/cert"
	"github.com/headway-hw/headway/internal/design"
	"github.com/headway-hw/headway/internal/goal"
	"github.com/headway-hw/headway/internal/hang"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/spec"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Options are the choices that do not belong to a property.
type Options struct {
	// Solver makes the solvers. The default is the embedded one.
	Solver sat.Factory
	// Chain holds the rankings and the invariants that the property needs. The used
	// certificates must have been checked on the same design.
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
		list = append(list, spec.Property{Builtin: id})
	}
	return list
}

// Property decides p, within its time-out if it has one. An error is bad input, and
// names its place. The design is only read.
func Property(ctx context.Context, d *design.Design, p spec.Property, o Options) (*Outcome, error) {
	start := time.Now()
	if p.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, p.Timeout, fmt.Errorf("timed out after %v", p.Timeout))
		defer cancel()
	}
	j, ranker, err := newJob(d, p, o)
	if err != nil {
		return nil, err
	}
	outcome, err := j.portfolio(ctx, ranker)
	if err != nil {
		return nil, err
	}
	outcome.property = p
	r := &outcome.Result
	if r.Verdict == result.Proved {
		r.Vacuous = j.vacuity(ctx)
	}
	r.Name, r.Kind = p.Title(), j.kind()
	r.Claim, r.Assumptions = goal.Describe(d, p)
	r.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	return outcome, nil
}

// job is one call of Property.
type job struct {
	design   *design.Design
	property spec.Property
	Options
	// safety says that the property is about a bad step, and not about runs.
	safety bool
	leads  *leads
}

// newJob compiles p and its hints, so that bad input shows before any engine starts.
func newJob(d *design.Design, p spec.Property, o Options) (job, *ranker, error) {
	if o.Solver == nil {
		o.Solver = sat.New
	}
	j := job{design: d, property: p, Options: o, leads: &leads{}}
	ranker, err := j.newRanker()
	if err != nil {
		return job{}, nil, err
	}
	j.safety = ranker.goal.Bad != netlist.False || p.Always.Value != "" || p.WellFounded.Value != ""
	return j, ranker, nil
}

// compileForProof is like compile, and grants the invariants that the property uses.
func (j job) compileForProof() (*goal.Goal, error) {
	g, err := j.compile()
	if err == nil {
		err = j.Chain.Grant(g, cert.ClaimOf(j.property))
	}
	return g, err
}

// compile returns a goal of the caller's own.
func (j job) compile() (*goal.Goal, error) {
	g, err := goal.Compile(j.design, j.property)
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

// certify returns "proved" if the checker accepts c.
func (j job) certify(ctx context.Context, r result.Property, c *cert.Certificate) *Outcome {
	c.State(j.design, j.property, j.Chain)
	_, err := cert.Check(ctx, j.design, c, j.Solver)
	switch {
	case err == nil:
		r.Verdict = result.Proved
		return &Outcome{Result: r, Certificate: c}
	case ctx.Err() != nil && errors.Is(err, context.Cause(ctx)):
		return undecided(r, fmt.Sprintf("%v, while the proof was being checked", context.Cause(ctx)))
	}
	return undecided(r, fmt.Sprintf("internal error, please report it: the checker refused the proof: %v", err))
}
