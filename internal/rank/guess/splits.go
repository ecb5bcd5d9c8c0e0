package guess

import (
	"math"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Rank ranks the graph of terms as far as the runs lead, and prefers the given measures. The
// ranking has stuck components if that is not all the way, and is nil if the graph is too large.
// It runs under the meter of steps.
func (s *Guide) Rank(steps *graph.Steps, terms, measures []term.Term, maxNodes int) *graph.Ranking {
	for _, m := range s.Wait.Monitor {
		if !slices.ContainsFunc(terms, func(t term.Term) bool { return slices.Equal(t.Bits(), m.Bits()) }) {
			terms = graph.AddTerm(terms, m)
		}
	}
	g, err := graph.Explore(steps, terms, maxNodes)
	if err != nil {
		return nil
	}
	s.meter = steps.Meter
	f := newFinder(s, steps)
	defer f.enc.Solver.Close()
	r := graph.Rank(steps, f, g, nil)
	f.ranking, f.planner = r, newPlanner(s, measures)
	// The component with most samples goes first. What it needs is tried first on the others.
	sizes := map[*wfo.Component]int{}
	for stuck := wfo.Unranked(r.Parts); len(stuck) > 0; {
		for _, c := range stuck {
			if _, known := sizes[c]; !known {
				sizes[c] = f.samples(r.Within(c)).Count()
			}
		}
		slices.SortStableFunc(stuck, func(a, b *wfo.Component) int { return sizes[b] - sizes[a] })
		if !f.advance(stuck[0], len(terms)+tuning.DeepestSplit, maxNodes) {
			break
		}
		stuck = append(stuck[1:], wfo.Unranked(stuck[:1])...)
	}
	return r
}

// advance does something about a stuck component: a good measure, a split that helps, any
// measure, or any split.
func (f *finder) advance(c *wfo.Component, mostFacts, maxNodes int) bool {
	r, p := f.ranking, f.planner
	if p.desperate = false; r.Rerank(c) {
		return true
	}
	facts, steps := r.Nodes[c.Nodes[0]].Facts, f.samples(r.Within(c))
	if f.standsStill(steps) {
		return false
	}
	by, helps := p.split(steps, facts)
	if p.desperate = true; !helps && r.Rerank(c) {
		return true
	}
	if p.desperate = false; !helps {
		p.blind++
	}
	if by.IsZero() || len(facts) >= mostFacts || p.blind > tuning.BlindSplits {
		return false
	}
	split := r.Split(c, by, maxNodes, math.MaxInt)
	if split != nil {
		r.Commit(split)
		if p.used = graph.AddTerm(p.used, by); len(p.used) > tuning.FewSplits && f.patience == tuning.FewAdded {
			f.promising(false)
		}
	}
	return split != nil
}

// standsStill reports whether one of steps is fair and changes no latch. Nothing can rank that.
func (s *Guide) standsStill(steps runs.Set) bool {
	fair := steps.And(s.runs.Word(logic.Fair(&s.goal.Goal))...)
	latches := logic.Map(s.goal.Netlist.Latches, func(l netlist.Latch) netlist.Lit { return l.Lit })
	return !fair.Within(s.runs.Word(latches).Changes(fair))
}

// splits returns the terms by which a component may be divided. Cases are those that a designer
// would tell apart first: where the item is, and which of several the claim is about.
func (s *Guide) splits() (cases, others []term.Term) {
	if len(s.Stages) == 1 {
		cases = append(cases, s.holds)
	} else if len(s.Stages) > 0 && len(s.Stages) < 1<<tuning.TableWidth {
		cases = append(cases, s.define("$stage", s.lowest(s.holds)))
	}
	// What a queue waits for depends on whether it is full or empty.
	others = []term.Term{}
	for _, gap := range s.gaps {
		full := int(s.runs.Word(gap.Bits()).Greatest(s.usual()))
		others = append(others, s.build.Equal(gap, term.Int(full)), s.build.Holds(gap).Not())
	}
	for _, r := range s.control[:min(len(s.control), tuning.SplitRegisters)] {
		switch {
		case r.isNarrow() && r.frozen:
			cases = append(cases, r.Term)
		case r.isNarrow():
			others = append(others, r.Term)
		case !r.counts && !r.frozen && r.Width() < 1<<tuning.TableWidth:
			others = append(others, s.lowest(r.Term))
			fallthrough
		default:
			others = append(others, s.comparisons(r)...)
		}
	}
	wires := structure.Wires(s.goal, tuning.ValuedWidth)
	return cases, append(others, wires[:min(len(wires), tuning.SplitRegisters)]...)
}

// split returns the term whose parts of steps can best be ranked. Where none helps alone, it takes
// the first that has several values, in the hope that it will with the next.
func (p *planner) split(steps runs.Set, known []graph.Fact) (best term.Term, helps bool) {
	if p.others == nil {
		p.cases, p.others = p.splits()
	}
	cases, others := slices.Concat(p.used, p.cases), p.others
	candidates, total := p.candidates(steps), float64(steps.Count())
	var blind term.Term
	var most float64
	for i, by := range slices.Concat(cases, others) {
		p.poll()
		values := p.values(by)
		count := len(values.seen(steps))
		if count < 2 || slices.ContainsFunc(known, func(f graph.Fact) bool { return f.Term.Same(by) }) {
			continue
		}
		ranked := total
		if parts := values.divide(steps); len(parts) > 1 {
			for _, part := range parts {
				_, left := p.plan(part, candidates, i < len(cases) || len(parts) <= tuning.TailoredParts)
				ranked -= float64(left.Count())
			}
		} else if len(parts) == 1 {
			ranked -= float64(parts[0].Count())
		}
		// Many small parts are ranked by chance more easily than a few large ones.
		share := ranked / total
		value := share * share / (1 + math.Log2(float64(count)))
		if i < len(cases) {
			value *= 2
		}
		if i >= len(p.used) && i < len(cases) {
			value += tuning.CaseValue
		}
		if value > most {
			best, most = by, value
		}
		if blind.IsZero() {
			blind = by
		}
		if ranked == total && (i < len(cases) || count == 2) {
			break
		}
	}
	if best.IsZero() {
		return blind, false
	}
	return best, true
}
