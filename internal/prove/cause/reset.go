package cause

import (
	"regexp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

var resetName = regexp.MustCompile(`(?i)reset|(^|[^a-z])[a-z]?rst`)

// findResets takes an input for a reset if it is called so, and one of its values forces more latches than the other.
func (l *Loop) findResets() {
	n := l.goal.Netlist
	pinned, _ := logic.Support(n, []netlist.Lit{l.goal.Reset})
	for _, input := range n.Inputs {
		if w, _, ok := l.word(input.Lit.Var()); !ok || len(w.Bits) != 1 || !resetName.MatchString(w.Name) || pinned[input.Lit.Var()] {
			continue
		}
		s, lean := make(sureness, 2*n.NumVars()), 0
		s[input.Lit], s[input.Lit.Not()] = 1, 2
		s.eval(n)
		for _, latch := range n.Latches {
			forced := s[latch.Next] | s[latch.Next.Not()]
			lean += int(forced&1) - int(forced>>1&1)
		}
		if lean != 0 {
			l.Resets = append(l.Resets, input.Lit.NotIf(lean < 0))
		}
	}
	l.pinned = pinned
}

// isReset reports whether the input v is a reset, be it free or the claim's.
func (l *Loop) isReset(v netlist.Var) bool {
	return l.pinned[v] && l.goal.Netlist.Kind(v) == netlist.KindInput || slices.ContainsFunc(l.Resets, func(r netlist.Lit) bool { return r.Var() == v })
}

// isOff reports whether v is a reset that rests in the loop.
func (l *Loop) isOff(v netlist.Var) bool {
	return l.isReset(v) && (l.pinned[v] || l.lastReset < l.Hang.Trace.Loop)
}

// ResetCondition returns the condition that one of Resets is on, or "" if there is none.
func (l *Loop) ResetCondition() string {
	return strings.Join(logic.Map(l.Resets, l.expression), " || ")
}

// Reset returns the part of Resets in the hang, or nil: one is on during the wait, or none has set a register that holds it.
func (l *Loop) Reset() *result.Reset {
	// A monitor shows a wait one step late.
	if l.lastReset >= max(l.began-1, 1) || l.lastReset >= l.began || len(l.Resets) > 0 && l.lastReset < 0 && slices.ContainsFunc(l.nodes, l.isUnset) {
		return &result.Reset{Condition: l.ResetCondition(), Step: l.lastReset}
	}
	return nil
}
