package explicit

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Wide adds a counter w of that many bits, at most 13, and now and then a register limit that
// it is compared with. Both start at a constant. The other registers have up to 3 latches and
// may wait for w, and the goals often do.
func Wide(width int) Option { return func(g *generator) { g.wide, g.maxLatches = width, 3 } }

// addCounter declares the wide registers and their targets. The result gives them their next
// values, which may read the targets of the others.
func (g *generator) addCounter() (connect func()) {
	n, w := g.n, g.word("w", g.wide, g.n.AddLatch)
	one, zero, start := netlist.Uint(1, len(w)), make(netlist.Vec, len(w)), g.constant(len(w))
	bound, hasLimit := g.constant(len(w)), g.chance(35)
	bounds := [2]netlist.Vec{bound, g.constant(len(w))}
	if hasLimit {
		bound = g.word("limit", g.wide, n.AddLatch)
	}
	var moved netlist.Vec
	var done netlist.Lit
	switch g.rng.IntN(4) {
	case 0: // a timer that is loaded with the bound
		moved, done, start = n.Sub(w, one), n.Any(w...).Not(), bound
	case 1: // up to the bound, which it may miss
		moved, done, start = n.Add(w, netlist.Uint(1+g.rng.Uint64N(2), len(w))), n.Equal(w, bound), zero
	case 2: // up to the bound or beyond
		moved, done, start = n.Add(w, netlist.Uint(1+g.rng.Uint64N(3), len(w))), n.Less(w, bound).Not(), zero
	default: // down to the bound
		moved, done = n.Sub(w, one), n.Less(bound, w).Not()
	}
	g.targets = append(g.targets, done, done, n.Less(w, g.constant(len(w))).NotIf(g.chance(50)))
	load := func(r, first, next netlist.Vec) {
		for i, l := range r {
			n.Latch(l).Init, n.Latch(l).Next = first[i], next[i]
		}
	}
	return func() {
		enable, again := netlist.True, n.And(done, g.condition())
		if g.chance(50) {
			enable = g.control()
			g.enables = append(g.enables, enable)
		}
		if g.chance(15) {
			again = g.condition()
		}
		first := start
		if slices.Equal(start, bound) {
			first = bounds[0]
		}
		load(w, first, n.Select(again, start, n.Select(n.And(enable, done.Not()), moved, w)))
		if hasLimit {
			load(bound, bounds[0], n.Select(again, n.Select(g.control(), bounds[0], bounds[1]), bound))
		}
	}
}
