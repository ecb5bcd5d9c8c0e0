// Package randprop makes random properties of small random circuits, with the
// answer that explicit search gives. It is for tests.
package randprop

import (
	"fmt"
	"math/rand/v2"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

// Case is a property of a design, and the truth about it.
type Case struct {
	Design   *design.Design
	Property spec.Property
	// Question holds the property's assumptions.
	Question explicit.Question
	// Trigger must hold after the reset for the property to say something.
	Trigger netlist.Lit
	// Holds answers for a circuit with the same variables, such as a changed copy.
	Holds func(n *netlist.Netlist) bool
}

// New returns the case of a seed. It has no hints.
func New(seed uint64, options ...explicit.Option) Case {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := explicit.Random(rng, options...)
	c := Case{Design: &design.Design{Path: fmt.Sprintf("seed%d.aig", seed), Netlist: n}, Trigger: netlist.True}
	signal := func(names ...string) (spec.Text, netlist.Lit) {
		name := names[rng.IntN(len(names))]
		if rng.IntN(4) == 0 {
			return spec.Text{Value: "!" + name + "[0]"}, n.Lookup(name)[0].Bits[0].Not()
		}
		return spec.Text{Value: name + "[0]"}, n.Lookup(name)[0].Bits[0]
	}
	condition := func() (spec.Text, netlist.Lit) { return signal("p0", "p1", "p2", "p3") }

	p, q := &c.Property, &c.Question
	if rng.IntN(6) == 0 {
		text, l := condition()
		p.Assume, q.Constraints = append(p.Assume, text), append(q.Constraints, l)
	}
	for rng.IntN(4) == 0 {
		text, l := condition()
		p.Fair, q.Fair = append(p.Fair, text), append(q.Fair, l)
	}
	if len(n.Inputs) > 0 && rng.IntN(6) == 0 {
		p.Reset, q.Reset = signal("x0")
		p.ResetCycles = 1 + rng.IntN(3)
		q.ResetCycles = p.ResetCycles
	}

	text, e := condition()
	switch kind := rng.IntN(10); {
	case kind < 3 && len(n.Justice) > 0:
		i := rng.IntN(len(n.Justice))
		p.Builtin = fmt.Sprintf("j%d", i)
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Justice(n, *q, n.Justice[i].Lits) }
	case kind == 3 && len(n.Bad) > 0:
		p.Builtin = "b0"
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Always(n, *q, n.Bad[0].Lit.Not()) }
	case kind == 3:
		p.Always = text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Always(n, *q, e) }
	case kind%3 == 0:
		p.Reaches = text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Reaches(n, *q, e) }
	case kind%3 == 1:
		p.Often = text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Often(n, *q, e) }
	default:
		var when netlist.Lit
		p.Reaches = text
		p.When, when = condition()
		c.Trigger = when
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Responds(n, *q, when, e) }
	}
	return c
}

// AddHints gives the property random terms and measures, and turns refinement off.
func (c *Case) AddHints(seed uint64) {
	rng, p := rand.New(rand.NewPCG(seed, 2)), &c.Property
	p.NoRefine = true
	for _, w := range c.Design.Netlist.Words() {
		if form := rng.IntN(5); form < 3 {
			p.Abstract = append(p.Abstract, spec.Text{Value: w.Name + [...]string{"", " == 0", "[0]"}[form]})
		}
		if form := rng.IntN(3); form < 2 {
			p.Measure = append(p.Measure, spec.Text{Value: [...]string{"", "~"}[form] + w.Name})
		}
	}
}

// AddAllState makes every word a term, so that the abstraction is exact.
func (c *Case) AddAllState() {
	c.Property.NoRefine = true
	if c.Property.Reset.Value != "" {
		c.Property.Abstract = append(c.Property.Abstract, spec.Text{Value: "$reset_left"})
	}
	for _, w := range c.Design.Netlist.Words() {
		c.Property.Abstract = append(c.Property.Abstract, spec.Text{Value: w.Name})
	}
}
