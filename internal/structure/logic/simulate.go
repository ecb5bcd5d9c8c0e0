package logic

import (
	"math/rand/v2"

	"github.com/headway-hw/headway/netlist"
)

// NewSim returns a simulator for n, which has no loop of reset functions. No reader
// accepts one, so no goal has one.
func NewSim(n *netlist.Netlist) *netlist.Sim {
	sim, err := netlist.NewSim(n)
	if err != nil {
		panic(err)
	}
	return sim
}

// Evaluate returns the step of n whose inputs and latches have the given values. Only
// these are sure to be right in a solver's model.
func Evaluate(n *netlist.Netlist, value func(netlist.Lit) bool) *netlist.Sim {
	sim := NewSim(n)
	for _, input := range n.Inputs {
		sim.Set(input.Lit, netlist.Spread(value(input.Lit)))
	}
	for _, latch := range n.Latches {
		sim.Set(latch.Lit, netlist.Spread(value(latch.Lit)))
	}
	sim.Eval()
	return sim
}

// All returns the copies in which all of lits hold.
func All(sim *netlist.Sim, lits []netlist.Lit) uint64 {
	lanes := ^uint64(0)
	for _, l := range lits {
		lanes &= sim.Value(l)
	}
	return lanes
}

// SetInputs gives the inputs of n their values in all copies.
func SetInputs(sim *netlist.Sim, n *netlist.Netlist, row []bool) {
	for i, input := range n.Inputs {
		sim.Set(input.Lit, netlist.Spread(row[i]))
	}
}

// State returns the values of latches in the first copy, as the key of a map.
func State(sim *netlist.Sim, latches []netlist.Latch) string {
	key := make([]byte, (len(latches)+7)/8)
	for i, l := range latches {
		key[i/8] |= byte(sim.Value(l.Lit)&1) << (i % 8)
	}
	return string(key)
}

// Reset gives the latches that have a reset value that value in the first step of t.
func Reset(n *netlist.Netlist, t *netlist.Trace) {
	sim := NewSim(n)
	for i, latch := range n.Latches {
		sim.Set(latch.Lit, netlist.Spread(t.Init[i]))
	}
	SetInputs(sim, n, t.Inputs[0])
	sim.ResetLatches()
	for i, latch := range n.Latches {
		t.Init[i] = sim.Bit(latch.Lit)
	}
}

// Frame is a step of an unrolling of package bmc.
type Frame interface {
	Lit(netlist.Lit) netlist.Lit
	Find(netlist.Lit) (netlist.Lit, bool)
}

// Path returns the finite trace of n through frames, for the given values of the inputs of
// their unrolled netlist, and that netlist evaluated.
func Path[F Frame](n, unrolled *netlist.Netlist, frames []F, value func(netlist.Lit) bool) (*netlist.Trace, *netlist.Sim) {
	first := Map(n.Latches, func(l netlist.Latch) netlist.Lit { return frames[0].Lit(l.Lit) })
	sim := Evaluate(unrolled, value)
	t := &netlist.Trace{Init: Map(first, sim.Bit), Loop: netlist.NoLoop}
	for _, frame := range frames {
		row := make([]bool, len(n.Inputs))
		for i, input := range n.Inputs {
			l, used := frame.Find(input.Lit)
			row[i] = used && sim.Bit(l)
		}
		t.Inputs = append(t.Inputs, row)
	}
	return t, sim
}

// Bias leans a random signal to 0 in the copies of Low, and to 1 in those of High, which wins.
type Bias struct{ Low, High uint64 }

// Draw returns the signal's 64 values.
func (b Bias) Draw(rng *rand.Rand) uint64 {
	fair := rng.Uint64()
	rare := fair & rng.Uint64() & rng.Uint64() & rng.Uint64() & rng.Uint64()
	return fair&^(b.Low|b.High) | rare&b.Low&^b.High | ^rare&b.High
}
