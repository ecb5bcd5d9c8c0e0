package engine

import (
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// View builds terms on an engine's own netlist, and carries shared ones onto it.
type View struct {
	term.Builder
	// source is the hinted goal, and cone gives the engine's literals for its own.
	source *goal.Goal
	cone   *netlist.Cone
}

// newView returns a view onto n in which nothing is bound yet.
func (p *Problem) newView(n *netlist.Netlist) View {
	source := p.Hinted().Goal
	cone := netlist.NewCone(source.Netlist)
	cone.Netlist = n
	return View{term.On(n), source, cone}
}

// View returns the view onto g, a clone of the plain goal.
func (p *Problem) View(g *goal.Goal) View {
	v := p.newView(g.Netlist)
	for _, latch := range g.Netlist.Latches {
		v.cone.Bind(latch.Lit, latch.Lit)
	}
	for _, input := range g.Netlist.Inputs {
		v.cone.Bind(input.Lit, input.Lit)
	}
	return v
}

// Carry returns a term of the hinted goal, or of a clone of it, as one of the view's netlist. It
// adds only gates, and reports false if t reads a latch or an input that the netlist lacks.
func (v View) Carry(t term.Term) (term.Term, bool) { return v.carry(t, v.has) }

func (v View) carry(t term.Term, allowed func(netlist.Lit) bool) (term.Term, bool) {
	return v.Import(t, func(l netlist.Lit) netlist.Lit {
		// A later variable is a gate of some clone, and is built again from its operands.
		if int(l.Var()) >= v.source.Netlist.NumVars() || !allowed(l) {
			return netlist.Missing
		}
		return v.cone.Import(l)
	})
}

// has reports whether all the latches and inputs that l reads within a step are bound.
func (v View) has(l netlist.Lit) bool {
	n, seen := v.source.Netlist, map[netlist.Var]bool{}
	for work := []netlist.Lit{l}; len(work) > 0; {
		l, work = work[len(work)-1], work[:len(work)-1]
		if _, found := v.cone.Find(l); found || seen[l.Var()] {
			continue
		}
		if n.Kind(l.Var()) != netlist.KindAnd {
			return false
		}
		a, b := n.Operands(l.Var())
		seen[l.Var()], work = true, append(work, a, b)
	}
	return true
}

// Within returns the condition that a step lies in r, and reports false as [View.Carry] does.
func (v View) Within(r *Region) (term.Term, bool) {
	cubes := make([]term.Term, len(r.Cubes))
	for i, cube := range r.Cubes {
		conditions := make([]term.Term, len(cube))
		for k, condition := range cube {
			var ok bool
			if conditions[k], ok = v.Carry(condition); !ok {
				return term.Term{}, false
			}
		}
		cubes[i] = v.And(conditions...)
	}
	return v.Or(cubes...), true
}
