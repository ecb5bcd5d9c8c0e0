package sat

import (
	"cmp"
	"math"
	"slices"
)

const (
	reduceInterval = 1000  // least number of conflicts between two reductions
	sweepInterval  = 20000 // least number of ticks between two sweeps
	releaseTicks   = 500   // what a Release counts for towards the next sweep
	minWaste       = 1 << 12
)

// upkeep is the state of clean-up. Each kind runs at level 0, once the search
// has done work in proportion to what it costs.
type upkeep struct {
	lastReduce int64 // in conflicts
	candidates []clauseRef

	released  []Var     // switches whose clauses may still be stored
	oldest    clauseRef // no clause of theirs is older
	lastSweep int64     // in ticks
	free      []Var     // switches that no clause mentions any more

	lastVivify int64 // in ticks

	units       int   // literals fixed since the last compaction
	lastCompact int64 // in ticks

	dirty   []Lit  // literals that may have a watch on a garbage clause
	isDirty []bool // by literal
}

// tidy does the clean-up that is due before a query.
func (s *solver) tidy() {
	if s.sweepDue() {
		s.sweep()
	}
	if s.query.number%parkInterval == 0 {
		s.park()
	}
}

func (s *solver) noteRelease(v Var) {
	u := &s.upkeep
	if len(u.released) == 0 {
		u.oldest = s.arena.end()
	}
	if n := s.cone.nodes[v]; n.defined {
		u.oldest = min(u.oldest, n.since)
	}
	u.released = append(u.released, v)
	u.lastSweep -= releaseTicks
}

func (s *solver) sweepDue() bool {
	u := &s.upkeep
	return len(u.released) > 0 && s.ticks-u.lastSweep >= sweepInterval+2*int64(s.arena.end()-u.oldest)
}

// sweep frees the released switches. A switch occurs only negated, so all that
// was learnt from its definition holds its negation too, and goes with it. Only
// the arena's young end has to be read.
func (s *solver) sweep() {
	s.retract()
	u := &s.upkeep
	for c := u.oldest; c < s.arena.end(); c = s.arena.next(c) {
		if s.arena.meta(c)&garbage == 0 && s.satisfied(c) {
			s.discard(c)
		}
	}
	u.free = append(u.free, u.released...)
	u.released, u.lastSweep = u.released[:0], s.ticks
	// A free variable must not wait on the trail when it is handed out again.
	s.trail = s.trail[:s.head+len(slices.DeleteFunc(s.trail[s.head:], func(l Lit) bool { return s.cone.nodes[l.Var()].released }))]
	s.flush(u.oldest)
}

// recycle returns a free variable, as good as new.
func (s *solver) recycle() (Var, bool) {
	u := &s.upkeep
	for len(u.free) > 0 {
		v := u.free[len(u.free)-1]
		u.free = u.free[:len(u.free)-1]
		if n := &s.cone.nodes[v]; n.holds == 0 && !n.pinned {
			*n = node{}
			s.cone.fanins.truncate(uint32(v), 0)
			s.values[v.Lit()], s.values[v.Lit().Not()] = outside, outside
			s.phases[v], s.order.activity[v] = v.Lit().Not(), 0
			return v, true
		}
	}
	return 0, false
}

func (s *solver) satisfied(c clauseRef) bool {
	return slices.ContainsFunc(s.arena.lits(c), func(l Lit) bool { return s.values[l] == isTrue })
}

// reduceDue lets a hard query keep more clauses, and a stream of easy ones few.
func (s *solver) reduceDue() bool {
	since := s.conflicts - s.upkeep.lastReduce
	return since >= reduceInterval && float64(since) >= 15*math.Sqrt(float64(s.query.conflicts))
}

// reduce deletes the worse three quarters of the learnt clauses that have no
// lives left, and takes a life from the others.
func (s *solver) reduce() {
	s.retract()
	u, a := &s.upkeep, &s.arena
	u.lastReduce = s.conflicts
	u.candidates = u.candidates[:0]
	for _, c := range s.learnts {
		if m := a.meta(c); m.lives() > 0 {
			a.setMeta(c, m.aged())
		} else {
			u.candidates = append(u.candidates, c)
		}
	}
	slices.SortFunc(u.candidates, func(c, d clauseRef) int {
		return cmp.Or(a.meta(c).glue()-a.meta(d).glue(), len(a.lits(c))-len(a.lits(d)), cmp.Compare(d, c))
	})
	for _, c := range u.candidates[len(u.candidates)/4:] {
		s.discard(c)
	}
	s.flush(0)
	if s.query.conflicts >= reduceInterval {
		s.vivify()
	}
}

// discard marks a clause as garbage. Call flush before the next propagation.
func (s *solver) discard(c clauseRef) {
	s.arena.setMeta(c, s.arena.meta(c)|garbage)
	s.arena.waste += int(s.arena.next(c) - c)
	u := &s.upkeep
	for i, l := range s.arena.lits(c) {
		if !u.isDirty[l] && (i < 2 || s.parked.spans[l.Var()].size > 0) {
			u.isDirty[l] = true
			u.dirty = append(u.dirty, l)
		}
	}
}

// flush removes all references to garbage clauses. None is older than from.
func (s *solver) flush(from clauseRef) {
	u := &s.upkeep
	dead := func(c clauseRef) bool { return c >= from && s.arena.meta(c)&garbage != 0 }
	for _, l := range u.dirty {
		u.isDirty[l] = false
		i, v := uint32(l), uint32(l.Var())
		s.watches.truncate(i, len(slices.DeleteFunc(s.watches.at(i), func(w watch) bool { return dead(w.clause()) })))
		s.parked.truncate(v, len(slices.DeleteFunc(s.parked.at(v), func(p parkedWatch) bool { return dead(p.clause()) })))
	}
	u.dirty = u.dirty[:0]
	old, _ := slices.BinarySearch(s.learnts, from)
	s.learnts = s.learnts[:old+len(slices.DeleteFunc(s.learnts[old:], dead))]
	if s.compactDue() {
		s.compact()
	}
}

func (s *solver) compactDue() bool {
	size := len(s.arena.words) + len(s.origins)
	if s.arena.waste > max(size/3, minWaste) {
		return true
	}
	return s.hard() && s.upkeep.units > 0 && s.ticks-s.upkeep.lastCompact > 50*int64(size)
}

// compact rebuilds the arena in place, and all watches, without garbage and
// without what level 0 has settled.
func (s *solver) compact() {
	old := s.arena
	s.arena, s.learnts = arena{words: old.words[:0]}, s.learnts[:0]
	s.watches.clear()
	s.parked.clear()
	for c := clauseRef(0); c < old.end(); {
		lits, m := old.lits(c), old.meta(c)
		c = old.next(c)
		if m&garbage == 0 {
			s.addAtRoot(lits, m)
		}
	}
	for v := range s.cone.nodes {
		s.cone.nodes[v].since = 0
	}
	u := &s.upkeep
	u.oldest, u.units, u.lastCompact = 0, 0, s.ticks
}
