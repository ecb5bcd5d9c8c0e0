package abstract

import (
	"math/bits"

	"github.com/headway-hw/headway/netlist"
)

// seed is one sample.
type seed struct {
	batch *batch
	lane  int
}

func (s seed) value(l netlist.Lit) bool { return s.batch.value(l)>>s.lane&1 == 1 }

// seeds returns up to so many of the pool's steps with all of where, newest batch first.
func (t *steps) seeds(where []netlist.Lit, most int) (found []seed) {
	batches := t.evaluated()
	for i := range batches {
		b := batches[((t.count-1)/64-i+len(batches))%len(batches)]
		for lanes := t.lanes(b, where); lanes != 0 && len(found) < most; lanes &= lanes - 1 {
			found = append(found, seed{b, bits.TrailingZeros64(lanes)})
		}
	}
	return found
}

// scatter fills b with the seeds in its first lanes, and neighbours of them in the rest.
func (t *steps) scatter(b *batch, seeds []seed) *batch {
	t.fit(b)
	gentle := t.sparse(1)
	for _, input := range t.out.Inputs {
		var values uint64
		for i, s := range seeds {
			values |= s.batch.value(input.Lit) >> s.lane & 1 << i
		}
		for filled := len(seeds); filled < 64; filled *= 2 {
			values |= values << filled
		}
		flips := t.sparse(2) & (t.sparse(2) | ^gentle)
		b.values[input.Lit.Var()] = values ^ flips<<len(seeds)
	}
	b.fresh, b.used = 0, ^uint64(0)
	return t.evaluate(b)
}

// carried pairs each latch and input of a step with its copy in the next.
func (t *steps) carried() (pairs [][2]netlist.Lit) {
	for v := range netlist.Var(t.n.NumVars()) {
		if kind := t.n.Kind(v); kind == netlist.KindLatch || kind == netlist.KindInput {
			if now, ok := t.now.Find(v.Lit()); ok && t.out.Kind(now.Var()) == netlist.KindInput {
				pairs = append(pairs, [2]netlist.Lit{now, t.next.Lit(v.Lit())})
			}
		}
	}
	return pairs
}

// follow fills b with the steps that come after those of from.
func (t *steps) follow(b, from *batch, carried [][2]netlist.Lit) *batch {
	t.fit(b)
	for _, input := range t.out.Inputs {
		b.values[input.Lit.Var()] = from.value(input.Lit) ^ t.sparse(3)
	}
	for _, pair := range carried {
		b.values[pair[0].Var()] = from.value(pair[1])
	}
	b.fresh, b.used = 0, ^uint64(0)
	return t.evaluate(b)
}

// read returns the value of bits in one lane of b, and all lanes that have that value.
func (b *batch) read(bits netlist.Vec, lane int) (valuation, uint64) {
	values, same := make([]byte, len(bits)), ^uint64(0)
	for i, l := range bits {
		values[i] = byte(b.value(l) >> lane & 1)
		same &= b.value(l.NotIf(values[i] == 0))
	}
	return valuation(values), same
}
