package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/sat"
)

// cursor says how far a round of pushing has got.
type cursor struct {
	level   int
	waiting []*lemma // of that level, the shortest first
}

// push tries to move one lemma up, or goes on to the next level.
func (e *Engine) push(ctx context.Context) {
	p, f := &e.pushing, &e.frames
	if len(p.waiting) > 0 {
		if m := p.waiting[0]; m.dead || f.stuck(m) || e.pushLemma(ctx, m) {
			p.waiting = p.waiting[1:]
		}
		return
	}
	if p.level > 0 && len(f.levels[p.level]) == 0 {
		e.converge(ctx, p.level)
		return
	}
	if p.level++; p.level == f.top() {
		e.phase = blocking
		return
	}
	p.waiting = slices.Clone(f.levels[p.level])
	sortByLength(p.waiting)
}

// pushLemma moves m up or finds its witness. It reports false if ctx ended first.
func (e *Engine) pushLemma(ctx context.Context, m *lemma) bool {
	switch e.step(ctx, m.level, m.cube, false) {
	case sat.Unknown:
		return false
	case sat.Sat:
		m.witness, m.checked = e.oracle.snapshot(), len(e.frames.log)
	case sat.Unsat:
		from := m.level
		if c := e.shrink(ctx); len(c) < len(m.cube) {
			m.cube, m.signature, from = c, c.signature(), 0
		}
		m.level++
		e.state.reward(m.cube)
		e.frames.insert(m, from)
		e.oracle.add(m)
	}
	return true
}

// converge ends the check: the frame of that level equals the next, so it is inductive.
func (e *Engine) converge(ctx context.Context, level int) {
	f := &e.frames
	inductive := slices.Concat(f.levels[level:]...)
	f.levels = append(f.levels[:level], nil)
	f.count -= len(inductive)
	for _, m := range inductive {
		m.level = forever
		f.insert(m, level)
		e.oracle.add(m)
	}
	e.prove(ctx)
}
