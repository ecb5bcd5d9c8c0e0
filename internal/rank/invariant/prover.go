// Package invariant proves lemmas: conditions that hold in every step of interest, and are
// inductive together. Each kind is one file, and refinement has a move for each.
//
//	houdini.go  the largest inductive set among guesses
//	values.go   the values that one register can have
//	ic3.go      clauses over the terms that nodes are split by, or over single latches
package invariant

import (
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Prover adds lemmas to the invariant of some steps. A query that is cut short leaves that
// invariant inductive, and the prover fit only to be closed.
type Prover struct {
	// About lists terms whose values decide its lemmas.
	About []term.Term

	steps     *graph.Steps
	registers []structure.Register
	build     term.Builder
	confined  []netlist.Lit

	overAtoms, overLatches abstraction
}

// New returns a prover for s. It speaks of latches by the bits of registers.
func New(s *graph.Steps, registers []structure.Register) *Prover {
	return &Prover{steps: s, registers: registers, build: term.On(s.Goal.Netlist)}
}

// Close frees the solvers.
func (p *Prover) Close() {
	for _, a := range []abstraction{p.overAtoms, p.overLatches} {
		if a.engine != nil {
			a.engine.Close()
		}
	}
}

// learn adds a lemma, which the values of about decide.
func (p *Prover) learn(lemma term.Term, about ...term.Term) {
	p.steps.Assume(lemma)
	for _, t := range about {
		p.About = graph.AddTerm(p.About, t)
	}
}
