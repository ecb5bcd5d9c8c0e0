package simplify

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// maxSteps is the longest that a lasso is made, to close it on every latch.
	maxSteps = 100_000
	// maxCloseWork bounds the gate evaluations for the rounds that are added to it.
	maxCloseWork = 1 << 27
)

// Lift turns a trace of the reduced goal into one of the source, step for step. It ignores
// latches and inputs that the caller added. An input that the reduced goal cannot see is 0,
// unless a constraint wants it 1. A loop need not close on the latches that were removed.
func (r *Reduced) Lift(t *netlist.Trace) *netlist.Trace { return r.lift(t, false) }

func (r *Reduced) lift(t *netlist.Trace, unseen bool) *netlist.Trace {
	n := r.source.Netlist
	lifted := &netlist.Trace{Init: make([]bool, len(n.Latches)), Loop: t.Loop}
	var row []bool
	for step, from := range t.Inputs {
		if step == 0 || !slices.Equal(from, t.Inputs[step-1]) {
			row = slices.Repeat([]bool{unseen}, len(n.Inputs))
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
		lifted.Init[n.Position(l.Var())] = t.Init[i]
	}
	logic.Reset(n, lifted)
	return lifted
}

// IsLasso reports whether t is a lasso that refutes the reduced goal, whatever it does to the
// latches that the caller added.
func (r *Reduced) IsLasso(ctx context.Context, t *netlist.Trace) bool {
	return bmc.FirstLasso(ctx, &r.Goal, repeat(Restrict(t, r.Goal.Netlist), 0)) != nil
}

// Close is like [Reduced.Lift] for a lasso, and repeats its loop until that closes on all of the
// source's latches. It tries the unseen inputs at 0 and at 1, since one may stop a counter.
//
// It returns nil if that takes over 100,000 steps or, on a large circuit, about a second, or if
// ctx ends first. The lasso shows a real hang all the same.
func (r *Reduced) Close(ctx context.Context, t *netlist.Trace) *netlist.Trace {
	steps := min(maxSteps-len(t.Inputs), maxCloseWork/r.source.Netlist.NumVars())
	for _, unseen := range []bool{false, true} {
		if closed := bmc.FirstLasso(ctx, r.source, repeat(r.lift(t, unseen), steps)); closed != nil {
			return closed
		}
	}
	return nil
}

// repeat returns the path that goes on round the loop of t: once, and for about so many steps more.
func repeat(t *netlist.Trace, steps int) *netlist.Trace {
	loop := t.Inputs[t.Loop:]
	return &netlist.Trace{Init: t.Init, Inputs: slices.Concat(t.Inputs, slices.Repeat(loop, 1+max(steps, 0)/len(loop))), Loop: netlist.NoLoop}
}

// Restrict returns a trace of a netlist that has grown from n as one of n.
func Restrict(t *netlist.Trace, n *netlist.Netlist) *netlist.Trace {
	part := &netlist.Trace{Init: t.Init[:len(n.Latches)], Loop: t.Loop}
	for _, row := range t.Inputs {
		part.Inputs = append(part.Inputs, row[:len(n.Inputs)])
	}
	return part
}
