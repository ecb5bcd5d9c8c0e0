package bmc

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Shorten returns the shortest beginning of the lasso t that refutes g too. States
// are compared by a 64-bit hash, so the result wants a replay like any other.
func Shorten(g *netlist.Goal, t *netlist.Trace) *netlist.Trace {
	return shorten(context.Background(), g, t)
}

// shorten returns t itself once ctx ends.
func shorten(ctx context.Context, g *netlist.Goal, t *netlist.Trace) *netlist.Trace {
	if t.Loop == netlist.NoLoop {
		return t
	}
	return cmp.Or(FirstLasso(ctx, g, t), t)
}

// FirstLasso returns the shortest beginning of the path t that is a lasso and refutes g. It
// returns nil if there is none, or if ctx ends first. See [Shorten] for the replay that it wants.
func FirstLasso(ctx context.Context, g *netlist.Goal, t *netlist.Trace) (short *netlist.Trace) {
	seed, state := maphash.MakeSeed(), make([]byte, len(g.Netlist.Latches))
	first := map[uint64]int{}         // the first step of each state since the last good one
	after := make([]int, len(g.Fair)) // 1 + the last step in which each signal held
	stop := errors.New("stop")
	_ = g.Netlist.Replay(t, func(step int, sim *netlist.Sim) error { // any error leaves the answer nil
		for i, l := range g.Netlist.Latches {
			state[i] = byte(sim.Value(l.Lit))
		}
		key := maphash.Bytes(seed, state)
		if loop, again := first[key]; again {
			if len(after) == 0 || slices.Min(after) > loop {
				short = &netlist.Trace{Init: t.Init, Inputs: t.Inputs[:step], Loop: loop}
				return stop
			}
		} else {
			first[key] = step
		}
		if g.Once && sim.Bit(g.Good) || logic.All(sim, g.Constraints) == 0 {
			return stop
		}
		for i, f := range g.Fair {
			if sim.Bit(f.Lit) {
				after[i] = step + 1
			}
		}
		if sim.Bit(g.Good) && len(first) > 0 {
			first = map[uint64]int{}
		}
		return ctx.Err()
	})
	return short
}
