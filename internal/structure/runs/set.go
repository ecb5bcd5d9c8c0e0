package runs

import (
	"iter"
	"math/bits"
	"slices"
)

// Set is a set of samples, with a word for each row and a bit for each lane. No method changes
// one. An argument must have at least the receiver's rows.
type Set []uint64

// Sample is 64 times a row, plus a lane.
type Sample int

// Has reports whether s holds the sample.
func (s Set) Has(at Sample) bool { return s[at/64]>>(at%64)&1 == 1 }

// Later returns the samples whose next row is in s. It has one row fewer.
func (s Set) Later() Set { return s[1:] }

// And returns the samples of s that are in all others.
func (s Set) And(others ...Set) Set {
	both := slices.Clone(s)
	for _, other := range others {
		for i := range both {
			both[i] &= other[i]
		}
	}
	return both
}

// Without returns the samples of s that are not in other.
func (s Set) Without(other Set) Set {
	rest := slices.Clone(s)
	for i := range rest {
		rest[i] &^= other[i]
	}
	return rest
}

// Count returns the number of samples.
func (s Set) Count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Lanes counts those in which s has a sample.
func (s Set) Lanes() int {
	var some uint64
	for _, word := range s {
		some |= word
	}
	return bits.OnesCount64(some)
}

// Common counts the samples that s shares with other.
func (s Set) Common(other Set) (n int) {
	for i, word := range s {
		n += bits.OnesCount64(word & other[i])
	}
	return n
}

// Empty reports whether s has no sample.
func (s Set) Empty() bool { return !s.Meets(s) }

// Meets reports whether s shares a sample with other.
func (s Set) Meets(other Set) bool {
	for i, word := range slices.Backward(s) {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

// Within reports whether other has all samples of s.
func (s Set) Within(other Set) bool {
	for i, word := range slices.Backward(s) {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// All yields the samples in order.
func (s Set) All() iter.Seq[Sample] {
	return func(yield func(Sample) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(Sample(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Word has a set for each bit of a number, the least significant first.
type Word []Set

// At returns the low 64 bits of w in a sample.
func (w Word) At(at Sample) (value uint64) {
	for i, bit := range w[:min(len(w), 64)] {
		value |= bit[at/64] >> (at % 64) & 1 << i
	}
	return value
}

// Trend returns the lanes of a row in which w is less in the next row, and those in which it is greater.
func (w Word) Trend(row int) (falls, rises uint64) {
	for _, bit := range w {
		now, next := bit[row], bit[row+1]
		same := ^(now ^ next)
		falls, rises = falls&same|now&^next, rises&same|next&^now
	}
	return falls, rises
}

// Changes returns those of steps after which w is another number.
func (w Word) Changes(steps Set) Set {
	changes := make(Set, len(steps))
	for _, bit := range w {
		for row, lanes := range steps {
			changes[row] |= lanes & (bit[row] ^ bit[row+1])
		}
	}
	return changes
}

// Constant returns the one value that w has in some samples, if there are any and it has one.
func (w Word) Constant(among Set) (uint64, bool) {
	if among.Empty() || slices.ContainsFunc(w, func(bit Set) bool { return among.Meets(bit) && !among.Within(bit) }) {
		return 0, false
	}
	return w.Greatest(among), true
}

// Greatest returns the low 64 bits of the greatest value of w among some samples.
func (w Word) Greatest(among Set) (value uint64) {
	for i, bit := range slices.Backward(w) {
		if among.Meets(bit) {
			among, value = among.And(bit), value|1<<i
		}
	}
	return value
}

// Hash returns a number that two sets share only if they are equal, or by a remote chance.
func (s Set) Hash() (h uint64) {
	for _, word := range s {
		high, low := bits.Mul64(h^word^0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9)
		h = high ^ low
	}
	return h
}
