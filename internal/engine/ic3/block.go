package ic3

import (
	"cmp"
	"container/heap"
	"context"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// obligation is a cube that leads to bad, and must be excluded from a frame. With
// its inputs, each of its states meets the constraints and steps into the cube of
// the successor, or is bad if there is none.
type obligation struct {
	cube      cube
	inputs    []netlist.Lit
	successor *obligation
	level     int
	depth     int // steps to bad
	number    int // in the order of queuing
	tries     int // queries for a predecessor
}

// queue is a heap of obligations: the lowest level first, then the deepest, then the newest.
type queue struct {
	items []*obligation
	added int
}

func (q *queue) Len() int { return len(q.items) }

func (q *queue) Less(i, j int) bool {
	a, b := q.items[i], q.items[j]
	return cmp.Or(a.level-b.level, b.depth-a.depth, b.number-a.number) < 0
}

func (q *queue) Swap(i, j int) { q.items[i], q.items[j] = q.items[j], q.items[i] }

func (q *queue) Push(x any) {
	if o, ok := x.(*obligation); ok {
		q.added++
		o.number = q.added
		q.items = append(q.items, o)
	}
}

func (q *queue) Pop() any {
	o := q.items[len(q.items)-1]
	q.items = q.items[:len(q.items)-1]
	return o
}

// postpone moves the first obligation, which is met up to level, to the frame above.
// That finds long traces early, but is not needed, so it yields to the limit on memory.
func (q *queue) postpone(level int) {
	const maxLiterals = 1 << 23
	if o := q.items[0]; level == forever || (len(o.cube)+len(o.inputs))*len(q.items) > maxLiterals {
		heap.Pop(q)
		return
	}
	q.items[0].level = level + 1
	heap.Fix(q, 0)
}

// block works on the first obligation, or finds a new one, or opens a new frame.
func (e *Engine) block(ctx context.Context) {
	top := e.frames.top()
	if e.queue.Len() > 0 && e.queue.items[0].level <= top {
		e.discharge(ctx, e.queue.items[0])
		return
	}
	switch e.findBad(ctx, top) {
	case sat.Sat:
		heap.Push(&e.queue, e.predecessor(nil, top))
	case sat.Unsat:
		e.frames.grow()
		e.phase, e.pushing = pushing, cursor{}
	}
}

func (e *Engine) discharge(ctx context.Context, o *obligation) {
	switch e.meetsStart(ctx, o.cube) {
	case sat.Sat:
		e.refute(ctx, o)
		return
	case sat.Unknown:
		return
	}
	if level, ok := e.frames.excludes(o.level, o.cube); ok {
		e.queue.postpone(level)
		return
	}
	o.tries++
	switch e.step(ctx, o.level-1, o.cube, true) {
	case sat.Sat:
		heap.Push(&e.queue, e.predecessor(o, o.level-1))
	case sat.Unsat:
		e.queue.postpone(e.learn(ctx, o.level, e.shrink(ctx), o.effort()))
	}
}
