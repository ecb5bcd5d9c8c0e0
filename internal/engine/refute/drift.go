package refute

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// longestPeriod bounds the loop of a tail, and mostDriftWork the gate evaluations for one try.
const longestPeriod, mostDriftWork = 64, 1 << 26

// close returns the lasso that stem becomes with held inputs, or nil. The loop need not repeat a
// latch that the goal is sure to fail without, such as the high digits of a counter.
func (t *tails) close(stem *netlist.Trace, held []bool) *netlist.Trace {
	g, n := t.goal, t.goal.Netlist
	begun := len(stem.Inputs)
	stem.Inputs, stem.Loop = append(stem.Inputs, slices.Repeat([][]bool{held}, tailSteps)...), netlist.NoLoop
	logic.Reset(n, stem)
	var states [][]ternary.Value
	valid := true
	err := n.Replay(stem, func(step int, sim *netlist.Sim) error {
		valid = valid && logic.All(sim, g.Constraints)&1 == 1 && (!g.Once || !sim.Bit(g.Good))
		if step >= begun {
			states = append(states, logic.Map(n.Latches, func(l netlist.Latch) ternary.Value { return ternary.Of(sim.Bit(l.Lit)) }))
		}
		return nil
	})
	if t.work += int64(len(stem.Inputs) * n.NumVars()); err != nil || !valid {
		return nil
	}
	for _, period := range periods(states[tailSteps/2:]) {
		if !t.loops(states[tailSteps-1], held, period) {
			continue
		}
		// An earlier start is easier to read.
		start := 0
		for start < tailSteps-1 && !t.loops(states[start], held, period) {
			start = 2*start + 1
		}
		stem.Loop = begun + start
		stem.Inputs = append(stem.Inputs[:stem.Loop], slices.Repeat([][]bool{held}, period)...)
		return stem
	}
	return nil
}

// periods returns the one with which the whole state repeats, or else those of single latches.
func periods(states [][]ternary.Value) (found []int) {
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

// loops reports whether rounds of so many steps from home refute the goal for ever. A latch that a
// round does not repeat becomes unknown, until no more do.
func (t *tails) loops(home []ternary.Value, held []bool, period int) bool {
	g, n := t.goal, t.goal.Netlist
	home, values := slices.Clone(home), make(ternary.Step, n.NumVars())
	for work := 0; work < mostDriftWork; work += period * n.NumVars() {
		state, starving := slices.Clone(home), slices.Clone(g.Fair)
		for range period {
			values.Eval(n, func(v netlist.Var) ternary.Value {
				switch n.Kind(v) {
				case netlist.KindLatch:
					return state[n.Position(v)]
				case netlist.KindInput:
					return ternary.Of(held[n.Position(v)])
				}
				return 0
			})
			t.work += 2 * int64(n.NumVars())
			if values.At(g.Good) != ternary.Zero || slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return values.At(l) != ternary.One }) {
				return false
			}
			starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return values.At(f.Lit) == ternary.One })
			state = logic.Map(n.Latches, func(l netlist.Latch) ternary.Value { return values.At(l.Next) })
		}
		closed := true
		for i, value := range state {
			closed, home[i] = closed && home[i]|value == home[i], home[i]|value
		}
		if closed || len(starving) > 0 {
			return len(starving) == 0
		}
	}
	return false
}
