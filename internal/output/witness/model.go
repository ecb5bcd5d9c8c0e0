package witness

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Model returns the design of g with the claim as its only property, and all that
// the claim assumes as constraints and fairness. The design's inputs and latches
// come first. Nothing that only a certificate reads is in it.
func Model(g *goal.Goal) *netlist.Netlist { return newModel(g).Netlist }

// model is a model, and the means to extend it to a witness.
type model struct {
	*netlist.Netlist
	g *goal.Goal
	// goal copies from the goal's netlist. Latches that it adds wait in open.
	goal, design *logic.Copier
	open         []func()
	// parts has the proofs of a witness, by their goals.
	parts map[*goal.Goal]*part

	// The phases. Without a goal to watch for, watching is True.
	watching, seen netlist.Lit
	// seenEarlier holds from the step after the first in which seen does.
	seenEarlier netlist.Lit
}

func newModel(g *goal.Goal) *model {
	m := &model{Netlist: netlist.New(), g: g, watching: netlist.True}
	m.design = m.copyDesign(g.Design.Netlist)
	m.goal = logic.NewCopier(g.Netlist, m.Netlist, func(l netlist.Lit) netlist.Lit {
		if origin, ok := g.Cone.Origin(l); ok {
			return m.design.Lit(origin)
		}
		if g.Netlist.Kind(l.Var()) == netlist.KindInput {
			return m.AddInput(g.Netlist.Inputs[g.Netlist.Position(l.Var())].Name)
		}
		return m.latch(m.goal, *g.Netlist.Latch(l), nil)
	})
	constraints, _ := g.Assumed()
	for _, l := range constraints {
		m.Constraints = append(m.Constraints, netlist.Signal{Lit: m.goal.Lit(l)})
	}
	if g.Bad != netlist.False || !isLiveness(g) {
		m.Bad = []netlist.Signal{{Lit: m.goal.Lit(g.Bad)}}
	}
	if isLiveness(g) {
		m.addJustice()
	}
	m.closeLatches()
	return m
}

func isLiveness(g *goal.Goal) bool { return g.Once || g.Good != netlist.True }

// justiceSize returns how many of g.Fair, from the first, are a justice set of the file.
func justiceSize(g *goal.Goal) int {
	if g.Builtin == "" {
		return 0
	}
	return g.Justice
}

func (m *model) copyDesign(d *netlist.Netlist) *logic.Copier {
	for _, input := range d.Inputs {
		m.AddInput(input.Name)
	}
	for _, latch := range d.Latches {
		m.AddLatch(latch.Name)
	}
	design := logic.NewCopier(d, m.Netlist, func(l netlist.Lit) netlist.Lit {
		if d.Kind(l.Var()) == netlist.KindInput {
			return m.Inputs[d.Position(l.Var())].Lit
		}
		return m.Latches[d.Position(l.Var())].Lit
	})
	for i, latch := range d.Latches {
		m.Latches[i].Next, m.Latches[i].Init = design.Lit(latch.Next), design.Lit(latch.Init)
	}
	return design
}

// latch adds a copy of a goal's monitor. Change, unless it is nil, gives it another next value.
func (m *model) latch(from *logic.Copier, l netlist.Latch, change func(next netlist.Lit) netlist.Lit) netlist.Lit {
	own := m.AddLatch(l.Name)
	m.open = append(m.open, func() {
		next, init := from.Lit(l.Next), from.Lit(l.Init)
		if change != nil {
			next = change(next)
		}
		m.Latch(own).Next, m.Latch(own).Init = next, init
	})
	return own
}

// closeLatches gives the monitors copied so far their functions, which may read more.
func (m *model) closeLatches() {
	for len(m.open) > 0 {
		finish := m.open[0]
		m.open = m.open[1:]
		finish()
	}
}

func (m *model) addJustice() {
	_, assumed := m.g.Assumed()
	fair := logic.Map(logic.Fair(&m.g.Goal)[:len(assumed)], m.goal.Lit)
	size := justiceSize(m.g)
	for _, l := range fair[size:] {
		m.Fairness = append(m.Fairness, netlist.Signal{Lit: l})
	}
	if m.g.Good != netlist.False {
		m.watch()
	}
	justice := slices.Clone(fair[:size])
	if size == 0 {
		justice = append(justice, m.watching)
	}
	m.Justice = []netlist.Justice{{Lits: justice}}
}

// watch makes watching hold for ever on just the runs that break the claim: those
// with no good step at all if once is enough, or else with none after $watch is set.
func (m *model) watch() {
	good, armed := m.goal.Lit(m.g.Good), netlist.True
	if !m.g.Once {
		armed = m.AddLatch("$armed")
		m.Latch(armed).Next = m.Or(armed, m.AddInput("$watch"))
	}
	m.seenEarlier = m.AddLatch("$seen")
	m.seen = m.Or(m.seenEarlier, m.And(armed, good))
	m.Latch(m.seenEarlier).Next = m.seen
	m.watching = m.And(armed, m.seen.Not())
}
