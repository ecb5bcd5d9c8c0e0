package engine

import (
	"slices"
	"sync"

	"github.com/headway-hw/headway/internal/term"
)

// Board passes what one engine has learnt to the others, while they run. The leaves of its
// terms belong to [Problem.Hinted]; a [View] carries them onto an engine's own netlist.
type Board struct {
	mutex      sync.Mutex
	invariants []Invariant
	stuck      *Region
}

// Invariant lists conditions that hold in every step, up to the first good one where once is
// enough. They are inductive together, and perhaps not singly: a proof that uses one of them
// includes them all.
type Invariant []term.Term

// Region is a set of steps: those in which all the conditions of some cube hold.
type Region struct{ Cubes [][]term.Term }

// PostInvariant adds an invariant that has been proved.
func (b *Board) PostInvariant(i Invariant) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.invariants = append(b.invariants, i)
}

// Invariants returns all that were posted, oldest first.
func (b *Board) Invariants() []Invariant {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clip(b.invariants)
}

// PostStuck replaces the region in which the loop of any hang lies.
func (b *Board) PostStuck(r *Region) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.stuck = r
}

// Stuck returns the region that was posted last, or nil.
func (b *Board) Stuck() *Region {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.stuck
}
