// Package induct proves safety by k-induction (Sheeran, Singh and Stålmarck, "Checking Safety
// Properties Using Induction and a SAT-Solver"): no bad step follows k that are not bad, from any
// state, and none is among the first k.
//
// That settles pipelines of arithmetic, where IC3 would have to describe a sum by clauses.
// It fails where a state can be held for long, as in a pipeline that stalls: paths are not required
// to be simple.
//
// The kernel knows only invariants of one step, so the proof gets monitors that remember the last k
// (certificate.go). It works on the goal as it was compiled, whose gates the checker has too.
package induct

import (
	"context"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// The search ends at so many steps, or unrolled gates. A certificate grows with k squared.
const mostSteps, mostGates = 32, 100_000

// Engine proves safety, and refutes it where only the base of the induction fails.
type Engine struct{}

// Name implements [engine.Engine].
func (Engine) Name() string { return "kind" }

// Run implements [engine.Engine].
func (e Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	g := p.Granted().Clone()
	g.Netlist.Poll = deadline.Watch(ctx)
	k, ok := inductiveDepth(ctx, &g.Goal, p.Solver())
	if !ok {
		return engine.Answer{}
	}
	base := bmc.NewSearch(&g.Goal, p.Solver())
	defer base.Close()
	for base.Depth() <= k {
		switch t, status := base.Deepen(ctx, sat.Unlimited); status {
		case sat.Sat:
			return engine.Answer{Traces: []*netlist.Trace{simplify.Restrict(t, p.Plain().Netlist)}, Report: result.Property{Engine: e.Name()}}
		case sat.Unknown:
			return engine.Answer{}
		case sat.Unsat:
		}
	}
	c := certificate(g, k)
	if c == nil {
		return engine.Answer{}
	}
	return engine.Answer{Proof: c, Report: result.Property{Engine: e.Name(), Nodes: len(c.Ranking), Ranking: c.Ranking, InvariantSize: len(c.Invariant)}}
}

// inductiveDepth returns the least k above 0 for which no bad step follows k others. It closes the solver.
func inductiveDepth(ctx context.Context, g *netlist.Goal, solver sat.Solver) (k int, ok bool) {
	defer solver.Close()
	u := bmc.Unroll(g.Netlist)
	enc, frame := bmc.NewEncoder(u.Netlist, solver), u.Free()
	for ; k <= mostSteps && u.Netlist.NumGates() <= mostGates && ctx.Err() == nil; k++ {
		for _, l := range g.Constraints {
			enc.Assert(frame.Lit(l))
		}
		if k > 0 && solver.Solve(ctx, sat.Unlimited, enc.Lit(frame.Lit(g.Bad))) == sat.Unsat {
			return k, true
		}
		pace.Advance(ctx, k, "steps of induction")
		enc.Assert(frame.Lit(g.Bad).Not())
		frame = frame.Next()
	}
	return 0, false
}
