package sample

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Survey holds some hundred steps of a component: the solver's models, their neighbours
// and what follows those.
type Survey struct {
	Pool      *Pool
	Ranking   *graph.Ranking
	Component *wfo.Component

	batches []*batch
	all     set // the samples that are steps of the component
	// from and to give each sample's nodes, as positions in the component.
	from, to []int32

	falls, rises []set // by measure; nil for one that never falls
	fair         []set
}

// Survey samples a component of r, without a query. It takes over the memory of the last
// survey, which may not be used again.
func (p *Pool) Survey(r *graph.Ranking, c *wfo.Component) *Survey {
	v, where := &Survey{Pool: p, Ranking: r, Component: c}, r.Within(c)
	p.survey = v
	fresh := func() *batch {
		if len(v.batches) == len(p.spare) {
			p.spare = append(p.spare, &batch{})
		}
		v.batches = p.spare[:len(v.batches)+1]
		return v.batches[len(v.batches)-1]
	}
	ends := logic.Map(c.Nodes, func(node wfo.Node) []netlist.Lit { return r.On(wfo.Arc{From: node, To: node}) })
	fair := p.steps.Now.Vec(logic.Fair(p.steps.Goal))
	carried, seeds := p.carried(), p.seeds(where, tuning.SurveySeeds)
	for group := range slices.Chunk(seeds, min(max(len(seeds)/tuning.SeedBatches, tuning.MinBatchSeeds), tuning.MaxBatchSeeds)) {
		b := p.scatter(fresh(), group)
		for range tuning.FollowUps {
			b = p.follow(fresh(), b, carried)
		}
	}

	for _, b := range v.batches {
		v.all = append(v.all, p.lanes(b, where))
	}
	v.from, v.to = make([]int32, 64*len(v.batches)), make([]int32, 64*len(v.batches))
	for i := range c.Nodes {
		v.holding(ends[i][0]).each(func(sample int) { v.from[sample] = int32(i) })
		v.holding(ends[i][1]).each(func(sample int) { v.to[sample] = int32(i) })
	}
	for _, l := range fair {
		v.fair = append(v.fair, v.holding(l))
	}
	v.falls, v.rises = make([]set, len(r.Measures)), make([]set, len(r.Measures))
	for i, m := range r.Measures {
		if falls, rises := v.compare(m.Next, m.Now); falls.meets(v.all) {
			v.falls[i], v.rises[i] = falls, rises
		}
	}
	return v
}

// Size counts the samples.
func (v *Survey) Size() int { return v.all.count() }

// holding returns the samples with all of lits.
func (v *Survey) holding(lits ...netlist.Lit) set {
	if v.Pool.survey != v {
		panic("sample: a later survey has overwritten this one")
	}
	s := make(set, len(v.batches))
	for k, b := range v.batches {
		s[k] = v.Pool.evaluate(b).all(v.all[k], lits)
	}
	return s
}

// compare returns the samples in which x is less than y, and those in which it is greater.
func (v *Survey) compare(x, y netlist.Vec) (less, greater set) {
	less, greater = make(set, len(v.all)), make(set, len(v.all))
	for k, b := range v.batches {
		less[k], greater[k] = v.Pool.evaluate(b).compare(x, y)
		less[k], greater[k] = less[k]&v.all[k], greater[k]&v.all[k]
	}
	return less, greater
}

// Moves counts the samples on which a value falls from now to next, and those on which it rises.
func (v *Survey) Moves(now, next netlist.Vec) (falls, rises int) {
	less, greater := v.compare(next, now)
	return less.count(), greater.count()
}

// Complete has the solver add steps of the component to the pool, until each of flags has each value
// that it can have there. It reports whether it added any, which the next survey then has.
func (v *Survey) Complete(flags netlist.Vec) (added bool) {
	steps, where := v.Ranking.Steps, v.Ranking.Within(v.Component)
	now := steps.Now.Vec(flags)
	lacking := slices.DeleteFunc(slices.Concat(now, now.Not()), func(l netlist.Lit) bool { return v.holding(l).meets(v.all) })
	for {
		step := v.Pool.Find(where, steps.Out.Any(lacking...))
		if step == nil {
			return added
		}
		lacking, added = slices.DeleteFunc(lacking, step), true
	}
}

// Stands reports whether a term keeps its value on all samples.
func (v *Survey) Stands(t term.Term) bool {
	s := v.Ranking.Steps
	falls, rises := v.Moves(s.Now.Vec(t.Bits()), s.Next.Vec(t.Bits()))
	return falls+rises == 0
}

// Promising returns the measures of several bits that fall more often than they rise, best first.
func (v *Survey) Promising() (measures []wfo.Measure) {
	for m, falls := range v.falls {
		if v.Ranking.Measures[m].Term.Width() > 1 && v.rises[m].count() < falls.count() {
			measures = append(measures, wfo.Measure(m))
		}
	}
	slices.SortStableFunc(measures, func(a, b wfo.Measure) int {
		return v.rises[a].count()*v.falls[b].count() - v.rises[b].count()*v.falls[a].count()
	})
	return measures
}

// Bottlenecks returns a few kinds of step without which the component might not be stuck:
// those on each arc of a short cycle between different nodes, and those in which a fairness
// signal holds.
func (v *Survey) Bottlenecks() (cases [][]netlist.Lit) {
	moves, s := *v.Component, v.Ranking.Steps
	moves.Arcs = slices.DeleteFunc(slices.Clone(moves.Arcs), func(a wfo.Arc) bool { return a.From == a.To })
	if len(moves.Arcs) > 0 {
		cycle := graph.Cycle(&moves, graph.NoLabels)
		cases = logic.Map(cycle[:min(len(cycle), tuning.CycleArcs)], v.Ranking.On)
	}
	for _, f := range s.Goal.Fair[:min(len(s.Goal.Fair), tuning.FairSignals)] {
		cases = append(cases, []netlist.Lit{s.Now.Lit(f.Lit)})
	}
	return cases
}
