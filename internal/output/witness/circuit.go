package witness

import (
	"fmt"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Circuit returns the witness circuit of p. It goes with Model(p.Goal), and with
// the design's own file where [FileIsModel] says so.
func Circuit(p *cert.Proof) *netlist.Netlist {
	m := newModel(p.Goal)
	holds := m.covered(p, m.goal)
	if p.Goal.Once {
		holds = m.Or(holds, m.seenEarlier)
	}
	for _, used := range p.Uses {
		holds = m.And(holds, m.covered(used, m.used(used.Goal)))
	}
	m.Bad = []netlist.Signal{{Lit: holds.Not()}}

	symbols := map[netlist.Lit]string{}
	if isLiveness(p.Goal) {
		m.rank(p.Top, logic.NewCopier(m.Netlist, m.Netlist, func(l netlist.Lit) netlist.Lit {
			twin := m.AddInput("")
			symbols[l] = fmt.Sprintf("< %d", 2*len(m.Inputs)) // the twin's literal in the file
			return twin
		}))
	} else {
		// Certifaiger reads a signal that the witness lacks as a claim that the
		// model's is never true.
		for range p.Goal.Design.Netlist.Fairness {
			m.Fairness = append(m.Fairness, netlist.Signal{Lit: netlist.True})
		}
	}
	m.closeLatches()

	// Symbols are mappings in this format, so the design's names must go.
	for i, input := range m.Inputs {
		m.Inputs[i].Name = symbols[input.Lit]
	}
	for i, latch := range m.Latches {
		m.Latches[i].Name = symbols[latch.Lit]
	}
	return m.Netlist
}

// covered returns the literal for "the step lies in a node of p and satisfies its invariant".
func (m *model) covered(p *cert.Proof, from *logic.Copier) netlist.Lit {
	holds := netlist.False
	for _, c := range p.Top {
		holds = m.Or(holds, from.Lit(c.Inside))
	}
	for _, clause := range p.Invariant {
		holds = m.And(holds, from.Lit(clause.Lit))
	}
	return holds
}

// rank replaces the fairness and justice signals by relations between the current
// step and the one that other gives.
func (m *model) rank(top []*cert.Component, other *logic.Copier) {
	o := order{m: m, other: other, ends: make([]netlist.Lit, len(m.g.Fair))}
	early := m.Or(m.watching, m.seen).Not()
	phase := netlist.Vec{m.watching, early}
	o.less = m.Less(phase, logic.Map(phase, other.Lit))
	samePhase := m.Equal(phase, logic.Map(phase, other.Lit))
	o.compare(top, m.And(samePhase, m.watching))

	signal := func(tie netlist.Lit) netlist.Lit { return m.Or(o.less, tie).Not() }
	size, justice := justiceSize(m.g), m.Justice[0].Lits
	for i, tie := range o.ends[:size] {
		justice[i] = signal(tie)
	}
	for i, tie := range o.ends[size:] {
		m.Fairness[i].Lit = signal(tie)
	}
	if size == 0 {
		justice[0] = signal(m.And(samePhase, m.watching.Not()))
	}
}

// order compares the ranks of the current step and another.
type order struct {
	m     *model
	other *logic.Copier
	// less holds if the current step's rank is the lower.
	less netlist.Lit
	// ends[i] holds if the ranks are equal and end in the goal's signal i.
	ends []netlist.Lit
}

// compare goes on with the numbers of siblings, where tied says that the ranks are
// equal before them.
func (o *order) compare(siblings []*cert.Component, tied netlist.Lit) {
	m, below := o.m, netlist.False
	for _, c := range siblings {
		inside := m.goal.Lit(c.Inside)
		lowest := m.And(inside, below.Not())
		otherHere := m.And(tied, o.other.Lit(lowest))
		o.less = m.Or(o.less, m.And(otherHere, below))
		both := m.And(otherHere, lowest)
		switch {
		case c.Parts != nil:
			x := logic.Map(c.Measure, m.goal.Lit)
			y := logic.Map(x, o.other.Lit)
			o.less = m.Or(o.less, m.And(both, m.Less(x, y)))
			o.compare(c.Parts, m.And(both, m.Equal(x, y)))
		case c.Fair >= 0:
			o.ends[c.Fair] = m.Or(o.ends[c.Fair], both)
		}
		below = m.Or(below, inside)
	}
}
