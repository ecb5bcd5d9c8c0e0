// Package randprop makes random properties of small random circuits, with the
// answer that explicit search gives. It is for tests.
package randprop

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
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
	// Longest returns the length of the longest wait. It is nil for safety.
	Longest func() int
}

// New returns the case of a seed. It has no hints.
func New(seed uint64, options ...explicit.Option) Case { return draw(seed, false, options) }

// NewStateful is like [New], for a claim with registers of its own. The circuit's last latches
// belong to Holds, and a changed copy must neither change nor read them.
func NewStateful(seed uint64) Case {
	return draw(seed, true, []explicit.Option{explicit.MaxLatches(4)})
}

func draw(seed uint64, stateful bool, options []explicit.Option) Case {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := explicit.Random(rng, options...)
	c := Case{Design: &design.Design{Path: fmt.Sprintf("seed%d.aig", seed), Netlist: n}, Trigger: netlist.True}
	signal := func(names ...string) (claim.Text, netlist.Lit) {
		name := names[rng.IntN(len(names))]
		if rng.IntN(4) == 0 {
			return claim.Text{Value: "!" + name + "[0]"}, n.Lookup(name)[0].Bits[0].Not()
		}
		return claim.Text{Value: name + "[0]"}, n.Lookup(name)[0].Bits[0]
	}
	var ofState []netlist.Signal
	if stateful {
		ofState = c.addState(rng)
	}
	condition := func() (claim.Text, netlist.Lit) {
		if stateful && rng.IntN(4) > 0 {
			s := ofState[rng.IntN(len(ofState))]
			return claim.Text{Value: s.Name}, s.Lit
		}
		return signal("p0", "p1", "p2", "p3")
	}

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
		p.Kind, p.Subject.Value = claim.Builtin, fmt.Sprintf("j%d", i)
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Justice(n, *q, n.Justice[i].Lits) }
		c.Longest = func() int { return explicit.LongestWait(n, *q, netlist.True, netlist.False, n.Justice[i].Lits...) }
	case kind == 3 && len(n.Bad) > 0:
		p.Kind, p.Subject.Value = claim.Builtin, "b0"
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Always(n, *q, n.Bad[0].Lit.Not()) }
	case kind == 3:
		p.Kind, p.Subject = claim.Always, text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Always(n, *q, e) }
	case kind%3 == 0:
		p.Kind, p.Subject = claim.Reaches, text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Reaches(n, *q, e) }
		c.Longest = func() int { return explicit.LongestFirstWait(n, *q, e) }
	case kind%3 == 1:
		p.Kind, p.Subject = claim.Often, text
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Often(n, *q, e) }
		c.Longest = func() int { return explicit.LongestWait(n, *q, netlist.True, e) }
	default:
		var when netlist.Lit
		p.Kind, p.Subject = claim.Responds, text
		p.When, when = condition()
		c.Trigger = when
		c.Holds = func(n *netlist.Netlist) bool { return explicit.Responds(n, *q, when, e) }
		c.Longest = func() int { return explicit.LongestWait(n, *q, when, e) }
	}
	return c
}

// AddHints gives the property random terms and measures, and turns refinement off.
func (c *Case) AddHints(seed uint64) {
	rng, p := rand.New(rand.NewPCG(seed, 2)), &c.Property
	p.NoRefine = true
	for _, w := range c.Design.Netlist.Words() {
		if form := rng.IntN(5); form < 3 {
			p.Abstract = append(p.Abstract, claim.Text{Value: w.Name + [...]string{"", " == 0", "[0]"}[form]})
		}
		if form := rng.IntN(3); form < 2 {
			p.Measure = append(p.Measure, claim.Text{Value: [...]string{"", "~"}[form] + w.Name})
		}
	}
}

// AddAllState makes every word a term, so that the abstraction is exact.
func (c *Case) AddAllState() {
	c.Property.NoRefine = true
	if c.Property.Reset.Value != "" {
		c.Property.Abstract = append(c.Property.Abstract, claim.Text{Value: "$reset_left"})
	}
	for _, w := range c.Design.Netlist.Words() {
		c.Property.Abstract = append(c.Property.Abstract, claim.Text{Value: w.Name})
	}
}

// Stating returns the property of pairs of a spec file's key and an expression, such as
// "often", "x", "fair", "y". It panics at a key that is no part of a claim.
func Stating(pairs ...string) (p spec.Property) {
	for pair := range slices.Chunk(pairs, 2) {
		switch key, text := pair[0], (claim.Text{Value: pair[1]}); {
		case key == "when":
			p.When = text
		case key == "reset":
			p.Reset = text
		case key == "assume":
			p.Assume = append(p.Assume, text)
		case key == "fair":
			p.Fair = append(p.Fair, text)
		case slices.Contains(claim.Keyed, claim.Kind(key)):
			p.Kind, p.Subject = claim.Kind(key), text
		default:
			panic("no claim has the key " + key)
		}
	}
	p.Claim = p.After(p.When)
	return p
}
