package sat

// mark is a variable's state during conflict analysis.
type mark uint8

const (
	unmarked  mark = iota
	seen           // in the learnt clause, or resolved away
	redundant      // implied by the learnt clause's other literals
	needed         // known not to be
)

// analysis is the scratch space of conflict analysis. Between uses no variable
// is marked.
type analysis struct {
	marks  []mark // by variable
	marked []Var
	lits   []Lit
	stack  []frame
	stamps []uint64 // by level: equal to stamp if the last glue count met it
	stamp  uint64
}

// frame is a variable whose reason is being examined, and how far that has got.
type frame struct {
	v    Var
	next uint32
}

func (a *analysis) set(v Var, m mark) {
	a.marks[v] = m
	a.marked = append(a.marked, v)
}

func (a *analysis) clear() {
	for _, v := range a.marked {
		a.marks[v] = unmarked
	}
	a.marked = a.marked[:0]
}

// analyze derives the clause of the first unique implication point. At the
// returned level lits[0] is implied, and lits[1] is the last to have turned
// false. The next call overwrites lits.
func (s *solver) analyze(conflict clauseRef) (lits []Lit, glue, level int) {
	a := &s.analysis
	s.firstUIP(conflict)
	for _, v := range a.marked {
		s.order.bump(v)
	}
	if s.order.kind == recentQueue {
		s.order.recent.promote(a.marked, len(s.cone.members))
	}
	s.minimise()
	a.clear()
	lits = a.lits
	for i := 1; i < len(lits); i++ {
		if at := int(s.origins[lits[i].Var()].level); at > level {
			level = at
			lits[1], lits[i] = lits[i], lits[1]
		}
	}
	return lits, s.glue(lits) - 1, level
}

// firstUIP resolves the conflict with reasons until one literal of the current
// level is left.
func (s *solver) firstUIP(c clauseRef) {
	a := &s.analysis
	a.lits = append(a.lits[:0], 0)
	level, open, i := uint32(s.level()), 0, len(s.trail)
	for {
		s.touch(c)
		for _, l := range s.arena.lits(c) {
			v := l.Var()
			if a.marks[v] != unmarked || s.origins[v].level == 0 {
				continue
			}
			a.set(v, seen)
			if s.origins[v].level == level {
				open++
			} else {
				a.lits = append(a.lits, l)
			}
		}
		i--
		for a.marks[s.trail[i].Var()] == unmarked {
			i--
		}
		if open--; open == 0 {
			a.lits[0] = s.trail[i].Not()
			return
		}
		c = s.origins[s.trail[i].Var()].reason
	}
}

// touch renews the lives of a learnt clause that took part in a conflict, and
// lowers its glue if that has fallen.
func (s *solver) touch(c clauseRef) {
	m := s.arena.meta(c)
	if m&learnt == 0 {
		return
	}
	glue := m.glue()
	if glue > coreGlue {
		glue = min(glue, s.glue(s.arena.lits(c)))
	}
	s.arena.setMeta(c, m.used(glue))
}

// glue counts and stamps the levels of lits, which are all assigned.
func (s *solver) glue(lits []Lit) int {
	a := &s.analysis
	for len(a.stamps) <= s.level() {
		a.stamps = append(a.stamps, 0)
	}
	a.stamp++
	count := 0
	for _, l := range lits {
		if level := s.origins[l.Var()].level; a.stamps[level] != a.stamp {
			a.stamps[level] = a.stamp
			count++
		}
	}
	return count
}

// minimise drops the literals of the learnt clause that the others imply.
func (s *solver) minimise() {
	a := &s.analysis
	s.glue(a.lits)
	kept := a.lits[:1]
	for _, l := range a.lits[1:] {
		if s.origins[l.Var()].reason == noClause || !s.isRedundant(l.Var()) {
			kept = append(kept, l)
		}
	}
	a.lits = kept
}

// isRedundant reports whether every path back from the reason of v ends in the
// learnt clause. A path into a level that the clause lacks cannot.
func (s *solver) isRedundant(v Var) bool {
	a := &s.analysis
	a.stack = append(a.stack[:0], frame{v: v})
	for {
		top := &a.stack[len(a.stack)-1]
		u, found := s.nextOpen(top)
		if !found {
			if len(a.stack) == 1 {
				return true
			}
			a.set(top.v, redundant)
			a.stack = a.stack[:len(a.stack)-1]
			continue
		}
		if o := s.origins[u]; a.marks[u] == needed || o.reason == noClause || a.stamps[o.level] != a.stamp {
			for _, f := range a.stack[1:] {
				a.set(f.v, needed)
			}
			return false
		}
		a.stack = append(a.stack, frame{v: u})
	}
}

// nextOpen advances f to the next variable of its reason that is not known to
// follow from the learnt clause.
func (s *solver) nextOpen(f *frame) (Var, bool) {
	marks := s.analysis.marks
	for i, l := range s.arena.lits(s.origins[f.v].reason)[f.next:] {
		u := l.Var()
		if m := marks[u]; m != seen && m != redundant && u != f.v && s.origins[u].level != 0 {
			f.next += uint32(i) + 1
			return u, true
		}
	}
	return 0, false
}

// explainFailure records the false assumption l and those that made it false.
func (s *solver) explainFailure(l Lit) {
	q := &s.query
	q.failed = s.appendDecisions(append(q.failed, l), []Lit{l})
	for _, f := range q.failed {
		q.isFailed[f] = true
	}
}

// appendDecisions appends the decisions that the values of lits follow from.
func (s *solver) appendDecisions(decisions, lits []Lit) []Lit {
	a := &s.analysis
	s.markAboveRoot(lits)
	for i := 0; i < len(a.marked); i++ { //nolint:intrange // The list grows meanwhile.
		v := a.marked[i]
		if reason := s.origins[v].reason; reason != noClause {
			s.markAboveRoot(s.arena.lits(reason))
		} else {
			decisions = append(decisions, v.Lit().NotIf(s.values[v.Lit()] == isFalse))
		}
	}
	a.clear()
	return decisions
}

func (s *solver) markAboveRoot(lits []Lit) {
	a := &s.analysis
	for _, l := range lits {
		if v := l.Var(); a.marks[v] == unmarked && s.origins[v].level != 0 {
			a.set(v, seen)
		}
	}
}
