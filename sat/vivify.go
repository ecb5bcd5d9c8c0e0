package sat

import (
	"cmp"
	"slices"
)

// vivifyShare is how many ticks of search pay for one of vivification.
const vivifyShare = 2

// vivify tries once to shorten each good learnt clause, the youngest first. The
// solver must be at level 0, and stays there.
func (s *solver) vivify() {
	u := &s.upkeep
	limit := s.ticks + (s.ticks-u.lastVivify)/vivifyShare
	replaced := u.candidates[:0]
	for i := len(s.learnts) - 1; i >= 0 && s.ticks < limit; i-- {
		c := s.learnts[i]
		m := s.arena.meta(c)
		if m&vivified != 0 || m.glue() > midGlue {
			continue
		}
		if s.propagate() != noClause {
			s.inconsistent = true
		}
		if s.inconsistent || s.query.cancelled {
			break
		}
		m |= vivified
		s.arena.setMeta(c, m)
		if lits, ok := s.shorten(c); ok {
			s.addAtRoot(lits, m.used(min(m.glue(), len(lits)-1)))
			replaced = append(replaced, c)
		}
	}
	for _, c := range replaced {
		s.discard(c)
	}
	u.candidates, u.lastVivify = replaced, s.ticks
	s.flush(0)
}

// shorten returns a proper part of c that follows from the clauses, if
// propagation shows one. The result lives in the solver's scratch space.
func (s *solver) shorten(c clauseRef) ([]Lit, bool) {
	s.scratch = append(s.scratch[:0], s.arena.lits(c)...)
	lits := s.scratch
	if slices.ContainsFunc(lits, func(l Lit) bool { return s.values[l]&(isTrue|outside) != 0 }) {
		return nil, false
	}
	slices.SortFunc(lits, func(a, b Lit) int {
		return cmp.Or(cmp.Compare(s.order.activity[b.Var()], s.order.activity[a.Var()]), cmp.Compare(a, b))
	})
	opposite, ok := s.refute(lits)
	if s.level() > 0 {
		s.unassign(0)
	}
	for i, l := range opposite {
		opposite[i] = l.Not()
	}
	return opposite, ok && len(opposite) < len(lits)
}

// refute makes lits false one by one until that is contradictory, and overwrites
// them with the negations that the contradiction needs.
func (s *solver) refute(lits []Lit) ([]Lit, bool) {
	for _, l := range lits {
		if s.values[l] == isTrue {
			return s.appendDecisions(append(lits[:0], l.Not()), []Lit{l}), true
		}
		if s.values[l] == isFalse {
			continue
		}
		s.openLevel()
		s.assign(l.Not(), noClause)
		if conflict := s.propagate(); conflict != noClause {
			return s.appendDecisions(lits[:0], s.arena.lits(conflict)), true
		}
		if s.query.cancelled {
			break
		}
	}
	return nil, false
}
