package logic

import "github.com/headway-hw/headway/netlist"

// Copier copies gates on demand. Both netlists may be the same one, and may grow.
type Copier struct {
	from, to *netlist.Netlist
	// leaf gives the copy of an input or latch. It is asked once for each.
	leaf   func(netlist.Lit) netlist.Lit
	copies []netlist.Lit // by variable; Missing until copied
}

// NewCopier returns a copier that has copied nothing.
func NewCopier(from, to *netlist.Netlist, leaf func(netlist.Lit) netlist.Lit) *Copier {
	return &Copier{from: from, to: to, leaf: leaf, copies: []netlist.Lit{netlist.False}}
}

// Lit returns the copy of l. It does not recurse, for logic can be very deep.
func (c *Copier) Lit(l netlist.Lit) netlist.Lit {
	for len(c.copies) <= int(l.Var()) {
		c.copies = append(c.copies, netlist.Missing)
	}
	has := func(l netlist.Lit) bool { return c.copies[l.Var()] != netlist.Missing }
	get := func(l netlist.Lit) netlist.Lit { return c.copies[l.Var()].NotIf(l.Negated()) }
	for stack := []netlist.Var{l.Var()}; len(stack) > 0; {
		switch v := stack[len(stack)-1]; {
		case has(v.Lit()):
			stack = stack[:len(stack)-1]
		case c.from.Kind(v) != netlist.KindAnd:
			c.copies[v] = c.leaf(v.Lit())
		default:
			if a, b := c.from.Operands(v); has(a) && has(b) {
				c.copies[v] = c.to.And(get(a), get(b))
			} else {
				stack = append(stack, a.Var(), b.Var())
			}
		}
	}
	return get(l)
}
