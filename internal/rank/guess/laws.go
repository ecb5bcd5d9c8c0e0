package guess

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/flow"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
)

// law is conditions that hold in all usual samples, and are conjectured together.
type law []term.Term

// lawbook finds laws, and mends them as the runs grow.
type lawbook struct {
	*Guide
	// gaps are the distances between pointers, and fixed the laws that no new sample can weaken.
	gaps  []term.Term
	fixed []law
	sums  *sums
	// isEnd marks the pointers of the gaps, by index.
	isEnd map[int]bool
}

func newLawbook(s *Guide) *lawbook {
	b := &lawbook{Guide: s, isEnd: map[int]bool{}}
	b.findGaps()
	b.sums = newSums(s, b.gaps)
	b.fixed = slices.Concat(s.familyLaws, b.twins(), b.digits(), b.rings())
	return b
}

// speaksFor reports whether r is a key of a family, or an end of a gap.
func (b *lawbook) speaksFor(r register) bool { return b.keys[r.index] || b.isEnd[r.index] }

// laws returns those that hold now, those that say most first.
func (b *lawbook) laws() []law {
	usual := b.usual()
	b.fixed = slices.DeleteFunc(b.fixed, func(l law) bool { return !b.holdsIn(usual, l...) })
	return slices.Concat(b.fixed, b.bounds(usual), b.sums.laws(usual))
}

func (s *Guide) holdsIn(samples runs.Set, conditions ...term.Term) bool {
	return !slices.ContainsFunc(s.runs.Word(logic.Map(conditions, term.Term.Lit)), func(column runs.Set) bool { return !samples.Within(column) })
}

// pointers returns the nearest.
func (s *Guide) pointers() (pointers []register) {
	for _, r := range s.control {
		if r.pointer && r.Width() <= tuning.GapWidth && len(pointers) < tuning.Pointers {
			pointers = append(pointers, r)
		}
	}
	return pointers
}

// findGaps pairs the pointers that go round one ring.
func (b *lawbook) findGaps() {
	add := func(gap term.Term) {
		if !slices.ContainsFunc(b.gaps, func(known term.Term) bool { return slices.Equal(known.Bits(), gap.Bits()) }) {
			b.gaps = append(b.gaps, gap)
		}
	}
	pointers, usual := b.pointers(), b.usual()
	for _, stage := range b.Stages {
		if !stage.IsQueue() {
			continue
		}
		add(stage.Fill)
		read := b.build.Reads(stage.Fill)
		pointers = slices.DeleteFunc(pointers, func(p register) bool {
			b.isEnd[p.index] = b.isEnd[p.index] || slices.Contains(read, p.Bits()[0].Var())
			return b.isEnd[p.index]
		})
	}
	for _, from := range pointers {
		for _, to := range pointers {
			if from.index == to.index || from.Width() != to.Width() {
				continue
			}
			// A ring that is smaller than its pointers shows the same top in both.
			size, top := 1<<from.Width(), b.runs.Word(from.Bits()).Greatest(usual)
			if from.isNarrow() && top == b.runs.Word(to.Bits()).Greatest(usual) && 2*int(top) >= size {
				size = int(top) + 1
			}
			// The one that follows is seldom far behind.
			gap, rest := flow.Distance(b.build, from.Term, to.Term, size), flow.Distance(b.build, to.Term, from.Term, size)
			if b.runs.Word(gap.Bits()).Greatest(usual) <= b.runs.Word(rest.Bits()).Greatest(usual) {
				add(gap)
				b.isEnd[from.index], b.isEnd[to.index] = true, true
			}
		}
	}
}

// bounds limit the narrow words and the gaps by their greatest values.
func (b *lawbook) bounds(usual runs.Set) (laws []law) {
	bound := func(t term.Term) {
		if top := b.runs.Word(t.Bits()).Greatest(usual); top < 1<<t.Width()-1 {
			laws = append(laws, law{b.build.AtMost(t, term.Int(int(top)))})
		}
	}
	for _, gap := range b.gaps {
		bound(gap)
	}
	for _, stage := range b.Stages {
		if stage.IsQueue() {
			bound(stage.At.Term)
		}
	}
	for _, r := range b.control {
		if r.Width() > 1 && r.isNarrow() && !r.frozen && !b.keys[r.index] {
			bound(r.Term)
		}
	}
	return laws
}

