package abstract

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

var debug = os.Getenv("HWDEBUG") != ""

func (r *refiner) log(format string, args ...any) {
	if debug {
		fmt.Fprintf(os.Stderr, "[q%d n%d g%d] %s\n", r.queries, r.size, r.steps.out.NumVars(), fmt.Sprintf(format, args...))
	}
}

// refiner works on the stuck components of an attempt, one at a time, and leaves the
// finished ones alone.
type refiner struct {
	*attempt
	reach   *reach
	blocker *blocker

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
	spare   []*batch
}

// refine goes on from an attempt that is stuck.
func refine(a *attempt) (*Result, error) {
	r := &refiner{attempt: a, reach: a.newReach(), fit: map[int]bool{}, terms: slices.Clone(a.options.Terms), size: len(a.nodes)}
	defer r.close()
	r.addMeasures(r.plainMeasures())
	r.candidates = r.plainCandidates()
	for stuck := wfo.Unranked(a.parts); len(stuck) > 0; {
		c := stuck[len(stuck)-1]
		if !r.resettle(c) && !r.advance(c) || r.err != nil {
			r.culprit, r.arcs = c, nil
			return r.result(append(r.given(), r.promising(r.survey(c))...))
		}
		stuck = append(stuck[:len(stuck)-1], wfo.Unranked([]*wfo.Component{c})...)
	}
	if short := r.polish(); short != nil {
		return short, nil
	}
	if r.connect(); r.err != nil {
		return nil, r.err
	}
	return r.result(nil)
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
	maxTrials  = 16
	// smallComponent is the most nodes that a state machine is tried on unasked.
	smallComponent = 16
)

// advance does something about the stuck component c, or reports that it cannot.
func (r *refiner) advance(c *wfo.Component) bool {
	r.log("stuck: %d nodes %d arcs %d held", len(c.Nodes), len(c.Arcs), len(c.Held))
	lemmas := len(r.lemmas)
	take := func(o offer) bool {
		if r.err != nil {
			return false
		}
		r.log("split %v %.3f %+v", o.terms[0].Name, o.value, o.effect)
		r.commit(c, o.split)
		return true
	}
	best := r.choose(c, r.candidates, offer{})
	if best.value >= goodEnough {
		return take(best)
	}
	if len(r.lemmas) > lemmas {
		return true
	}
	if !r.widened {
		r.widened = true
		r.addMeasures(r.rareMeasures())
		r.candidates = append(r.candidates, r.bitCandidates()...)
		return true
	}
	r.tell()
	if still := r.standstill(c); r.steps.exists(still) {
		// No split can rank a step that changes nothing.
		r.log("standstill")
		if r.exclude(still, 3000) {
			return true
		}
		r.thresholds(c, r.survey(c))
		return r.exclude(still, 30000)
	}
	if best = r.choose(c, r.thresholds(c, r.survey(c)), best); best.value >= goodEnough {
		return take(best)
	}
	machine := func(by *candidate) bool { return by.whole && r.options.Registers[by.register].isMachine() }
	if len(c.Nodes) <= smallComponent && r.splitBlindly(c, true, machine) {
		return true
	}
	if r.blocked < r.queries/2 && r.excludeSome(c, 300+r.queries/16) {
		return true
	}
	if best.split != nil && best.crawl == 0 {
		return take(best)
	}
	fresh := func(by *candidate) bool { return by.crawl == 0 }
	return r.splitBlindly(c, true, fresh) || r.excludeSome(c, 3000+r.queries/4) ||
		best.split != nil && take(best) || r.splitBlindly(c, false, fresh)
}

// offer is a candidate and what it achieves: in truth if it has a split, else by prediction.
type offer struct {
	*candidate
	split  *split
	effect effect
	value  float64
	survey *survey
}

func (r *refiner) appraise(o *offer, v *survey, e effect) {
	o.effect, o.survey = e, v
	ranked := 1 - float64(e.samples)/float64(max(v.size, 1))
	if e.stuckNodes == 0 {
		ranked = 2
	}
	growth := max(1, float64(e.stuckNodes)/float64(v.nodes))
	cost := 1 + 0.1*float64(r.options.Registers[o.register].Distance+5*o.crawl) + 0.05*math.Log2(max(1, float64(e.nodes)/float64(v.nodes)))
	if o.uses > 0 {
		cost *= 0.8
	}
	if o.whole && r.options.Registers[o.register].isMachine() {
		growth = math.Sqrt(growth)
	}
	if o.split == nil {
		cost *= float64(1 + o.letDowns)
	}
	o.value = ranked / growth / cost
}

