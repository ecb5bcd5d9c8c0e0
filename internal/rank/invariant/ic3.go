package invariant

import (
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Atom is a condition that lemmas may speak of, and a term whose value decides it.
type Atom struct{ Condition, About term.Term }

// abstraction is IC3 over some atoms. It is made when it is first needed, and keeps its
// frames from one target to the next.
type abstraction struct {
	engine *ic3.Abstraction
	atoms  map[netlist.Var]Atom
	// granted counts the lemmas of the invariant that the engine has been given.
	granted int
}

// ByAtoms tries, in about so many queries, to learn lemmas over atoms that rule out the
// steps with all of where. It reports whether it learnt any. Earlier atoms stay.
//
// This is implicit abstraction. It sees of a counter only what the atoms say, so it never
// counts, and it gives up at a path from reset that may be only abstract.
func (p *Prover) ByAtoms(where []netlist.Lit, atoms []Atom, queries int) bool {
	p.extend(&p.overAtoms, atoms)
	return p.exclude(&p.overAtoms, where, queries)
}

// ByLatches is like [Prover.ByAtoms], with the bits of all registers for atoms. It is exact
// if these hold every latch, and may end up counting.
func (p *Prover) ByLatches(where []netlist.Lit, queries int) bool {
	if p.overLatches.engine == nil {
		var atoms []Atom
		for _, w := range p.registers {
			for i := range w.Width() {
				atoms = append(atoms, Atom{w.Bit(i), w.Bit(i)})
			}
		}
		p.extend(&p.overLatches, atoms)
	}
	return p.exclude(&p.overLatches, where, queries)
}

// Confine lets IC3 rely on the circuit's literal l, which is inductive with the invariant
// but no part of it. It must be called before any search.
func (p *Prover) Confine(l netlist.Lit) { p.confined = append(p.confined, l) }

// extend gives a the atoms that it lacks.
func (p *Prover) extend(a *abstraction, atoms []Atom) {
	if a.atoms == nil {
		a.atoms = map[netlist.Var]Atom{}
	}
	var lits []netlist.Lit
	for _, atom := range atoms {
		l := atom.Condition.Lit()
		if _, known := a.atoms[l.Var()]; !known {
			a.atoms[l.Var()], lits = atom, append(lits, l)
		}
	}
	if a.engine != nil {
		a.engine.Add(lits)
		return
	}
	s := p.steps
	a.engine = ic3.OverAtoms(s.Goal, ic3.Window{Netlist: s.Out, Now: s.Now, After: s.After}, lits, s.Meter.Metered)
	for _, l := range p.confined {
		a.engine.Grant(l)
	}
}

func (p *Prover) exclude(a *abstraction, where []netlist.Lit, queries int) bool {
	s := p.steps
	for ; a.granted < len(s.Invariant); a.granted++ {
		a.engine.Grant(s.Invariant[a.granted].Bits()[0])
	}
	status := a.engine.Check(s.Meter.Context(), s.Out.All(where...), queries)
	s.Meter.Poll()
	if status != ic3.Safe {
		return false
	}
	known := map[netlist.Lit]bool{}
	for _, t := range s.Invariant {
		known[t.Bits()[0]] = true
	}
	for _, clause := range a.engine.Invariant() {
		var conditions, about []term.Term
		for _, l := range clause {
			atom := a.atoms[l.Var()]
			conditions, about = append(conditions, atom.Condition.NotIf(l != atom.Condition.Lit())), append(about, atom.About)
		}
		if lemma := p.build.Or(conditions...); !known[lemma.Lit()] {
			p.learn(lemma, about...)
		}
	}
	return len(s.Invariant) > a.granted
}
