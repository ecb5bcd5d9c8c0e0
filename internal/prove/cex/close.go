package cex

import (
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// maxSteps is the longest that a lasso is made, to close it on every latch.
const maxSteps = 100_000

// maxCloseWork bounds the gate evaluations of the attempt to close a loop.
const maxCloseWork = 1 << 29

// laterReplays is the time to leave for showing a closed loop, as a multiple of the time
// that closing it took.
const laterReplays = 6

// pollWork is about the number of gate evaluations between two looks at the time.
const pollWork = 1 << 24

// Confirm is like [hang.Check], for a trace that will be shown. Where it can, it repeats the
// loop until that closes on every latch of the design.
func Confirm(ctx context.Context, d *design.Design, c claim.Claim, t *netlist.Trace) (*hang.Hang, error) {
	h, err := hang.Check(ctx, d, c, t)
	if err == nil && t.Loop != netlist.NoLoop {
		err = closeLoop(ctx, h)
	}
	return h, err
}

// closeLoop repeats the loop until the whole design is in a state that an earlier
// round began with. What matters of the cone is the same in each round, so the result refutes as well.
func closeLoop(ctx context.Context, h *hang.Hang) error {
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
	work := 0
	run := func(rows [][]bool) (finished bool) {
		for _, row := range rows {
			work += n.NumVars()
			if work%pollWork < n.NumVars() && outOfTime() {
				return false
			}
			logic.SetInputs(sim, n, row)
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
	for round := 0; ; round++ {
		state := logic.State(sim, n.Latches)
		if first, again := began[state]; again {
			h.Drifts = false
			h.Trace = &netlist.Trace{Init: t.Init, Inputs: slices.Concat(stem, slices.Repeat(loop, round)), Loop: len(stem) + first*len(loop)}
			return nil
		}
		steps := len(stem) + (round+1)*len(loop)
		began[state] = round
		if round > 0 && (steps > maxSteps || steps*n.NumVars() > maxCloseWork || outOfTime()) || !run(loop) {
			h.ClosesOnCone = true
			return nil
		}
	}
}
