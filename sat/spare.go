package sat

import "sync"

// spares holds the memory of closed solvers. For a small proof, fresh pages from the
// operating system cost as much as the solving.
var spares sync.Pool

// maxSpareWords is the size of the largest arena that is kept.
const maxSpareWords = 1 << 18

// emptied returns a solver that differs from the zero one in capacity alone.
func (s *solver) emptied() (e solver) {
	e.arena.words = s.arena.words[:0]
	e.watches, e.parked = s.watches.emptied(), s.parked.emptied()
	e.values, e.origins, e.phases, e.trail = s.values[:0], s.origins[:0], s.phases[:0], s.trail[:0]
	e.cone = cone{nodes: s.cone.nodes[:0], fanins: s.cone.fanins.emptied(), members: s.cone.members[:0]}
	e.order.activity, e.order.place = s.order.activity[:0], s.order.place[:0]
	for i, bucket := range s.order.buckets {
		e.order.buckets[i] = bucket[:0]
	}
	return e
}

func (ls *lists[T]) emptied() lists[T] { return lists[T]{ls.spans[:0], ls.pool[:0]} }
