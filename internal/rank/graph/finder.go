package graph

import (
	"slices"

	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Finder answers questions about the steps that need a rank. [Steps] is one, and puts each
// question to the solver. Another may spare queries by remembering steps, but only the
// solver can tell it that there is none.
type Finder interface {
	// Find gets from the solver a step with all of where and more, or nil. It is good until the next call.
	Find(where []netlist.Lit, more ...netlist.Lit) Step
	// Which reports, for each of cases, whether some step has all of it and of where.
	Which(where []netlist.Lit, cases ...[]netlist.Lit) []bool
	// Known returns, without a query, some distinct values of bits on steps with all of where.
	Known(where []netlist.Lit, bits netlist.Vec) []Valuation
	// Falling returns a measure that rises on no step with all of where, and falls on some.
	// Those of held are known to keep their values.
	Falling(where []netlist.Lit, measures []*Measure, held []wfo.Measure) (wfo.Measure, bool)
}

// Evaluate completes a step of which only the inputs are known.
func (s *Steps) Evaluate(inputs Step) Step {
	values := make([]bool, s.Out.NumVars())
	step := func(l netlist.Lit) bool { return values[l.Var()] != l.Negated() }
	for v := netlist.Var(1); int(v) < len(values); v++ {
		if s.Out.Kind(v) == netlist.KindAnd {
			a, b := s.Out.Operands(v)
			values[v] = step(a) && step(b)
		} else {
			values[v] = inputs(v.Lit())
		}
	}
	return step
}

// Find is part of [Finder].
func (s *Steps) Find(where []netlist.Lit, more ...netlist.Lit) Step {
	if inputs := s.Ask(where, more...); inputs != nil {
		return s.Evaluate(inputs)
	}
	return nil
}

// Which is part of [Finder].
func (s *Steps) Which(where []netlist.Lit, cases ...[]netlist.Lit) []bool {
	found := make([]bool, len(cases))
	for i, more := range cases {
		found[i] = s.Ask(where, more...) != nil
	}
	return found
}

// Known is part of [Finder].
func (*Steps) Known([]netlist.Lit, netlist.Vec) []Valuation { return nil }

// Falling is part of [Finder].
func (s *Steps) Falling(where []netlist.Lit, measures []*Measure, held []wfo.Measure) (wfo.Measure, bool) {
	for i, m := range measures {
		if !slices.Contains(held, wfo.Measure(i)) && !Exists(s, where, m.Rises()) && Exists(s, where, m.Stays().Not()) {
			return wfo.Measure(i), true
		}
	}
	return 0, false
}

// Exists reports whether f finds a step with all of where and more.
func Exists(f Finder, where []netlist.Lit, more ...netlist.Lit) bool { return f.Which(where, more)[0] }

// Measure is a term that counts down, and its values at both ends of a step.
type Measure struct {
	Term      term.Term
	Now, Next netlist.Vec

	steps *Steps
	// The comparisons are built when the solver first needs them.
	stays, rises, stirs netlist.Lit
}

// Measures returns terms as measures on s.
func (s *Steps) Measures(terms ...term.Term) []*Measure {
	measures := make([]*Measure, len(terms))
	for i, t := range terms {
		measures[i] = &Measure{t, s.Now.Vec(t.Bits()), s.Next.Vec(t.Bits()), s, netlist.Missing, netlist.Missing, netlist.Missing}
		s.places.Align(s.Out, measures[i].Now)
	}
	return measures
}

// Stays returns the literal for "m keeps its value".
func (m *Measure) Stays() netlist.Lit {
	if m.stays == netlist.Missing {
		m.stays = m.steps.Out.Equal(m.Now, m.Next)
	}
	return m.stays
}

// Stirs returns the literal for "a latch or an input that m reads changes". If that cannot hold m
// stays, and a solver need not follow a carry chain to see it.
func (m *Measure) Stirs() netlist.Lit {
	if s := m.steps; m.stirs == netlist.Missing {
		var read netlist.Vec
		for v := range term.Sources(s.Goal.Netlist, m.Term.Bits(), map[netlist.Var]bool{}) {
			read = append(read, v.Lit())
		}
		slices.Sort(read)
		m.stirs = s.Out.Equal(s.Now.Vec(read), s.Next.Vec(read)).Not()
	}
	return m.stirs
}

// Rises returns the literal for "m increases".
func (m *Measure) Rises() netlist.Lit {
	if m.rises == netlist.Missing {
		m.rises = m.steps.Out.Less(m.Now, m.Next)
	}
	return m.rises
}
