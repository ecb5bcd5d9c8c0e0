package engine

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Model is the simplified goal as one bit-level engine sees it. The engine may add gates and
// monitors, and gives its answer through the model, which knows the way back.
type Model struct {
	netlist.Goal
	View

	problem *Problem
	reduced *simplify.Reduced
	// latches has the terms of those that were asked for, and of all the monitors'.
	latches  map[netlist.Var]term.Term
	monitors []*monitor
	// invariant is what any proof on this model rests on, beyond the facts of simplification.
	invariant []term.Term
	// lemmas are the conditions that were taken from the first so many invariants of the board.
	lemmas []netlist.Lit
	read   int
}

// monitor is a register that a proof adds to the design.
type monitor struct {
	name string
	bits netlist.Vec
	next term.Term
}

// Model returns a model of the caller's own, or else the cause of the end of ctx. It has all that
// the wanted terms read, which may be more than the claim does.
func (p *Problem) Model(ctx context.Context, wanted ...term.Term) (*Model, error) {
	reduced, err := p.simplified(ctx)
	if err != nil {
		return nil, err
	}
	m := &Model{Goal: reduced.Goal, problem: p, reduced: reduced, latches: map[netlist.Var]term.Term{}}
	m.Netlist, m.Constraints = m.Netlist.Clone(), slices.Clone(m.Constraints)
	m.Netlist.Poll = deadline.Watch(ctx)
	m.View = p.newView(m.Netlist)
	reduced.Bind(m.cone)
	for _, t := range wanted {
		m.extend(t)
	}
	m.tieResets()
	return m, nil
}

// extend is like [View.Carry], and adds the latches and inputs that the model lacks.
func (m *Model) extend(t term.Term) term.Term {
	t, _ = m.carry(t, func(netlist.Lit) bool { return true })
	return t
}

// tieResets ties the first state to the first inputs, if a reset value reads one.
func (m *Model) tieResets() {
	tie := ic3.TieResets(m.Netlist)
	if tie == netlist.True {
		return
	}
	const name = "$started"
	latch := m.Netlist.Latches[len(m.Netlist.Latches)-1].Lit
	m.monitors = append(m.monitors, &monitor{name: name, bits: netlist.Vec{latch}})
	started := m.Monitor(name, 1)
	m.Drive(name, term.Int(1))
	m.Constraints = append(m.Constraints, tie)
	m.invariant = append(m.invariant, m.Or(started, term.Named(goal.TiedName, netlist.Vec{tie})))
}

// IsGood returns the goal's Good as a term.
func (m *Model) IsGood() term.Term { return term.Named(goal.GoodName, netlist.Vec{m.Good}) }

// Fairness returns the goal's Fair as terms.
func (m *Model) Fairness() (signals []term.Term) {
	bits := logic.Fair(&m.Goal)
	for i := range bits {
		signals = append(signals, term.Vector(goal.FairName, bits).Bit(i))
	}
	return signals
}

// Monitor returns the register with this name, which begins with "$" and starts at 0. It adds
// latches until there are width.
func (m *Model) Monitor(name string, width int) term.Term {
	w := m.monitor(name)
	for len(w.bits) < width {
		w.bits = append(w.bits, m.Netlist.AddLatch(""))
	}
	register := term.Vector(m.source.FreshName(name), w.bits)
	for i, l := range w.bits {
		m.latches[l.Var()] = register.Bit(i)
	}
	return register
}

// Drive gives a monitor its next value, which has at least its width and is cut to that.
func (m *Model) Drive(name string, next term.Term) {
	w := m.monitor(name)
	w.next = next
	for i, l := range w.bits {
		m.Netlist.Latch(l).Next = next.Bits()[i]
	}
}

// Forget takes a monitor that nothing reads any more out of the proof.
func (m *Model) Forget(name string) {
	m.monitors = slices.DeleteFunc(m.monitors, func(w *monitor) bool { return w.name == name })
}

func (m *Model) monitor(name string) *monitor {
	i := slices.IndexFunc(m.monitors, func(w *monitor) bool { return w.name == name })
	if i < 0 {
		i, m.monitors = len(m.monitors), append(m.monitors, &monitor{name: name})
	}
	return m.monitors[i]
}

// Literals returns the terms for literals of latches.
func (m *Model) Literals(lits []netlist.Lit) []term.Term {
	terms := make([]term.Term, len(lits))
	for i, l := range lits {
		t, known := m.latches[l.Var()]
		if !known {
			origin, _ := m.cone.Origin(l.Var().Lit())
			t = m.extend(structure.Latch(m.source, origin))
			m.latches[l.Var()] = t
		}
		terms[i] = t.NotIf(l.Negated())
	}
	return terms
}

// Clauses returns an invariant of IC3 as terms. Where the goal need be reached only once, they
// speak only of the steps before that.
func (m *Model) Clauses(invariant []ic3.Clause) []term.Term {
	terms := make([]term.Term, len(invariant))
	for i, clause := range invariant {
		cases := m.Literals(clause)
		if m.Once {
			cases = slices.Insert(cases, 0, m.IsGood())
		}
		terms[i] = m.Or(cases...)
	}
	return terms
}

// Cut lets latches of the hinted goal have any value in every step.
func (m *Model) Cut(latches []netlist.Var) {
	for _, v := range latches {
		if l, found := m.cone.Find(v.Lit()); found && l.Var() != 0 {
			free := m.Netlist.AddInput("")
			latch := m.Netlist.Latch(l)
			latch.Init, latch.Next = latch.Lit, free
		}
	}
}
