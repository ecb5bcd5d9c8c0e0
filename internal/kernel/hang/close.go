package hang

import (
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/netlist"
)

// MaxSteps is the longest that a lasso is made, to close it on every latch.
const MaxSteps = 100_000

// maxCloseWork bounds the gate evaluations of the attempt to close a loop.
const maxCloseWork = 1 << 29

// laterReplays is the time to leave for showing a closed loop, as a multiple of the time
// that closing it took.
const laterReplays = 6

// closeLoop repeats the loop until the whole design is in a state that an earlier
// round began with. What matters of the cone is the same in each round, so the result refutes as well.
func (h *Hang) closeLoop(ctx context.Context) error {
	n, t := h.Goal.Design.Netlist, h.Trace
	sim, err := netlist.NewSim(n)
	if err != nil {
		return err
	}
	for i, l := range n.Latches {
		sim.Set(l.Lit, netlist.Spread(t.Init[i]))
	}
	start := time.Now()
	deadline, limited := ctx.Deadline()
	outOfTime := func() bool {
		return ctx.Err() != nil || limited && time.Until(deadline) < laterReplays*time.Since(start)
	}
	var m meter
	run := func(rows [][]bool) (finished bool) {
		for _, row := range rows {
			if m.due(n.NumVars()) && outOfTime() {
				return false
			}
			setInputs(sim, n, row)
			sim.Eval()
			sim.Advance()
		}
		return true
	}
	stem, loop := t.Inputs[:t.Loop], t.Inputs[t.Loop:]
	if !run(stem) {
		h.ClosesOnCone = true
		return nil
	}
	began := map[string]int{}
	state := make([]byte, (len(n.Latches)+7)/8)
	for round := 0; ; round++ {
		clear(state)
		for i, l := range n.Latches {
			state[i/8] |= byte(sim.Value(l.Lit)&1) << (i % 8)
		}
		if first, again := began[string(state)]; again {
			h.Trace = &netlist.Trace{Init: t.Init, Inputs: slices.Concat(stem, slices.Repeat(loop, round)), Loop: len(stem) + first*len(loop)}
			return nil
		}
		steps := len(stem) + (round+1)*len(loop)
		began[string(state)] = round
		if round > 0 && (steps > MaxSteps || steps*n.NumVars() > maxCloseWork || outOfTime()) || !run(loop) {
			h.ClosesOnCone = true
			return nil
		}
	}
}
