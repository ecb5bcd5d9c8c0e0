package cert

import (
	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// tseitin encodes gates as clauses. The engines have an encoder too, which the
// checker does not share, so that a fault in it cannot hide itself.
type tseitin struct {
	n    *netlist.Netlist
	s    sat.Structured
	vars []sat.Var // 1 + the solver's variable, or 0

	readers []uint32
	stack   []netlist.Var
	reads   []netlist.Lit
	clause  []sat.Lit
}

func newTseitin(n *netlist.Netlist, s sat.Solver) *tseitin {
	e := &tseitin{n: n, s: sat.Structure(s), vars: make([]sat.Var, n.NumVars())}
	e.readers = make([]uint32, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			e.readers[a.Var()]++
			e.readers[b.Var()]++
		}
	}
	s.AddClause(e.lit(netlist.True))
	return e
}

func (e *tseitin) known(l netlist.Lit) sat.Lit { return (e.vars[l.Var()] - 1).Lit().NotIf(l.Negated()) }

// lit returns the solver's literal for root, after encoding all that it reads.
func (e *tseitin) lit(root netlist.Lit) sat.Lit {
	for e.stack = append(e.stack, root.Var()); len(e.stack) > 0; {
		depth := len(e.stack)
		v := e.stack[depth-1]
		if e.vars[v] != 0 {
			e.stack = e.stack[:depth-1]
			continue
		}
		isMux := e.match(v)
		for _, l := range e.reads {
			if e.vars[l.Var()] == 0 {
				e.stack = append(e.stack, l.Var())
			}
		}
		if len(e.stack) > depth {
			continue
		}
		if e.n.Poll != nil {
			e.n.Poll()
		}
		e.vars[v] = e.s.NewVar() + 1
		switch gate := v.Lit(); {
		case isMux:
			c, then, otherwise := e.reads[0], e.reads[1], e.reads[2]
			e.define(gate.Not(), c.Not(), then)
			e.define(gate, c.Not(), then.Not())
			e.define(gate.Not(), c, otherwise)
			e.define(gate, c, otherwise.Not())
		case len(e.reads) > 0:
			for _, l := range e.reads {
				e.define(gate.Not(), l)
			}
			e.define(append(netlist.Vec{gate}, netlist.Vec(e.reads).Not()...)...)
		}
	}
	return e.known(root)
}

// match sets reads to nothing for an input, and else to the gate's operands, with those
// of gates that it alone reads in their place. But a multiplexer reads the parts of its [lift.Choice].
func (e *tseitin) match(v netlist.Var) (isMux bool) {
	if e.reads = e.reads[:0]; e.n.Kind(v) != netlist.KindAnd {
		return false
	}
	if c, ok := lift.AsChoice(e.n, v.Lit()); ok {
		e.reads = append(e.reads, c.On, c.Then, c.Else)
		return true
	}
	a, b := e.n.Operands(v)
	e.reads = append(e.reads, a, b)
	for i := 0; i < len(e.reads); {
		l := e.reads[i]
		if l.Negated() || e.readers[l.Var()] > 1 || e.vars[l.Var()] != 0 || e.n.Kind(l.Var()) != netlist.KindAnd || e.isChoice(l.Var()) {
			i++
			continue
		}
		e.reads[i], b = e.n.Operands(l.Var())
		e.reads = append(e.reads, b)
	}
	return false
}

// isChoice reports whether v has two negated gates as operands, as a multiplexer does.
func (e *tseitin) isChoice(v netlist.Var) bool {
	a, b := e.n.Operands(v)
	return a.Negated() && b.Negated() && e.n.Kind(a.Var()) == netlist.KindAnd && e.n.Kind(b.Var()) == netlist.KindAnd
}

// define adds a clause of the gate that its first literal names.
func (e *tseitin) define(lits ...netlist.Lit) {
	e.clause = e.clause[:0]
	for _, l := range lits {
		e.clause = append(e.clause, e.known(l))
	}
	e.s.Define(e.clause[0].Var(), e.clause...)
}
