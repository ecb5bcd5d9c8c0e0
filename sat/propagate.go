package sat

func (s *solver) level() int { return len(s.levels) }

func (s *solver) openLevel() { s.levels = append(s.levels, len(s.trail)) }

func (s *solver) assign(l Lit, reason clauseRef) {
	s.values[l], s.values[l.Not()] = isTrue, isFalse
	s.origins[l.Var()] = origin{uint32(len(s.levels)), reason}
	s.trail = append(s.trail, l)
}

// backtrack undoes all levels above the given one, and saves their phases.
func (s *solver) backtrack(level int) {
	if s.level() <= level {
		return
	}
	undone := s.trail[s.levels[level]:]
	phases := s.phases
	for _, l := range undone {
		phases[l.Var()] = l
	}
	s.requeue(undone)
	s.unassign(level)
}

// unassign undoes all levels above the given one, of which there must be some,
// and leaves phases and the decision queue alone.
func (s *solver) unassign(level int) {
	s.head = s.levels[level]
	values := s.values
	for _, l := range s.trail[s.head:] {
		values[l], values[l.Not()] = unassigned, unassigned
	}
	s.trail, s.levels = s.trail[:s.head], s.levels[:level]
}

// retract gives up the trail that the last query left in place.
func (s *solver) retract() {
	if len(s.levels) > 0 {
		s.backtrack(0)
	}
}

// propagate assigns all implied literals, or returns a clause that is false.
// Above level 0 it assigns only variables of the cone. If the query is cancelled
// it may return noClause with work left over.
func (s *solver) propagate() clauseRef {
	skip := isTrue | outside
	if s.level() == 0 {
		skip = isTrue
	}
	for s.head < len(s.trail) {
		if s.ticks >= s.query.nextPoll && s.poll() {
			return noClause
		}
		l := s.trail[s.head].Not()
		s.head++
		if conflict := s.visit(l, skip); conflict != noClause {
			return conflict
		}
	}
	if s.level() == 0 {
		s.upkeep.units += len(s.trail)
		s.trail, s.head = s.trail[:0], 0
	}
	return noClause
}

// visit goes through the clauses that watch l, which has turned false, but for
// those with a literal whose value is among skip. It is the solver's inner loop,
// and in one piece for that reason. Most watches stay, so one that leaves is
// overwritten by the last, and the others are not written at all.
func (s *solver) visit(l Lit, skip value) clauseRef {
	values := s.values
	own := &s.watches.spans[l]
	s.ticks += int64(own.size) + 1
	for i, end := own.start, own.start+own.size; i < end; i++ {
		w := &s.watches.pool[i]
		other := w.blocker
		state := values[other]
		if state&skip != 0 {
			continue
		}
		c := w.clause()
		if !w.binary() {
			clause := s.arena.words[c:]
			other = clause[headerSize+1] ^ clause[headerSize] ^ l
			w.blocker = other
			if state = values[other]; state&skip != 0 {
				continue
			}
			lits := clause[headerSize : headerSize+clause[sizeWord]]
			if k := findWatch(values, lits, int(clause[resumeWord])); k != 0 {
				next, moved := lits[k], *w
				clause[resumeWord] = Lit(k)
				lits[0], lits[1], lits[k] = other, next, l
				i, end = i-1, end-1
				*w = s.watches.pool[end]
				own.size--
				sp := &s.watches.spans[next]
				if sp.size == sp.room {
					s.watches.grow(sp)
				}
				s.watches.pool[sp.start+sp.size] = moved
				sp.size++
				continue
			}
		}
		if state == isFalse {
			return c
		}
		s.assign(other, c)
	}
	return noClause
}

// findWatch returns the index of an unwatched literal that is not false, or 0.
// It goes round from where the last search ended, so that long clauses do not
// cost quadratic time.
func findWatch(values []value, lits []Lit, resume int) int {
	for k := resume; k < len(lits); k++ {
		if values[lits[k]] != isFalse {
			return k
		}
	}
	for k := 2; k < resume; k++ {
		if values[lits[k]] != isFalse {
			return k
		}
	}
	return 0
}
