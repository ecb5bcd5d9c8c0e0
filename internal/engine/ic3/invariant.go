package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// trimBudget is the conflicts that one query may spend on trimming the invariant.
const trimBudget = 2000

// Invariant returns, after Safe, clauses that hold in every first state, that a
// step which meets the constraints keeps true, and under which no such step is bad.
func (e *Engine) Invariant() []Clause {
	return logic.Map(e.proof, func(m *lemma) Clause { return e.state.clause(m.cube) })
}

func (s *state) clause(c cube) Clause {
	return logic.Map(c, func(l lit) netlist.Lit { return s.now(l).Not() })
}

// prove ends a check whose bad the lemmas of level forever exclude.
func (e *Engine) prove(ctx context.Context) {
	e.phase, e.queue, e.proof = proved, queue{}, e.trim(ctx)
}

// trim returns the lemmas that the proof needs, or all if that is hard to tell. It
// starts with none, and while a step is bad or leaves those chosen, it adds the
// shortest that excludes the step's state.
func (e *Engine) trim(ctx context.Context) []*lemma {
	all := slices.Clone(e.frames.invariant)
	if len(all) < 2 {
		return all
	}
	sortByLength(all)
	enc := bmc.NewEncoder(e.n, e.factory())
	defer enc.Solver.Close()
	for _, l := range slices.Concat(e.constraints, e.assumed) {
		enc.Assert(l)
	}
	var chosen []*lemma
	allows := func(l lit) bool { return !enc.Value(e.state.now(l)) }
	target := []sat.Lit{enc.Lit(e.bad)}
	for done := 0; ; {
		switch enc.Solver.Solve(ctx, trimBudget, target...) {
		case sat.Unknown:
			return all
		case sat.Sat:
			// There is one, because all of them together are inductive and exclude bad.
			m := all[slices.IndexFunc(all, func(m *lemma) bool { return !slices.ContainsFunc(m.cube, allows) })]
			chosen = append(chosen, m)
			enc.Assert(e.state.clause(m.cube)...)
		case sat.Unsat:
			if done == len(chosen) {
				return chosen
			}
			target = logic.Map(chosen[done].cube, func(l lit) sat.Lit { return enc.Lit(e.state.next(l)) })
			done++
		}
	}
}

func sortByLength(lemmas []*lemma) {
	slices.SortStableFunc(lemmas, func(a, b *lemma) int { return len(a.cube) - len(b.cube) })
}
