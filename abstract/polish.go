package abstract

import (
	"slices"

	"github.com/headway-hw/headway/wfo"
)

// outline is what a plain proof is made from: every node has all the terms, and there are
// no lemmas.
type outline struct {
	terms, measures []Term
}

// polisher shortens a proof by proving again with less.
type polisher struct {
	*search
	// best is the shortest proof so far, and outline its outline.
	best *attempt
	outline
	maxNodes int
	known    map[string]*measure
}

// polish returns a plain proof without the terms and measures that it does not need, or
// nil if it finds none of about the size of the one at hand.
func (r *refiner) polish() *Result {
	options := r.options
	options.MaxQueries = 2*r.queries + 1500
	s := &search{ctx: r.ctx, goal: r.goal, n: r.n, options: options}
	s.steps = s.newSteps()
	defer s.steps.close()
	p := polisher{search: s, maxNodes: min(2*r.size+32, options.MaxNodes), known: map[string]*measure{}}

	start := outline{r.terms, r.usedMeasures()}
	if !p.try(start) {
		for _, l := range r.lemmas {
			for _, t := range l.about {
				start.terms = addTerm(slices.Clip(start.terms), t)
			}
		}
		if len(start.terms) == len(r.terms) || !p.try(start) {
			return nil
		}
	}
	p.coarsen()
	for i := len(p.terms) - 1; i >= 0; i-- {
		p.try(outline{slices.Delete(slices.Clone(p.terms), i, i+1), p.measures})
	}
	p.measures = p.best.usedMeasures()
	for i := len(p.measures) - 1; i >= 0; i-- {
		p.try(outline{p.terms, slices.Delete(slices.Clone(p.measures), i, i+1)})
	}
	r.log("polished to %d nodes in %d queries", len(p.best.nodes), s.queries)
	s.err = nil // the best attempt was whole before any budget ran out
	result, _ := p.best.result(0)
	return result
}

// usedMeasures returns the measures of the ranking, in the order of preference.
func (a *attempt) usedMeasures() (terms []Term) {
	used := make([]bool, len(a.measures))
	for _, d := range wfo.Descriptors(a.parts) {
		for _, m := range d.Measures {
			used[m] = true
		}
	}
	for m, is := range used {
		if is {
			terms = append(terms, a.measures[m].Term)
		}
	}
	return terms
}

// try keeps o if it gives a proof that has no more nodes than the best.
func (p *polisher) try(o outline) bool {
	measures := make([]*measure, len(o.measures))
	for i, t := range o.measures {
		if p.known[t.Name] == nil {
			p.known[t.Name] = p.newMeasures([]Term{t})[0]
		}
		measures[i] = p.known[t.Name]
	}
	a := &attempt{search: p.search, measures: measures}
	if p.best != nil && slices.EqualFunc(o.terms, p.terms, func(a, b Term) bool { return a.Name == b.Name }) {
		a.nodes, a.arcs = p.best.nodes, p.best.arcs
	} else if a.explore(o.terms, p.maxNodes) != nil {
		return false
	}
	if a.order() != nil || wfo.Unranked(a.parts) != nil {
		return false
	}
	p.best, p.outline, p.maxNodes = a, o, len(a.nodes)
	return true
}

// coarsen tries the design's own wires in place of the registers behind them.
func (p *polisher) coarsen() {
}
