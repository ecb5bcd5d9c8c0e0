package flow

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/netlist"
)

// legs is what reaches the next value of a latch other than as the select of a multiplexer.
type legs struct {
	latches []netlist.Var
	// chosen says that there is a multiplexer on the way, and counts that the latch reaches
	// itself negated, or through an exclusive or.
	chosen, counts bool
}

// walker finds legs. Its marks save a map for each latch.
type walker struct {
	n     *netlist.Netlist
	marks []uint32 // by literal, which is negated if the variable may be
	stamp uint32
}

// mostLegs bounds the gates that are visited for one latch.
const mostLegs = 4000

func (w *walker) legs(latch netlist.Var) (found legs) {
	// The next value rises with l, unless l is computed.
	type visit struct {
		l        netlist.Lit
		computed bool
	}
	w.stamp++
	stack := []visit{{l: w.n.Latch(latch.Lit()).Next}}
	for work := mostLegs; len(stack) > 0 && work > 0; work-- {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		v, flips := at.l.Var(), at.computed || at.l.Negated()
		mark := &w.marks[v.Lit().NotIf(flips)]
		if *mark == w.stamp {
			continue
		}
		*mark = w.stamp
		if w.n.Kind(v) == netlist.KindLatch {
			found.latches, found.counts = append(found.latches, v), found.counts || v == latch && flips
		}
		if w.n.Kind(v) != netlist.KindAnd {
			continue
		}
		a, b := w.n.Operands(v)
		if m, ok := lift.AsChoice(w.n, v.Lit()); ok && m.IsXor() {
			a, b, at.computed = m.On, m.Then, true
		} else if ok {
			a, b, found.chosen = m.Then, m.Else, true
		}
		stack = append(stack, visit{a.NotIf(at.l.Negated()), at.computed}, visit{b.NotIf(at.l.Negated()), at.computed})
	}
	return found
}

// isStore reports whether a latch may hold data: it is no counter, and no flag that is set and cleared.
func (l legs) isStore(latch netlist.Var) bool {
	return !l.counts && (l.chosen || !slices.Contains(l.latches, latch))
}

// label has the samples in which a latch holds a bit on which a later end of the wait depends.
// Where its run was cut short before that was settled, it may.
type label struct{ sure, maybe runs.Set }

// needed has those two sets of lanes for a variable.
type needed struct{ sure, maybe uint64 }

func (x *needed) add(from needed, lanes uint64) {
	x.sure, x.maybe = x.sure|from.sure&lanes, x.maybe|from.maybe&lanes
}

// backward is a gate, ready for critical path tracing (Abramovici, Menon and Miller, 1983).
type backward struct {
	runs.Gate
	lift.Choice
	isMux bool
}

func backwards(n *netlist.Netlist, roots netlist.Vec) []backward {
	gates := logic.Map(runs.Cone(n, roots), func(g runs.Gate) backward {
		m, ok := lift.AsChoice(n, g.Out.Lit())
		return backward{g, m, ok}
	})
	slices.Reverse(gates)
	return gates
}

// pass moves what is needed of gates to the inputs and latches that decide them.
func pass(gates []backward, values runs.Values, need []needed, selects bool) {
	for i := range gates {
		g := &gates[i]
		out := need[g.Out]
		if out == (needed{}) {
			continue
		}
		need[g.Out] = needed{}
		if !g.isMux {
			need[g.A.Var()].add(out, values.Of(g.B))
			need[g.B.Var()].add(out, values.Of(g.A))
			continue
		}
		need[g.Then.Var()].add(out, values.Of(g.On))
		need[g.Else.Var()].add(out, ^values.Of(g.On))
		if selects || g.IsXor() {
			need[g.On.Var()].add(out, values.Of(g.Then)^values.Of(g.Else))
		}
	}
}

// stores returns the legs of each store from which data can reach ends, and the latches that
// make the counters on the way count.
func stores(n *netlist.Netlist, ends netlist.Lit) (_ map[netlist.Var]legs, counted []netlist.Var) {
	w := &walker{n: n, marks: make([]uint32, 2*n.NumVars())}
	found, seen := map[netlist.Var]legs{}, map[netlist.Var]bool{}
	for work := latchesUnder(n, ends); len(work) > 0; work = work[1:] {
		if v := work[0]; !seen[v] {
			if n.Poll != nil {
				n.Poll()
			}
			seen[v] = true
			if l := w.legs(v); l.isStore(v) {
				found[v], work = l, append(work, l.latches...)
			} else if l.counts {
				counted = append(counted, l.latches...)
			}
		}
	}
	return found, counted
}

func latchesUnder(n *netlist.Netlist, roots ...netlist.Lit) (latches []netlist.Var) {
	for v := range logic.NewWalk(n).Below(roots) {
		if n.Kind(v) == netlist.KindLatch {
			latches = append(latches, v)
		}
	}
	slices.Sort(latches)
	return latches
}

// labels returns that of each of stores. In the step that ends the wait, selects count as data
// too, for a claim may ask for an item by decoding it.
func labels(n *netlist.Netlist, r *runs.Runs, ends netlist.Lit, stores []netlist.Var) []label {
	nexts := logic.Map(stores, func(v netlist.Var) netlist.Lit { return n.Latch(v.Lit()).Next })
	all := append(slices.Clip(nexts), ends)
	forward, moves, last := runs.Cone(n, all), backwards(n, nexts), backwards(n, netlist.Vec{ends})
	leaves := slices.DeleteFunc(slices.Collect(logic.NewWalk(n).Below(all)), func(v netlist.Var) bool { return r.Stored(v) == nil })
	slices.Sort(leaves)
	rows := len(r.Valid)
	found, columns := make([]label, len(stores)), runs.NewColumns(2*len(stores), rows)
	for i := range found {
		found[i] = label{columns[2*i], columns[2*i+1]}
	}
	values, need := make(runs.Values, n.NumVars()), make([]needed, n.NumVars())
	later := make([]needed, len(stores))
	for row := rows - 1; row >= 0; row-- {
		if n.Poll != nil {
			n.Poll()
		}
		for _, v := range leaves {
			values[v], need[v] = r.Stored(v)[row], needed{}
		}
		values.Eval(forward)
		need[ends.Var()].sure = values.Of(ends)
		pass(last, values, need, true)
		var goesOn uint64
		if row < len(r.Unbroken) {
			goesOn = r.Unbroken[row]
		}
		for i, next := range nexts {
			need[next.Var()].add(needed{later[i].sure & goesOn, later[i].maybe | ^goesOn}, ^uint64(0))
		}
		pass(moves, values, need, false)
		for i, v := range stores {
			later[i] = needed{need[v].sure & r.Valid[row], need[v].maybe}
			found[i].sure[row], found[i].maybe[row] = later[i].sure, later[i].maybe
		}
	}
	return found
}
