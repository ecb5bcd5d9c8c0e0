package main

import "github.com/headway-hw/headway/netlist"

// toSafety returns a circuit whose one bad state is reachable exactly if g fails. It
// has no constraints and no names, and its latches start at 0, so that every checker
// reads it alike.
//
// This is the translation of Biere, Artho and Schuppan: an input picks a step whose
// state is saved, and it is bad to meet that state again after every fairness signal
// and no Good.
func toSafety(g netlist.Goal) *netlist.Netlist {
	n := netlist.New()
	state, lit, legal := copyCircuit(n, g.Netlist)
	// earlier is true from the step after the first in which l is.
	earlier := func(l netlist.Lit) netlist.Lit {
		if l == netlist.False {
			return l
		}
		flag := n.AddLatch("")
		n.Latch(flag).Next = n.Or(flag, l)
		return flag
	}
	for _, c := range g.Constraints {
		legal = n.And(legal, lit(c))
	}
	if g.Once {
		legal = n.And(legal, lit(g.Good).Not())
	}
	legalSoFar := earlier(legal.Not()).Not()
	bad := n.And(legal, lit(g.Bad))
	if g.Good != netlist.True {
		save := n.AddInput("")
		saved := earlier(save)
		inLoop := n.Or(save, saved)
		closed := n.And(saved, earlier(n.And(inLoop, lit(g.Good))).Not())
		for _, f := range g.Fair {
			closed = n.And(closed, earlier(n.And(inLoop, lit(f.Lit))))
		}
		for _, bit := range state {
			shadow := n.AddLatch("")
			n.Latch(shadow).Next = n.Mux(n.And(save, saved.Not()), bit, shadow)
			closed = n.And(closed, n.Xor(bit, shadow).Not())
		}
		bad = n.Or(bad, closed)
	}
	n.Bad = []netlist.Signal{{Lit: n.And(legalSoFar, bad)}}
	return n
}

// copyCircuit builds from in n with latches that start at 0. It returns the value of
// each latch of from, the copy of any literal, and a constraint: a latch without a
// constant reset value starts from an input, which legal ties to its reset function.
func copyCircuit(n, from *netlist.Netlist) (state []netlist.Lit, lit func(netlist.Lit) netlist.Lit, legal netlist.Lit) {
	copies := make([]netlist.Lit, from.NumVars())
	lit = func(l netlist.Lit) netlist.Lit { return copies[l.Var()].NotIf(l.Negated()) }
	for _, input := range from.Inputs {
		copies[input.Lit.Var()] = n.AddInput("")
	}
	started := netlist.True
	registers := make([]netlist.Lit, len(from.Latches))
	for i, l := range from.Latches {
		registers[i] = n.AddLatch("")
		value := registers[i].NotIf(l.Init == netlist.True)
		if l.Init.Var() != 0 {
			if started == netlist.True {
				started = n.AddLatch("")
				n.Latch(started).Next = netlist.True
			}
			value = n.Mux(started, value, n.AddInput(""))
		}
		copies[l.Lit.Var()], state = value, append(state, value)
	}
	for v := range netlist.Var(len(copies)) {
		if from.Kind(v) == netlist.KindAnd {
			a, b := from.Operands(v)
			copies[v] = n.And(lit(a), lit(b))
		}
	}
	legal = netlist.True
	for i, l := range from.Latches {
		n.Latch(registers[i]).Next = lit(l.Next).NotIf(l.Init == netlist.True)
		if l.Init.Var() != 0 {
			legal = n.And(legal, n.Or(started, n.Xor(state[i], lit(l.Init)).Not()))
		}
	}
	return state, lit, legal
}
