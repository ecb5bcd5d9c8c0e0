package sample

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Awaited returns literals of inputs that, judging by samples, take a step off a cycle of
// c. It makes no query.
func (p *Pool) Awaited(r *graph.Ranking, c *wfo.Component, cycle []wfo.Arc) (lits []netlist.Lit) {
	if p.steps.Goal.Relation != nil {
		return nil
	}
	for _, arc := range cycle {
		where := append(r.Holding(c.Held), r.On(arc)...)
		seeds := p.seeds(where, tuning.AwaitedSeeds)
		if seeds == nil {
			continue
		}
		b := p.scatter(&p.mutants, seeds)
		lanes := p.lanes(b, where)
		for _, input := range p.steps.Goal.Netlist.Inputs {
			now, read := p.steps.Now.Find(input.Lit)
			if !read || slices.Contains(lits, input.Lit) || slices.Contains(lits, input.Lit.Not()) {
				continue
			}
			if ones := b.value(now) & lanes; (ones == 0 || ones == lanes) && p.leaves(b, lanes, where, now.Var()) {
				lits = append(lits, input.Lit.NotIf(ones != 0))
			}
			if len(lits) == tuning.AwaitedInputs {
				return lits
			}
		}
	}
	return lits
}

// leaves reports whether flipping one input takes all of lanes out of where, and leaves
// some of them steps that need a rank.
func (p *Pool) leaves(b *batch, lanes uint64, where []netlist.Lit, input netlist.Var) bool {
	flip := func() {
		b.values[input], b.fresh = ^b.values[input], 0
		p.evaluate(b)
	}
	flip()
	defer flip()
	return p.lanes(b, where)&lanes == 0 && p.lanes(b, nil)&lanes != 0
}
