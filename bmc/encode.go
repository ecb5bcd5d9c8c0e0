package bmc

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Encoder gives the gates of a netlist to a solver as they are asked for. Inputs
// and latches become free variables. The netlist may grow meanwhile.
//
// A multiplexer, an exclusive or and a tree of gates with one reader each get a
// single variable.
type Encoder struct {
	// Solver is the solver that receives the clauses.
	Solver sat.Structured

	n       *netlist.Netlist
	lits    []sat.Lit // by variable: 1 + its literal, or 0
	readers []uint8   // by variable, up to 2
	stack   []netlist.Var
	leaves  []netlist.Lit
	clause  []sat.Lit
}

// maxLeaves bounds the operands of one wide gate.
const maxLeaves = 32

// NewEncoder returns an encoder of n into s. The caller closes s.
func NewEncoder(n *netlist.Netlist, s sat.Solver) *Encoder {
	e := &Encoder{Solver: sat.Structure(s), n: n, readers: []uint8{0}}
	zero := s.NewVar().Lit()
	s.AddClause(zero.Not())
	e.lits = []sat.Lit{zero + 1}
	return e
}

// Find returns the solver's literal for l, if it has one.
func (e *Encoder) Find(l netlist.Lit) (sat.Lit, bool) {
	if v := l.Var(); int(v) < len(e.lits) && e.lits[v] != 0 {
		return (e.lits[v] - 1).NotIf(l.Negated()), true
	}
	return 0, false
}

// Value returns the value of the input or latch l in the solver's model. One that
// the solver has not seen is 0.
func (e *Encoder) Value(l netlist.Lit) bool {
	if s, ok := e.Find(l); ok {
		return e.Solver.Value(s)
	}
	return l.Negated()
}

// Lit returns the solver's literal for l, and encodes its cone if need be.
func (e *Encoder) Lit(l netlist.Lit) sat.Lit {
	if s, ok := e.Find(l); ok {
		return s
	}
	e.countReaders()
	e.stack = append(e.stack[:0], l.Var())
	for len(e.stack) > 0 {
		top := len(e.stack) - 1
		if v := e.stack[top]; e.lits[v] != 0 || e.define(v) {
			e.stack = e.stack[:top]
		}
	}
	return e.known(l)
}

// Assert adds the disjunction of lits for good.
func (e *Encoder) Assert(lits ...netlist.Lit) { e.Solver.AddClause(logic.Map(lits, e.Lit)...) }

func (e *Encoder) known(l netlist.Lit) sat.Lit { return (e.lits[l.Var()] - 1).NotIf(l.Negated()) }

func (e *Encoder) countReaders() {
	for v := netlist.Var(len(e.lits)); int(v) < e.n.NumVars(); v++ {
		e.lits, e.readers = append(e.lits, 0), append(e.readers, 0)
		if e.n.Kind(v) == netlist.KindAnd {
			a, b := e.n.Operands(v)
			e.readers[a.Var()] = min(e.readers[a.Var()]+1, 2)
			e.readers[b.Var()] = min(e.readers[b.Var()]+1, 2)
		}
	}
}

// define encodes v, or else pushes what must be encoded first and returns false.
func (e *Encoder) define(v netlist.Var) bool {
	e.leaves = e.leaves[:0]
	isMux := false
	if e.n.Kind(v) == netlist.KindAnd {
		if isMux = e.matchMux(v); !isMux {
			e.collectLeaves(v)
		}
	}
	before := len(e.stack)
	for _, l := range e.leaves {
		if e.lits[l.Var()] == 0 {
			e.stack = append(e.stack, l.Var())
		}
	}
	if len(e.stack) > before {
		return false
	}
	if e.n.Poll != nil {
		e.n.Poll()
	}
	out := e.Solver.NewVar().Lit()
	e.lits[v] = out + 1
	switch {
	case isMux:
		c, t, f := e.known(e.leaves[0]), e.known(e.leaves[1]), e.known(e.leaves[2])
		e.add(out.Not(), c.Not(), t)
		e.add(out.Not(), c, f)
		e.add(out, c.Not(), t.Not())
		e.add(out, c, f.Not())
	case len(e.leaves) > 0:
		for _, l := range e.leaves {
			e.add(out.Not(), e.known(l))
		}
		e.clause = append(e.clause[:0], out)
		for _, l := range e.leaves {
			e.clause = append(e.clause, e.known(l).Not())
		}
		e.Solver.Define(out.Var(), e.clause...)
	}
	return true
}

// add defines the variable of the first literal.
func (e *Encoder) add(lits ...sat.Lit) {
	e.clause = append(e.clause[:0], lits...)
	e.Solver.Define(lits[0].Var(), e.clause...)
}

// private reports whether the gate of l can be merged into its only reader.
func (e *Encoder) private(l netlist.Lit) bool {
	v := l.Var()
	return e.lits[v] == 0 && e.readers[v] < 2 && e.n.Kind(v) == netlist.KindAnd
}

// matchMux appends c, t and f to the leaves if v is c ? t : f.
func (e *Encoder) matchMux(v netlist.Var) bool {
	c, t, f, ok := e.mux(v)
	if ok {
		e.leaves = append(e.leaves, c, t, f)
	}
	return ok
}

func (e *Encoder) mux(v netlist.Var) (c, t, f netlist.Lit, ok bool) {
	a, b := e.n.Operands(v)
	if !a.Negated() || !b.Negated() || e.n.Kind(a.Var()) != netlist.KindAnd || e.n.Kind(b.Var()) != netlist.KindAnd ||
		!e.private(a) && !e.private(b) {
		return 0, 0, 0, false
	}
	a0, a1 := e.n.Operands(a.Var())
	b0, b1 := e.n.Operands(b.Var())
	for range 2 {
		if a0 == b0.Not() {
			return a0, a1.Not(), b1.Not(), true
		}
		if a0 == b1.Not() {
			return a0, a1.Not(), b0.Not(), true
		}
		a0, a1 = a1, a0
	}
	return 0, 0, 0, false
}

// collectLeaves makes the leaves the operands of the wide and-gate at v.
func (e *Encoder) collectLeaves(v netlist.Var) {
	a, b := e.n.Operands(v)
	e.leaves = append(e.leaves, a, b)
	for i := 0; i < len(e.leaves) && len(e.leaves) < maxLeaves; {
		l := e.leaves[i]
		if l.Negated() || !e.private(l) {
			i++
		} else if _, _, _, isMux := e.mux(l.Var()); isMux {
			i++
		} else {
			e.leaves[i], b = e.n.Operands(l.Var())
			e.leaves = append(e.leaves, b)
		}
	}
}
