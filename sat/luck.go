package sat

import "slices"

// luckDue reports whether the query has just turned hard.
func (s *solver) luckDue() bool { return s.hard() && !s.query.triedLuck }

// tryLuck decides the cone's variables in the order of their age, from either end, all false or
// all true, and reports whether one of these gave a model. A circuit often has such a plain one,
// as when all inputs rest, and the first conflicts lead the search away from it for good.
func (s *solver) tryLuck() bool {
	base := len(s.query.assumptions)
	s.query.triedLuck = true
	s.order.close()
	s.backtrack(base)
	s.order.recent.vars = append(s.order.recent.vars[:0], s.cone.members...)
	vars := s.order.recent.vars // which the closed queue does not need
	slices.Sort(vars)
	for range 2 {
		for _, negated := range [...]bool{true, false} {
			if s.decideAll(vars, negated) {
				return true
			}
			s.unassign(base)
		}
		slices.Reverse(vars)
	}
	return false
}

// decideAll gives each open variable that sign, or the other if propagation refutes it. It reports
// whether all have a value, and otherwise leaves a level open.
func (s *solver) decideAll(vars []Var, negated bool) bool {
	holds := func(l Lit) bool {
		s.openLevel()
		s.assign(l, noClause)
		return s.propagate() == noClause && !s.query.cancelled
	}
	flips := 0
	for _, v := range vars {
		l := v.Lit().NotIf(negated)
		if s.values[l] != unassigned || holds(l) {
			continue
		}
		s.unassign(s.level() - 1)
		if flips++; flips > mostFlips || !holds(l.Not()) {
			s.openLevel()
			return false
		}
	}
	return true
}

// mostFlips keeps a try as cheap as the conflicts that came before it.
const mostFlips = hardConflicts / 4
