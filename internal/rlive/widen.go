package rlive

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/ic3"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// widener drops the clauses of an invariant that its proof does not need. Each one
// that goes makes a shoal larger, and the certificate smaller.
type widener struct {
	n *netlist.Netlist
	// enc holds the constraints, which only grow.
	enc *bmc.Encoder
	// clauses is the invariant in hand. Each has a switch that turns it on.
	clauses  []ic3.Clause
	switches []sat.Lit
}

// maxTried is the most clauses that are tried one by one, at a quadratic cost.
const maxTried = 60

// widen returns a part of an inductive invariant that still is one, and still excludes bad.
func (w *widener) widen(ctx context.Context, invariant []ic3.Clause, bad netlist.Lit) []ic3.Clause {
	slices.SortStableFunc(invariant, func(a, b ic3.Clause) int { return len(a) - len(b) })
	kept, _, ok := w.support(ctx, w.load(invariant), bad)
	if !ok {
		return invariant
	}
	if len(kept) <= maxTried {
		kept = w.minimise(ctx, kept, bad)
	}
	clauses := make([]ic3.Clause, len(kept))
	for at, i := range kept {
		clauses[at] = invariant[i]
	}
	return clauses
}

// load replaces the clauses in hand, and returns their indices.
func (w *widener) load(clauses []ic3.Clause) (all []int) {
	for _, on := range w.switches {
		w.enc.Solver.Release(on.Var())
	}
	w.clauses, w.switches = clauses, nil
	for i, c := range clauses {
		on := w.enc.Solver.NewVar()
		lits := []sat.Lit{on.Lit().Not()}
		for _, l := range c {
			lits = append(lits, w.enc.Lit(l))
		}
		w.enc.Solver.Define(on, lits...)
		w.switches, all = append(w.switches, on.Lit()), append(all, i)
	}
	return all
}

// minimise tries to do without each clause, and without those that fall with it.
func (w *widener) minimise(ctx context.Context, kept []int, bad netlist.Lit) []int {
	var tried []int
	for _, i := range slices.Backward(slices.Clone(kept)) {
		rest := slices.Clone(kept)
		for drop := i; slices.Contains(rest, drop) && !slices.Contains(tried, drop) && ctx.Err() == nil; {
			rest = slices.DeleteFunc(rest, func(k int) bool { return k == drop })
			fewer, falls, ok := w.support(ctx, rest, bad)
			if ok {
				kept = fewer
			}
			drop = falls
		}
		tried = append(tried, i)
	}
	return kept
}

// support follows unsatisfiable cores to a part of the chosen clauses that is inductive
// and excludes bad. If it fails on a clause that a step can make false, falls is that
// clause; otherwise it is -1.
func (w *widener) support(ctx context.Context, chosen []int, bad netlist.Lit) (needed []int, falls int, ok bool) {
	spare, step := slices.Clone(chosen), []netlist.Lit{bad}
	falls = -1
	for next := 0; ; next++ {
		if !w.excludes(ctx, needed, step) {
			if !w.excludes(ctx, slices.Concat(needed, spare), step) {
				return nil, falls, false
			}
			spare = slices.DeleteFunc(spare, func(i int) bool {
				used := w.enc.Solver.Failed(w.switches[i])
				if used {
					needed = append(needed, i)
				}
				return used
			})
		}
		if next == len(needed) {
			return needed, -1, true
		}
		falls = needed[next]
		step = after(w.n, w.clauses[falls])
		for i, l := range step {
			step[i] = l.Not()
		}
	}
}

// excludes reports whether no step satisfies the chosen clauses and all of lits.
func (w *widener) excludes(ctx context.Context, chosen []int, lits []netlist.Lit) bool {
	assumptions := make([]sat.Lit, 0, len(chosen)+len(lits))
	for _, i := range chosen {
		assumptions = append(assumptions, w.switches[i])
	}
	for _, l := range lits {
		assumptions = append(assumptions, w.enc.Lit(l))
	}
	return w.enc.Solver.Solve(ctx, sat.Unlimited, assumptions...) == sat.Unsat
}

// after returns the values that latch literals have one step later.
func after(n *netlist.Netlist, lits []netlist.Lit) []netlist.Lit {
	next := make([]netlist.Lit, len(lits))
	for i, l := range lits {
		next[i] = n.Latch(l).Next.NotIf(l.Negated())
	}
	return next
}
