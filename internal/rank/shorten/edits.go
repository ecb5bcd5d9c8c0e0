package shorten

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/wfo"
)

func without(terms []term.Term, dropped ...term.Term) []term.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t term.Term) bool { return slices.ContainsFunc(dropped, t.Same) })
}

// dropTerms tries to do without each term, the newest first.
func (s *shortener) dropTerms() {
	for _, t := range slices.Backward(s.outline.terms) {
		if fewer := without(s.outline.terms, t); len(fewer) < len(s.outline.terms) {
			s.tryIfPlausible(outline{fewer, s.outline.measures})
		}
	}
}

// dropMeasures tries to do without each measure, the least preferred first.
func (s *shortener) dropMeasures() {
	s.outline.measures = usedMeasures(s.best)
	for _, m := range slices.Backward(s.outline.measures) {
		s.tryIfPlausible(outline{s.outline.terms, without(s.outline.measures, m)})
	}
}

// tryWithLemmaTerms tries o with the terms that its lemmas were about, if they are few.
func (s *shortener) tryWithLemmaTerms(o outline) bool {
	more := without(s.origin.About, o.terms...)
	return len(more) > 0 && len(more) <= tuning.LemmaTerms && s.try(outline{slices.Concat(o.terms, more), o.measures})
}

// groupBits tries to make one word of each long run of single-bit measures.
func (s *shortener) groupBits() {
	var deepest []wfo.Measure
	for _, d := range wfo.Descriptors(s.best.Parts) {
		if len(d.Measures) > len(deepest) {
			deepest = d.Measures
		}
	}
	all := s.best.Measures
	for i := 0; i < len(deepest); i++ {
		var run []term.Term
		for ; i < len(deepest) && all[deepest[i]].Term.Width() == 1; i++ {
			run = append(run, all[deepest[i]].Term)
		}
		if len(run) >= tuning.ShortestRun {
			s.try(outline{s.outline.terms, append(without(s.outline.measures, run...), term.Concat(run...))})
		}
	}
}

// coarsen tries to count with a register whose every value is a node.
func (s *shortener) coarsen() {
	for _, w := range s.origin.Registers {
		if w.Width() == 1 || w.IsMachine() || !slices.ContainsFunc(s.outline.terms, w.Same) {
			continue
		}
		terms, measures := without(s.outline.terms, w.Term), graph.AddTerm(graph.AddTerm(s.outline.measures, w.Term), w.Invert())
		if s.try(outline{terms, measures}) {
			continue
		}
		for _, k := range append([]*big.Int{new(big.Int)}, w.Equals...) {
			if s.try(outline{graph.AddTerm(terms, term.On(s.steps.Goal.Netlist).Is(w.Term, k)), measures}) {
				break
			}
		}
	}
}

// useAliases tries the design's own wires in place of the registers behind them.
func (s *shortener) useAliases() {
	changed := false
	alias := func(part term.Term) (term.Term, bool) {
		i := slices.IndexFunc(s.origin.Registers, func(w structure.Register) bool {
			return len(w.Aliases) > 0 && w.Aliases[0].Width() == w.Width() && w.Same(part)
		})
		if i < 0 {
			return term.Term{}, false
		}
		changed = true
		return s.origin.Registers[i].Aliases[0], true
	}
	reword := func(t term.Term) term.Term { return term.On(s.steps.Goal.Netlist).Substitute(t, alias) }
	o := outline{logic.Map(s.outline.terms, reword), logic.Map(s.outline.measures, reword)}
	if changed {
		s.try(o)
	}
}