// twins say that two words are always equal.
func (b *lawbook) twins() (laws []law) {
	usual, first := b.usual(), map[uint64]register{}
	for _, r := range b.control {
		if r.Width() == 1 || r.frozen {
			continue
		}
		var key uint64
		for _, bit := range b.runs.Word(r.Bits()) {
			key = 3*key + usual.And(bit).Hash()
		}
		if twin, ok := first[key]; ok {
			laws = append(laws, law{b.build.Equal(r.Term, twin.Term)})
		} else {
			first[key] = r
		}
	}
	return laws
}

// digits say that all groups of four bits of a counter stay in the range of the lowest, which
// is the only one that short runs take through it.
func (b *lawbook) digits() (laws []law) {
	const digit = 4
	for _, r := range b.control {
		if r.isNarrow() || r.frozen {
			continue
		}
		word := b.runs.Word(r.Bits())
		top := word[:digit].Greatest(b.usual())
		if top == 1<<digit-1 || top < 1<<(digit-1) || word[digit:].Changes(b.runs.Steps).Empty() {
			continue
		}
		var l law
		for low := 0; low+digit <= r.Width(); low += digit {
			l = append(l, b.build.AtMost(r.Slice(low+digit-1, low), term.Int(int(top))))
		}
		laws = append(laws, l)
	}
	return laws
}

// rings returns the laws of flags that mark the used places of a ring.
func (b *lawbook) rings() (laws []law) {
	var addresses []term.Term
	for _, p := range b.pointers() {
		// The top bit may only tell the laps apart.
		for width := min(p.Width(), tuning.TableWidth); width >= max(p.Width()-1, 2); width-- {
			addresses = append(addresses, p.Slice(width-1, 0))
		}
	}
	for _, high := range addresses {
		for _, polarity := range [...]bool{false, true} {
			held := b.setAt(high, polarity)
			for _, low := range addresses {
				if l := b.occupancy(held, low, high); len(held) >= tuning.LeastMembers && l != nil {
					laws = append(laws, l)
				}
			}
		}
	}
	return laws
}

// flags returns the bits of the control that are no part of a number.
func (s *Guide) flags() (flags []term.Term) {
	for _, r := range s.control {
		for i := 0; i < r.Width() && !r.counts && !r.frozen && len(flags) < tuning.MostAtoms; i++ {
			flags = append(flags, r.Bit(i))
		}
	}
	return flags
}

// setAt returns, for each value of address from 0, the flag that most often rises, and rises only
// at that value; or that falls so, if negated. It returns nil if one is missing.
func (b *lawbook) setAt(address term.Term, negated bool) []term.Term {
	word, steps := b.runs.Word(address.Bits()), b.runs.Steps.And(b.usual())
	held := make([]term.Term, word.Greatest(b.usual())+1)
	most := make([]int, len(held))
	for _, flag := range b.flags() {
		flag = flag.NotIf(negated)
		rises := steps.And(b.column(flag).Later()).Without(b.column(flag))
		if k, ok := word.Constant(rises); ok && rises.Count() > most[k] {
			held[k], most[k] = flag, rises.Count()
		}
	}
	if slices.ContainsFunc(held, term.Term.IsZero) {
		return nil
	}
	return held
}

// occupancy returns the law that the held places are those from low up to high, if it holds. It
// speaks of each place and the one before, which a solver checks far sooner than distances.
func (b *lawbook) occupancy(held []term.Term, low, high term.Term) (l law) {
	for k, here := range held {
		first, past := b.build.Equal(low, term.Int(k)), b.build.Equal(high, term.Int(k))
		edge := b.build.Equal(b.build.Xor(here, held[(k+len(held)-1)%len(held)]), b.build.Xor(first, past))
		if l = append(l, b.build.And(edge, b.build.Or(past.Not(), here.Not(), first))); !b.holdsIn(b.usual(), l[k]) {
			return nil
		}
	}
	return l
}
