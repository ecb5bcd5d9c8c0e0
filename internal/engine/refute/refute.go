// Package refute is the engine that only looks for traces: by unrolling and simulation (package
// bmc), by holding the inputs after a busy run (tails.go), or for a relation by the search for a cycle of related states (package ring).
//
// It works on the plain goal, in turns of counted work. Once the short traces are ruled out, it
// confines the loop to the region that the board says is stuck.
package refute

import (
	"context"
	"sync"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ring"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// Work is counted in gate evaluations; 2^30 take about a second.
const (
	// unsteeredWork is done before any steering or pause, so that short traces never depend on
	// what the other engines do meanwhile.
	unsteeredWork = 1 << 25
	// Once no engine looks for a proof, the search stops after so much work for each
	// gate and latch squared, and at most maxLastWork.
	lastWorkFactor = 1 << 12
	maxLastWork    = 1 << 29
	// leastRingWork is for relations that read inputs alone: their cycles may be long,
	// however few the latches.
	leastRingWork = 1 << 23
)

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
func (Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	g := p.Plain().Clone()
	g.Netlist.Poll = deadline.Watch(ctx)
	last := lastWork(g.Netlist)
	if g.Relation != nil {
		return findCycle(ctx, p, &g.Goal, max(last, leastRingWork))
	}
	r := bmc.NewRefuter(&g.Goal, p.Solver())
	defer r.Close()
	view := sync.OnceValue(func() engine.View { return p.View(g) })
	var steered *engine.Region
	drifts := NewDrifts(p, g)
	defer drifts.Close()
	for ctx.Err() == nil && !r.Exhausted() && (r.Work() < last || p.Race.Provers() > 0) {
		if stuck := p.Board.Stuck(); stuck != steered && r.Work() > unsteeredWork {
			steered = stuck
			// A loop that closes on the goal's cone need not stay in a region that reads more.
			if region, ok := view().Within(stuck); ok {
				r.Steer(region.Lit())
			}
		}
		if t := r.Turn(ctx); t != nil {
			return Found(t)
		}
		if r.Work() > unsteeredWork {
			if t := drifts.Until(ctx, tailWork(r.Work(), g.Netlist)); t != nil {
				return Found(t)
			}
		}
	}
	return engine.Answer{}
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
