package bound

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/netlist"
)

// Found is a wait that a trace has.
type Found struct {
	// Length counts its rounds. It begins in the step From, and the last round ends in the step To.
	Length, From, To int
}

// stopwatch times the waits of one run.
type stopwatch struct {
	goal.Wait
	Found
	seen    []bool
	waiting bool
}

// tick takes in a step, and reports whether it ends a round.
func (s *stopwatch) tick(step int, holds func(netlist.Lit) bool) bool {
	if !s.waiting || !holds(s.GoesOn) {
		s.Found, s.seen = Found{From: step}, append(s.seen[:0], make([]bool, len(s.Signals))...)
	}
	if s.waiting = holds(s.Begins); !s.waiting {
		return false
	}
	for i, signal := range s.Signals {
		s.seen[i] = s.seen[i] || holds(signal.Lit)
	}
	if slices.Contains(s.seen, false) {
		return false
	}
	clear(s.seen)
	s.Length, s.To = s.Length+1, step
	return true
}

// LastWait returns the wait with which h ends, a refutation of a limit.
func LastWait(ctx context.Context, h *hang.Hang) (Found, error) {
	watch := stopwatch{Wait: h.Goal.Wait()}
	err := h.ReplayCone(ctx, nil, func(step int, _, goal *netlist.Sim) error {
		watch.tick(step, goal.Bit)
		return nil
	})
	return watch.Found, err
}
