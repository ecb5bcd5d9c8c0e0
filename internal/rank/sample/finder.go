package sample

import (
	"math/big"
	"math/bits"
	"slices"
	"strings"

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
	stirred := make([]bool, len(measures))
	for {
		var rough []int
		// The question holds wherever m rises; or, with no m, wherever an unseen measure moves.
		question := netlist.False
		m := slices.Index(trends, trend{falls: true})
		if m >= 0 {
			question = measures[m].Rises()
		} else {
			for i, seen := range trends {
				switch {
				case seen != trend{}:
				case stirred[i] || len(measures[i].Now) <= tuning.RoughWidth:
					question = p.steps.Out.Or(question, measures[i].Stays().Not())
				default:
					question, rough = p.steps.Out.Or(question, measures[i].Stirs()), append(rough, i)
				}
			}
		}
		inputs := p.steps.Ask(where, question)
		if inputs == nil {
			return wfo.Measure(max(m, 0)), m >= 0
		}
		p.add(inputs)
		b := p.mutate(inputs)
		for _, i := range rough {
			stirred[i] = b.value(measures[i].Stirs())&p.lanes(b, where) != 0
		}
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
	// The bits from open up are settled. An extreme has long runs of equal bits, so each try is at twice
	// as many as the last, or at half as many if those were no run.
	// Most are within one or two of the limit, so the first try is at all but the lowest two.
	for open, run := len(vec), max(len(vec)-2, 1); open > 0; {
		low, ones := max(open-run, 0), best[open-1] == 1 || open == len(vec) && run > 1
		isFull := func() bool { return !strings.Contains(string(best[low:open]), "\x00") }
		var step graph.Step
		if !ones {
			step = p.steps.Find(where, p.steps.Out.Any(vec[low:open]...))
		} else if !isFull() {
			step = p.steps.Find(where, vec[low:open]...)
		}
		if step != nil {
			best = step.Read(vec)
		}
		if !isFull() && (ones || step != nil) {
			if run = (open - low) / 2; open == len(vec) {
				run = 1
			}
			continue
		}
		for run *= 2; open > low; open-- {
			where = append(where, vec[open-1].NotIf(best[open-1] == 0))
		}
	}
	return best.Number()
}
