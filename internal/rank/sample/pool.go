// Package sample spares the ranking engine queries, by simulating steps 64 at a time.
//
// A [Pool] keeps the solver's models, and answers from them that a step exists. That there
// is none, only the solver says. A [Survey] adds the models' neighbours and successors, and
// predicts from those what a split would achieve. It only advises.
//
// Chance has a fixed seed, so runs repeat exactly.
package sample

import (
	"math/rand/v2"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
)

// Pool is a [graph.Finder] that keeps the latest steps that the solver found.
type Pool struct {
	steps   *graph.Steps
	batches []*batch
	count   int // of samples ever added
	full    bool
	mutants batch
	spare   []*batch // the memory of the survey
	survey  *Survey
	rng     *rand.Rand
}

// NewPool returns an empty pool for s.
func NewPool(s *graph.Steps) *Pool { return &Pool{steps: s, rng: rand.New(rand.NewPCG(1, 1))} }

// fit gives b a value for each variable. New inputs are random.
func (p *Pool) fit(b *batch) {
	out := p.steps.Out
	for v := netlist.Var(len(b.values)); int(v) < out.NumVars(); v++ {
		var value uint64
		if out.Kind(v) == netlist.KindInput {
			value = p.rng.Uint64()
		}
		b.values = append(b.values, value)
	}
}

// evaluate brings the gates of b up to date.
func (p *Pool) evaluate(b *batch) *batch {
	p.fit(b)
	out := p.steps.Out
	for v := netlist.Var(b.fresh); int(v) < len(b.values); v++ {
		if out.Kind(v) == netlist.KindAnd {
			x, y := out.Operands(v)
			b.values[v] = b.value(x) & b.value(y)
		}
	}
	b.fresh = len(b.values)
	return b
}

// evaluated returns the batches, good for the gates that exist now.
func (p *Pool) evaluated() []*batch {
	for _, b := range p.batches {
		p.evaluate(b)
	}
	return p.batches
}

// lanes returns the lanes of b that hold a step that needs a rank, with all of where.
func (p *Pool) lanes(b *batch, where []netlist.Lit) uint64 {
	return b.all(b.used&b.value(p.steps.NeedsRank), where)
}

// add stores a step, in place of the oldest if need be, and returns where.
func (p *Pool) add(inputs graph.Step) seed {
	if !p.full && p.count%64 == 0 {
		p.full = len(p.batches) == tuning.PoolBatches || 8*len(p.batches)*p.steps.Out.NumVars() > tuning.PoolBytes
		if !p.full {
			p.batches = append(p.batches, &batch{})
		}
	}
	s := seed{p.batches[p.count/64%len(p.batches)], p.count % 64}
	b, lane := s.batch, uint64(1)<<s.lane
	p.count++
	p.fit(b)
	for _, input := range p.steps.Out.Inputs {
		b.values[input.Lit.Var()] = b.values[input.Lit.Var()]&^lane | netlist.Spread(inputs(input.Lit))&lane
	}
	b.fresh, b.used = 0, b.used|lane
	return s
}
