package simplify

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

const (
	// maxSteps is the longest that a lasso is made, to close it on every latch.
	maxSteps = 100_000
	// maxCloseWork bounds the gate evaluations for the rounds that are added to it.
	maxCloseWork = 1 << 28
)

// Lift turns a trace of the reduced goal into one of the source. It ignores latches and
// inputs that the caller added. An input that the reduced goal cannot see keeps one
// value throughout, which is 0 unless a constraint or the loop wants another.
//
// A lasso's loop is repeated until it closes on all of the source's latches. Lift
// returns nil if that takes over 100,000 steps or, on a large circuit, about a second,
// or if the context of [Goal] ends first. The lasso shows a real hang all the same.
// Without Options.Cone it closes at once.
func (r *Reduced) Lift(t *netlist.Trace) *netlist.Trace {
	n := r.source.Netlist
	sim, err := netlist.NewSim(n)
	if err != nil {
		return nil
	}
	// Each lane tries other values for the unseen inputs, since one may stop a counter.
	// The first has all 0 and the second all 1.
	rng := rand.New(rand.NewPCG(1, 1))
	for _, input := range n.Inputs {
		sim.Set(input.Lit, rng.Uint64()&^1|2)
	}
	for _, l := range r.forced {
		sim.Set(l, allLanes)
	}
	setAll(sim, r.latches, t.Init)
	if len(t.Inputs) > 0 {
		setAll(sim, r.inputs, t.Inputs[0])
	}
	sim.Reset()
	first, lane := state(sim, n), 0
	lifted := &netlist.Trace{Loop: t.Loop}
	var lead, period int
	if t.Loop != netlist.NoLoop {
		if lane, lead, period = r.closeLoop(sim, t); period == 0 {
			return nil
		}
	}
	for _, values := range first {
		lifted.Init = append(lifted.Init, values>>lane&1 == 1)
	}
	var row []bool
	for step, from := range t.Inputs {
		if step == 0 || !slices.Equal(from, t.Inputs[step-1]) {
			setAll(sim, r.inputs, from)
			row = make([]bool, len(n.Inputs))
			for i, input := range n.Inputs {
				row[i] = sim.Value(input.Lit)>>lane&1 == 1
			}
		}
		lifted.Inputs = append(lifted.Inputs, row)
	}
	if t.Loop != netlist.NoLoop {
		stem, loop := lifted.Inputs[:t.Loop], lifted.Inputs[t.Loop:]
		lifted.Inputs, lifted.Loop = slices.Concat(stem, slices.Repeat(loop, lead+period)), len(stem)+lead*len(loop)
	}
	return lifted
}

func setAll(sim *netlist.Sim, lits []netlist.Lit, values []bool) {
	for i, l := range lits {
		sim.Set(l.NotIf(values[i]), 0)
	}
}

func state(sim *netlist.Sim, n *netlist.Netlist) []uint64 {
	values := make([]uint64, len(n.Latches))
	for i, latch := range n.Latches {
		values[i] = sim.Value(latch.Lit)
	}
	return values
}

// closeLoop runs t from the simulator's state, and finds a lane whose state after lead
// rounds of the loop returns after period more. The period is 0 if it gives up. This is
// Brent's method: lead is 0 or a power of two.
func (r *Reduced) closeLoop(sim *netlist.Sim, t *netlist.Trace) (lane, lead, period int) {
	n := r.source.Netlist
	run := func(rows [][]bool) {
		for _, row := range rows {
			setAll(sim, r.inputs, row)
			sim.Eval()
			sim.Advance()
		}
	}
	run(t.Inputs[:t.Loop])
	loop, saved := t.Inputs[t.Loop:], state(sim, n)
	for round := 1; ; round++ {
		run(loop)
		same := allLanes
		for i := 0; i < len(saved) && same != 0; i++ {
			same &^= saved[i] ^ sim.Value(n.Latches[i].Lit)
		}
		if same != 0 {
			return bits.TrailingZeros64(same), lead, round - lead
		}
		if added := round * len(loop); len(t.Inputs)+added > maxSteps || added > maxCloseWork/n.NumVars() || r.ended() != nil {
			return 0, 0, 0
		}
		if round >= 2*lead {
			saved, lead = state(sim, n), round
		}
	}
}
