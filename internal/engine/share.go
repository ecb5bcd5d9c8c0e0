package engine

import (
	"slices"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// FreshName returns a name for a definition of a proof, which the goal does not have yet.
func (v View) FreshName(name string) string { return v.source.FreshName(name) }

// Interest returns what holds in every step that a proof must cover, but perhaps the last.
func (m *Model) Interest() []netlist.Lit {
	if m.Once {
		return append(slices.Clip(m.Constraints), m.Good.Not())
	}
	return slices.Clip(m.Constraints)
}

// Lemmas returns the conditions that the model has taken from the board so far. Its proofs rest on them.
func (m *Model) Lemmas() []netlist.Lit { return slices.Clip(m.lemmas) }

// PostInvariant tells the others of clauses that are inductive on the steps of interest, given what the
// model has read of the board. It does nothing if they read a monitor of the model.
func (m *Model) PostInvariant(clauses []ic3.Clause) {
	conditions := logic.Map(clauses, func(c ic3.Clause) netlist.Lit { return m.Netlist.Any(c...) })
	if gates, ok := Export(m.Netlist, conditions, m.cone.Origin); ok {
		m.problem.Board.PostGates(slices.Concat(m.Clauses(clauses), m.invariant), gates)
	}
}

// PostDead tells the others of states through which no loop of a hang passes.
func (m *Model) PostDead(states netlist.Lit) {
	if gates, ok := Export(m.Netlist, []netlist.Lit{states}, m.cone.Origin); ok && states != netlist.False {
		m.problem.Board.postDead(gates)
	}
}

// readBoard takes, of the invariants that are new, the conditions that say something new of the
// model. A proof then rests on the whole of each such invariant.
func (m *Model) readBoard() {
	for _, posted := range m.problem.Board.posted()[m.read:] {
		var conditions []netlist.Lit
		if posted.gates != nil {
			conditions = m.Copy(posted.gates)
		} else {
			for _, condition := range posted.Invariant {
				if t, ok := m.Carry(condition); ok {
					conditions = append(conditions, t.Lit())
				}
			}
		}
		before := len(m.lemmas)
		for _, l := range conditions {
			if l != netlist.True && !slices.Contains(m.lemmas, l) {
				m.lemmas = append(m.lemmas, l)
			}
		}
		if len(m.lemmas) > before {
			m.invariant = distinct(append(m.invariant, posted.Invariant...))
		}
		m.read++
	}
}

// distinct drops each term that is written as an earlier one is.
func distinct(terms []term.Term) []term.Term {
	seen := map[string]bool{}
	return slices.DeleteFunc(terms, func(t term.Term) bool {
		known := seen[t.Text()]
		seen[t.Text()] = true
		return known
	})
}
