package bmc

import (
	"context"

	"github.com/headway-hw/headway/netlist"
)

// Slide gives turns to the windowed search alone.
func (r *Refuter) Slide(ctx context.Context) *netlist.Trace {
	t, _, _ := r.slide(ctx)
	return t
}

// Coast gives turns to the coaster alone.
func (r *Refuter) Coast(ctx context.Context) *netlist.Trace {
	if r.windowed == nil {
		r.slide(ctx)
	}
	t, _, _ := r.coast(ctx)
	return t
}

// Explore gives turns to the explorer alone.
func (r *Refuter) Explore(ctx context.Context) *netlist.Trace {
	t, _, _ := r.explore(ctx)
	return t
}

// Simulate is the simulation alone, with no traps.
func Simulate(ctx context.Context, g *netlist.Goal, seed uint64, steps int) *netlist.Trace {
	t, _, _ := simulate(ctx, g, traps{}, seed, steps, new(Wait))
	return t
}

// LongestWait returns that of one walk.
func LongestWait(ctx context.Context, g *netlist.Goal, seed uint64, steps int) (w Wait) {
	simulate(ctx, g, traps{}, seed, steps, &w)
	return w
}