// choose returns the best of the candidates for c, if it is better than best. It tries
// them in the order of their promise, and each disappointment improves the survey.
func (r *refiner) choose(c *wfo.Component, candidates []*candidate, best offer) offer {
	v := r.survey(c)
	var offers []offer
	predict := func(o offer) {
		if r.appraise(&o, v, v.predict(o.bits())); o.value > 0 && o.effect.nodes > v.nodes {
			offers = append(offers, o)
		}
	}
	for _, candidate := range candidates {
		if fit, known := r.fit[candidate.register]; (!candidate.whole || fit || !known) && r.ctx.Err() == nil {
			predict(offer{candidate: candidate})
		}
	}
	for trials := 0; trials < maxTrials && len(offers) > 0 && r.err == nil; {
		slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.value, a.value) })
		o := offers[0]
		if offers = offers[1:]; o.value <= best.value {
			break
		}
		if o.survey != v {
			predict(o)
			continue
		}
		if o.whole && !r.isFit(o.register) {
			continue
		}
		trials++
		hoped := o.value
		if o.split = r.try(c, o.candidate); o.split != nil {
			if r.appraise(&o, v, v.measure(o.split.parts, len(o.split.nodes))); o.value > best.value {
				best = o
			}
			r.log("  try %s hoped %.3f got %.3f of %d", o.terms[0].Name, hoped, o.value, v.size)
			if o.value >= 0.7*hoped {
				break
			}
		}
		o.letDowns++
		v = r.survey(c)
	}
	return best
}

func (r *refiner) isFit(register int) bool {
	if _, known := r.fit[register]; !known {
		r.fit[register] = r.limit(r.options.Registers[register])
	}
	return r.fit[register]
}

// splitBlindly takes the nearest wanted candidate that divides c, in the hope that it will
// help together with later ones. If moving is set, it must change on some step.
func (r *refiner) splitBlindly(c *wfo.Component, moving bool, wanted func(*candidate) bool) bool {
	t, where := r.steps, r.within(c)
	v := r.survey(c)
	for _, by := range r.candidates {
		bits := by.bits()
		if !wanted(by) || v.predict(bits).nodes <= v.nodes ||
			moving && !t.exists(where, t.out.Equal(t.now.Vec(bits), t.next.Vec(bits)).Not()) || by.whole && !r.isFit(by.register) {
			continue
		}
		if s := r.try(c, by); s != nil && len(s.nodes) > len(c.Nodes) && r.err == nil {
			r.log("blind %v", by.terms[0].Name)
			r.commit(c, s)
			return true
		}
	}
	return false
}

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

// promising returns a few wide measures that fall far more often than they rise.
func (r *refiner) promising(v *survey) (measures []wfo.Measure) {
	for m, falls := range v.falls {
		if falls != nil && m >= len(r.options.Measures) && len(r.measures[m].Bits) > 1 && v.rises[m].count() < falls.count() {
			measures = append(measures, wfo.Measure(m))
		}
	}
	slices.SortStableFunc(measures, func(a, b wfo.Measure) int {
		return v.rises[a].count()*v.falls[b].count() - v.rises[b].count()*v.falls[a].count()
	})
	return measures[:min(len(measures), 3)]
}

// excludeSome tries to show that some of the steps that keep c stuck cannot be reached:
// those on which a promising measure rises, those of a short cycle, the fair ones.
func (r *refiner) excludeSome(c *wfo.Component, queries int) bool {
	t := r.steps
	var targets [][]netlist.Lit
	for _, m := range append(r.given(), r.promising(r.survey(c))...) {
		targets = append(targets, []netlist.Lit{t.raises(r.measures[m])})
	}
	for _, arc := range r.cycleArcs(c) {
		targets = append(targets, r.ends(arc))
	}
	for _, f := range r.goal.Fair[:min(len(r.goal.Fair), 3)] {
		targets = append(targets, []netlist.Lit{t.now.Lit(f.Lit)})
	}
	return slices.ContainsFunc(append(targets, nil), func(target []netlist.Lit) bool {
		return r.exclude(append(r.within(c), target...), queries)
	})
}

// exclude tries to learn lemmas that rule out the steps with all of where.
func (r *refiner) exclude(where []netlist.Lit, queries int) bool {
	if !r.steps.exists(where) {
		return false
	}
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
	lemmas, found := r.blocker.unreachable(append(slices.Clone(where), r.steps.valid), queries)
	r.blocked += r.queries - before
	r.log("  exclude: %v, %d lemmas, %d queries", found, len(lemmas), r.queries-before)
	for _, l := range lemmas {
		r.log("    %s", l.Name)
		r.learn(l)
	}
	return len(lemmas) > 0
}
