package safety

import (
	"context"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// The tries at a shorter wait have bounds of 2^3, 2^5 and so on, and so many calls of the solver each.
const (
	fewestBits, mostBits = 3, 11
	shortBudget          = 200_000
)

// provesShortWait tries to prove more than is asked: that no step is bad, and that the counters of
// the assertion stay small. A design that answers within 100,000 steps mostly does so within a few,
// but IC3 would work back from the bound, one value at a time.
func provesShortWait(ctx context.Context, g *goal.Goal, m *engine.Model, prover *engine.Prover) bool {
	counters := countersOf(g)
	for bits := fewestBits; bits <= mostBits; bits += 2 {
		long := netlist.False
		for _, w := range counters {
			if len(w.Bits) <= bits {
				continue
			}
			if counter, ok := m.Carry(term.Vector(w.Name, w.Bits)); ok {
				long = m.Netlist.Or(long, m.Netlist.Any(counter.Bits()[bits:]...))
			}
		}
		if long == netlist.False {
			return false
		}
		if status := prover.Check(ctx, m.Netlist.Or(m.Bad, long), shortBudget); status != ic3.Unsafe {
			return status == ic3.Safe
		}
	}
	return false
}

// countersOf returns those of the goal's own monitor, or of one that was converted into its design.
func countersOf(g *goal.Goal) []netlist.Word {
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
