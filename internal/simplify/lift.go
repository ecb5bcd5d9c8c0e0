package simplify

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

const (
	// maxSteps is the longest that a lasso is made, to close it on every latch.
	maxSteps = 100_000
	// maxCloseWork bounds the gate evaluations for the rounds that are added to it.
	maxCloseWork = 1 << 29
)

// Lift turns a trace of the reduced goal into one of the source. It ignores latches and
// inputs that the caller added. What the reduced goal cannot see is 0, unless a
// constraint or a reset value says otherwise.
//
// A lasso's loop is repeated until it closes on all of the source's latches. Lift
// returns nil if that takes over 100,000 steps or, on a large circuit, about a second.
// The lasso shows a real hang all the same. Without Options.Cone it closes at once.
func (r *Reduced) Lift(t *netlist.Trace) *netlist.Trace {
	n := r.source.Netlist
	sim, err := netlist.NewSim(n)
	if err != nil {
		return nil
	}
	lifted := &netlist.Trace{Init: make([]bool, len(n.Latches)), Loop: t.Loop}
	var row []bool
	for step, from := range t.Inputs {
		if step == 0 || !slices.Equal(from, t.Inputs[step-1]) {
			row = make([]bool, len(n.Inputs))
			for _, l := range r.forced {
				row[n.Position(l.Var())] = !l.Negated()
			}
			for i, l := range r.inputs {
				row[n.Position(l.Var())] = from[i]
			}
		}
		lifted.Inputs = append(lifted.Inputs, row)
	}
	for i, l := range r.latches {
		sim.Set(l.NotIf(t.Init[i]), 0)
	}
	if len(lifted.Inputs) > 0 {
		setInputs(sim, n, lifted.Inputs[0])
	}
	sim.Reset()
	for i, latch := range n.Latches {
		lifted.Init[i] = sim.Bit(latch.Lit)
	}
	if t.Loop == netlist.NoLoop {
		return lifted
	}
	return closeLoop(sim, n, lifted)
}

func setInputs(sim *netlist.Sim, n *netlist.Netlist, row []bool) {
	for i, input := range n.Inputs {
		sim.Set(input.Lit.NotIf(row[i]), 0)
	}
}

// closeLoop repeats t's loop until a round begins as an earlier one did. The simulator
// is in t's first state.
func closeLoop(sim *netlist.Sim, n *netlist.Netlist, t *netlist.Trace) *netlist.Trace {
	run := func(rows [][]bool) {
		for _, row := range rows {
			setInputs(sim, n, row)
			sim.Eval()
			sim.Advance()
		}
	}
	stem, loop := t.Inputs[:t.Loop], t.Inputs[t.Loop:]
	run(stem)
	began := map[string]int{}
	state := make([]byte, (len(n.Latches)+7)/8)
	for round := 0; ; round++ {
		clear(state)
		for i, latch := range n.Latches {
			state[i/8] |= byte(sim.Value(latch.Lit)&1) << (i % 8)
		}
		if first, again := began[string(state)]; again {
			t.Inputs, t.Loop = slices.Concat(stem, slices.Repeat(loop, round)), len(stem)+first*len(loop)
			return t
		}
		added := round * len(loop)
		if round > 0 && (len(t.Inputs)+added > maxSteps || added > maxCloseWork/n.NumVars()) {
			return nil
		}
		began[string(state)] = round
		run(loop)
	}
}
