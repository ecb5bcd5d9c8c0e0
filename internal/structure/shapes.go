package structure

import (
	"cmp"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

const (
	// minShared is the number of latches that a signal must steer to be a control.
	minShared = 3
	// maxState is the width of the widest state register.
	maxState = 5
	// copyRounds bounds the steps from a word to copies of its copies.
	copyRounds = 3
)

// shapes finds words from how data moves between latches. The logic that feeds one
// latch alone is that latch's own; what it reads is either data or a control.
type shapes struct {
	*grouping
	// controls has, by position, a hash of each latch's controls. The bits of a word
	// have the same.
	controls []uint64
	moves    []move
}

// move says that the latch to has the latch from as data.
type move struct{ from, to netlist.Var }

// findShapes claims copies and limits of known words, shift registers and state registers.
func (g *grouping) findShapes() {
	s := &shapes{grouping: g, controls: make([]uint64, len(g.Latches))}
	s.readMoves()
	s.findCopies()
	if known := len(s.words); s.findShifts() > known {
		s.findCopies()
	}
	s.findStates()
}

func (s *shapes) control(v netlist.Var) uint64 { return s.controls[s.Position(v)] }

func (s *shapes) readMoves() {
	var reads []move // from is any variable
	steers := make([]int32, s.NumVars())
	seenBy := make([]netlist.Var, s.NumVars())
	var stack []netlist.Var
	for i, latch := range s.Latches {
		to := latch.Lit.Var()
		for stack = append(stack, latch.Next.Var()); len(stack) > 0; {
			v := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; s.state[v] != netlist.False {
				v = s.state[v].Var()
			}
			if v == to || seenBy[v] == to {
				continue
			}
			if seenBy[v] = to; s.isGate(v) && s.sinks[v] == int32(i) {
				a, b := s.Operands(v)
				stack = append(stack, a.Var(), b.Var())
			} else {
				reads = append(reads, move{v, to})
				steers[v]++
			}
		}
	}
	for _, m := range reads {
		isLatch := s.Kind(m.from) == netlist.KindLatch
		if isLatch && steers[m.from] <= minShared {
			s.moves = append(s.moves, m)
		} else if steers[m.from] >= minShared {
			h := uint64(m.from) * 0x9e3779b97f4a7c15
			s.controls[s.Position(m.to)] += h ^ h>>29
		}
	}
}

// place is a bit of a word.
type place struct{ word, bit int32 }

// relation is how a loose latch touches a word.
type relation uint8

const (
	isCompared relation = iota
	isSource
	isTarget
)

// touch is a loose latch beside a bit of a word.
type touch struct {
	place
	relation relation
	control  uint64
	latch    netlist.Var
}

func compareGroups(a, b touch) int {
	return cmp.Or(cmp.Compare(a.word, b.word), cmp.Compare(a.relation, b.relation), cmp.Compare(a.control, b.control))
}

// findCopies claims latches that have the same controls and that, one to a bit,
// are compared with a word or copied to or from it.
func (s *shapes) findCopies() {
	for round, done := 0, 0; round < copyRounds && done < len(s.words); round++ {
		touches := s.touches(done)
		done = len(s.words)
		slices.SortFunc(touches, func(a, b touch) int {
			return cmp.Or(compareGroups(a, b), cmp.Compare(a.bit, b.bit), cmp.Compare(a.latch, b.latch))
		})
		for touches = slices.Compact(touches); len(touches) > 0; {
			size := 1
			for size < len(touches) && compareGroups(touches[0], touches[size]) == 0 {
				size++
			}
			s.claimCopy(touches[:size])
			touches = touches[size:]
		}
	}
}

// touches lists what touches the words from the index first on.
func (s *shapes) touches(first int) []touch {
	// A gate on one word has the place of the highest bit that it reads.
	places := slices.Repeat([]place{{word: none}}, s.NumVars())
	for w := first; w < len(s.words); w++ {
		for i, l := range s.words[w] {
			places[l.Var()] = place{int32(w), int32(i)}
		}
	}
	var touches []touch
	note := func(at place, r relation, v netlist.Var) {
		if v = s.state[v].Var(); at.word != none && v != 0 && s.isLoose(v) {
			touches = append(touches, touch{at, r, s.control(v), v})
		}
	}
	for v := range netlist.Var(s.NumVars()) {
		if !s.isGate(v) {
			places[v] = places[s.state[v].Var()]
			continue
		}
		a, b := s.Operands(v)
		x, y := places[a.Var()], places[b.Var()]
		if x.word == y.word {
			places[v] = place{x.word, max(x.bit, y.bit)}
		}
		note(x, isCompared, b.Var())
		note(y, isCompared, a.Var())
	}
	for _, m := range s.moves {
		note(places[m.to], isSource, m.from)
		note(places[m.from], isTarget, m.to)
	}
	return touches
}

// claimCopy claims the latches of a group that pair off with bits, if enough do.
func (s *shapes) claimCopy(group []touch) {
	if len(group) < 2 {
		return
	}
	count := map[netlist.Var]int{}
	for _, t := range group {
		count[t.latch]++
	}
	group = slices.DeleteFunc(slices.Clone(group), func(t touch) bool { return count[t.latch] > 1 || !s.isLoose(t.latch) })
	var word netlist.Vec
	for i, t := range group {
		if (i == 0 || group[i-1].bit != t.bit) && (i+1 == len(group) || group[i+1].bit != t.bit) {
			word = append(word, t.latch.Lit())
		}
	}
	if len(word) > 1 && (2*len(word) > len(s.words[group[0].word]) || len(word) > maxState) {
		s.claim(word)
	}
}

// findShifts claims chains of latches with the same controls, of which each takes
// its data from the one above. It returns the number of words.
func (s *shapes) findShifts() int {
	// Both are 0 for no latch, and the latch itself for several.
	above, below := make([]netlist.Var, len(s.Latches)), make([]netlist.Var, len(s.Latches))
	join := func(links []netlist.Var, from, to netlist.Var) {
		if at := &links[s.Position(from)]; *at == 0 {
			*at = to
		} else {
			*at = from
		}
	}
	for _, m := range s.moves {
		if s.isLoose(m.from) && s.isLoose(m.to) && s.control(m.from) == s.control(m.to) {
			join(above, m.to, m.from)
			join(below, m.from, m.to)
		}
	}
	follow := func(v netlist.Var, forth, back []netlist.Var) (netlist.Var, bool) {
		w := forth[s.Position(v)]
		return w, w != 0 && w != v && back[s.Position(w)] == v && s.isLoose(w)
	}
	for _, rings := range []bool{false, true} {
		for _, latch := range s.Latches {
			start := latch.Lit.Var()
			if _, inner := follow(start, below, above); !s.isLoose(start) || inner != rings {
				continue
			}
			word := netlist.Vec{latch.Lit}
			for v, ok := follow(start, above, below); ok && v != start; v, ok = follow(v, above, below) {
				word = append(word, v.Lit())
			}
			if len(word) >= minShared {
				s.claim(word)
			}
		}
	}
	return len(s.words)
}

// findStates claims small sets of latches that are decoded together in more than
// one way, and of which each steers another.
func (s *shapes) findStates() {
	// first has the lowest latch of each conjunction of loose latches.
	first := make([]netlist.Var, s.NumVars())
	decodes := map[move]int{}
	sets := map[netlist.Var]*netlist.Vec{}
	p := newProbe(s.circuit)
	p.work /= 8
	steers := func(from, to netlist.Var) bool {
		p.clear()
		return p.work > 0 && p.add(s.Latch(to.Lit()).Next) && p.has(from)
	}
	set := func(v netlist.Var) *netlist.Vec {
		return cmp.Or(sets[v], &netlist.Vec{v.Lit()})
	}
	for v := range netlist.Var(s.NumVars()) {
		if !s.isGate(v) {
			if latch := s.state[v].Var(); latch != 0 && s.isLoose(latch) {
				first[v] = latch
			}
			continue
		}
		a, b := s.Operands(v)
		pair := move{min(first[a.Var()], first[b.Var()]), max(first[a.Var()], first[b.Var()])}
		if pair.from == 0 || a.Negated() && s.isGate(a.Var()) || b.Negated() && s.isGate(b.Var()) {
			continue
		}
		first[v] = pair.from
		if decodes[pair]++; decodes[pair] != 2 || pair.from == pair.to {
			continue
		}
		if x, y := set(pair.from), set(pair.to); x != y && len(*x)+len(*y) <= maxState && steers(pair.from, pair.to) && steers(pair.to, pair.from) {
			*x = append(*x, *y...)
			for _, l := range *x {
				sets[l.Var()] = x
			}
		}
	}
	for _, latch := range s.Latches {
		if word := sets[latch.Lit.Var()]; word != nil && s.isLoose(latch.Lit.Var()) {
			s.claim(*word)
		}
	}
}
