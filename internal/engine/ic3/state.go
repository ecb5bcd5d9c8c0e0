package ic3

import (
	"cmp"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// lit is a value of a latch: twice its place in state.latches, plus one for 0.
type lit uint32

func (l lit) latch() int { return int(l >> 1) }

func (l lit) negated() bool { return l&1 == 1 }

// cube is a conjunction of latch values, sorted unless a comment says otherwise.
type cube []lit

// signature has a bit for each literal, so that most tests of subsumption take one instruction.
func (c cube) signature() uint64 {
	var sig uint64
	for _, l := range c {
		sig |= 1 << (uint32(l) * 0x9E3779B1 >> 26)
	}
	return sig
}

// subsumes reports whether every literal of c is in d.
func (c cube) subsumes(d cube) bool {
	j := 0
	for _, l := range c {
		for j < len(d) && d[j] < l {
			j++
		}
		if j == len(d) || d[j] != l {
			return false
		}
	}
	return true
}

func (c cube) has(l lit) bool {
	_, ok := slices.BinarySearch(c, l)
	return ok
}

// state numbers the latches that queries have met, so that the engine's costs
// follow them and not the whole circuit.
type state struct {
	latches  []netlist.Latch // with Init as this engine's start has it
	activity []float64       // by latch: how often recent lemmas had it
	bump     float64
	places   []uint32 // by variable: 0 if not met; for a latch 1 + its place, else 1
	stack    []netlist.Var
}

// meet numbers the latches that l reads in the same step, and returns l.
func (e *Engine) meet(l netlist.Lit) netlist.Lit {
	s := &e.state
	s.places = extend(s.places, e.n.NumVars())
	s.stack = append(s.stack[:0], l.Var())
	for len(s.stack) > 0 {
		v := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		if s.places[v] != 0 {
			continue
		}
		s.places[v] = 1
		switch e.n.Kind(v) {
		case netlist.KindAnd:
			a, b := e.n.Operands(v)
			s.stack = append(s.stack, a.Var(), b.Var())
		case netlist.KindLatch:
			latch := *e.n.Latch(v.Lit())
			latch.Init = e.start.value(&latch)
			s.latches, s.activity = append(s.latches, latch), append(s.activity, 0)
			s.places[v] = uint32(len(s.latches))
			s.stack = append(s.stack, latch.Init.Var())
		}
	}
	return l
}

// now returns the circuit's literal for l.
func (s *state) now(l lit) netlist.Lit { return s.latches[l.latch()].Lit.NotIf(l.negated()) }

// next returns the circuit's literal for "l holds in the next step".
func (s *state) next(l lit) netlist.Lit { return s.latches[l.latch()].Next.NotIf(l.negated()) }

// excludesStart reports whether l contradicts a constant first value.
func (s *state) excludesStart(l lit) bool {
	return s.latches[l.latch()].Init == netlist.False.NotIf(l.negated())
}

// reward raises the activity of the latches of a lemma that is new or has moved up.
func (s *state) reward(c cube) {
	const decay, limit = 0.99, 1e100
	if s.bump = max(s.bump, 1) / decay; s.bump > limit {
		for i := range s.activity {
			s.activity[i] /= limit
		}
		s.bump /= limit
	}
	for _, l := range c {
		s.activity[l.latch()] += s.bump
	}
}

// byActivity sorts lits with the most active first.
func (s *state) byActivity(lits []lit) {
	slices.SortFunc(lits, func(a, b lit) int {
		if order := cmp.Compare(s.activity[b.latch()], s.activity[a.latch()]); order != 0 {
			return order
		}
		return s.compare(a, b)
	})
}

// compare orders literals as the circuit orders their latches. Monitors and counters
// are added to a design, so they come last, and lemmas do without them where they can.
func (s *state) compare(a, b lit) int {
	return int(s.latches[a.latch()].Lit) - int(s.latches[b.latch()].Lit)
}

// extend returns xs with zeros added up to that length.
func extend[T any](xs []T, length int) []T {
	if len(xs) >= length {
		return xs
	}
	return append(xs, make([]T, length-len(xs))...)
}
