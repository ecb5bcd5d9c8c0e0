package goal

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// WithMonitors returns d with each statement in SVA built into its netlist, so that it means the
// same to any reader of AIGER. The assertions and the assumptions, in SVA or not, are added to it.
func WithMonitors(d *design.Design, assertions, assumptions []claim.Text) (*design.Design, error) {
	isSVA := func(s design.Statement) bool { return s.SVA != nil }
	if len(assertions)+len(assumptions) == 0 && !slices.ContainsFunc(slices.Concat(d.Source.Bad, d.Source.Justice, d.Source.Constraints), isSVA) {
		return d, nil
	}
	whole := &design.Design{Path: d.Path, InMemory: true, Netlist: d.Netlist.Clone(), Source: d.Source}
	n, source := whole.Netlist, &whole.Source
	for list, count := range map[*[]design.Statement]int{
		&source.Bad: len(n.Bad), &source.Justice: len(n.Justice), &source.Constraints: len(n.Constraints), &source.Fairness: len(n.Fairness),
	} {
		*list = append(slices.Clone(*list), make([]design.Statement, count-len(*list))...)
	}
	for _, text := range assumptions {
		n.Constraints, source.Constraints = append(n.Constraints, netlist.Signal{Name: text.Value}), append(source.Constraints, stated(text))
	}
	for _, text := range assertions {
		if IsLiveness(d, claim.Of(claim.Assert, text.Value)) {
			n.Justice, source.Justice = append(n.Justice, netlist.Justice{Name: text.Value}), append(source.Justice, stated(text))
		} else {
			n.Bad, source.Bad = append(n.Bad, netlist.Signal{Name: text.Value}), append(source.Bad, stated(text))
		}
	}
	g := &Goal{Design: d, Cone: netlist.NewCone(d.Netlist)}
	g.Netlist, g.Cone.Netlist = n, n
	for v := netlist.Var(1); int(v) < d.Netlist.NumVars(); v++ {
		g.Cone.Bind(v.Lit(), v.Lit())
	}
	if err := g.buildAssumptions(source); err != nil {
		return nil, err
	}
	for i := range source.Bad {
		if s := &source.Bad[i]; s.SVA != nil || i >= len(d.Netlist.Bad) {
			if err := g.buildAssertion(s, true); err != nil {
				return nil, err
			}
			n.Bad[i].Lit = g.Bad
		}
	}
	for i := range source.Justice {
		if s := &source.Justice[i]; s.SVA != nil || i >= len(d.Netlist.Justice) {
			if err := g.buildAssertion(s, false); err != nil {
				return nil, err
			}
			n.Justice[i].Lits = g.justice()
		}
	}
	g.nameAdditions()
	return whole, nil
}

// nameAdditions gives each new input and register a name of its own. Some readers refuse one that comes twice.
func (g *Goal) nameAdditions() {
	d, n := g.Design, g.Netlist
	for i := len(d.Netlist.Inputs); i < len(n.Inputs); i++ {
		n.Inputs[i].Name = fmt.Sprintf("%s_i%d", n.Inputs[i].Name, i)
	}
	for i := len(d.Netlist.Latches); i < len(n.Latches); i++ {
		n.Latches[i].Name = fmt.Sprintf("%s_l%d", n.Latches[i].Name, i)
	}
	for _, m := range g.Monitors {
		if len(m.Bits) > 1 {
			name := n.Latch(m.Bits[0]).Name
			for i, l := range m.Bits {
				n.Latch(l).Name = fmt.Sprintf("%s[%d]", name, i)
			}
		}
	}
}

func (g *Goal) buildAssumptions(source *design.Source) (err error) {
	n := g.Netlist
	for i, s := range source.Constraints {
		given, text := i >= len(g.Design.Netlist.Constraints), claim.Text{Value: s.Text, Place: s.Place}
		switch {
		case s.SVA != nil || given && sva.IsTemporal(s.Text):
			if err := g.assumeTemporal(s, ""); err != nil {
				return err
			}
			n.Constraints[i].Lit, source.Constraints[i].SVA = g.Constraints[len(g.Constraints)-1], nil
			t := g.Temporal[len(g.Temporal)-1]
			source.Constraints[i].Guesses = t.Guesses
			for _, l := range t.fair {
				n.Fairness = append(n.Fairness, netlist.Signal{Lit: l})
				source.Fairness = append(source.Fairness, source.Constraints[i])
			}
		case given:
			if n.Constraints[i].Lit, err = g.Condition(text); err != nil {
				return err
			}
		}
	}
	return nil
}

// buildAssertion makes g the goal of s, and s a statement like any other. An input allows its
// attempts, so that a reset can be left out later. An initial one is known by its trigger instead.
func (g *Goal) buildAssertion(s *design.Statement, safety bool) error {
	directive := sva.Assert
	if s.Cover {
		directive = sva.Cover
	}
	allowed := netlist.True
	if tree, err := sva.Closed(closed(*s)); err == nil && tree.Initial {
		begun := g.Netlist.AddLatch("$begun")
		g.Netlist.Latch(begun).Next, s.Trigger = netlist.True, begun.Not()
	} else {
		allowed = g.Netlist.AddInput("$attempt")
		s.Choice = allowed
	}
	g.Fair = nil
	err := g.seek(*s, directive, safety, allowed)
	s.SVA = nil
	return err
}

// justice returns a set that recurs, for some values of a new input, just if Good ceases and Fair recurs.
func (g *Goal) justice() netlist.Vec {
	n := g.Netlist
	armed, spoilt := n.AddLatch("$armed"), n.AddLatch("$spoilt")
	watching := n.Or(armed, n.And(n.AddInput("$watch"), g.Good.Not()))
	n.Latch(armed).Next, n.Latch(spoilt).Next = watching, n.Or(spoilt, n.And(armed, g.Good))
	set := netlist.Vec{n.And(watching, n.Latch(spoilt).Next.Not())}
	for _, f := range g.Fair {
		set = append(set, f.Lit)
	}
	return set
}
