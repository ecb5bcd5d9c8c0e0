package structure

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Wait is a liveness goal read as "once this has begun, it ends".
type Wait struct {
	// Begins and Ends are the two events, and do not read the monitor. Ends is False in a
	// goal of no such form.
	Begins, Ends netlist.Lit
	// Monitor has the latches that remember the wait, and Waiting is what they say. Both are
	// zero where there is always a wait.
	Monitor []term.Term
	Waiting term.Term
	// Over holds for ever after a monitor that watches a single wait has seen its end. A run
	// with that monitor cleared is then a run too. Otherwise Over is False.
	Over netlist.Lit
}

// FindWait returns the wait of g, and adds the gates of its events to g.
func FindWait(g *goal.Goal) Wait {
	n := g.Netlist
	if pending := g.Monitor(goal.Pending); len(pending) == 1 { // That of an assertion may have more places.
		waiting := term.Vector(goal.Pending, pending)
		return Wait{
			Begins: cofactor(n, logic.Next(n, pending[0]), pending[0].Not()), Ends: cofactor(n, g.Good, pending[0]),
			Monitor: []term.Term{waiting}, Waiting: waiting,
		}
	}
	for _, f := range g.Fair {
		if armed, done, ok := window(n, f.Lit); ok && g.Good == netlist.False {
			monitor := []term.Term{Latch(g, armed), Latch(g, done)}
			return Wait{
				Begins: cofactor(n, logic.Next(n, armed), armed.Not(), done.Not()), Ends: cofactor(n, logic.Next(n, done), armed, done.Not()),
				Monitor: monitor, Waiting: term.On(n).And(monitor[0], monitor[1].Not()), Over: done,
			}
		}
	}
	return Wait{Ends: g.Good}
}

// window reports whether l is "armed && !done", for two latches that start at 0 and never
// fall. Yosys builds s_eventually so.
func window(n *netlist.Netlist, l netlist.Lit) (armed, done netlist.Lit, ok bool) {
	if l.Negated() || n.Kind(l.Var()) != netlist.KindAnd {
		return 0, 0, false
	}
	if armed, done = n.Operands(l.Var()); armed.Negated() {
		armed, done = done, armed
	}
	sticks := func(l netlist.Lit) bool {
		return !l.Negated() && n.Kind(l.Var()) == netlist.KindLatch && n.Latch(l).Init == netlist.False &&
			cofactor(n, logic.Next(n, l), l) == netlist.True
	}
	return armed, done.Not(), sticks(armed) && sticks(done.Not())
}

// cofactor returns l where the given literals of latches hold.
func cofactor(n *netlist.Netlist, l netlist.Lit, given ...netlist.Lit) netlist.Lit {
	return logic.NewCopier(n, n, func(leaf netlist.Lit) netlist.Lit {
		switch {
		case slices.Contains(given, leaf):
			return netlist.True
		case slices.Contains(given, leaf.Not()):
			return netlist.False
		}
		return leaf
	}).Lit(l)
}

// Watches reports whether a latch is part of the monitor.
func (w Wait) Watches(latch netlist.Lit) bool {
	return slices.ContainsFunc(w.Monitor, func(m term.Term) bool { return m.Lit().Var() == latch.Var() })
}

// WaitCounters returns those of the SVA monitor of g, or of one that was converted into its design.
func WaitCounters(g *goal.Goal) []netlist.Word {
	isOther := func(w netlist.Word) bool { return !strings.HasPrefix(w.Name, "$count") }
	counters := slices.DeleteFunc(g.Leading(), isOther)
	for _, w := range g.Design.Netlist.Words() {
		if isOther(w) || len(w.Gaps()) > 0 {
			continue
		}
		var bits netlist.Vec
		for _, l := range w.Bits {
			if copied, ok := g.Cone.Find(l); ok {
				bits = append(bits, copied)
			}
		}
		counters = append(counters, netlist.Word{Name: w.Name, Bits: bits})
	}
	return counters
}
