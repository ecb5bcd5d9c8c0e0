package structure

import (
	"context"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// counters returns disjoint binary counters among the latches of loose, which has
// the most wanted first.
//
// A counter is found from its least significant bit, in lanes where that toggles.
// The next bit is the latch that changes when the bits so far all carry, and holds
// when one does not. A down counter is an up counter of complements, so each bit's
// sign is found too. A start from a higher bit gives a part, which the whole replaces.
func counters(ctx context.Context, p *probe, loose []netlist.Lit, isLoose func(netlist.Var) bool) []netlist.Vec {
	f := newFanout(p.circuit)
	var found []netlist.Vec
	owner := map[netlist.Var]int{}
	width := func(l netlist.Lit) int {
		if i, ok := owner[l.Var()]; ok {
			return len(found[i])
		}
		return 0
	}
	// A word beats one that it overlaps if it leads into that one's start, or is wider.
	beats := func(word netlist.Vec, l netlist.Lit) bool {
		if width(l) == 0 {
			return true
		}
		old := found[owner[l.Var()]]
		return leadsInto(word, old) || len(word) > len(old) && !leadsInto(old, word)
	}
	const mostTries = 2
	tries := make([]uint8, len(p.Latches))
	for queue := slices.Clone(loose); len(queue) > 0 && p.work > 0 && ctx.Err() == nil; queue = queue[1:] {
		x := queue[0].Var().Lit()
		// A chain of two or three may be an accident that hides a true start.
		if width(x) > 3 || tries[p.Position(x.Var())] > mostTries {
			continue
		}
		tries[p.Position(x.Var())]++
		rest := slices.DeleteFunc(p.dependents(f, x), func(v netlist.Var) bool { return !isLoose(v) })
		word := follow(ctx, p, x, rest)
		if len(word) > 0 && len(word) <= 3 && tries[p.Position(x.Var())] < mostTries {
			queue = append(queue, x) // other lanes may lead further
		}
		if len(word) < 2 || slices.ContainsFunc(word, func(l netlist.Lit) bool { return !beats(word, l) }) {
			continue
		}
		for _, l := range word {
			if width(l) > 0 {
				queue = append(queue, found[owner[l.Var()]]...)
				found[owner[l.Var()]] = nil
			}
			owner[l.Var()] = len(found)
		}
		found = append(found, word)
	}
	return slices.DeleteFunc(found, func(word netlist.Vec) bool { return word == nil })
}

// leadsInto reports whether b starts with two higher bits of a.
func leadsInto(a, b netlist.Vec) bool {
	index := func(l netlist.Lit) int {
		return slices.IndexFunc(a, func(m netlist.Lit) bool { return m.Var() == l.Var() })
	}
	return index(b[0]) > 0 && index(b[1]) > index(b[0])
}

// chain is the low part of a counter.
type chain struct {
	*probe
	// bits count upwards. The sign of the last is a guess until another follows.
	bits netlist.Vec
	// rest holds the latches that may follow.
	rest []netlist.Var
	// alive has the lanes in which bits count.
	alive uint64
	fits  []uint64 // for each of rest, the lanes in which it acts as the next bit
}

// link is a way to lengthen a chain.
type link struct {
	last, next netlist.Lit
	lanes      uint64
	score      int
}

// follow returns the longest counter that starts at x and goes on in rest, or nil.
func follow(ctx context.Context, p *probe, x netlist.Lit, rest []netlist.Var) netlist.Vec {
	if p.clear(); len(rest) == 0 || !p.add(p.Latch(x).Next) {
		return nil
	}
	alive := p.toggling(ctx, x)
	if alive == 0 {
		return nil
	}
	known := len(p.leaves)
	for _, v := range rest {
		if !p.add(v.Lit()) || !p.add(p.Latch(v.Lit()).Next) {
			return nil
		}
	}
	p.scatter(p.leaves[known:])
	start := p.save()
	var best *chain
	var end []uint64
	shorter := len(rest) + 1
	for _, first := range []netlist.Lit{x, x.Not()} {
		p.restore(start)
		c := &chain{probe: p, bits: netlist.Vec{first}, rest: slices.Clone(rest), alive: alive, fits: make([]uint64, len(rest))}
		if c.grow(); best == nil || len(c.bits) > len(best.bits) {
			best, end = c, p.save()
		}
		shorter = min(shorter, len(c.bits))
	}
	// In a counter that goes both ways, the lowest bit does fall alone.
	if p.restore(end); 2*shorter < len(best.bits) && best.startsWithState() {
		return nil
	}
	if p.restore(end); len(best.bits) > 2 {
		best.addIdle(ctx)
	}
	return upright(best.bits)
}

// startsWithState reports whether the lowest bit can fall while all others hold. It
// is then the state in which a counter counts, and no part of it.
func (c *chain) startsWithState() bool {
	const (
		rounds = 8
		// In a narrower word, a load does this by chance.
		minWidth = 12
	)
	if len(c.bits) < minWidth {
		return false
	}
	start, falls := c.save(), 0
	for round := range rounds {
		if c.restore(start); round%2 == 0 {
			c.breed(c.alive, c.rest)
		} else {
			c.scatter(c.leaves)
		}
		for _, l := range c.bits[1:minWidth] {
			c.set(l, c.rng.Uint64())
		}
		c.set(c.bits[0], allLanes)
		c.eval()
		alone := ^c.next(c.bits[0])
		for _, l := range c.bits[1:] {
			alone &^= c.value(l) ^ c.next(l)
		}
		falls += bits.OnesCount64(alone)
	}
	return falls > 2
}

// grow lengthens the chain until new lanes bring nothing more.
func (c *chain) grow() {
	const patience = 8
	for failures := 0; failures < patience && len(c.rest) > 0 && c.work > 0; failures++ {
		if c.lengthen() {
			failures = -1
		}
		c.alive = c.breed(c.alive, c.rest)
	}
}

// lengthen adds the best next bit, if there is one in the present lanes.
func (c *chain) lengthen() bool {
	last := &c.bits[len(c.bits)-1]
	best := c.bestLink()
	if len(c.bits) > 1 {
		*last = last.Not()
		if l := c.bestLink(); l.score > best.score {
			best = l
		}
		*last = last.Not()
	}
	if best.score == 0 {
		return false
	}
	*last, c.alive = best.last, best.lanes
	c.bits = append(c.bits, best.next)
	c.rest = slices.DeleteFunc(c.rest, func(v netlist.Var) bool { return v == best.next.Var() })
	return true
}

// step sets all bits but that at gap, and returns the lanes in which they count.
func (c *chain) step(gap int) uint64 {
	for i, l := range c.bits {
		if c.set(l, allLanes); i == gap {
			c.set(l, 0)
		}
	}
	c.eval()
	counts := allLanes
	for i, l := range c.bits {
		counts &= c.next(l.NotIf(i < gap))
	}
	return counts
}

func (c *chain) bestLink() (best link) {
	top := len(c.bits) - 1
	for round, gap := range []int{top + 1, 0, top} {
		counts, some := c.step(gap), uint64(0)
		for i, v := range c.rest {
			if changes := c.values[v] ^ c.next(v.Lit()); round == 0 {
				c.fits[i] = counts & changes
			} else {
				c.fits[i] &= counts &^ changes
			}
			some |= c.fits[i]
		}
		if some == 0 {
			return best
		}
	}
	for i, v := range c.rest {
		if c.fits[i] == 0 {
			continue
		}
		l := c.judge(v.Lit(), c.fits[i])
		if l.score > best.score && !c.carries(best, l) || c.carries(l, best) {
			l.score = max(l.score, best.score)
			best = l
		}
	}
	return best
}

// carries reports whether high changes only because low happens to carry too.
func (c *chain) carries(low, high link) bool {
	both := low.lanes & high.lanes
	if both == 0 || low.score == 1 {
		return false
	}
	before := c.value(low.next)
	c.set(low.next, ^before)
	both &= c.step(len(c.bits)) & (c.next(low.next) ^ ^before)
	c.set(low.next, before)
	return both&^(c.next(high.next)^c.value(high.next)) != 0
}

// judge looks at the step after the carry into y. A bit of the counter then holds,
// where a flag falls back. Failing that, the counter may have met its limit.
func (c *chain) judge(y netlist.Lit, lanes uint64) link {
	for _, l := range c.bits {
		c.set(l, 0)
	}
	before := c.value(y)
	c.set(y, ^before)
	c.eval()
	c.set(y, before)
	counts := c.next(c.bits[0])
	l := link{last: c.bits[len(c.bits)-1], lanes: lanes & counts & (c.next(y) ^ before)}
	if l.score = 1 + bits.OnesCount64(l.lanes); l.lanes == 0 {
		if l.lanes = lanes &^ counts; l.lanes == 0 {
			return link{}
		}
	}
	rises, falls := l.lanes&^before != 0, l.lanes&before != 0
	if l.next = y.NotIf(falls); rises && falls {
		l.next = y.NotIf(l.last.Negated())
		l.score += 64
	}
	// A counter that goes both ways fits with either sign: keep to one.
	if l.score > 1 && len(c.bits) > 1 && l.last.Negated() == c.bits[len(c.bits)-2].Negated() {
		l.score += 64
	}
	return l
}

// addIdle adds the high bits that a counter never reaches: each stops the counting
// when set, and nothing sets it. Deeper logic means a higher bit.
func (c *chain) addIdle(ctx context.Context) {
	idle := slices.Clone(c.rest)
	const rounds = 8
	for range rounds {
		c.alive = c.breed(c.alive, c.rest)
		c.step(len(c.bits))
		idle = slices.DeleteFunc(idle, func(v netlist.Var) bool { return c.next(c.atReset(v))&^c.value(c.atReset(v)) != 0 })
	}
	idle = slices.DeleteFunc(idle, func(v netlist.Var) bool {
		before := c.values[v]
		c.set(c.atReset(v), allLanes)
		counts := c.step(0) | c.step(1)
		c.values[v] = before
		return counts&c.alive != 0
	})
	if len(idle) == 0 {
		return
	}
	idle = c.stuck(ctx, idle)
	depths := make(map[netlist.Var]int, len(idle))
	for _, v := range idle {
		c.clear()
		c.add(c.Latch(v.Lit()).Next)
		depths[v] = len(c.gates)
	}
	slices.SortStableFunc(idle, func(a, b netlist.Var) int { return depths[a] - depths[b] })
	for _, v := range idle {
		c.bits = append(c.bits, c.atReset(v))
	}
}

// upright returns word or its complement, whichever has fewer negations.
func upright(word netlist.Vec) netlist.Vec {
	negated := 0
	for _, l := range word {
		negated += int(l & 1)
	}
	if 2*negated > len(word) {
		return word.Not()
	}
	return word
}
