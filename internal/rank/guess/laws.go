package guess

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
)

// law is conditions that hold in all usual samples, and are conjectured together.
type law []term.Term

// lawbook finds laws, and mends them as the runs grow.
type lawbook struct {
	*Guide
	// fixed are the laws that no new sample can weaken.
	fixed []law
	sums  *sums
}

func newLawbook(s *Guide) *lawbook {
	b := &lawbook{Guide: s, sums: newSums(s)}
	b.fixed = slices.Concat(b.twins(), s.laws, b.digits(), s.occupancies())
	return b
}

// current returns the laws that hold now, those that say most first.
func (b *lawbook) current() []law {
	usual := b.usual()
	b.fixed = slices.DeleteFunc(b.fixed, func(l law) bool { return !b.holdsIn(usual, l...) })
	return slices.Concat(b.fixed, b.bounds(usual), b.sums.laws(usual))
}

func (s *Guide) holdsIn(samples runs.Set, conditions ...term.Term) bool {
	return !slices.ContainsFunc(s.runs.Word(logic.Map(conditions, term.Term.Lit)), func(column runs.Set) bool { return !samples.Within(column) })
}

// bounds limit the narrow words and the gaps by their greatest values.
func (b *lawbook) bounds(usual runs.Set) (laws []law) {
	bound := func(t term.Term) {
		// A value that few runs have reached is hardly the last, unless it is a round one.
		top := b.runs.Word(t.Bits()).Greatest(usual)
		reached := usual.And(b.runs.Typical, b.column(b.build.Equal(t, term.Int(int(top))))).Lanes()
		if reached < tuning.BoundLanes {
			top = 1 << bits.Len64(max(top, 1)-1)
		}
		if top < 1<<t.Width()-1 {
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
		if r.Width() > 1 && r.isNarrow() && !r.frozen && !b.keys[r.index] && !b.coded[r.index] {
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
		if r.isNarrow() || r.frozen || b.coded[r.index] {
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
