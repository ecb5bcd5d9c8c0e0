package invariant

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Houdini returns the largest set of guesses that hold in the first step, and after any
// step in which they all do. Of a guess, the lowest bit counts.
func Houdini(g *netlist.Goal, m *graph.Meter, guesses []term.Term) []term.Term {
	if len(guesses) == 0 {
		return nil
	}
	u := bmc.Unroll(g.Netlist)
	first, now := u.Reset(), u.Free()
	next := now.Next()
	enc := bmc.NewEncoder(u.Netlist, m.NewSolver())
	defer enc.Solver.Close()
	possible := func(a, b netlist.Lit) bool { return m.Solve(enc.Solver, enc.Lit(a), enc.Lit(b)) }

	isFirst := u.Netlist.All(first.Vec(g.Constraints)...)
	kept := slices.DeleteFunc(slices.Clone(guesses), func(t term.Term) bool { return possible(isFirst, first.Lit(t.Bits()[0].Not())) })
	goesOn := u.Netlist.All(append(now.Vec(g.Constraints), next.Vec(g.Constraints)...)...)
	if g.Once {
		goesOn = u.Netlist.And(goesOn, now.Lit(g.Good.Not()))
	}
	for before := 0; before != len(kept); {
		before = len(kept)
		all := goesOn
		for _, t := range kept {
			all = u.Netlist.And(all, now.Lit(t.Bits()[0]))
		}
		// Most guesses need no help from the others, and a small cone makes a quick query.
		kept = slices.DeleteFunc(kept, func(t term.Term) bool {
			breaks := next.Lit(t.Bits()[0].Not())
			return possible(now.Lit(t.Bits()[0]), breaks) && possible(all, breaks)
		})
	}
	return kept
}
