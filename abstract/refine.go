package abstract

import (
	"slices"

	"github.com/headway-hw/headway/wfo"
)

// refiner works on the stuck components of an attempt, one at a time, and leaves the
// finished ones alone.
type refiner struct {
	*attempt
	reach   *reach
	blocker *blocker
	deep    *deep

	candidates []*candidate
	// fit says of each register that was looked at whether it has few enough values.
	fit map[int]bool
	// widened says that the rare measures and candidates have been added.
	widened bool
	// terms lists those of all nodes, oldest first, and size counts the nodes.
	terms []Term
	size  int
	// blocked counts the queries that went into lemmas.
	blocked int
	told    int
}

func newRefiner(a *attempt) *refiner {
	return &refiner{
		attempt: a, reach: a.newReach(), candidates: a.plainCandidates(), fit: map[int]bool{},
		terms: slices.Clone(a.options.Terms), size: len(a.nodes),
	}
}

// refine goes on from an attempt that is stuck.
func refine(a *attempt) (*Result, error) {
	r := newRefiner(a)
	defer r.close()
	r.addMeasures(r.plainMeasures())
	for stuck := wfo.Unranked(a.parts); len(stuck) > 0; {
		c := stuck[len(stuck)-1]
		if !r.resettle(c) && !r.advance(c) || r.err != nil {
			r.culprit, r.arcs = c, nil
			promising := r.promising(r.survey(c))
			found, err := r.result(append(r.given(), promising[:min(len(promising), fewMeasures)]...))
			for _, m := range promising {
				found.Promising = append(found.Promising, r.measures[m].Term)
			}
			return found, err
		}
		stuck = append(stuck[:len(stuck)-1], wfo.Unranked([]*wfo.Component{c})...)
	}
	return r.polish()
}

// tell reports the stuck nodes, each time that the work has doubled.
func (r *refiner) tell() {
	if r.options.Stuck == nil || r.queries < 2*r.told {
		return
	}
	r.told = r.queries
	var nodes []Node
	for _, c := range wfo.Unranked(r.parts) {
		for _, v := range c.Nodes {
			nodes = append(nodes, Node{Facts: r.nodes[v].facts, Lit: r.nodes[v].lit})
		}
	}
	r.options.Stuck(nodes)
}

func (r *refiner) close() {
	if r.reach.close(); r.blocker != nil {
		r.blocker.enc.Solver.Close()
	}
	if r.deep != nil {
		r.deep.engine.Close()
	}
}

func (r *refiner) addMeasures(terms []Term) {
	terms = slices.DeleteFunc(terms, func(t Term) bool {
		return slices.ContainsFunc(r.options.Measures, func(given Term) bool { return slices.Equal(given.Bits, t.Bits) })
	})
	r.measures = append(r.measures, r.newMeasures(terms)...)
}

// resettle ranks c again, with the measures and lemmas that have come since it got stuck,
// and reports whether that changed it. It also refills the pool with steps of c.
func (r *refiner) resettle(c *wfo.Component) bool {
	arcs, _ := r.Remaining(c.Arcs, c.Held) // an error stays in r.err
	parts, _ := wfo.Decompose(r, c.Nodes, arcs, c.Held)
	if r.err != nil {
		return false
	}
	if len(parts) == 1 && parts[0].Outcome == wfo.Stuck {
		c.Arcs = arcs
		return false
	}
	c.Outcome, c.Parts = wfo.Replaced, parts
	return true
}

// Splits are judged by the share of sampled steps that they rank.
const (
	// A split that is this good is taken at once; a worse one, if no lemma is found.
	goodEnough = 0.2
	// smallComponent is the most nodes that a state machine is tried on unasked.
	smallComponent = 16
	// manyFacts is the number of splits after which a lemma is sought before the next.
	manyFacts = 4
)

// advance does something about the stuck component c, or reports that it cannot.
func (r *refiner) advance(c *wfo.Component) bool {
	lemmas := len(r.lemmas)
	take := func(o offer) bool {
		if r.err != nil {
			return false
		}
		r.commit(c, o.split)
		return true
	}
	best := r.choose(c, r.candidates, offer{})
	if best.value >= goodEnough {
		// Split upon split, each a little help, is the mark of a missing invariant.
		drowning := best.effect.stuckNodes > 0 && len(r.nodes[c.Nodes[0]].facts) >= len(r.options.Terms)+manyFacts
		return drowning && !r.options.Quick && r.blocked < r.queries/3 && r.excludeSome(c, 300+r.queries/8) || take(best)
	}
	if len(r.lemmas) > lemmas {
		return true
	}
	if r.options.Quick {
		return false
	}
	if !r.widened {
		r.widen()
		return true
	}
	r.tell()
	if still := r.standstill(c); r.steps.exists(still) {
		// No split can rank a step that changes nothing.
		if r.exclude(still, 3000) {
			return true
		}
		r.thresholds(c, r.survey(c))
		return r.limitAll() || r.exclude(still, 30000) || r.excludeByBits(c)
	}
	if best = r.choose(c, r.thresholds(c, r.survey(c)), best); best.value >= goodEnough {
		return take(best)
	}
	machine := func(by *candidate) bool { return by.whole && r.options.Registers[by.register].isMachine() }
	if len(c.Nodes) <= smallComponent && r.splitBlindly(c, true, machine) {
		return true
	}
	if r.limitAll() || r.blocked < r.queries/2 && r.excludeSome(c, 300+r.queries/16) {
		return true
	}
	if best.split != nil && best.crawl == 0 {
		return take(best)
	}
	fresh := func(by *candidate) bool { return by.crawl == 0 }
	return r.splitBlindly(c, true, fresh) || r.excludeSome(c, 3000+r.queries/4) ||
		best.split != nil && take(best) || r.splitBlindly(c, false, fresh) || r.excludeByBits(c)
}

// widen adds the measures and candidates that few designs need.
func (r *refiner) widen() {
	r.widened = true
	r.addMeasures(r.rareMeasures())
	r.candidates = append(r.candidates, r.bitCandidates()...)
}

// limitAll learns the values of each register that has few, and reports whether that
// taught it anything. It does so once.
func (r *refiner) limitAll() bool {
	lemmas := len(r.lemmas)
	for _, i := range r.wide() {
		_, known := r.fit[i]
		offered := slices.ContainsFunc(r.candidates, func(c *candidate) bool { return c.whole && c.register == i })
		if !known && r.isFit(i) && !offered {
			r.candidates = append(r.candidates, &candidate{terms: []Term{r.options.Registers[i].Term}, register: i, whole: true})
		}
	}
	return len(r.lemmas) > lemmas
}
