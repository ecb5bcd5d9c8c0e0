package netlist

import "slices"

// Cone is a growing copy of the part of a circuit that can influence the
// literals imported so far, in the same step or any later one. The source is
// only read, so many cones may share it. A cone's cost follows its own size,
// not the source's.
type Cone struct {
	// Netlist is the copy: inputs, latches and gates, without words or
	// properties. The caller may add to it.
	Netlist *Netlist

	source *Netlist
	pages  []*[pageSize]Lit // source variable to 1 + its copy; 0 if not copied
	origin []Lit            // copy variable to source literal
	stack  []Var
	open   []Var // source latches whose Next and Init are still to copy
}

const pageSize = 1024

// NewCone returns an empty cone of source, which must not change afterwards.
func NewCone(source *Netlist) *Cone {
	c := &Cone{
		Netlist: New(),
		source:  source,
		pages:   make([]*[pageSize]Lit, source.NumVars()/pageSize+1),
	}
	c.record(0, False)
	return c
}

// Clone returns a cone of the same source with the same literals, whose Netlist is its own.
func (c *Cone) Clone() *Cone {
	d := &Cone{Netlist: c.Netlist.Clone(), source: c.source, pages: slices.Clone(c.pages), origin: slices.Clone(c.origin)}
	for i, page := range d.pages {
		if page != nil {
			d.pages[i] = new(*page)
		}
	}
	return d
}

// Find returns the copy of the source literal l, if it was imported.
func (c *Cone) Find(l Lit) (Lit, bool) {
	page := c.pages[l.Var()/pageSize]
	if page == nil || page[l.Var()%pageSize] == 0 {
		return Missing, false
	}
	return (page[l.Var()%pageSize] - 1).NotIf(l.Negated()), true
}

// Origin returns the source literal of which l is the copy, if there is one.
func (c *Cone) Origin(l Lit) (Lit, bool) {
	if int(l.Var()) >= len(c.origin) || c.origin[l.Var()] == Missing {
		return Missing, false
	}
	return c.origin[l.Var()].NotIf(l.Negated()), true
}

// Bind makes copied the copy of the source literal l, so that no import looks behind l.
// Where several share a copy, the first is its origin.
func (c *Cone) Bind(l, copied Lit) { c.record(l.Var(), copied.NotIf(l.Negated())) }

// Import copies l and all that influences it, and returns the copy of l.
func (c *Cone) Import(l Lit) Lit {
	copied := c.copyLogic(l)
	for i := 0; i < len(c.open); i++ {
		from := c.source.Latch(c.open[i].Lit())
		next, init := c.copyLogic(from.Next), c.copyLogic(from.Init)
		to := c.Netlist.Latch(c.copyLogic(from.Lit))
		to.Next, to.Init = next, init
	}
	c.open = c.open[:0]
	return copied
}

// copyLogic copies the gates below root, down to inputs and latches.
func (c *Cone) copyLogic(root Lit) Lit {
	c.stack = append(c.stack[:0], root.Var())
	for len(c.stack) > 0 {
		v := c.stack[len(c.stack)-1]
		if _, done := c.Find(v.Lit()); done {
			c.stack = c.stack[:len(c.stack)-1]
			continue
		}
		switch c.source.Kind(v) {
		case KindInput:
			c.record(v, c.Netlist.AddInput(c.source.Inputs[c.source.Position(v)].Name))
		case KindLatch:
			c.record(v, c.Netlist.AddLatch(c.source.Latch(v.Lit()).Name))
			c.open = append(c.open, v)
		default:
			a, b := c.source.Operands(v)
			copyA, hasA := c.Find(a)
			copyB, hasB := c.Find(b)
			if hasA && hasB {
				c.record(v, c.Netlist.And(copyA, copyB))
			} else {
				c.stack = append(c.stack, a.Var(), b.Var())
			}
		}
	}
	copied, _ := c.Find(root)
	return copied
}

func (c *Cone) record(v Var, copied Lit) {
	if c.pages[v/pageSize] == nil {
		c.pages[v/pageSize] = new([pageSize]Lit)
	}
	c.pages[v/pageSize][v%pageSize] = copied + 1
	for len(c.origin) <= int(copied.Var()) {
		c.origin = append(c.origin, Missing)
	}
	if c.origin[copied.Var()] == Missing {
		c.origin[copied.Var()] = v.Lit().NotIf(copied.Negated())
	}
}
