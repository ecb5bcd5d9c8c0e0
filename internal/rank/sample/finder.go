package sample

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Find is part of [graph.Finder].
func (p *Pool) Find(where []netlist.Lit, more ...netlist.Lit) graph.Step {
	inputs := p.steps.Ask(where, more...)
	if inputs == nil {
		return nil
	}
	s := p.add(inputs)
	return func(l netlist.Lit) bool { return p.evaluate(s.batch).step(s.lane)(l) }
}

// Which is part of [graph.Finder].
func (p *Pool) Which(where []netlist.Lit, cases ...[]netlist.Lit) []bool {
	found := make([]bool, len(cases))
	for _, b := range p.evaluated() {
		lanes := p.lanes(b, where)
		for i := 0; lanes != 0 && i < len(cases); i++ {
			found[i] = found[i] || b.all(lanes, cases[i]) != 0
		}
	}
	for i, more := range cases {
		found[i] = found[i] || p.Find(where, more...) != nil
	}
	return found
}

// Known is part of [graph.Finder].
func (p *Pool) Known(where []netlist.Lit, vec netlist.Vec) (values []graph.Valuation) {
	for _, b := range p.evaluated() {
		for lanes := p.lanes(b, where); lanes != 0; {
			v := b.step(bits.TrailingZeros64(lanes)).Read(vec)
			lanes &^= b.having(vec, v)
			if !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
	}
	return values
}

// trend is what a measure was seen to do.
type trend struct{ falls, rises bool }

// Falling is part of [graph.Finder]. Each counterexample to one measure is tried on all
// the others, along with its neighbours.
func (p *Pool) Falling(where []netlist.Lit, measures []*graph.Measure, held []wfo.Measure) (wfo.Measure, bool) {
	trends := make([]trend, len(measures))
	for _, m := range held {
		trends[m].rises = true
	}
	for _, b := range p.evaluated() {
		observe(trends, measures, b, p.lanes(b, where))
	}
	askedRoughly := make([]bool, len(measures))
	for {
		// The question holds wherever m rises; or, with no m, wherever an unseen measure moves.
		question := netlist.False
		m := slices.Index(trends, trend{falls: true})
		switch {
		case m >= 0 && !askedRoughly[m] && len(measures[m].Now) > tuning.RoughWidth:
			askedRoughly[m], question = true, p.steps.Out.MayRise(measures[m].Now, measures[m].Next)
		case m >= 0:
			question = measures[m].Rises()
		default:
			for i, seen := range trends {
				if seen == (trend{}) {
					question = p.steps.Out.Or(question, measures[i].Stays().Not())
				}
			}
		}
		inputs := p.steps.Ask(where, question)
		if inputs == nil {
			return wfo.Measure(max(m, 0)), m >= 0
		}
		p.add(inputs)
		b := p.mutate(inputs)
		// Neighbours that struck out a measure are worth keeping for the parts of the component.
		struck := observe(trends, measures, b, p.lanes(b, where))
		for kept := 0; struck != 0 && kept < tuning.KeptNeighbours; kept++ {
			lane := bits.Len64(struck) - 1
			p.add(b.step(lane))
			struck &^= 1 << lane
		}
	}
}

// observe adds to trends what the measures do in some lanes of b. It returns few lanes that,
// with lane 0, show all the new rises.
func observe(trends []trend, measures []*graph.Measure, b *batch, lanes uint64) (struck uint64) {
	for i := 0; lanes != 0 && i < len(trends); i++ {
		if trends[i].rises {
			continue
		}
		falls, rises := b.compare(measures[i].Next, measures[i].Now)
		falls, rises = falls&lanes, rises&lanes
		trends[i] = trend{trends[i].falls || falls != 0, rises != 0}
		if rises&(struck|1) == 0 {
			struck |= rises & -rises
		}
	}
	return struck
}

// Greatest returns the greatest value of vec on the steps with all of where, or nil if
// there are none.
func (p *Pool) Greatest(where []netlist.Lit, vec netlist.Vec) *big.Int {
	if !graph.Exists(p, where) {
		return nil
	}
	start := p.seeds(where, 1)[0]
	best, where := start.batch.step(start.lane).Read(vec), slices.Clone(where)
	for i, l := range slices.Backward(vec) {
		if best[i] == 0 {
			if step := p.steps.Find(where, l); step != nil {
				best = step.Read(vec)
			}
		}
		where = append(where, l.NotIf(best[i] == 0))
	}
	return best.Number()
}
