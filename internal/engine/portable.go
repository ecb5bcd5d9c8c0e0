package engine

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Portable is a list of conditions on a step of the hinted goal, as gates of their own. It passes
// between engines what has no term, or no term that a [View] can carry.
type Portable struct {
	n *netlist.Netlist
	// leaves has the goal's latch or input for each input of n.
	leaves     []netlist.Lit
	conditions []netlist.Lit
}

// Export copies conditions out of a netlist, for whose latches and inputs origin gives those of the
// hinted goal. It reports false if they read one that has none.
func Export(from *netlist.Netlist, conditions []netlist.Lit, origin func(netlist.Lit) (netlist.Lit, bool)) (_ *Portable, complete bool) {
	p, complete := &Portable{n: netlist.New()}, true
	copier := logic.NewCopier(from, p.n, func(l netlist.Lit) netlist.Lit {
		leaf, ok := origin(l)
		p.leaves, complete = append(p.leaves, leaf), complete && ok
		return p.n.AddInput("")
	})
	p.conditions = logic.Map(conditions, copier.Lit)
	return p, complete
}

// Circuit returns the view's netlist.
func (v View) Circuit() *netlist.Netlist { return v.cone.Netlist }

// Copy returns those conditions of p for which the view's netlist has all latches and inputs.
func (v View) Copy(p *Portable) (conditions []netlist.Lit) {
	copies := make([]netlist.Lit, p.n.NumVars())
	at := func(l netlist.Lit) netlist.Lit { return copies[l.Var()].NotIf(l.Negated()) }
	has := func(l netlist.Lit) bool { return copies[l.Var()] != netlist.Missing }
	for x := netlist.Var(1); int(x) < len(copies); x++ {
		if p.n.Kind(x) == netlist.KindInput {
			copies[x], _ = v.cone.Find(p.leaves[p.n.Position(x)])
		} else if a, b := p.n.Operands(x); has(a) && has(b) {
			copies[x] = v.cone.Netlist.And(at(a), at(b))
		} else {
			copies[x] = netlist.Missing
		}
	}
	for _, l := range p.conditions {
		if has(l) {
			conditions = append(conditions, at(l))
		}
	}
	return conditions
}
