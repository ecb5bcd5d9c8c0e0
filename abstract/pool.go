package abstract

import (
	"math/rand/v2"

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

// pool keeps the latest samples.
type pool struct {
	netlist *netlist.Netlist
	batches []*batch
	count   int // of samples ever added
	size    int // of batches, once the pool is full
	mutants batch
	spare   []*batch // the memory of the last survey
	rng     *rand.Rand
}

// The pool stops growing at so many batches or bytes.
const (
	maxBatches   = 32
	maxPoolBytes = 32 << 20
)

func (p *pool) init(n *netlist.Netlist) { p.netlist, p.rng = n, rand.New(rand.NewPCG(1, 1)) }

// sparse returns random bits of which one in 2^rarity is set.
func (p *pool) sparse(rarity int) uint64 {
	bits := ^uint64(0)
	for range rarity {
		bits &= p.rng.Uint64()
	}
	return bits
}

// fit gives b a value for each variable. New inputs are random.
func (p *pool) fit(b *batch) {
	for v := netlist.Var(len(b.values)); int(v) < p.netlist.NumVars(); v++ {
		var value uint64
		if p.netlist.Kind(v) == netlist.KindInput {
			value = p.rng.Uint64()
		}
		b.values = append(b.values, value)
	}
}

// evaluate brings the gates of b up to date.
func (p *pool) evaluate(b *batch) *batch {
	p.fit(b)
	for v := netlist.Var(b.fresh); int(v) < len(b.values); v++ {
		if p.netlist.Kind(v) == netlist.KindAnd {
			x, y := p.netlist.Operands(v)
			b.values[v] = b.value(x) & b.value(y)
		}
	}
	b.fresh = len(b.values)
	return b
}

// evaluated returns the batches, good for the gates that exist now.
func (p *pool) evaluated() []*batch {
	for _, b := range p.batches {
		p.evaluate(b)
	}
	return p.batches
}

// add stores the sample whose inputs value gives, in place of the oldest if need be.
func (p *pool) add(value func(netlist.Lit) bool) {
	if p.size == 0 && p.count%64 == 0 {
		if len(p.batches) == maxBatches || 8*len(p.batches)*p.netlist.NumVars() > maxPoolBytes {
			p.size = len(p.batches)
		} else {
			p.batches = append(p.batches, &batch{})
		}
	}
	b, lane := p.batches[p.count/64%len(p.batches)], uint64(1)<<(p.count%64)
	p.count++
	p.fit(b)
	for _, input := range p.netlist.Inputs {
		if b.values[input.Lit.Var()] &^= lane; value(input.Lit) {
			b.values[input.Lit.Var()] |= lane
		}
	}
	b.fresh, b.used = 0, b.used|lane
}

// latest returns the batch of the last sample.
func (p *pool) latest() *batch { return p.batches[(p.count-1)/64%len(p.batches)] }

// mutate fills b with a sample in lane 0 and, in the higher lanes, ever more distant
// neighbours of it.
func (p *pool) mutate(b *batch, value func(netlist.Lit) bool) *batch {
	p.fit(b)
	for _, input := range p.netlist.Inputs {
		flips := p.rng.Uint64() & (p.rng.Uint64() | 0xff<<56) & (p.rng.Uint64() | 0xffffff<<40)
		flips &= (p.rng.Uint64() | 0xffffffffff<<24) & (p.rng.Uint64() | 0xffffffffffff<<16) &^ 1
		if value(input.Lit) {
			flips = ^flips
		}
		b.values[input.Lit.Var()] = flips
	}
	b.fresh, b.used = 0, ^uint64(0)
	return p.evaluate(b)
}
