package bmc

import (
	"cmp"
	"math/bits"

	"github.com/headway-hw/headway/netlist"
)

// Wait is a series of steps, on a path from reset within the constraints, of which none is good.
type Wait struct {
	Steps int
	// Rounds is how often all fairness signals held meanwhile, one round after another. A wait
	// without a round may be the fault of the environment. Without fairness it is Steps.
	Rounds int
	// Trace is a path that ends with the wait.
	Trace *netlist.Trace
}

// Exceeds reports whether w has more rounds than other, or as many and more steps.
func (w Wait) Exceeds(other Wait) bool {
	return cmp.Or(w.Rounds-other.Rounds, w.Steps-other.Steps) > 0
}

// A walk times the waits of so many gate evaluations, and steps, so that their traces are cheap.
const timedWork, timedSteps = 1 << 24, 1 << 16

// stopwatch times the waits of 64 copies.
type stopwatch struct {
	waiting       uint64
	seen          []uint64 // by fairness signal: the copies in whose round it has held
	since, rounds [64]int

	// The longest wait so far was in this copy, and was over before that step.
	longest   Wait
	lane, end int
}

// tick takes in a step, in which these copies wait.
func (s *stopwatch) tick(step int, waiting uint64, fair []netlist.Signal, sim *netlist.Sim) {
	for ended := s.waiting &^ waiting; ended != 0; ended &= ended - 1 {
		lane := bits.TrailingZeros64(ended)
		w := Wait{Steps: step - s.since[lane], Rounds: s.rounds[lane]}
		if len(fair) == 0 {
			w.Rounds = w.Steps
		}
		if w.Exceeds(s.longest) {
			s.longest, s.lane, s.end = w, lane, step
		}
	}
	for begun := waiting &^ s.waiting; begun != 0; begun &= begun - 1 {
		lane := bits.TrailingZeros64(begun)
		s.since[lane], s.rounds[lane] = step, 0
	}
	if s.waiting = waiting; len(fair) == 0 {
		return
	}
	complete := waiting
	for i, f := range fair {
		s.seen[i] = (s.seen[i] | sim.Value(f.Lit)) & waiting
		complete &= s.seen[i]
	}
	for i := range s.seen {
		s.seen[i] &^= complete
	}
	for ; complete != 0; complete &= complete - 1 {
		s.rounds[bits.TrailingZeros64(complete)]++
	}
}
