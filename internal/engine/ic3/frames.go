package ic3

import (
	"math"
	"slices"
)

// forever is the level of the lemmas that hold in every reachable state.
const forever = math.MaxInt32

// lemma says that no state of its cube is reached in up to level steps.
type lemma struct {
	cube      cube
	signature uint64
	level     int
	dead      bool // a stronger lemma has replaced it

	// witness is a state of the lemma's frame with a successor in the cube, if one
	// is known. The first checked entries of the log do not exclude it.
	witness bits
	checked int
}

// frames holds each lemma at the highest level where it is known to hold. Frame
// k consists of the lemmas of level k and above.
type frames struct {
	levels    [][]*lemma // level 0 is empty
	invariant []*lemma   // of level forever
	log       []change
	count     int // of lemmas in levels and invariant
}

// change records that the frames above from, up to to, gained a lemma.
type change struct {
	cube     cube
	from, to int32
}

func (f *frames) top() int { return len(f.levels) - 1 }

// grow opens a new top frame.
func (f *frames) grow() {
	f.levels = append(f.levels, nil)
	if len(f.log) > 1<<16+16*f.count {
		f.forgetWitnesses()
	}
}

func (f *frames) list(level int) *[]*lemma {
	if level == forever {
		return &f.invariant
	}
	return &f.levels[level]
}

// insert puts m, which is in no list, at its level. It held up to level from
// before, and replaces the weaker lemmas from there on.
func (f *frames) insert(m *lemma, from int) {
	for level := max(from, 1); level <= min(m.level, f.top()); level++ {
		f.dropWeaker(level, m)
	}
	if m.level == forever {
		f.dropWeaker(forever, m)
	}
	*f.list(m.level) = append(*f.list(m.level), m)
	f.log = append(f.log, change{m.cube, int32(from), int32(m.level)})
	f.count++
	m.witness = nil
}

func (f *frames) dropWeaker(level int, m *lemma) {
	list := f.list(level)
	kept := (*list)[:0]
	for _, old := range *list {
		if m.signature&^old.signature != 0 || !m.cube.subsumes(old.cube) {
			kept = append(kept, old)
		} else {
			old.dead = old != m
			f.count--
		}
	}
	clear((*list)[len(kept):])
	*list = kept
}

// find returns a lemma of that level whose cube has only literals of c, or nil.
func (f *frames) find(level int, c cube, signature uint64) *lemma {
	for _, m := range *f.list(level) {
		if m.signature&^signature == 0 && m.cube.subsumes(c) {
			return m
		}
	}
	return nil
}

// excludes returns the highest level, not below from, at which one lemma excludes c.
func (f *frames) excludes(from int, c cube) (level int, ok bool) {
	signature := c.signature()
	if f.find(forever, c, signature) != nil {
		return forever, true
	}
	for level := f.top(); level >= from; level-- {
		if f.find(level, c, signature) != nil {
			return level, true
		}
	}
	return 0, false
}

// stuck reports whether the witness of m is still in its frame, so that m cannot be pushed.
func (f *frames) stuck(m *lemma) bool {
	if m.witness == nil {
		return false
	}
	level := int32(m.level)
	for _, c := range f.log[m.checked:] {
		if c.from < level && level <= c.to && m.witness.within(c.cube) {
			m.witness = nil
			return false
		}
	}
	m.checked = len(f.log)
	return true
}

func (f *frames) forgetWitnesses() {
	for _, list := range f.levels {
		for _, m := range list {
			m.witness = nil
		}
	}
	f.log = nil
}

// bits is a state: a bit for each latch. Those beyond its end are 0.
type bits []uint64

func (b bits) within(c cube) bool {
	return !slices.ContainsFunc(c, func(l lit) bool {
		i := l.latch()
		return (i/64 < len(b) && b[i/64]>>(i%64)&1 == 1) == l.negated()
	})
}
