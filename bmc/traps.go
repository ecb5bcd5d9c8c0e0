package bmc

import (
	"context"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// A trap is a value of a latch that lasts for ever, and either makes every step good or
// starves a fairness signal. No lasso that refutes the goal enters one, so keeping out
// of it is a constraint that the goal does not state. Monitors of assumptions, and
// circuits made from transition relations, hide theirs in this way.
type traps struct {
	// avoid lists literals that hold from the step from on, in every refuting lasso.
	avoid []netlist.Lit
	from  int
	// lasting lists the other latch literals that stay true in a loop once they are.
	lasting []netlist.Lit
}

const (
	// settlingSteps is how long latches may take to become constant, to count as such.
	settlingSteps = 4
	// trapWork bounds the gate evaluations of findTraps.
	trapWork = 1 << 23
)

// findTraps tries latch values in three-valued simulation, 64 at a time.
func findTraps(g *netlist.Goal) (t traps) {
	if g.Bad != netlist.False {
		return t
	}
	n := g.Netlist
	sim := ternary{n: n, sure: make([]uint64, 2*n.NumVars())}
	var known []netlist.Lit
	for ; t.from < settlingSteps; t.from++ {
		sim.eval(known, nil)
		var next []netlist.Lit
		for _, l := range n.Latches {
			if sim.sure[l.Next]|sim.sure[l.Next.Not()] != 0 {
				next = append(next, l.Lit.NotIf(sim.sure[l.Next] == 0))
			}
		}
		if len(next) == len(known) {
			break
		}
		known = next
	}
	open, work := suspects(g), trapWork
	for again := true; again && work > 0; {
		again, t.lasting = false, nil
		settled := map[netlist.Var]bool{}
		for _, l := range known {
			settled[l.Var()] = true
		}
		open = slices.DeleteFunc(open, func(l netlist.Lit) bool { return settled[l.Var()] })
		for batch := range slices.Chunk(open, 64) {
			if work -= n.NumVars(); work < -n.NumVars() {
				break
			}
			sim.eval(known, batch)
			var lasts uint64
			for i, l := range batch {
				lasts |= sim.sure[logic.Next(n, l)] & (1 << i)
			}
			fatal := sim.sure[g.Good]
			for _, f := range g.Fair {
				fatal |= sim.sure[f.Lit.Not()]
			}
			for ; lasts != 0; lasts &= lasts - 1 {
				if i := bits.TrailingZeros64(lasts); fatal>>i&1 == 1 {
					t.avoid, known, again = append(t.avoid, batch[i].Not()), append(known, batch[i].Not()), true
				} else {
					t.lasting = append(t.lasting, batch[i])
				}
			}
		}
	}
	return t
}

// suspects returns both literals of each latch, the nearest to the goal first.
func suspects(g *netlist.Goal) (lits []netlist.Lit) {
	for _, i := range nearestLatches(g) {
		l := g.Netlist.Latches[i].Lit
		lits = append(lits, l, l.Not())
	}
	return lits
}

// ternary evaluates 64 steps in which most latches and all inputs are unknown.
type ternary struct {
	n    *netlist.Netlist
	sure []uint64 // by literal: the copies in which it must hold
}

// eval takes all of known to hold in every copy, and tried[i] in copy i.
func (t ternary) eval(known, tried []netlist.Lit) {
	clear(t.sure)
	t.sure[netlist.True] = ^uint64(0)
	for _, l := range known {
		t.sure[l] = ^uint64(0)
	}
	for i, l := range tried {
		t.sure[l] |= 1 << i
	}
	for v := range netlist.Var(len(t.sure) / 2) {
		if t.n.Kind(v) == netlist.KindAnd {
			if t.n.Poll != nil {
				t.n.Poll()
			}
			a, b := t.n.Operands(v)
			t.sure[v.Lit()], t.sure[v.Lit().Not()] = t.sure[a]&t.sure[b], t.sure[a.Not()]|t.sure[b.Not()]
		}
	}
}

// sharpened returns t with what a solver adds: it sees latches that last only because of
// the constraints. It tries only so many of the netlist's latches, from the first.
func (t traps) sharpened(ctx context.Context, g *netlist.Goal, latches int) traps {
	const conflicts = 20
	u := Unroll(g.Netlist)
	enc := NewEncoder(u.Netlist, sat.New())
	defer enc.Solver.Close()
	frames := []*Frame{u.Free()}
	for range t.from + 2 {
		frames = append(frames, frames[len(frames)-1].Next())
	}
	hold := func(frames []*Frame, lits ...netlist.Lit) {
		for _, frame := range frames {
			for _, l := range lits {
				enc.Assert(frame.Lit(l))
			}
		}
	}
	hold(frames, g.Constraints...)
	hold(frames[t.from:], t.avoid...)
	now, next := frames[t.from], frames[t.from+1]
	never := func(a, b netlist.Lit) bool {
		return enc.Solver.Solve(ctx, conflicts, enc.Lit(a), enc.Lit(b)) == sat.Unsat
	}
	wanted := append([]netlist.Lit{g.Good.Not()}, logic.Fair(g)...)
	sharp := traps{avoid: slices.Clone(t.avoid), from: t.from}
	open := slices.DeleteFunc(suspects(g), func(l netlist.Lit) bool { return g.Netlist.Position(l.Var()) >= latches })
	for _, l := range open[:min(len(open), 2*trapWork/g.Netlist.NumVars())] {
		switch {
		case slices.Contains(t.avoid, l) || slices.Contains(t.avoid, l.Not()) || !never(now.Lit(l), next.Lit(l).Not()):
		case slices.ContainsFunc(wanted, func(w netlist.Lit) bool { return never(now.Lit(l), now.Lit(w)) }):
			sharp.avoid = append(sharp.avoid, l.Not())
			hold(frames[t.from:], l.Not())
		default:
			sharp.lasting = append(sharp.lasting, l)
		}
	}
	return sharp
}
