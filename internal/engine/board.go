package engine

import (
	"slices"
	"sync"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
)

// Board passes what one engine has learnt to the others, while they run. The leaves of its
// terms belong to [Problem.Hinted]; a [View] carries them onto an engine's own netlist.
type Board struct {
	mutex      sync.Mutex
	invariants []posting
	dead       []*Portable
	stuck      *Region
	wait       bmc.Wait
}

// Invariant lists conditions that hold in every step, up to the first good one where once is
// enough. They are inductive together, and perhaps not singly: a proof that uses one of them
// includes them all.
type Invariant []term.Term

// Region is a set of steps: those in which all the conditions of some cube hold.
type Region struct{ Cubes [][]term.Term }

// posting is an invariant and, if its terms are not the hinted goal's, its gates.
type posting struct {
	Invariant
	gates *Portable
}

// PostInvariant adds an invariant that has been proved.
func (b *Board) PostInvariant(i Invariant) { b.PostGates(i, nil) }

// PostGates is like PostInvariant for terms of any netlist. Only their text is used, and the gates
// are of conditions that follow from them.
func (b *Board) PostGates(i Invariant, gates *Portable) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.invariants = append(b.invariants, posting{i, gates})
}

// Invariants returns all that were posted, oldest first.
func (b *Board) Invariants() []Invariant {
	return logic.Map(b.posted(), func(p posting) Invariant { return p.Invariant })
}

func (b *Board) posted() []posting {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clip(b.invariants)
}

func (b *Board) postDead(states *Portable) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.dead = append(b.dead, states)
}

// Dead returns sets of states through which no loop of a hang passes, oldest first.
func (b *Board) Dead() []*Portable {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clip(b.dead)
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

// PostWait offers a wait whose trace is a run of [Problem.Plain]. The board keeps the longest.
func (b *Board) PostWait(w bmc.Wait) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if w.Exceeds(b.wait) {
		b.wait = w
	}
}

// LongestWait returns the longest wait that was posted. It has no trace if there was none.
func (b *Board) LongestWait() bmc.Wait {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.wait
}
