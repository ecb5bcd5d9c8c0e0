package engine

import (
	"slices"

	"github.com/headway-hw/headway/internal/engine/ic3"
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

// clauses is an invariant of the simplified circuit, whose literals all models of a problem have in common.
type clauses struct {
	list []ic3.Clause
	// given is what it is inductive with.
	given []term.Term
}

// PostInvariant tells the other models of clauses that are inductive on the steps of interest, with
// what this one has read of the board. It does nothing if they read a latch that m has added.
func (m *Model) PostInvariant(list []ic3.Clause) {
	isAdded := func(l netlist.Lit) bool { return m.reduced.Origin(l) == netlist.Missing }
	if slices.ContainsFunc(list, func(c ic3.Clause) bool { return slices.ContainsFunc(c, isAdded) }) {
		return
	}
	b := m.problem.Board
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.clauses = append(b.clauses, clauses{slices.Clone(list), slices.Clone(m.invariant)})
}

// readClauses is like readBoard for what the models have posted.
func (m *Model) readClauses() {
	b := m.problem.Board
	b.mutex.Lock()
	fresh := slices.Clip(b.clauses[m.readLists:])
	b.mutex.Unlock()
	for _, c := range fresh {
		before := len(m.lemmas)
		for _, clause := range c.list {
			if l := m.Netlist.Any(clause...); !slices.Contains(m.lemmas, l) {
				m.lemmas, m.invariant = append(m.lemmas, l), append(m.invariant, m.Clauses([]ic3.Clause{clause})...)
			}
		}
		if len(m.lemmas) > before {
			m.invariant = distinct(append(m.invariant, c.given...))
		}
	}
	m.readLists += len(fresh)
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
