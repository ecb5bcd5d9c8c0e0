// Package refute is the engine that only looks for traces: by unrolling and simulation (package
// bmc), by holding the inputs after a busy run (tails.go), or for a relation by the search for a cycle of related states (package ring).
//
// It works in turns of counted work. Once the short traces of the plain goal are ruled out, it moves
// to the simplified circuit, and confines the loop to the region that the board says is stuck, and keeps it out of the dead ones.
package refute

import (
	"context"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/ring"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// Work is counted in gate evaluations; 2^30 take about a second.
const (
	// unsteeredWork is done on the plain goal and unsteered, so that short traces never depend on
	// what the other engines do meanwhile.
	unsteeredWork = 1 << 25
	// On a larger goal, a single short walk would take more than that.
	mostPlainVars = unsteeredWork >> 7
	// Once no engine looks for a proof, the search stops after so much work for each
	// gate and latch squared, and at most maxLastWork.
	lastWorkFactor = 1 << 12
	maxLastWork    = 1 << 29
	// leastRingWork is for relations that read inputs alone: their cycles may be long,
	// however few the latches.
	leastRingWork = 1 << 23
)

// worthPercent is the size at which the simplified circuit takes the place of the plain one.
const worthPercent = 85

// tailWork returns the share of tails after so much other work. Most hangs that they find, they find soon.
func tailWork(other int64, n *netlist.Netlist) int64 {
	const early, share, mostGates = 1 << 27, 16, 100_000
	if n.NumGates() > mostGates {
		return 0
	}
	return min(2*other, early) + other/share
}

func lastWork(n *netlist.Netlist) int64 {
	latches := int64(len(n.Latches))
	return min(int64(n.NumVars())*min(latches*latches+1, 1<<20)*lastWorkFactor, maxLastWork)
}

// Engine refutes claims of every kind.
type Engine struct{}

// Name implements [engine.Engine].
func (Engine) Name() string { return "bmc" }

// Run implements [engine.Engine].
func (e Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	g := p.Plain().Clone()
	g.Netlist.Poll = deadline.Watch(ctx)
	last := lastWork(g.Netlist)
	if g.Relation != nil {
		return findCycle(ctx, p, &g.Goal, max(last, leastRingWork))
	}
	s := &search{Refuter: bmc.NewRefuter(&g.Goal, p.Solver()), problem: p}
	defer func() { s.Close() }()
	goesOn := func() bool { return ctx.Err() == nil && !s.Exhausted() && (s.Work() < last || p.Race.Provers() > 0) }
	for g.Netlist.NumVars() <= mostPlainVars && s.Work() <= unsteeredWork && goesOn() {
		if t := s.turn(ctx); t != nil {
			return Found(t)
		}
	}
	if !goesOn() {
		return engine.Answer{}
	}
	view := s.simplify(ctx, g)
	drifts := NewDrifts(p, g)
	defer drifts.Close()
	for goesOn() {
		s.steer(view)
		if t := s.turn(ctx); t != nil && s.model != nil {
			return s.model.Refutation(ctx, e.Name(), t)
		} else if t != nil {
			return Found(t)
		}
		if t := drifts.Until(ctx, tailWork(s.Work(), g.Netlist)); t != nil {
			return Found(t)
		}
	}
	return engine.Answer{}
}

// search is a refuter that tells the board what it sees, and is steered by it.
type search struct {
	*bmc.Refuter
	problem *engine.Problem
	model   *engine.Model // nil while the refuter works on the plain goal
	steered *engine.Region
	dead    int // the regions of the board that it keeps out of
	posted  bmc.Wait
}

// simplify starts again on the simplified circuit, if that is worth the work that is lost. It
// returns the view onto the circuit in use.
func (s *search) simplify(ctx context.Context, plain *goal.Goal) engine.View {
	m, err := s.problem.Model(ctx)
	if err != nil || 100*m.Netlist.NumVars() > worthPercent*plain.Netlist.NumVars() {
		return s.problem.View(plain)
	}
	fresh := bmc.NewRefuter(&m.Goal, s.problem.Solver())
	s.Close()
	s.Refuter, s.model = fresh, m
	return m.View
}

func (s *search) steer(view engine.View) {
	n := view.Circuit()
	stuck, dead := s.problem.Board.Stuck(), s.problem.Board.Dead()
	if stuck == s.steered && len(dead) == s.dead {
		return
	}
	s.steered, s.dead = stuck, len(dead)
	inside := netlist.True
	if stuck != nil {
		// A loop that closes on the goal's cone need not stay in a region that reads more.
		if region, ok := view.Within(stuck); ok {
			inside = region.Lit()
		}
	}
	for _, states := range dead {
		inside = n.And(inside, n.Any(view.Copy(states)...).Not())
	}
	s.Steer(inside)
}

func (s *search) turn(ctx context.Context) *netlist.Trace {
	t := s.Turn(ctx)
	pace.Advance(ctx, s.Depth()-1, "steps deep")
	if w := s.LongestWait(); w.Exceeds(s.posted) {
		if s.posted = w; s.model != nil {
			w.Trace = s.model.Lift(w.Trace)
		}
		s.problem.Board.PostWait(w)
	}
	return t
}

// Found returns the answer for a trace that a [bmc.Refuter] has found on the plain goal.
func Found(t *netlist.Trace) engine.Answer {
	return engine.Answer{Traces: []*netlist.Trace{t}, Report: result.Property{Engine: Engine{}.Name()}}
}

func findCycle(ctx context.Context, p *engine.Problem, g *netlist.Goal, last int64) engine.Answer {
	s := ring.New(g, p.Solver())
	defer s.Close()
	for ctx.Err() == nil && (s.Work() < last || p.Race.Provers() > 0) {
		if traces := s.Turn(ctx); traces != nil {
			return engine.Answer{Traces: traces, Report: result.Property{Engine: "ring"}}
		}
	}
	return engine.Answer{}
}
