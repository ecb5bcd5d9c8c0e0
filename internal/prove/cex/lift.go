// Package cex makes an engine's counterexample fit to be confirmed and shown.
//
// [Lift] makes a trace of a goal's small netlist one of the design as read. [Confirm] has the
// kernel replay that, and then tries to close its loop on the whole design.
package cex

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Lift turns a trace of g's netlist into one of its design. What the goal cannot see
// is 0, unless a reset value says otherwise.
func Lift(g *goal.Goal, t *netlist.Trace) (*netlist.Trace, error) {
	small, whole := g.Netlist, g.Design.Netlist
	sim, err := netlist.NewSim(whole)
	if err != nil {
		return nil, err
	}
	lifted := &netlist.Trace{Init: make([]bool, len(whole.Latches)), Loop: t.Loop}
	var row []bool
	for step, from := range t.Inputs {
		if step == 0 || !slices.Equal(from, t.Inputs[step-1]) {
			row = make([]bool, len(whole.Inputs))
			for _, l := range g.Choices {
				row = append(row, from[small.Position(l.Var())])
			}
			for i, value := range from {
				if origin, ok := g.Cone.Origin(small.Inputs[i].Lit); ok {
					row[whole.Position(origin.Var())] = value
				}
			}
		}
		lifted.Inputs = append(lifted.Inputs, row)
	}
	for i, value := range t.Init {
		if origin, ok := g.Cone.Origin(small.Latches[i].Lit); ok {
			sim.Set(origin, netlist.Spread(value))
		}
	}
	if len(t.Inputs) > 0 {
		logic.SetInputs(sim, whole, lifted.Inputs[0][:len(whole.Inputs)])
	}
	sim.ResetLatches()
	for i, l := range whole.Latches {
		lifted.Init[i] = sim.Bit(l.Lit)
	}
	for _, l := range g.State {
		lifted.Init = append(lifted.Init, t.Init[small.Position(l.Var())])
	}
	return lifted, nil
}
