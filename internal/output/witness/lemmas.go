package witness

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// part is one proof of a chain, as the witness runs it.
type part struct {
	*cert.Proof
	// from copies from the proof's goal.
	from *logic.Copier
	// lemma is what user has of this proof's claim. The main proof has neither.
	lemma goal.Lemma
	user  *part
	// idle copies the run in which an assertion's monitor chooses no attempt. Each attempt that
	// from follows branches off that run. It is nil if there is only one run.
	idle *logic.Copier
}

// chain returns a part for p, and then one for each proof that it rests on.
func (m *model) chain(p *cert.Proof) (order []*part) {
	m.parts = map[*goal.Goal]*part{p.Goal: {Proof: p, from: m.goal}}
	order = append(order, m.parts[p.Goal])
	for i := 0; i < len(order); i++ {
		for _, l := range order[i].Goal.Lemmas {
			if m.parts[l.Of] != nil {
				continue
			}
			u := &part{lemma: l, user: order[i]}
			u.Proof = p.Uses[slices.IndexFunc(p.Uses, func(used *cert.Proof) bool { return used.Goal == l.Of })]
			u.from = m.copier(u, false)
			if _, chooses := l.Of.Choice(); chooses && l.Fair >= 0 {
				u.idle = m.copier(u, true)
			}
			m.parts[l.Of], order = u, append(order, u)
		}
	}
	return order
}

// copier returns the copier of u's run, or of its idle one.
func (m *model) copier(u *part, idle bool) *logic.Copier {
	g := u.Goal
	choice, chooses := g.Choice()
	temporal := u.user.Goal.Shared(g)
	return logic.NewCopier(g.Netlist, m.Netlist, func(l netlist.Lit) netlist.Lit {
		if ours, ok := temporal[l]; ok {
			return u.user.from.Lit(ours)
		}
		if chooses && l == choice.Var().Lit() {
			if idle {
				return netlist.False.NotIf(choice.Negated())
			}
			return m.Any(logic.Map(g.Monitor(goal.ResetLeft), u.from.Lit)...).NotIf(!choice.Negated())
		}
		if k := slices.Index(u.lemma.Latches, l); k >= 0 && idle {
			return g.Netlist.Latch(l).Init
		} else if k >= 0 {
			return u.user.from.Lit(u.lemma.Copies[k])
		}
		if origin, ok := g.Cone.Origin(l); ok {
			return m.design.Lit(origin)
		}
		if shared, ok := m.shared(u, l, idle); ok {
			return shared
		}
		if g.Netlist.Kind(l.Var()) == netlist.KindInput {
			return m.AddInput("")
		}
		latch := *g.Netlist.Latch(l)
		switch {
		case idle:
			return m.latch(u.idle, latch, nil)
		case u.idle == nil:
			return m.latch(u.from, latch, nil)
		}
		// A monitor that follows an attempt rejoins the idle run when that ends.
		return m.latch(u.from, latch, func(next netlist.Lit) netlist.Lit { return m.Mux(u.met(), u.idle.Lit(latch.Next), next) })
	})
}

// shared returns the latch for l, a latch of u's goal, if all parts have the same one.
func (m *model) shared(u *part, l netlist.Lit, idle bool) (netlist.Lit, bool) {
	g := u.Goal
	for i, w := range g.Monitors {
		if bit := slices.Index(w.Bits, l); bit >= 0 && (i < len(g.Claim.State) || w.Name == goal.ResetLeft) {
			return u.user.from.Lit(u.user.Goal.Monitor(w.Name)[bit]), true
		}
	}
	// The first user of a lemma has its monitor for all.
	for _, lemma := range g.Lemmas {
		if k, of := slices.Index(lemma.Copies, l), m.parts[lemma.Of]; k >= 0 && (of.user != u || idle) {
			return of.user.from.Lit(of.lemma.Copies[k]), true
		} else if k >= 0 {
			return m.latch(u.from, *g.Netlist.Latch(l), nil), true
		}
	}
	return 0, false
}

// met returns the signal that u's lemma gives its users.
func (u *part) met() netlist.Lit { return u.user.from.Lit(u.lemma.Met) }

// holds returns the literal for "the step is as the proof of u says".
func (m *model) holds(u *part) netlist.Lit {
	holds := m.covered(u.Proof, u.from)
	switch copies := u.lemma.Copies; {
	case u.idle != nil:
		return m.And(holds, m.covered(u.Proof, u.idle))
	case u.Goal.Once && u.user == nil:
		return m.Or(holds, m.seenEarlier)
	case u.Goal.Once:
		return m.Or(holds, u.user.from.Lit(copies[len(copies)-1]).Not())
	}
	return holds
}
