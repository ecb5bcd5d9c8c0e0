// Package invariant proves lemmas: conditions that hold in every step of interest, and are
// inductive together. Each kind is one file, and refinement has a move for each.
//
//	houdini.go   the largest inductive set among guesses
//	values.go    the values that one register can have
//	implicit.go  IC3 with implicit abstraction, over the terms that nodes are split by
//	latches.go   IC3 over single latches
package invariant

import (
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Prover adds lemmas to the invariant of some steps.
type Prover struct {
	// About lists terms whose values decide its lemmas.
	About []term.Term

	steps     *graph.Steps
	registers []structure.Register
	build     term.Builder
	// Each IC3 is made when it is first needed, and keeps its frames from one target to the next.
	implicit *implicit
	latches  *latches
}

// Atom is a condition that lemmas may speak of, and a term whose value decides it.
type Atom struct{ Condition, About term.Term }

// lemma is a condition, and terms whose values decide it.
type lemma struct {
	condition term.Term
	about     []term.Term
}

// New returns a prover for s. It speaks of latches by the bits of registers.
func New(s *graph.Steps, registers []structure.Register) *Prover {
	return &Prover{steps: s, registers: registers, build: term.On(s.Goal.Netlist)}
}

// Close frees the solvers.
func (p *Prover) Close() {
	if p.implicit != nil {
		p.implicit.enc.Solver.Close()
	}
	if p.latches != nil {
		p.latches.engine.Close()
	}
}

// clause returns the lemma that one of atoms holds.
func clause(b term.Builder, atoms []Atom) (l lemma) {
	var conditions []term.Term
	for _, a := range atoms {
		conditions, l.about = append(conditions, a.Condition), append(l.about, a.About)
	}
	l.condition = b.Or(conditions...)
	return l
}

// learn adds those of lemmas that are new, and reports whether there are any.
func (p *Prover) learn(lemmas []lemma) (learnt bool) {
	known := map[netlist.Lit]bool{}
	for _, t := range p.steps.Invariant {
		known[t.Bits()[0]] = true
	}
	for _, l := range lemmas {
		if known[l.condition.Lit()] {
			continue
		}
		learnt = true
		p.steps.Assume(l.condition)
		for _, t := range l.about {
			p.About = graph.AddTerm(p.About, t)
		}
		if p.latches != nil {
			p.latches.assume(l.condition.Lit())
		}
		if p.implicit != nil {
			p.implicit.assume(l.condition.Lit())
		}
	}
	return learnt
}
