package hang

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva/attempt"
	"github.com/headway-hw/headway/netlist"
)

// checkAttempts reads each property in SVA directly on the trace, with no regard to its monitor.
// No assumption may fail, and the claim must have the attempt that was sought.
func (h *Hang) checkAttempts(ctx context.Context) error {
	g := h.Goal
	all := slices.Clone(g.Temporal)
	if g.Asserted != nil {
		all = append(all, g.Asserted)
	}
	if len(all) == 0 {
		return nil
	}
	steps, from := make([][][]bool, len(all)), make([]int, len(all))
	err := h.ReplayCone(ctx, nil, func(step int, _, goal *netlist.Sim) error {
		for i, t := range all {
			row := make([]bool, len(t.Reads))
			for k, l := range t.Reads {
				row[k] = goal.Bit(l)
			}
			if steps[i] = append(steps[i], row); !goal.Bit(t.Allowed) {
				from[i] = step + 1
			}
		}
		return nil
	})
	for i := 0; err == nil && i < len(all); i++ {
		err = h.checkAttempt(ctx, all[i], steps[i], from[i])
	}
	return err
}

func (h *Hang) checkAttempt(ctx context.Context, t *goal.Temporal, steps [][]bool, from int) error {
	found, err := attempt.Trace{Layer: t.Layer, Steps: steps, Loop: h.Trace.Loop}.Find(ctx, t.Directive, from)
	switch claimed := t == h.Goal.Asserted; {
	case err != nil:
		return err
	case claimed && found == nil:
		return errors.New("no attempt of the property does what its monitor says")
	case claimed:
		h.Attempt = found
	case found != nil:
		return fmt.Errorf("the attempt of step %d breaks the assumption %s", found.Start, t.Text)
	}
	return nil
}
