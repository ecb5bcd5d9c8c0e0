package abstract

import (
	"math"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// standstill returns the literals for a fair step of c that changes no latch.
func (r *refiner) standstill(c *wfo.Component) []netlist.Lit {
	t, still := r.steps, netlist.True
	for _, w := range r.options.Registers {
		still = t.out.And(still, t.out.Equal(t.now.Vec(w.Bits), t.next.Vec(w.Bits)))
	}
	for _, f := range r.goal.Fair {
		still = t.out.And(still, t.now.Lit(f.Lit))
	}
	return append(r.within(c), still)
}

// fewMeasures is how many promising measures are looked into.
const fewMeasures = 3

// promising returns the wide measures that fall far more often than they rise.
func (r *refiner) promising(v *survey) (measures []wfo.Measure) {
	for m, falls := range v.falls {
		if falls != nil && m >= len(r.options.Measures) && len(r.measures[m].Bits) > 1 && v.rises[m].count() < falls.count() {
			measures = append(measures, wfo.Measure(m))
		}
	}
	slices.SortStableFunc(measures, func(a, b wfo.Measure) int {
		return v.rises[a].count()*v.falls[b].count() - v.rises[b].count()*v.falls[a].count()
	})
	return measures
}

// hardControl is the number of solver calls after which a design counts as hard.
const hardControl = 3000

// excludeSome tries to show that some of the steps that keep c stuck cannot be reached.
func (r *refiner) excludeSome(c *wfo.Component, queries int) bool {
	return slices.ContainsFunc(r.suspects(c), func(target []netlist.Lit) bool {
		before := r.queries
		if r.exclude(target, queries) {
			return true
		}
		// If the abstraction gave no path either, its control is hard. IC3 on latches lifts
		// its states, and so copes better.
		if r.queries-before < queries || r.queries < hardControl {
			return false
		}
		before = r.queries
		found := r.excludeExactly(target, queries)
		r.blocked += r.queries - before
		return found
	})
}

// suspects lists sets of steps of c that it would help to be rid of: those on which a
// promising measure rises, those of a short cycle, the fair ones, and all.
func (r *refiner) suspects(c *wfo.Component) (targets [][]netlist.Lit) {
	t := r.steps
	promising := r.promising(r.survey(c))
	for _, m := range append(r.given(), promising[:min(len(promising), fewMeasures)]...) {
		targets = append(targets, []netlist.Lit{t.raises(r.measures[m])})
	}
	for _, arc := range r.cycleArcs(c) {
		targets = append(targets, r.ends(arc))
	}
	for _, f := range r.goal.Fair[:min(len(r.goal.Fair), 3)] {
		targets = append(targets, []netlist.Lit{t.now.Lit(f.Lit)})
	}
	targets = append(targets, nil)
	for i, target := range targets {
		targets[i] = append(r.within(c), target...)
	}
	return targets
}

// excludeByBits is the last resort: lemmas over single latches.
func (r *refiner) excludeByBits(c *wfo.Component) bool {
	for queries := 2000; queries <= 2000<<8 && r.err == nil && r.ctx.Err() == nil; queries <<= 2 {
		for _, target := range append([][]netlist.Lit{r.standstill(c)}, r.suspects(c)...) {
			if r.excludeExactly(target, queries) {
				return true
			}
		}
	}
	return false
}

func (r *refiner) excludeExactly(where []netlist.Lit, queries int) bool {
	if r.deep == nil {
		r.deep = r.newDeep()
	}
	return r.steps.exists(where) && r.learnAll(r.deep.unreachable(append(slices.Clone(where), r.steps.valid), queries))
}

// learnAll reports whether any of lemmas is new.
func (r *refiner) learnAll(lemmas []lemma) bool {
	known := make(map[netlist.Lit]bool, len(r.lemmas))
	for _, l := range r.lemmas {
		known[l.Bits[0]] = true
	}
	before := len(r.lemmas)
	for _, l := range lemmas {
		if !known[l.Bits[0]] {
			r.learn(l)
		}
	}
	return len(r.lemmas) > before
}

// exclude tries to learn lemmas that rule out the steps with all of where.
func (r *refiner) exclude(where []netlist.Lit, queries int) bool {
	return r.steps.exists(where) && r.block(append(slices.Clone(where), r.steps.valid), queries)
}

// excludeBad tries to learn lemmas that, with the nodes of a, rule out the bad steps.
func excludeBad(a *attempt) {
	r := newRefiner(a)
	defer r.close()
	region := r.region(a.allNodes())
	bad := []netlist.Lit{r.steps.now.Lit(region), r.steps.now.Lit(r.goal.Bad)}
	if _, possible := r.reach.ask(bad); possible {
		r.blocker = r.newBlocker()
		r.blocker.grant(region)
		r.block(bad, math.MaxInt/2)
	}
}

// block is like exclude, for any steps.
func (r *refiner) block(where []netlist.Lit, queries int) bool {
	if r.blocker == nil {
		r.blocker = r.newBlocker()
	}
	for _, c := range r.candidates {
		w := r.options.Registers[c.register]
		if c.whole && len(w.Bits) <= narrowWidth {
			for i := range w.Bits {
				r.blocker.addAtom(w.bit(i), w.Term)
			}
		} else if !c.whole && len(w.Bits) > narrowWidth {
			r.blocker.addAtom(c.terms[0], c.terms[0])
		}
	}
	before := r.queries
	lemmas := r.blocker.unreachable(where, queries)
	r.blocked += r.queries - before
	return r.learnAll(lemmas)
}
