package sat

import (
	"context"
	"math"
	"slices"
)

// query is the state of one call of Solve.
type query struct {
	ctx       context.Context // nil between queries
	cancelled bool
	nextPoll  int64 // the ticks at which to look at ctx again
	number    int64
	conflicts int64
	triedLuck bool // under these assumptions

	// assumptions[i] is decided at level i+1, which is empty if it was already
	// true. Each holds its variable in the cone until the next query.
	assumptions []Lit
	failed      []Lit
	isFailed    []bool // by literal
}

// pollInterval is the number of ticks between two looks at the context.
const pollInterval = 1 << 14

// Solve implements [Solver].
func (s *solver) Solve(ctx context.Context, budget Budget, assumptions ...Lit) Status {
	q := &s.query
	for _, l := range q.failed {
		q.isFailed[l] = false
	}
	q.failed = q.failed[:0]
	if ctx.Err() != nil {
		return Unknown
	}
	if s.inconsistent {
		return Unsat
	}
	q.ctx, q.cancelled, q.nextPoll = ctx, false, s.ticks+pollInterval
	q.number++
	q.conflicts, q.triedLuck = 0, q.triedLuck && slices.Equal(q.assumptions, assumptions)
	s.assume(assumptions)
	s.tidy()
	if budget == Unlimited {
		budget = math.MaxInt64
	}
	status := s.search(int64(budget))
	s.order.close()
	q.ctx = nil
	if status == Unknown {
		s.retract()
	}
	return status
}

// assume moves the cone to the new assumptions, and keeps the levels of those
// that the last query also began with.
func (s *solver) assume(assumptions []Lit) {
	old := s.query.assumptions
	shared := 0
	for shared < min(len(old), len(assumptions)) && old[shared] == assumptions[shared] {
		shared++
	}
	s.backtrack(shared)
	for _, l := range assumptions[shared:] {
		s.hold(l.Var())
	}
	for _, l := range old[shared:] {
		s.drop(l.Var())
	}
	s.query.assumptions = append(s.query.assumptions[:shared], assumptions[shared:]...)
}

// poll reports whether the query is cancelled.
func (s *solver) poll() bool {
	q := &s.query
	if q.cancelled = q.ctx.Err() != nil; !q.cancelled {
		q.nextPoll = s.ticks + pollInterval
	}
	return q.cancelled
}

// search is the main loop. It allows that many conflicts.
func (s *solver) search(budget int64) Status {
	q := &s.query
	for !s.inconsistent {
		conflict := s.propagate()
		switch {
		case conflict != noClause:
			s.resolve(conflict)
		case q.cancelled || q.conflicts > budget:
			return Unknown
		case s.reduceDue():
			s.reduce()
		case s.level() < len(q.assumptions):
			if !s.decideAssumption() {
				return Unsat
			}
		case s.luckDue():
			if s.tryLuck() {
				return Sat
			}
		case s.restartDue():
			s.restart()
		case !s.decide():
			return Sat
		}
	}
	return Unsat
}

// resolve learns a clause from a conflict and jumps back to where it asserts.
func (s *solver) resolve(conflict clauseRef) {
	if s.level() == 0 {
		s.inconsistent = true
		return
	}
	s.conflicts++
	s.query.conflicts++
	lits, glue, level := s.analyze(conflict)
	s.noteConflict(glue)
	s.backtrack(level)
	reason := noClause
	if len(lits) > 1 {
		reason = s.store(lits, learnt.used(glue))
	}
	s.assign(lits[0], reason)
	s.order.decay()
}

// decideAssumption opens the level of the next assumption, or explains why that
// is false and reports false.
func (s *solver) decideAssumption() bool {
	l := s.query.assumptions[s.level()]
	if s.values[l] == isFalse {
		s.explainFailure(l)
		return false
	}
	s.openLevel()
	if s.values[l] != isTrue {
		s.assign(l, noClause)
	}
	return true
}

// decide assigns one more variable of the cone, or reports that none is left.
func (s *solver) decide() bool {
	v, ok := s.nextVar()
	if ok {
		s.openLevel()
		s.assign(s.phase(v), noClause)
	}
	return ok
}
