package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/sat"
)

// effort is how many counterexamples to generalisation in a row may be blocked
// for the sake of dropping one literal (Hassan, Bradley and Somenzi, FMCAD 2013).
// It grows where lemmas keep failing to block the obligations that o leads to.
func (o *obligation) effort() int {
	const lookAhead, triesPerStep, most = 3, 10, 4
	tries := 0
	for i, s := 0, o.successor; i < lookAhead && s != nil; i, s = i+1, s.successor {
		tries = max(tries, s.tries)
	}
	return min(1+tries/triesPerStep, most)
}

// learn adds a lemma that excludes c, which has no first state and cannot be
// entered from the frame below level. It returns the level that the lemma got.
func (e *Engine) learn(ctx context.Context, level int, c cube, effort int) int {
	c = e.generalise(ctx, level, c, effort)
	var witness bits
	for level < e.frames.top() {
		status := e.step(ctx, level, c, true)
		if status == sat.Sat {
			witness = e.oracle.snapshot()
		}
		if status != sat.Unsat {
			break
		}
		c = e.shrink(ctx)
		level++
	}
	m := &lemma{cube: c, signature: c.signature(), level: level}
	e.state.reward(c)
	e.frames.insert(m, 0)
	e.oracle.add(m)
	m.witness, m.checked = witness, len(e.frames.log)
	return level
}

// generalise drops literals from c while it stays fit for learn. It tries the
// least active first, and spares those of a lemma one level down that subsumes c,
// since lemmas that recur make frames converge (Xia et al., CAV 2023).
func (e *Engine) generalise(ctx context.Context, level int, c cube, effort int) cube {
	order := slices.Clone(c)
	e.state.byActivity(order)
	slices.Reverse(order)
	if parent := e.frames.find(level-1, c, c.signature()); parent != nil {
		order = slices.DeleteFunc(order, parent.cube.has)
	}
	var needed []lit
	for _, l := range order {
		i, ok := slices.BinarySearch(c, l)
		if !ok {
			continue
		}
		if len(c) == 1 || ctx.Err() != nil {
			break
		}
		if smaller, ok := e.down(ctx, level, slices.Concat(c[:i], c[i+1:]), needed, effort); ok {
			c = smaller
		} else {
			needed = append(needed, l)
		}
	}
	return c
}

// down looks for a part of c that is fit for learn, and gives up rather than drop
// a needed literal. It overwrites c.
func (e *Engine) down(ctx context.Context, level int, c cube, needed []lit, effort int) (cube, bool) {
	for blocked := 0; e.meetsStart(ctx, c) == sat.Unsat; {
		switch e.step(ctx, level-1, c, true) {
		case sat.Unsat:
			return e.shrink(ctx), true
		case sat.Unknown:
			return nil, false
		}
		tryBlock := blocked < effort && level > 1
		if !tryBlock && slices.ContainsFunc(needed, func(l lit) bool { return !e.oracle.holds(l) && c.has(l) }) {
			break
		}
		// No part of c can do that leaves the predecessor outside, unless that is blocked.
		joined := slices.DeleteFunc(slices.Clone(c), func(l lit) bool { return !e.oracle.holds(l) })
		if tryBlock {
			from, _ := e.liftInto(c)
			if e.meetsStart(ctx, from) == sat.Unsat && e.step(ctx, level-2, from, true) == sat.Unsat {
				e.learn(ctx, level-1, e.shrink(ctx), 0)
				blocked++
				continue
			}
		}
		if len(joined) == len(c) || slices.ContainsFunc(needed, func(l lit) bool { return c.has(l) && !joined.has(l) }) {
			break
		}
		c, blocked = joined, 0
	}
	return nil, false
}
