package sat

// watch is an entry in a literal's list of clauses.
type watch struct {
	// blocker is another literal of the clause. While it is true or outside the
	// cone the clause need not be read.
	blocker Lit
	// tagged is twice the clause's offset, plus one for a binary clause, which
	// propagation never reads.
	tagged uint32
}

func (w watch) clause() clauseRef { return clauseRef(w.tagged >> 1) }

func (w watch) binary() bool { return w.tagged&1 != 0 }

// parkedWatch is a watch taken from the list of owner, and kept with the
// variable of its blocker until that enters the cone.
type parkedWatch struct {
	watch
	owner Lit
}

const (
	parkInterval = 32 // queries between two rounds of parking
	parkLength   = 24 // a shorter list is cheaper to scan than to park and wake
)

func (s *solver) attach(c clauseRef) {
	lits := s.arena.lits(c)
	tagged := uint32(c) << 1
	if len(lits) == 2 {
		tagged++
	}
	s.watches.add(uint32(lits[0]), watch{lits[1], tagged})
	s.watches.add(uint32(lits[1]), watch{lits[0], tagged})
}

// park thins the cone's long watch lists, so that a variable that feeds many
// gates outside the cone does not pay for them. A clause with a variable outside
// the cone is learnt or defines a variable outside it, so no query needs it.
func (s *solver) park() {
	for _, v := range s.cone.members {
		for _, l := range [...]Lit{v.Lit(), v.Lit().Not()} {
			if s.watches.spans[l].size >= parkLength {
				s.parkList(l)
			}
		}
	}
}

func (s *solver) parkList(l Lit) {
	ws := s.watches.at(uint32(l))
	kept := ws[:0]
	for _, w := range ws {
		if s.values[w.blocker] == outside {
			s.parked.add(uint32(w.blocker.Var()), parkedWatch{w, l})
		} else {
			kept = append(kept, w)
		}
	}
	s.watches.truncate(uint32(l), len(kept))
}

// wake returns the watches parked with v. The solver must be at level 0.
func (s *solver) wake(v Var) {
	for _, p := range s.parked.at(uint32(v)) {
		s.watches.add(uint32(p.owner), p.watch)
		if s.values[p.owner] == isFalse {
			// The watch missed this assignment: propagate it again.
			s.trail = append(s.trail, p.owner.Not())
		}
	}
	s.parked.truncate(uint32(v), 0)
}
