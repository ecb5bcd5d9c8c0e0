package safety

import (
	"context"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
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
	counters := structure.WaitCounters(g)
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
