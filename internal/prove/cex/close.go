package cex

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/engine/recur"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/closure"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// maxSteps is the longest that a lasso is made, to close it on every latch.
const maxSteps = 100_000

// maxCloseWork bounds the gate evaluations of the attempt to close a loop, and maxCountWork those
// while a counter of the cone still reaches new bits.
const maxCloseWork, maxCountWork = 1 << 29, 1 << 25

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

// ConfirmOpen is like [Confirm], for a lasso of g's netlist that has failed there with [hang.ErrOpenLoop].
// It first seeks the set of states that the loop stays in.
func ConfirmOpen(ctx context.Context, g *goal.Goal, t *netlist.Trace, solver sat.Factory) (*hang.Hang, error) {
	var set *closure.Set
	search := recur.Search{Goal: g, Solver: solver}
	lasso := search.Follow(ctx, t)
	for effort := int64(recur.LeastEffort); lasso != nil && set == nil && effort <= recur.MostEffort; effort *= 4 {
		set = search.Close(ctx, lasso, effort)
	}
	if set == nil {
		return nil, cmp.Or(ctx.Err(), hang.ErrOpenLoop)
	}
	whole, err := Lift(g, t)
	if err != nil {
		return nil, err
	}
	h, err := hang.CheckOpen(ctx, g.Design, g.Claim, whole, set)
	if err != nil {
		return nil, err
	}
	if h.ClosesOnCone = h.Steered; h.Steered {
		return h, nil
	}
	return h, closeLoop(ctx, h)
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
	// taken has the values that each latch has begun a round with, and news the last round with a new one.
	taken, news := make([]ternary.Value, len(n.Latches)), 0
	for round := 0; ; round++ {
		state := logic.State(sim, n.Latches)
		if first, again := began[state]; again {
			h.Drifts, h.Rare = false, nil
			h.Trace = &netlist.Trace{Init: t.Init, Inputs: slices.Concat(stem, slices.Repeat(loop, round)), Loop: len(stem) + first*len(loop)}
			return nil
		}
		steps := len(stem) + (round+1)*len(loop)
		began[state] = round
		for i := 0; h.Drifts && i < len(taken); i++ {
			if value := ternary.Of(sim.Bit(n.Latches[i].Lit)); taken[i]&value == 0 {
				taken[i], news = taken[i]|value, round
			}
		}
		const manyRounds = 256
		counts := round > manyRounds && 2*news >= round && work > maxCountWork
		if round > 0 && (counts || steps > maxSteps || steps*n.NumVars() > maxCloseWork || outOfTime()) || !run(loop) {
			h.ClosesOnCone = true
			return nil
		}
	}
}
