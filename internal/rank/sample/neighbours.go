package sample

import (
	"math/bits"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
)

// seed is one sample.
type seed struct {
	batch *batch
	lane  int
}

// seeds returns up to so many of the pool's steps with all of where, newest batch first.
func (p *Pool) seeds(where []netlist.Lit, most int) (found []seed) {
	batches := p.evaluated()
	for i := range batches {
		b := batches[((p.count-1)/64-i+len(batches))%len(batches)]
		for lanes := p.lanes(b, where); lanes != 0 && len(found) < most; lanes &= lanes - 1 {
			found = append(found, seed{b, bits.TrailingZeros64(lanes)})
		}
	}
	return found
}

// sparse returns random bits of which one in 2^rarity is set.
func (p *Pool) sparse(rarity int) uint64 {
	lanes := ^uint64(0)
	for range rarity {
		lanes &= p.rng.Uint64()
	}
	return lanes
}

// fill gives each input of b its 64 values. The gates are stale until it is evaluated.
func (p *Pool) fill(b *batch, values func(input netlist.Lit) uint64) *batch {
	p.fit(b)
	for _, input := range p.steps.Out.Inputs {
		b.values[input.Lit.Var()] = values(input.Lit)
	}
	b.fresh, b.used = 0, ^uint64(0)
	return b
}

// mutate returns a step in lane 0 and, in the higher lanes, ever more distant neighbours
// of it. The batch is good until the next call.
func (p *Pool) mutate(inputs graph.Step) *batch {
	return p.evaluate(p.fill(&p.mutants, func(input netlist.Lit) uint64 {
		flips := p.rng.Uint64() &^ 1
		for _, far := range tuning.Distances {
			flips &= p.rng.Uint64() | far
		}
		return netlist.Spread(inputs(input)) ^ flips
	}))
}

// scatter fills b with the seeds in its first lanes, and neighbours of them in the rest.
func (p *Pool) scatter(b *batch, seeds []seed) *batch {
	near := p.sparse(1)
	return p.evaluate(p.fill(b, func(input netlist.Lit) (values uint64) {
		for i, s := range seeds {
			values |= s.batch.value(input) >> s.lane & 1 << i
		}
		for filled := len(seeds); filled < 64; filled *= 2 {
			values |= values << filled
		}
		flips := p.sparse(tuning.NeighbourRarity) & (p.sparse(tuning.NeighbourRarity) | ^near)
		return values ^ flips<<len(seeds)
	}))
}

// carried pairs each latch and input of a step with its copy in the next.
func (p *Pool) carried() (pairs [][2]netlist.Lit) {
	s, n := p.steps, p.steps.Goal.Netlist
	for v := range netlist.Var(n.NumVars()) {
		if kind := n.Kind(v); kind == netlist.KindLatch || kind == netlist.KindInput {
			if now, ok := s.Now.Find(v.Lit()); ok && s.Out.Kind(now.Var()) == netlist.KindInput {
				pairs = append(pairs, [2]netlist.Lit{now, s.Next.Lit(v.Lit())})
			}
		}
	}
	return pairs
}

// follow fills b with the steps that come after those of from.
func (p *Pool) follow(b, from *batch, carried [][2]netlist.Lit) *batch {
	p.fill(b, func(input netlist.Lit) uint64 { return from.value(input) ^ p.sparse(tuning.InputRarity) })
	for _, pair := range carried {
		b.values[pair[0].Var()] = from.value(pair[1])
	}
	return p.evaluate(b)
}
