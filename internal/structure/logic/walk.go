// Package logic has the routine work on a netlist that engines and outputs share: walking
// its gates (walk.go), copying them (copier.go) and simulating them (simulate.go).
//
// The kernel does not use it, so that a fault here cannot deceive the checker too.
package logic

import (
	"iter"

	"github.com/headway-hw/headway/netlist"
)

// Map converts each element of a list. An empty list becomes nil.
func Map[A, B any](list []A, convert func(A) B) []B {
	if len(list) == 0 {
		return nil
	}
	converted := make([]B, len(list))
	for i, x := range list {
		converted[i] = convert(x)
	}
	return converted
}

// Fair returns the literals of g's fairness signals.
func Fair(g *netlist.Goal) netlist.Vec {
	return Map(g.Fair, func(f netlist.Signal) netlist.Lit { return f.Lit })
}

// Claimed returns the signals that the claim of g is about, which leaves out the constraints.
func Claimed(g *netlist.Goal) []netlist.Lit {
	lits := append([]netlist.Lit{g.Good, g.Bad}, Fair(g)...)
	if g.Relation != nil {
		lits = append(lits, g.Relation.Holds)
		for _, m := range g.Relation.Mirrors {
			lits = append(lits, m.Signal)
		}
	}
	return lits
}

// Walk visits variables of a netlist, each once, and the last that was added first.
type Walk struct {
	// Seen marks the variables that it has visited.
	Seen []bool

	n     *netlist.Netlist
	stack []netlist.Lit
}

// NewWalk returns a walk that has visited nothing. The netlist must not grow meanwhile.
func NewWalk(n *netlist.Netlist) *Walk { return &Walk{Seen: make([]bool, n.NumVars()), n: n} }

// Add adds literals to the visit under way.
func (w *Walk) Add(lits ...netlist.Lit) { w.stack = append(w.stack, lits...) }

// Visit yields the variables of roots, and those that are added meanwhile.
func (w *Walk) Visit(roots []netlist.Lit) iter.Seq[netlist.Var] {
	return func(yield func(netlist.Var) bool) {
		for w.Add(roots...); len(w.stack) > 0; {
			v := w.stack[len(w.stack)-1].Var()
			w.stack = w.stack[:len(w.stack)-1]
			if w.Seen[v] {
				continue
			}
			w.Seen[v] = true
			if !yield(v) {
				return
			}
		}
	}
}

// Below returns the variables of roots and all that they read within a step, but for those
// that were visited before.
func (w *Walk) Below(roots []netlist.Lit) (vars []netlist.Var) {
	for v := range w.Visit(roots) {
		vars = append(vars, v)
		if w.n.Kind(v) == netlist.KindAnd {
			w.Add(w.n.Operands(v))
		}
	}
	return vars
}

// Support marks the variables that roots read within a step, and counts the gates among them.
func Support(n *netlist.Netlist, roots []netlist.Lit) (read []bool, gates int) {
	read = make([]bool, n.NumVars())
	for _, l := range roots {
		read[l.Var()] = true
	}
	for v := netlist.Var(n.NumVars() - 1); v > 0; v-- {
		if read[v] && n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			read[a.Var()], read[b.Var()], gates = true, true, gates+1
		}
	}
	return read, gates
}

// Next returns the value in the next step of l, a latch or its negation.
func Next(n *netlist.Netlist, l netlist.Lit) netlist.Lit { return n.Latch(l).Next.NotIf(l.Negated()) }
