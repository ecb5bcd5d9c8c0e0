package guess

import (
	"iter"
	"slices"

	"github.com/headway-hw/headway/internal/rank/propose"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/flow"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// measures returns the candidates, the most telling first.
func (s *Guide) measures() []term.Term {
	source := propose.Source{Build: s.build}
	place := map[int]int{}
	for i, r := range s.control {
		place[r.index] = i
	}
	source.Registers = logic.Map(s.control, func(r register) structure.Register {
		peers := r.Peers
		r.Peers = nil
		for _, peer := range peers {
			if i, ok := place[peer]; ok {
				r.Peers = append(r.Peers, i)
			}
		}
		return r.Register
	})
	// The high bits of a counter seem to move one way in any short run.
	counting := map[netlist.Var]bool{}
	for _, r := range s.control {
		for _, l := range r.Bits() {
			counting[l.Var()] = r.counts
		}
	}
	rare := slices.DeleteFunc(source.Measures(propose.Rare), func(m term.Term) bool { return m.Width() == 1 && counting[m.Lit().Var()] })
	for _, gap := range s.gaps {
		rare = append(rare, gap, gap.Invert(), s.build.Holds(gap).Not())
	}
	return slices.Concat(s.pathMeasures(), s.distances, source.Measures(propose.Common), rare)
}

// pathMeasures say how far the first marked item has to go, and how many items are before it.
func (s *Guide) pathMeasures() (measures []term.Term) {
	var masked, fills []term.Term
	if len(s.Stages) > 1 {
		// It has a bit for the first stage that holds a marked item, and for each after it.
		onward := s.define("$onward", s.build.Xor(s.holds, s.build.Sub(s.holds, term.Int(1))))
		measures = append(measures, onward)
		for low := 0; low < len(s.Stages); {
			high := low
			if stage := s.Stages[low]; stage.IsQueue() {
				masked = append(masked, s.build.Cases([]term.Case{{If: onward.Bit(low).Not(), Then: term.Int(0)}, {If: stage.Holds, Then: stage.Ahead}}, stage.Fill))
			} else {
				for high+1 < len(s.Stages) && !s.Stages[high+1].IsQueue() {
					high++
				}
				full := vector(logic.Map(s.Stages[low:high+1], func(stage flow.Stage) term.Term { return stage.Fill }))
				masked = append(masked, s.build.BitAnd(full, onward.Slice(high, low)))
			}
			low = high + 1
		}
	}
	for _, stage := range slices.Backward(s.Stages) {
		if stage.IsQueue() {
			measures, fills = append(measures, stage.Ahead), append(fills, stage.Fill)
		}
	}
	slices.Reverse(masked)
	return slices.Concat(measures, fills, masked)
}

// tailor yields measures that follow the graph of values of one of words, where that is not
// strongly connected: first distances round a ring, where they fit, and then tables.
func (s *Guide) tailor(words []register, steps runs.Set) iter.Seq[term.Term] {
	return func(yield func(term.Term) bool) {
		var tables []func() term.Term
		for _, w := range words {
			r := w.Term
			nodes, arcs := s.values(r).graph(steps)
			components := wfo.Components(nodes, arcs)
			number := numbers(components)
			if !slices.ContainsFunc(arcs, func(a wfo.Arc) bool { return number[a.From] != number[a.To] }) {
				continue
			}
			d := s.distance(r, components, arcs)
			if !d.IsZero() && !yield(d) {
				return
			}
			// A vector of flags has more values than runs show.
			if d.IsZero() && (w.IsMachine() || w.counts || w.Width() <= tuning.SmallWidth || w.Recovered) {
				tables = append(tables, func() term.Term { return s.table(r, components, arcs) })
			}
		}
		for _, table := range tables {
			if !yield(table()) {
				return
			}
		}
	}
}

// distance returns one from r to a constant that no arc increases, or none.
func (s *Guide) distance(r term.Term, components []*wfo.Component, arcs []wfo.Arc) term.Term {
	mask := wfo.Node(1)<<r.Width() - 1
	for _, c := range components {
		k := c.Nodes[0]
		if !slices.ContainsFunc(arcs, func(a wfo.Arc) bool { return (k-a.To)&mask > (k-a.From)&mask }) {
			return s.build.Sub(term.Int(int(k)), r)
		}
		if !slices.ContainsFunc(arcs, func(a wfo.Arc) bool { return (a.To-k)&mask > (a.From-k)&mask }) {
			return s.build.Sub(r, term.Int(int(k)))
		}
	}
	return term.Term{}
}

// table numbers the values of r, which has these components and arcs.
func (s *Guide) table(r term.Term, components []*wfo.Component, arcs []wfo.Arc) term.Term {
	number := numbers(components)
	// A value's number is the length of the longest way from it, so that few differ.
	height := make([]int, len(components))
	slices.SortFunc(arcs, func(a, b wfo.Arc) int { return number[a.From] - number[b.From] })
	for _, a := range arcs {
		if from, to := number[a.From], number[a.To]; from != to {
			height[from] = max(height[from], height[to]+1)
		}
	}
	var cases []term.Case
	for h := slices.Max(height); h > 0; h-- {
		var values []term.Term
		for k := range 1 << r.Width() {
			if height[number[k]] == h {
				values = append(values, s.build.Equal(r, term.Int(k)))
			}
		}
		cases = append(cases, term.Case{If: s.build.Or(values...), Then: term.Int(h)})
	}
	return s.build.Cases(cases, term.Int(0))
}

// tailorable returns the registers for which tailor is tried.
func (s *Guide) tailorable() (words []register) {
	for _, r := range s.control {
		if r.Width() > 1 && r.Width() <= tuning.TableWidth && !r.frozen && !s.coded[r.index] && len(words) < tuning.TailoredWords {
			words = append(words, r)
		}
	}
	return words
}
