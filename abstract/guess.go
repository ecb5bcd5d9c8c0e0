package abstract

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
)

// inductive returns the largest set of guesses that hold in the first step, and after any
// step in which they all do.
func (s *search) inductive(guesses []Term) (kept []lemma) {
	if len(guesses) == 0 {
		return nil
	}
	for _, g := range guesses {
		kept = append(kept, lemma{Term: g})
	}
	u := bmc.Unroll(s.n)
	first, now := u.Reset(), u.Free()
	next := now.Next()
	e := s.newEnumerator(u, nil, nil)
	defer e.enc.Solver.Close()
	possible := func(lits ...netlist.Lit) bool { return s.solve(e.enc.Solver, e.encode(lits)) }

	isFirst := u.Netlist.All(first.Vec(s.goal.Constraints)...)
	kept = slices.DeleteFunc(kept, func(l lemma) bool { return possible(isFirst, first.Lit(l.Bits[0].Not())) })
	goesOn := u.Netlist.All(append(now.Vec(s.goal.Constraints), next.Vec(s.goal.Constraints)...)...)
	if s.goal.Once {
		goesOn = u.Netlist.And(goesOn, now.Lit(s.goal.Good.Not()))
	}
	for before := 0; before != len(kept); {
		before = len(kept)
		all := goesOn
		for _, l := range kept {
			all = u.Netlist.And(all, now.Lit(l.Bits[0]))
		}
		// Most guesses need no help from the others, and a small cone makes a quick query.
		kept = slices.DeleteFunc(kept, func(l lemma) bool {
			breaks := next.Lit(l.Bits[0].Not())
			return possible(now.Lit(l.Bits[0]), breaks) && possible(all, breaks)
		})
	}
	return kept
}
