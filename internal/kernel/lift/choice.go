package lift

import "github.com/headway-hw/headway/netlist"

// Choice is the function On ? Then : Else.
type Choice struct{ On, Then, Else netlist.Lit }

// IsXor reports whether c is an exclusive or, or its negation.
func (c Choice) IsXor() bool { return c.Then == c.Else.Not() }

// AsChoice recognises !(c && x) && !(!c && y), which is c ? !x : !y, and its negation.
func AsChoice(n *netlist.Netlist, l netlist.Lit) (Choice, bool) {
	if n.Kind(l.Var()) != netlist.KindAnd {
		return Choice{}, false
	}
	a, b := n.Operands(l.Var())
	if !a.Negated() || !b.Negated() || n.Kind(a.Var()) != netlist.KindAnd || n.Kind(b.Var()) != netlist.KindAnd {
		return Choice{}, false
	}
	var left, right [2]netlist.Lit
	left[0], left[1] = n.Operands(a.Var())
	right[0], right[1] = n.Operands(b.Var())
	for k := range 4 {
		if i, j := k/2, k%2; left[i] == right[j].Not() {
			return Choice{left[i], left[1-i].NotIf(!l.Negated()), right[1-j].NotIf(!l.Negated())}, true
		}
	}
	return Choice{}, false
}
