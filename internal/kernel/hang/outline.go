package hang

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Grounded returns, for a hang of an outline, one that the whole design has: its reads give what the
// memories hold. It returns nil if it finds none.
//
// A loop goes on for ever if all words repeat with it, or if no read can end it.
func (h *Hang) Grounded(ctx context.Context) *Hang {
	d, t := h.Goal.Design, h.Trace
	run, closed := d.Ground(ctx, t)
	if run == nil {
		return nil
	}
	if !closed && !h.ClosesOnCone { // The first round may write what all others find.
		later := &netlist.Trace{Init: t.Init, Inputs: slices.Concat(t.Inputs, t.Inputs[t.Loop:]), Loop: len(t.Inputs)}
		if longer, repeats := d.Ground(ctx, later); repeats {
			run, closed = longer, true
		}
	}
	if len(h.Goal.ArrayReads()) == 0 {
		same := *h
		same.Trace, same.ClosesOnCone = run, h.ClosesOnCone || !closed
		return &same
	}
	run.Init = slices.Concat(run.Init, h.State)
	for step, row := range run.Inputs {
		run.Inputs[step] = slices.Concat(row, h.choices(step))
	}
	checked, err := Check(ctx, d, h.Goal.Claim, run)
	if err != nil || !closed && !checked.Withstands(ctx, d.ArrayReads()) {
		return nil
	}
	checked.ClosesOnCone = !closed
	return checked
}
