package runs

import "math/rand/v2"

// lean says how a random signal is drawn in each lane. In the lanes of no mask its chance
// of 1 is a half. The later mask wins.
type lean struct {
	// The chance is 1/8, 1/64 or 0.
	seldom, rare, never uint64
	// high takes the opposite.
	high uint64
}

// Some lanes hold most inputs near 0, and some near 1. Otherwise, of many clients some always ask.
const quietLanes, busyLanes uint64 = 0x1111111111111111, 0x0202020202020202

// chance returns lanes that are each taken with chance 1 in 2^halvings.
func chance(rng *rand.Rand, halvings int) uint64 {
	lanes := ^uint64(0)
	for range halvings {
		lanes &= rng.Uint64()
	}
	return lanes
}

// redraw gives l a new lean in some lanes.
func (l *lean) redraw(rng *rand.Rand, lanes uint64) {
	held := (quietLanes | busyLanes) &^ chance(rng, 2)
	fresh := lean{seldom: rng.Uint64(), rare: chance(rng, 3) | held, never: chance(rng, 2), high: rng.Uint64()&^held | held&busyLanes}
	mix := func(old, fresh uint64) uint64 { return old&^lanes | fresh&lanes }
	*l = lean{mix(l.seldom, fresh.seldom), mix(l.rare, fresh.rare), mix(l.never, fresh.never), mix(l.high, fresh.high)}
}

func (l *lean) draw(rng *rand.Rand) uint64 {
	x := rng.Uint64() & (chance(rng, 2) | ^(l.seldom | l.rare)) & (chance(rng, 3) | ^l.rare)
	return x&^l.never ^ l.high
}
