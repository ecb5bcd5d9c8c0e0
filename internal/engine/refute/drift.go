package refute

import (
	"context"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/recur"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// longestPeriod bounds the loop of a tail.
	longestPeriod = 64
	// headStart is the work by which open loops lead, for their traces are the shorter.
	headStart = 1 << 25
)

// Drifts looks for hangs whose loops need not repeat every latch, by tails and by open loops.
type Drifts struct {
	problem *engine.Problem
	goal    *goal.Goal
	tails   *tails
	open    *openLoops
}

// NewDrifts returns a search on g, a clone of the plain goal of p, that has done no work. Call Close.
func NewDrifts(p *engine.Problem, g *goal.Goal) *Drifts { return &Drifts{problem: p, goal: g} }

// Close frees the solver.
func (d *Drifts) Close() {
	if d.open != nil {
		d.open.close()
	}
}

// Until goes on until each method has done so much work in all, and returns a lasso or nil.
func (d *Drifts) Until(ctx context.Context, work int64) *netlist.Trace {
	if g := d.goal; work == 0 || g.Bad != netlist.False || g.Good == netlist.True {
		return nil
	}
	if d.open == nil {
		registers, err := d.problem.Registers(ctx)
		if err != nil {
			return nil
		}
		search := recur.Search{Goal: d.problem.Plain(), Solver: d.problem.Solver}
		d.tails, d.open = newTails(d.goal, search), newOpenLoops(ctx, search, registers)
	}
	var found *netlist.Trace
	for found == nil && ctx.Err() == nil {
		switch tails := d.tails.work + d.tails.search.Work; {
		case !d.open.exhausted() && d.open.Work < work && d.open.Work <= tails+headStart:
			found = d.open.turn(ctx)
		case tails < work:
			found = d.tails.turn(ctx)
		default:
			return nil
		}
	}
	return found
}

// close returns the lasso that stem becomes with held inputs, or nil. The loop need not repeat a
// latch that the goal is sure to fail without, such as the high digits of a counter.
func (t *tails) close(ctx context.Context, stem *netlist.Trace, held []bool) *netlist.Trace {
	g, n := t.goal, t.goal.Netlist
	begun := len(stem.Inputs)
	stem.Inputs, stem.Loop = append(stem.Inputs, slices.Repeat([][]bool{held}, tailSteps)...), netlist.NoLoop
	logic.Reset(n, stem)
	var states [][]bool
	valid := true
	err := n.Replay(stem, func(step int, sim *netlist.Sim) error {
		valid = valid && logic.All(sim, g.Constraints)&1 == 1 && (!g.Once || !sim.Bit(g.Good))
		if step >= begun {
			states = append(states, logic.Map(n.Latches, func(l netlist.Latch) bool { return sim.Bit(l.Lit) }))
		}
		return nil
	})
	if t.work += int64(len(stem.Inputs) * n.NumVars()); err != nil || !valid {
		return nil
	}
	lasso := func(start int, loop [][]bool) *netlist.Trace {
		return &netlist.Trace{Init: stem.Init, Inputs: slices.Concat(stem.Inputs[:begun+start], loop), Loop: begun + start}
	}
	for _, period := range periods(states[tailSteps/2:]) {
		loop := slices.Repeat([][]bool{held}, period)
		if !t.search.StaysInCube(states[tailSteps-1], loop) {
			continue
		}
		// An earlier start is easier to read.
		start := 0
		for start < tailSteps-1 && !t.search.StaysInCube(states[start], loop) {
			start = 2*start + 1
		}
		return lasso(start, loop)
	}
	// Most such tails only wait for a timer, so ever fewer are worth a proof.
	if t.unclosed++; bits.OnesCount(t.unclosed) == 1 {
		l := t.search.Follow(ctx, lasso(tailSteps/2, [][]bool{held}))
		if l != nil && t.search.Close(ctx, l, min(int64(t.unclosed)*recur.LeastEffort, recur.MostEffort)) != nil {
			return l.Trace
		}
	}
	return nil
}

// periods returns the one with which the whole state repeats, or else those of single latches.
func periods(states [][]bool) (found []int) {
	for period := 1; period <= longestPeriod; period++ {
		if slices.Equal(states[0], states[period]) {
			return []int{period}
		}
	}
	for latch := range states[0] {
		for period := 1; period <= longestPeriod; period++ {
			step := period
			for step < len(states) && states[step][latch] == states[step-period][latch] {
				step++
			}
			if step == len(states) {
				found = append(found, period)
				break
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
