package abstract

import (
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/wfo"
)

// outline is what a proof is made from.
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
	// tree is the best proof if its nodes need not all have the same terms, or nil.
	tree *refiner

	known    map[string]*measure
	survey   *survey
	surveyed *attempt
}

// Each of the two polishers has as many solver calls as the search took, within limits.
const leastPolish, mostPolish = 1500, 3000

// polish returns the proof without the terms and measures that it does not need. It
// prefers a plain proof, in which all nodes have all terms and there are no lemmas, if
// that is about as short.
func (r *refiner) polish() (*Result, error) {
	// A shorter proof must not cost the one at hand, which has yet to be checked.
	ctx := r.ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/4)
		defer cancel()
	}
	newPolisher := func(lemmas []lemma, maxNodes int) *polisher {
		s := &search{ctx: ctx, goal: r.goal, n: r.n, options: r.options, lemmas: lemmas, steps: r.steps}
		s.options.MaxQueries = min(r.queries, mostPolish) + leastPolish
		return &polisher{search: s, maxNodes: min(maxNodes, s.options.MaxNodes), known: map[string]*measure{}}
	}
	// The polishers borrow the solver, which has proved these measures once and remembers how.
	p := newPolisher(r.lemmas, r.size)
	p.best, p.tree, p.outline = r.attempt, r, outline{r.terms, r.usedMeasures()}
	r.steps.search, r.reach.search = p.search, p.search
	p.groupBits()
	p.dropMeasures()
	p.dropTerms()
	p.dropMeasures()

	plain := newPolisher(r.lemmas[:r.guessed:r.guessed], p.maxNodes+p.maxNodes/4+1)
	if r.steps.search = plain.search; len(r.lemmas) > r.guessed {
		plain.steps, plain.maxNodes = plain.newSteps(), min(p.maxNodes*3/2+4, r.options.MaxNodes)
		defer plain.steps.close()
	}
	more := p.outline
	for _, l := range r.lemmas {
		for _, t := range l.about {
			more.terms = addTerm(slices.Clip(more.terms), t)
		}
	}
	extra := len(more.terms) - len(p.terms)
	if plain.try(p.outline) || extra > 0 && extra <= 3 && plain.try(more) {
		p = plain
		p.dropTerms()
		p.coarsen()
		p.dropMeasures()
	} else {
		r.steps.search = p.search
	}
	p.useAliases(r.candidates)

	// The best attempt was whole before any budget ran out.
	p.best.search, r.steps.search, r.reach.search = r.search, r.search, r.search
	if p.tree != nil {
		if p.tree.connect(); r.err != nil {
			return nil, r.err
		}
	} else {
		r.lemmas = r.lemmas[:r.guessed]
	}
	return p.best.result(nil)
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
	a := &attempt{search: p.search, measures: measures, hasty: p.tree == nil}
	if p.tree != nil {
		return p.tryTree(a, o)
	}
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

// tryTree starts from the user's terms, and splits by the others where it must.
func (p *polisher) tryTree(a *attempt, o outline) bool {
	r := &refiner{attempt: a, reach: p.tree.reach}
	for _, t := range o.terms {
		if slices.ContainsFunc(p.options.Terms, func(given Term) bool { return given.Name == t.Name }) {
			r.terms = append(r.terms, t)
		} else {
			r.candidates = append(r.candidates, &candidate{terms: []Term{t}})
		}
	}
	if a.explore(r.terms, p.maxNodes) != nil || a.order() != nil {
		return false
	}
	r.size = len(a.nodes)
	for stuck := wfo.Unranked(a.parts); len(stuck) > 0; {
		c := stuck[len(stuck)-1]
		if best := r.choose(c, r.candidates, offer{}); best.split != nil {
			r.commit(c, best.split)
		} else if !r.splitBlindly(c, false, func(*candidate) bool { return true }) {
			return false
		}
		if r.err != nil || r.size > p.maxNodes {
			return false
		}
		stuck = append(stuck[:len(stuck)-1], wfo.Unranked([]*wfo.Component{c})...)
	}
	p.best, p.tree, p.outline, p.maxNodes = a, r, outline{r.terms, o.measures}, r.size
	return true
}

func without(terms []Term, i int) []Term { return slices.Delete(slices.Clone(terms), i, i+1) }

func (p *polisher) dropTerms() {
	for _, t := range slices.Backward(slices.Clone(p.terms)) {
		if i := slices.IndexFunc(p.terms, func(kept Term) bool { return kept.Name == t.Name }); i >= 0 {
			if fewer := (outline{without(p.terms, i), p.measures}); p.plausible(fewer) {
				p.try(fewer)
			}
		}
	}
}

// plausible reports whether o, which has no new measures, ranks a sample of the best
// proof's steps. That is much cheaper than a try.
func (p *polisher) plausible(o outline) bool {
	if p.err != nil {
		return false
	}
	if p.surveyed != p.best {
		all := &wfo.Component{}
		for _, d := range wfo.Descriptors(p.best.parts) {
			all.Nodes = append(all.Nodes, d.Node)
		}
		p.survey, p.surveyed = p.best.survey(all), p.best
		clear(p.survey.from)
		clear(p.survey.to)
		p.survey.nodes = 1
	}
	v := *p.survey
	v.falls = slices.Clone(v.falls)
	for m, old := range p.best.measures {
		if !slices.ContainsFunc(o.measures, func(t Term) bool { return t.Name == old.Name }) {
			v.falls[m] = nil
		}
	}
	return v.predict((&candidate{terms: o.terms}).bits()).stuckNodes == 0
}

func (p *polisher) dropMeasures() {
	p.measures = p.best.usedMeasures()
	for i := len(p.measures) - 1; i >= 0; i-- {
		if fewer := (outline{p.terms, without(p.measures, i)}); p.plausible(fewer) {
			p.try(fewer)
		}
	}
}
