// Package remedy says what would end a hang: other inputs, an assumption, or nothing.
//
// Whether the design is dead or only starved is a question of safety about the paths from the loop
// (fate.go). The assumption is found by counterexamples (suggest.go): each hang lacks some conditions on
// inputs, an assumption must supply one for every hang, and so the cheapest set that does is tried next.
// What is said has been checked by the kernel, and all work is counted.
package remedy

import (
	"context"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cause"
	"github.com/headway-hw/headway/internal/prove/caveats"
	"github.com/headway-hw/headway/internal/prove/fault"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Work is in gate evaluations, of which 2^30 take about a second. These are for an Effort of 1.
const (
	// refuteWork is for one search for a trace, on a circuit of up to smallVars. One on a larger has more.
	refuteWork, smallVars = 1 << 23, 4000
	// deadWork is for each prover's try to show that the design is dead.
	deadWork = 1 << 26
	// starvedWork is for all the tries of assumptions where inputs are known to end a shallow hang, and
	// doubtfulWork for those of any other. No new try begins once that much is spent.
	starvedWork, doubtfulWork = 1 << 31, 1 << 28
	// A query costs more than is counted where states are large, so starvedWork is for up to smallState latches.
	smallState = 512
	// mostTries bounds the assumptions that are tried.
	mostTries = 16
)

// Search is about one refuted property.
type Search struct {
	Design   *design.Design
	Property spec.Property
	Names    *naming.Names
	Solver   sat.Factory
	// Effort multiplies the work.
	Effort int64
	// Judge has the kernel check an answer. Decide is the prover, with one engine or else with all.
	Judge  func(context.Context, *engine.Problem, engine.Answer) (caveats.Evidence, error)
	Decide func(_ context.Context, _ spec.Property, engine string, _ sat.Factory) (result.Property, *hang.Hang)
	Faults *fault.List
}

// Find returns the fate of a loop and the assumption to suggest, and the design's inputs in that.
func (s Search) Find(ctx context.Context, l *cause.Loop) (c *result.Cause, blamed []netlist.Var) {
	c = &result.Cause{Reset: l.Reset(), Fate: result.Unknown}
	s.fate(ctx, l, c)
	lacks := l.Lacks()
	if c.Reset == nil && (c.Fate == result.Dead || lacks == nil) {
		return c, nil
	}
	work, shallow, hopeful := int64(doubtfulWork), s.isShallow(ctx), c.Fate == result.Starved || c.Reset != nil
	if shallow && hopeful {
		work = max(work, starvedWork/int64(1+len(l.Start)/smallState))
	} else if !shallow && !hopeful {
		return c, nil
	}
	a := s.suggest(ctx, l, c, work*s.Effort)
	if c.Suggestion != nil && c.Suggestion.Verdict != result.Proved && !shallow && (c.Refuted != nil || len(lacks) > 1) {
		c.Suggestion, a = nil, assumption{} // It is likelier that the search gave out than that the hangs did.
	}
	if c.Suggestion != nil && c.Suggestion.Verdict == result.Proved && c.Fate == result.Unknown && a.reset == "" {
		c.Fate = result.Starved
	}
	for _, k := range a.fair {
		blamed = append(blamed, k.Inputs...)
	}
	return c, blamed
}

// isShallow reports whether a short search finds a hang. Where it does not, its finding none under an
// assumption is no reason to hope for a proof.
func (s Search) isShallow(ctx context.Context) bool {
	p := s.problem(ctx, s.Design, s.Property)
	if p == nil {
		return false
	}
	h, _ := s.refute(ctx, p)
	return h != nil
}

// problem returns the claim of p compiled, or nil.
func (s Search) problem(ctx context.Context, d *design.Design, p spec.Property) *engine.Problem {
	p.Options = spec.Options{}
	q := engine.NewProblem(d, p, cert.Chain{}, s.Solver, simplify.Default())
	if q.Compile(ctx) != nil {
		return nil
	}
	return q
}

// judge returns what the kernel accepts of an answer. A refusal is a fault.
func (s Search) judge(ctx context.Context, p *engine.Problem, a engine.Answer) caveats.Evidence {
	e, err := s.Judge(ctx, p, a)
	s.Faults.Add(err)
	return e
}

// refute makes a short search for a trace, and returns its work too.
func (s Search) refute(ctx context.Context, p *engine.Problem) (*hang.Hang, int64) {
	g := p.Plain().Clone()
	most := refuteWork * s.Effort * min(int64(1+g.Netlist.NumVars()/smallVars), 16)
	r := bmc.NewRefuter(&g.Goal, s.Solver())
	defer r.Close()
	var t *netlist.Trace
	for t == nil && ctx.Err() == nil && !r.Exhausted() && r.Work() < most {
		t = r.Turn(ctx)
	}
	work := r.Work()
	if t == nil && !r.Exhausted() {
		drifts := refute.NewDrifts(p, g)
		defer drifts.Close()
		t, work = drifts.Until(ctx, most/2), work+most
	}
	if t == nil {
		return nil, work
	}
	return s.judge(ctx, p, refute.Found(t)).Hang, work
}
