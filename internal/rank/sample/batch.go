package sample

import (
	"math/bits"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/netlist"
)

// batch holds up to 64 assignments to a combinational netlist, one in each lane.
type batch struct {
	values []uint64 // by variable
	fresh  int      // the gates below this variable are evaluated
	used   uint64
}

func (b *batch) value(l netlist.Lit) uint64 { return b.values[l>>1] ^ -uint64(l&1) }

// all returns those of lanes in which all of lits hold.
func (b *batch) all(lanes uint64, lits []netlist.Lit) uint64 {
	for i := 0; i < len(lits) && lanes != 0; i++ {
		lanes &= b.value(lits[i])
	}
	return lanes
}

// compare returns the lanes in which x is less than y, and those in which it is greater.
func (b *batch) compare(x, y netlist.Vec) (less, greater uint64) {
	for i := range x {
		if x[i] != y[i] {
			p, q := b.value(x[i]), b.value(y[i])
			same := ^(p ^ q)
			less, greater = less&same|q&^p, greater&same|p&^q
		}
	}
	return less, greater
}

// step returns the assignment in one lane.
func (b *batch) step(lane int) graph.Step {
	return func(l netlist.Lit) bool { return b.value(l)>>lane&1 == 1 }
}

// having returns the lanes in which vec has the value v.
func (b *batch) having(vec netlist.Vec, v graph.Valuation) uint64 {
	lanes := ^uint64(0)
	for i, l := range vec {
		lanes &= b.value(l.NotIf(v[i] == 0))
	}
	return lanes
}

// set is a set of samples, with a word for each batch.
type set []uint64

func (s set) meets(other set) bool {
	for i, word := range s {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s set) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// each visits the samples, which are numbered 64 to a batch.
func (s set) each(visit func(sample int)) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			visit(64*i + bits.TrailingZeros64(word))
		}
	}
}
