package abstract

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/wfo"
)

// outline is what a plain proof is made from: one in which every node has all the terms.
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

// polish returns a plain proof without the terms and measures that it does not need, and
// if possible without lemmas; or nil if it finds none of about the size of the one at hand.
func (r *refiner) polish() *Result {
	start := outline{r.terms, r.usedMeasures()}
	newPolisher := func(lemmas []lemma) *polisher {
		s := &search{ctx: r.ctx, goal: r.goal, n: r.n, options: r.options, lemmas: lemmas}
		s.options.MaxQueries = 2*r.queries + 2000
		return &polisher{search: s, maxNodes: min(2*r.size+32, s.options.MaxNodes), known: map[string]*measure{}}
	}
	var p *polisher
	if len(r.lemmas) > 0 {
		p = newPolisher(nil)
		p.steps = p.newSteps()
		defer p.steps.close()
		more := start
		for _, l := range r.lemmas {
			for _, t := range l.about {
				more.terms = addTerm(slices.Clip(more.terms), t)
			}
		}
		if !p.try(start) && (len(more.terms) == len(start.terms) || len(more.terms) > len(start.terms)+4 || !p.try(more)) {
			p = nil
		}
	}
	if p == nil {
		// The solver has proved these measures once, and remembers how.
		p = newPolisher(r.lemmas)
		p.steps, r.steps.search = r.steps, p.search
		defer func() { r.steps.search = r.search }()
		if !p.try(start) {
			return nil
		}
	}
	p.dropTerms()
	p.coarsen()
	p.useAliases(r.candidates)
	p.dropMeasures()
	r.log("polished to %d nodes in %d queries", len(p.best.nodes), p.queries)
	p.err = nil // the best attempt was whole before any budget ran out
	result, _ := p.best.result(nil)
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

func sameTerms(a, b []Term) bool {
	return slices.EqualFunc(a, b, func(x, y Term) bool { return x.Name == y.Name })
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
	a := &attempt{search: p.search, measures: measures, hasty: true}
	if p.best != nil && sameTerms(o.terms, p.terms) {
		a.nodes, a.arcs = p.best.nodes, p.best.arcs
	} else if a.explore(o.terms, p.maxNodes) != nil {
		return false
	}
	if a.order() != nil {
		return false
	}
	p.best, p.outline, p.maxNodes = a, o, len(a.nodes)
	return true
}

func without(terms []Term, i int) []Term { return slices.Delete(slices.Clone(terms), i, i+1) }

func (p *polisher) dropTerms() {
	for i := len(p.terms) - 1; i >= 0; i-- {
		p.try(outline{without(p.terms, i), p.measures})
	}
}

func (p *polisher) dropMeasures() {
	p.measures = p.best.usedMeasures()
	for i := len(p.measures) - 1; i >= 0; i-- {
		p.try(outline{p.terms, without(p.measures, i)})
	}
}

// coarsen tries to count with a register whose every value is a node.
func (p *polisher) coarsen() {
	for _, w := range p.options.Registers {
		i := slices.IndexFunc(p.terms, func(t Term) bool { return t.Name == w.Name })
		if i < 0 || len(w.Bits) == 1 || w.isMachine() {
			continue
		}
		measures := p.measures
		for _, m := range bothWays(w.Term) {
			measures = addTerm(slices.Clip(measures), m)
		}
		if p.try(outline{without(p.terms, i), measures}) {
			continue
		}
		for _, k := range append([]*big.Int{new(big.Int)}, w.Equals...) {
			if p.try(outline{addTerm(without(p.terms, i), p.equals(w.Term, k)), measures}) {
				break
			}
		}
	}
}

// useAliases tries the design's own wires in place of the registers behind them.
func (p *polisher) useAliases(candidates []*candidate) {
	aliased := slices.Clone(p.options.Registers)
	if !slices.ContainsFunc(aliased, func(w Register) bool { return len(w.Aliases) > 0 }) {
		return
	}
	for i, w := range aliased {
		if len(w.Aliases) > 0 && len(w.Aliases[0].Bits) == len(w.Bits) {
			aliased[i].Term = w.Aliases[0]
		}
	}
	// The same recipes, on other registers, give the same lists.
	everything := func(registers []Register) []Term {
		s := *p.search
		s.options.Registers = registers
		terms := slices.Concat(s.plainMeasures(), s.rareMeasures())
		for _, c := range s.plainCandidates() {
			terms = append(terms, c.terms...)
		}
		for _, c := range candidates {
			if c.bound != nil {
				terms = append(terms, s.atLeast(registers[c.register].Term, c.bound)...)
			}
		}
		return terms
	}
	plain, others := everything(p.options.Registers), everything(aliased)
	swap := func(terms []Term) []Term {
		terms = slices.Clone(terms)
		for i, t := range terms {
			if at := slices.IndexFunc(plain, func(other Term) bool { return other.Name == t.Name }); at >= 0 {
				terms[i] = others[at]
			}
		}
		return terms
	}
	o := outline{swap(p.terms), swap(p.measures)}
	if !sameTerms(o.terms, p.terms) || !sameTerms(o.measures, p.measures) {
		p.try(o)
	}
}
