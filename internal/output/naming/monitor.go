package naming

import (
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Wait says that each step with Trigger is followed by Goal, in that step or later. Both are literals of the
// design. A Trigger that is True makes that "Goal holds infinitely often".
type Wait struct {
	Trigger, Goal netlist.Lit
	// Armed is the latch that says that a wait has begun. A claim follows one wait, which the input Pick
	// chooses, and has the latch Done to say that it has ended. What a monitor lacks is False.
	Armed, Done, Pick netlist.Lit
}

// monitors has the waits of a file, by the position of their signal.
type monitors struct {
	claims, assumptions map[int]Wait
	own                 map[netlist.Var]bool
}

// Claim returns what the file's justice property i claims, if Yosys's monitor is behind it.
func (m *Names) Claim(i int) (Wait, bool) {
	w, ok := m.monitors().claims[i]
	return w, ok
}

// Assumption returns what the file's fairness signal i assumes, if Yosys's monitor is behind it.
func (m *Names) Assumption(i int) (Wait, bool) {
	w, ok := m.monitors().assumptions[i]
	return w, ok
}

// IsMonitor reports whether the input or latch v is a part of such a monitor. Those that a goal adds, as
// for SVA, are not in the design: its cone has no origin for them.
func (m *Names) IsMonitor(v netlist.Var) bool { return m.monitors().own[v] }

func (m *Names) findMonitors() *monitors {
	found := &monitors{map[int]Wait{}, map[int]Wait{}, map[netlist.Var]bool{}}
	for i, j := range m.n.Justice {
		if len(j.Lits) != 1 {
			continue
		}
		if w, ok := m.matchClaim(j.Lits[0]); ok {
			found.claims[i] = w
		}
	}
	m.keepPrivate(found.claims)
	for i, f := range m.n.Fairness {
		if w, ok := m.matchAssumption(f.Lit); ok {
			found.assumptions[i] = w
		}
	}
	for _, waits := range []map[int]Wait{found.claims, found.assumptions} {
		for i, w := range waits {
			own := []netlist.Lit{w.Armed, w.Done, w.Pick}
			if sampled, latches := m.beforeSampling(w); latches != nil {
				waits[i], own = sampled, append(own, latches...)
			}
			for _, l := range own {
				if l.Var() != 0 {
					found.own[l.Var()] = true
				}
			}
		}
	}
	return found
}

// nameless reports whether l is of that kind, and has no name.
func (m *Names) nameless(l netlist.Lit, kind netlist.Kind) bool {
	return m.n.Kind(l.Var()) == kind && m.direct()[l.Var()].word == 0
}

// isFlag reports whether l is a nameless latch that starts at 0.
func (m *Names) isFlag(l netlist.Lit) bool {
	return !l.Negated() && m.nameless(l, netlist.KindLatch) && m.n.Latch(l).Init == netlist.False
}

// factors returns the two operands of l, if it is a conjunction, and else l and True.
func factors(n *netlist.Netlist, l netlist.Lit) (a, b netlist.Lit) {
	if l.Negated() || n.Kind(l.Var()) != netlist.KindAnd {
		return l, netlist.True
	}
	return n.Operands(l.Var())
}

// without returns x such that l is known && x.
func without(n *netlist.Netlist, l, known netlist.Lit) (x netlist.Lit, ok bool) {
	switch a, b := factors(n, l); {
	case l == netlist.False:
		return netlist.False, true
	case l == known:
		return netlist.True, true
	case a == known:
		return b, true
	default:
		return a, b == known
	}
}

// setBy returns x such that l is flag || x.
func (m *Names) setBy(l, flag netlist.Lit) (x netlist.Lit, ok bool) {
	x, ok = without(m.n, l.Not(), flag.Not())
	return x.Not(), ok
}

// matchClaim takes l as armed && !done, where armed' = armed || pick && trigger and
// done' = done || armed' && goal.
func (m *Names) matchClaim(l netlist.Lit) (w Wait, ok bool) {
	a, b := factors(m.n, l)
	if a.Negated() {
		a, b = b, a
	}
	if w.Armed, w.Done = a, b.Not(); !m.isFlag(w.Armed) || !m.isFlag(w.Done) {
		return w, false
	}
	armedNext := m.n.Latch(w.Armed).Next
	begins, arms := m.setBy(armedNext, w.Armed)
	ends, finishes := m.setBy(m.n.Latch(w.Done).Next, w.Done)
	if w.Goal, ok = without(m.n, ends, armedNext); !ok || !arms || !finishes {
		return w, false
	}
	if begins == netlist.False {
		return w, true
	}
	// The pick is the last input that was made, should the trigger be a nameless one too.
	x, y := factors(m.n, begins)
	for _, pair := range [][2]netlist.Lit{{x, y}, {y, x}} {
		if w.Pick, w.Trigger = pair[0], pair[1]; m.nameless(w.Pick, netlist.KindInput) {
			return w, true
		}
	}
	return w, false
}

// keepPrivate drops the claims whose monitors could change a run or be steered by one, for they may mean something else.
func (m *Names) keepPrivate(claims map[int]Wait) {
	if len(claims) == 0 {
		return
	}
	var roots []netlist.Lit
	owners := map[netlist.Var]int{}
	for _, w := range claims {
		roots = append(roots, w.Trigger, w.Goal)
		owners[w.Armed.Var()]++
		owners[w.Done.Var()]++
		owners[w.Pick.Var()]++
	}
	for _, l := range m.n.Latches {
		if owners[l.Lit.Var()] == 0 {
			roots = append(roots, l.Next, l.Init)
		}
	}
	for _, s := range slices.Concat(m.n.Constraints, m.n.Fairness) {
		roots = append(roots, s.Lit)
	}
	read, _ := logic.Support(m.n, roots)
	shared := func(l netlist.Lit) bool { return l.Var() != 0 && (read[l.Var()] || owners[l.Var()] > 1) }
	for i, w := range claims {
		if shared(w.Armed) || shared(w.Done) || shared(w.Pick) {
			delete(claims, i)
		}
	}
}

// matchAssumption takes l as !waiting, where waiting' = (waiting || trigger) && !goal. Any other such
// latch is false infinitely often just if its next value is.
func (m *Names) matchAssumption(l netlist.Lit) (w Wait, ok bool) {
	if w.Armed = l.Not(); !m.isFlag(w.Armed) {
		return w, false
	}
	next := m.n.Latch(w.Armed).Next
	a, b := factors(m.n, next)
	for _, pair := range [][2]netlist.Lit{{a, b}, {b, a}} {
		if trigger, ok := m.setBy(pair[0], w.Armed); ok && pair[0] != netlist.True {
			w.Trigger, w.Goal = trigger, pair[1].Not()
			return w, true
		}
	}
	if _, _, named := m.Register(w.Armed.Var()); named {
		return w, false
	}
	w.Trigger, w.Goal = netlist.True, next.Not()
	return w, true
}

// beforeSampling undoes the step by which a clocked check delays its trigger and its goal. The latches are
// those that did it, or nil. Runs are infinite, so the delay changes nothing if the first step has no trigger.
func (m *Names) beforeSampling(w Wait) (_ Wait, latches []netlist.Lit) {
	isSample := func(l netlist.Lit) bool {
		_, _, named := m.Register(l.Var())
		return m.n.Kind(l.Var()) == netlist.KindLatch && !named
	}
	goal := m.afterFirstStep(w.Goal, 3)
	switch {
	case !isSample(goal):
		return w, nil
	case isSample(w.Trigger) && m.n.Latch(w.Trigger).Init.NotIf(w.Trigger.Negated()) == netlist.False:
		latches, w.Trigger = append(latches, w.Trigger), logic.Next(m.n, w.Trigger)
	case w.Trigger != netlist.True:
		return w, nil
	}
	// Behind a first value that is free, there is also the input that gives it.
	for v := range logic.NewWalk(m.n).Below([]netlist.Lit{w.Goal}) {
		if m.nameless(v.Lit(), netlist.KindInput) {
			latches = append(latches, v.Lit())
		}
	}
	w.Goal = logic.Next(m.n, goal)
	return w, append(latches, goal)
}

// afterFirstStep returns a literal that equals l in all steps but the first. It looks so many gates deep.
func (m *Names) afterFirstStep(l netlist.Lit, depth int) netlist.Lit {
	switch kind := m.n.Kind(l.Var()); {
	case kind == netlist.KindLatch && m.n.Latch(l).Next <= netlist.True:
		return logic.Next(m.n, l)
	case kind != netlist.KindAnd || depth == 0:
		return l
	}
	a, b := m.n.Operands(l.Var())
	a, b = m.afterFirstStep(a, depth-1), m.afterFirstStep(b, depth-1)
	switch {
	case min(a, b) == netlist.False:
		return netlist.False.NotIf(l.Negated())
	case min(a, b) == netlist.True:
		return max(a, b).NotIf(l.Negated())
	}
	return l
}

// isFirstStep reports whether l holds in the first step and in no other.
func (m *Names) isFirstStep(l netlist.Lit) bool {
	return m.n.Kind(l.Var()) == netlist.KindLatch && logic.Next(m.n, l) == netlist.False && m.n.Latch(l).Init.NotIf(l.Negated()) == netlist.True
}
