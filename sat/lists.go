package sat

import "slices"

// lists is a family of growing lists in one slice, so that millions of them
// cost neither allocations nor work for the garbage collector.
type lists[T any] struct {
	spans []span
	pool  []T
}

// span is the place of one list in the pool.
type span struct{ start, size, room uint32 }

func (ls *lists[T]) addList() { ls.spans = push(ls.spans, span{}) }

// at returns list i. The slice is good until any list of the family grows.
func (ls *lists[T]) at(i uint32) []T {
	sp := ls.spans[i]
	return ls.pool[sp.start : sp.start+sp.size]
}

func (ls *lists[T]) truncate(i uint32, size int) { ls.spans[i].size = uint32(size) }

func (ls *lists[T]) add(i uint32, x T) {
	sp := &ls.spans[i]
	if sp.size == sp.room {
		ls.grow(sp)
	}
	ls.pool[sp.start+sp.size] = x
	sp.size++
}

// grow moves a list to the end of the pool with twice the room. The holes that
// a list leaves behind add up to less than its room.
func (ls *lists[T]) grow(sp *span) {
	start, room := len(ls.pool), max(2*int(sp.room), 2)
	if uint64(start+room) >= 1<<32 {
		panic("sat: too many clauses")
	}
	ls.pool = reserve(ls.pool, room)[:start+room]
	copy(ls.pool[start:], ls.pool[sp.start:sp.start+sp.size])
	sp.start, sp.room = uint32(start), uint32(room)
}

// clear empties every list and keeps its room.
func (ls *lists[T]) clear() {
	for i := range ls.spans {
		ls.spans[i].size = 0
	}
}

// reserve makes room for n more elements. It doubles, where append would copy a
// large slice over and over in steps of a quarter.
func reserve[T any](xs []T, n int) []T {
	if cap(xs)-len(xs) >= n {
		return xs
	}
	return slices.Grow(xs, max(n, len(xs), 64))
}

// push is append with the growth of reserve.
func push[T any](xs []T, x T) []T { return append(reserve(xs, 1), x) }
