package witness

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Circuit returns the witness circuit of p. It goes with Model(p.Goal), and with
// the design's own file where [FileIsModel] says so.
func Circuit(p *cert.Proof) *netlist.Netlist {
	m := newModel(p.Goal)
	holds, parts := netlist.True, m.chain(p)
	for _, u := range parts {
		holds = m.And(holds, m.holds(u))
	}
	m.Bad = []netlist.Signal{{Lit: holds.Not()}}

	symbols := map[netlist.Lit]string{}
	if isLiveness(p.Goal) {
		m.rank(parts[0], logic.NewCopier(m.Netlist, m.Netlist, func(l netlist.Lit) netlist.Lit {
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
func (m *model) rank(main *part, other *logic.Copier) {
	o := (&ranks{m, other, map[*part]*order{}}).order(main)
	early := m.Or(m.watching, m.seen).Not()
	phase := netlist.Vec{m.watching, early}
	o.less = m.Less(phase, logic.Map(phase, other.Lit))
	samePhase := m.Equal(phase, logic.Map(phase, other.Lit))
	o.compare(main.Top, m.And(samePhase, m.watching))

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

// ranks compares the current step and another, for each proof of a chain.
type ranks struct {
	m      *model
	other  *logic.Copier
	lemmas map[*part]*order
}

func (r *ranks) order(u *part) *order {
	_, fair := r.m.g.Assumed()
	return &order{ranks: r, of: u, ends: make([]netlist.Lit, len(fair))}
}

// lemma returns the order of the steps that wait for u's signal, below which lie all others.
func (r *ranks) lemma(u *part) *order {
	if r.lemmas[u] == nil {
		m, o, waits := r.m, r.order(u), u.met().Not()
		o.less = m.And(waits.Not(), r.other.Lit(waits))
		o.compare(u.Top, m.And(waits, r.other.Lit(waits)))
		r.lemmas[u] = o
	}
	return r.lemmas[u]
}

// order compares the ranks that one proof gives the two steps.
type order struct {
	*ranks
	of *part
	// less holds if the current step's rank is the lower.
	less netlist.Lit
	// ends[i] holds if the ranks are equal and end in signal i of the main goal.
	ends []netlist.Lit
}

// compare goes on with the numbers of siblings, where tied says that the ranks are
// equal before them.
func (o *order) compare(siblings []*cert.Component, tied netlist.Lit) {
	m, below := o.m, netlist.False
	for _, c := range siblings {
		inside := o.of.from.Lit(c.Inside)
		lowest := m.And(inside, below.Not())
		otherHere := m.And(tied, o.other.Lit(lowest))
		o.less = m.Or(o.less, m.And(otherHere, below))
		both := m.And(otherHere, lowest)
		switch {
		case c.Parts != nil:
			x := logic.Map(c.Measure, o.of.from.Lit)
			y := logic.Map(x, o.other.Lit)
			o.less = m.Or(o.less, m.And(both, m.Less(x, y)))
			o.compare(c.Parts, m.And(both, m.Equal(x, y)))
		case c.Fair >= 0:
			o.end(c.Fair, both)
		}
		below = m.Or(below, inside)
	}
}

// end goes on where tied says that the ranks are equal, and end in this signal of the proof's goal.
func (o *order) end(signal int, tied netlist.Lit) {
	m, g := o.m, o.of.Goal
	if i := slices.IndexFunc(g.Lemmas, func(l goal.Lemma) bool { return l.Fair == signal }); i >= 0 {
		inner := o.lemma(m.parts[g.Lemmas[i].Of])
		o.less = m.Or(o.less, m.And(tied, inner.less))
		for k, tie := range inner.ends {
			o.ends[k] = m.Or(o.ends[k], m.And(tied, tie))
		}
		return
	}
	l := o.of.from.Lit(g.Fair[signal].Lit)
	switch {
	case o.of.user == nil:
	case signal < g.Justice:
		// It holds in every step that waits but perhaps the first, so its rise is a fall in rank.
		o.less = m.Or(o.less, m.All(tied, l, o.other.Lit(l).Not()))
		return
	default:
		signal = slices.IndexFunc(m.g.Fair[:len(o.ends)], func(f netlist.Signal) bool { return m.goal.Lit(f.Lit) == l })
	}
	if signal >= 0 {
		o.ends[signal] = m.Or(o.ends[signal], tied)
	}
}
