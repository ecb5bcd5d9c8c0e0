package sat

const (
	hardConflicts = 50   // a query with that many conflicts is hard
	firstMode     = 1000 // conflicts of the first focused mode
	stableUnit    = 512  // conflicts for each unit of the Luby sequence
	restartMargin = 1.1  // how much worse than usual recent glue must be
	fastWindow    = 32
	slowWindow    = 8192
)

// pace decides when a hard query restarts. It alternates between a focused mode,
// which restarts as soon as the learnt clauses get worse and is good at proofs,
// and a stable mode, which seldom restarts, steers towards the longest trail
// that had no conflict, and is good at models. Times count a query's conflicts.
type pace struct {
	stable      bool
	round       int64 // pairs of modes begun
	nextMode    int64
	lastRestart int64
	fast, slow  float64 // moving averages of glue
	samples     float64
	lubyU       int64 // Knuth's reluctant doubling
	lubyV       int64
	target      []Lit // by variable: its literal on the longest trail
	targetSize  int
}

func (s *solver) hard() bool { return s.query.conflicts >= hardConflicts }

// noteConflict takes in a conflict before the solver jumps back from it.
func (s *solver) noteConflict(glue int) {
	p := &s.pace
	if s.query.conflicts == 1 {
		*p = pace{round: 1, nextMode: firstMode, target: p.target}
	}
	if s.query.conflicts == hardConflicts {
		s.order.close()
	}
	p.samples++
	p.fast += (float64(glue) - p.fast) / min(p.samples, fastWindow)
	p.slow += (float64(glue) - p.slow) / min(p.samples, slowWindow)
	if sound := s.trail[:s.levels[s.level()-1]]; p.stable && len(sound) > p.targetSize {
		p.targetSize = len(sound)
		for _, l := range sound {
			p.target[l.Var()] = l
		}
	}
}

// phase returns the literal of v to decide.
func (s *solver) phase(v Var) Lit {
	if s.pace.stable && s.hard() {
		return s.pace.target[v]
	}
	return s.phases[v]
}

func (s *solver) restartDue() bool {
	if !s.hard() {
		return false
	}
	p := &s.pace
	since := s.query.conflicts - p.lastRestart
	switch {
	case s.query.conflicts >= p.nextMode:
		return true
	case p.stable:
		return since >= p.lubyV*stableUnit
	default:
		return since >= 2 && p.fast > restartMargin*p.slow
	}
}

func (s *solver) restart() {
	p := &s.pace
	p.lastRestart = s.query.conflicts
	if s.query.conflicts >= p.nextMode {
		s.backtrack(len(s.query.assumptions))
		s.switchMode()
		return
	}
	s.backtrack(s.reusableLevel())
	if !p.stable {
		return
	}
	p.targetSize = 0
	if p.lubyU&-p.lubyU == p.lubyV {
		p.lubyU, p.lubyV = p.lubyU+1, 1
	} else {
		p.lubyV *= 2
	}
}

// reusableLevel returns the level up to which a restart would only make the same
// decisions again.
func (s *solver) reusableLevel() int {
	o := &s.order
	level := len(s.query.assumptions)
	if o.kind == recentQueue {
		v, ok := o.recent.next(s.values)
		for ok && level < s.level() && o.recent.place[s.trail[s.levels[level]].Var()] > o.recent.place[v] {
			level++
		}
		return level
	}
	for len(o.heap) > 0 && s.values[o.heap[0].Lit()] != unassigned {
		o.popHeap()
	}
	if len(o.heap) == 0 {
		return level
	}
	limit := o.activity[o.heap[0]]
	for level < s.level() && o.activity[s.trail[s.levels[level]].Var()] > limit {
		level++
	}
	return level
}

func (s *solver) switchMode() {
	p := &s.pace
	s.order.close()
	if p.stable = !p.stable; p.stable {
		p.lubyU, p.lubyV, p.targetSize = 1, 1, 0
		p.target = reserve(p.target[:0], len(s.phases))[:len(s.phases)]
		for _, v := range s.cone.members {
			p.target[v] = s.phases[v]
		}
	} else {
		p.round++
	}
	p.nextMode = s.query.conflicts + firstMode*p.round*p.round
}
