package guess

import (
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
)

// register is one of the control, or the number that one encodes, and how it behaves in the runs.
type register struct {
	structure.Register
	// index is its place among all registers. A decoded number has a place beyond them.
	index int
	// frozen never changes. counts mostly changes as by adding or taking 1, or else is a
	// pointer, which only goes forward round a ring.
	frozen, counts, pointer bool
}

func (r register) isNarrow() bool { return r.Width() <= tuning.ValuedWidth }

func (s *Guide) observe(w structure.Register, index int) register {
	r := register{Register: w, index: index}
	word := s.runs.Word(r.Bits())
	changes := word.Changes(s.runs.Unbroken.And(s.usual()))
	if r.frozen = word.Changes(s.runs.Unbroken).Empty(); changes.Empty() || r.Width() == 1 {
		return r
	}
	// Adding or taking 1 flips the lowest bit, and no bit without the one below it.
	regular, falls := make(runs.Set, len(changes)), make(runs.Set, len(changes))
	for row, lanes := range changes {
		below, some := ^uint64(0), uint64(0)
		regular[row] = lanes
		for _, bit := range word {
			flips := bit[row] ^ bit[row+1]
			regular[row], below, some = regular[row]&^(flips&^below), flips, some|bit[row+1]
		}
		falls[row], _ = word.Trend(row)
		falls[row] &= lanes & some
	}
	// A ring that is smaller than its pointer falls back to 0.
	r.counts = 4*regular.Count() >= 3*changes.Count()
	r.pointer = falls.Empty() && (r.counts || r.isNarrow()) || goesForward(word, changes)
	r.counts = r.counts || r.pointer
	return r
}

// goesForward reports whether no change takes a word more than half way round.
func goesForward(word runs.Word, changes runs.Set) bool {
	if len(word) <= tuning.TinyWidth || len(word) > tuning.GapWidth {
		return false
	}
	size := uint64(1) << len(word)
	for at := range changes.All() {
		if (word.At(at+64)-word.At(at))%size > size/2 {
			return false
		}
	}
	return true
}

// decode returns the number that r stands for, if that is a pointer in a Gray code or the
// position of its only bit.
func (s *Guide) decode(r register) (register, bool) {
	if r.frozen || r.Width() <= tuning.TinyWidth || r.Width() > 1<<tuning.ValuedWidth {
		return r, false
	}
	index := len(s.all) + r.index
	if s.isOneHot(r.Term) {
		s.laws = append(s.laws, law{s.isUnique(r.Term), s.build.Holds(r.Term)})
		return s.observe(structure.Register{Term: s.define("$position"+strconv.Itoa(r.index), s.build.Cases(positions(r.Term), term.Int(0)))}, index), true
	}
	if r.pointer || r.Width() > tuning.GapWidth {
		return r, false
	}
	number := s.observe(structure.Register{Term: s.build.Ungray(r.Term)}, index)
	return number, number.pointer
}

func (s *Guide) isOneHot(t term.Term) bool {
	word := s.runs.Word(t.Bits())
	for row, lanes := range s.usual() {
		var some, several uint64
		for _, bit := range word {
			some, several = some|bit[row], several|some&bit[row]
		}
		if lanes&(several|^some) != 0 {
			return false
		}
	}
	return true
}

// lowest returns the position of the lowest bit of t that is 1, or else its width.
func (s *Guide) lowest(t term.Term) term.Term {
	return s.build.Cases(positions(t), term.Int(t.Width()))
}

func positions(t term.Term) []term.Case {
	cases := make([]term.Case, t.Width())
	for i := range cases {
		cases[i] = term.Case{If: t.Bit(i), Then: term.Int(i)}
	}
	return cases
}

// addControl notes a register that is no data, and the number that it encodes.
func (s *Guide) addControl(w structure.Register, index int) {
	r := s.observe(w, index)
	number, isCode := s.decode(r)
	if !isCode {
		s.control = append(s.control, r)
		return
	}
	r.counts, r.pointer = false, false
	s.control, s.coded[index] = append(s.control, r, number), true
}

// numbers returns the nearest registers that may be addresses or counts.
func (s *Guide) numbers() []term.Term {
	numbers := slices.DeleteFunc(slices.Clone(s.control), func(r register) bool {
		return r.frozen || s.coded[r.index] || r.Width() > tuning.GapWidth
	})
	return logic.Map(numbers[:min(len(numbers), tuning.Numbers)], func(r register) term.Term { return r.Term })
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

// flags returns the bits of the control that are no part of a number.
func (s *Guide) flags() (flags []term.Term) {
	for _, r := range s.control {
		for i := 0; i < r.Width() && !r.counts && !r.frozen && !s.coded[r.index] && len(flags) < tuning.MostAtoms; i++ {
			flags = append(flags, r.Bit(i))
		}
	}
	return flags
}
