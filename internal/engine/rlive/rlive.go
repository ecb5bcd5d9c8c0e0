// Package rlive decides a claim about runs by a depth-first search whose every move
// is a question to IC3 (Xia, Cimatti, Griggio and Li, "Avoiding the Shoals", CAV 2024).
//
// Flags record which fairness signals have held (package rounds). A step that is not
// good and completes a round of them is accepting. The search goes from reset through
// an accepting step, and from there, without a good step, through another, and so on.
// If a state recurs, that is a hang. If no accepting step can be reached from a state,
// IC3's invariant describes a set of such states, a shoal. The search backs up, and
// avoids the shoal from then on.
//
// Why the shoals are a proof. A step that is not good leads from a shoal into the same
// or an earlier one, and into an earlier one if it is accepting. In the end every
// accepting step that can be reached leads into a shoal. So the index of the first shoal
// that holds the state falls with every round, and rises only at a good step.
//
// Steps accept, not states. A question thus needs no latch that forces a first step,
// and a shoal is IC3's invariant as it stands.
//
// Read Decide, then search.go.
package rlive

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/rounds"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Proof shows that a goal holds. Its clauses are over latches, the flags among them.
type Proof struct {
	// Flags are those of [rounds.Add] for the goal's fairness signals, if it has any.
	Flags netlist.Vec
	// Invariant holds in every step, up to the first good one where once is enough.
	Invariant []ic3.Clause
	// Shoals are sets of states, each a conjunction, in the order of their discovery.
	Shoals [][]ic3.Clause
}

// Decide returns a proof of g or a lasso that refutes it, or neither if ctx ends first
// or IC3 has no answer, which takes a reset value that reads an input.
//
// It adds latches and gates to g's netlist; the lasso need not close on those latches.
// The goal must have neither a Bad nor a Relation.
func Decide(ctx context.Context, g *netlist.Goal, solver sat.Factory) (*Proof, *netlist.Trace) {
	n := g.Netlist
	s := &search{n: n, solver: solver, path: path{goal: g, own: len(n.Latches)}}
	signals := make([]netlist.Lit, len(g.Fair))
	for i, f := range g.Fair {
		signals[i] = f.Lit
	}
	flags, completes := netlist.Vec(nil), netlist.True
	if len(signals) > 0 {
		flags, completes = rounds.Add(g, signals)
	}
	s.accepts = n.And(completes, g.Good.Not())
	s.constraints = append(slices.Clone(g.Constraints), g.Good.Not())

	stem := g.Constraints
	if g.Once {
		stem = s.constraints
	}
	root := ic3.New(n, stem, solver)
	defer root.Close()
	for {
		switch root.Check(ctx, n.And(s.accepts, s.strands.Not()), 0) {
		case ic3.Safe:
			return &Proof{Flags: flags, Invariant: root.Invariant(), Shoals: s.shoals}, nil
		case ic3.Unsafe:
			t := root.Trace()
			if lasso := s.explore(ctx, s.path.begin(t.Init), t.Inputs); lasso != nil {
				return nil, lasso
			}
		default:
			return nil, nil
		}
		if ctx.Err() != nil {
			return nil, nil
		}
	}
}
