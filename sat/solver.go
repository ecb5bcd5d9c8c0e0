package sat

import "slices"

// value is the state of a literal. The states are bits, so that propagation can
// ask "true or outside?" in one test.
type value uint8

const (
	unassigned value = 0
	isTrue     value = 1
	isFalse    value = 2
	outside    value = 4 // unassigned, and not in the cone
)

// origin says when and why a variable got its value.
type origin struct {
	level  uint32
	reason clauseRef // noClause for a decision; not to be read at level 0
}

// solver is the embedded solver.
type solver struct {
	arena   arena
	learnts []clauseRef
	watches lists[watch] // by literal: the clauses to visit when it turns false
	parked  lists[parkedWatch]

	values  []value  // by literal
	origins []origin // by variable
	phases  []Lit    // by variable: its literal that was true last
	trail   []Lit    // true literals in order; level 0 is dropped once propagated
	levels  []int    // where each decision level starts on the trail
	head    int      // trail[head:] is still to be propagated

	inconsistent bool  // the clauses are unsatisfiable without assumptions
	ticks        int64 // work done so far: about one for each watch visited
	conflicts    int64

	cone     cone
	order    order
	query    query
	analysis analysis
	pace     pace
	upkeep   upkeep

	scratch []Lit
}

// New returns an empty embedded solver. It also implements [Structured].
func New() Solver {
	s, ok := spares.Get().(*solver)
	if !ok {
		s = &solver{}
	}
	s.order.increment = 1
	return s
}

// NewVar implements [Solver].
func (s *solver) NewVar() Var {
	if v, ok := s.recycle(); ok {
		return v
	}
	v := Var(len(s.origins))
	s.values = push(push(s.values, outside), outside)
	s.origins = push(s.origins, origin{})
	s.phases = push(s.phases, v.Lit().Not())
	s.watches.addList()
	s.watches.addList()
	s.parked.addList()
	s.cone.addVar()
	s.order.addVar()
	s.analysis.marks = push(s.analysis.marks, unmarked)
	s.query.isFailed = push(push(s.query.isFailed, false), false)
	s.upkeep.isDirty = push(push(s.upkeep.isDirty, false), false)
	return v
}

// AddClause implements [Solver].
func (s *solver) AddClause(lits ...Lit) {
	s.retract()
	for _, l := range lits {
		s.holdForGood(l.Var())
	}
	if lits, ok := s.normalise(lits); ok {
		s.addAtRoot(lits, 0)
	}
}

// Define implements [Structured].
func (s *solver) Define(v Var, lits ...Lit) {
	s.retract()
	n := &s.cone.nodes[v]
	if !n.defined {
		n.defined, n.since = true, s.arena.end()
	}
	// The cone follows the clause as given, even if it is not worth storing.
	for _, l := range lits {
		if l != v.Lit().Not() {
			s.cone.nodes[l.Var()].pinned = true
		}
		if l.Var() != v {
			s.addFanin(v, l.Var())
		}
	}
	lits, ok := s.normalise(lits)
	if !ok {
		return
	}
	// Watched, v shields the clause while it is released or outside the cone.
	if i := slices.IndexFunc(lits, func(l Lit) bool { return l.Var() == v }); i > 0 {
		lits[0], lits[i] = lits[i], lits[0]
	}
	s.addAtRoot(lits, 0)
}

// Release implements [Structured].
func (s *solver) Release(v Var) {
	n := &s.cone.nodes[v]
	if n.pinned {
		s.AddClause(v.Lit().Not())
		return
	}
	if n.released {
		return
	}
	n.released = true
	s.retract()
	s.addUnit(v.Lit().Not())
	s.noteRelease(v)
}

// Value implements [Solver]. A variable without a value reads as false.
func (s *solver) Value(l Lit) bool {
	return (s.values[l.Var().Lit()] == isTrue) != l.Negated()
}

// Failed implements [Solver].
func (s *solver) Failed(l Lit) bool { return s.query.isFailed[l] }

// Close implements [Solver].
func (s *solver) Close() {
	if len(s.origins) > 0 && cap(s.arena.words) <= maxSpareWords {
		spare := s.emptied()
		spares.Put(&spare)
	}
	*s = solver{}
}

// normalise returns a copy of lits without repeats, youngest variable first, or
// false for a tautology. The next call overwrites the copy.
func (s *solver) normalise(lits []Lit) ([]Lit, bool) {
	s.scratch = append(s.scratch[:0], lits...)
	slices.Sort(s.scratch)
	lits = slices.Compact(s.scratch)
	for i := 1; i < len(lits); i++ {
		if lits[i] == lits[i-1].Not() {
			return nil, false
		}
	}
	slices.Reverse(lits)
	return lits, true
}

// addAtRoot simplifies lits in place by the values of level 0, where the solver
// must be, and adds what is left.
func (s *solver) addAtRoot(lits []Lit, m meta) {
	kept := lits[:0]
	for _, l := range lits {
		if s.values[l] == isTrue {
			return
		}
		if s.values[l] != isFalse {
			kept = append(kept, l)
		}
	}
	switch len(kept) {
	case 0:
		s.inconsistent = true
	case 1:
		s.addUnit(kept[0])
	default:
		s.store(kept, m)
	}
}

// addUnit makes l true at level 0, where the solver must be.
func (s *solver) addUnit(l Lit) {
	if s.values[l] == isFalse {
		s.inconsistent = true
	} else if s.values[l] != isTrue {
		s.assign(l, noClause)
	}
}

// store adds a clause of two or more literals and watches the first two.
func (s *solver) store(lits []Lit, m meta) clauseRef {
	c := s.arena.add(lits, m)
	if m&learnt != 0 {
		s.learnts = append(s.learnts, c)
	}
	s.attach(c)
	return c
}
