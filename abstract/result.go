package abstract

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// given returns the measures of the options.
func (a *attempt) given() (measures []wfo.Measure) {
	for m := range a.options.Measures {
		measures = append(measures, wfo.Measure(m))
	}
	return measures
}

// result numbers the nodes by rank. It keeps these measures, and the others that a
// descriptor names.
func (a *attempt) result(measures []wfo.Measure) (*Result, error) {
	r := &Result{}
	for _, l := range a.lemmas {
		r.Invariant = append(r.Invariant, l.Term)
	}
	descriptors := wfo.Descriptors(a.parts)
	slices.Reverse(descriptors)
	place := make([]wfo.Node, len(a.nodes))
	for i, d := range descriptors {
		n := a.nodes[d.Node]
		place[d.Node], d.Node, d.Measures = wfo.Node(i), wfo.Node(i), slices.Clone(d.Measures)
		for j, m := range d.Measures {
			if !slices.Contains(measures, m) {
				measures = append(measures, m)
			}
			d.Measures[j] = wfo.Measure(slices.Index(measures, m))
		}
		r.Nodes = append(r.Nodes, Node{n.facts, n.lit, d})
	}
	for _, m := range measures {
		r.Measures = append(r.Measures, a.measures[m].Term)
	}
	for _, arc := range a.arcs {
		r.Arcs = append(r.Arcs, wfo.Arc{From: place[arc.From], To: place[arc.To]})
	}
	stuck := wfo.Unranked(a.parts)
	if a.culprit != nil {
		stuck = []*wfo.Component{a.culprit}
	}
	for _, c := range stuck {
		if cycle := a.badCycle(c, measures); r.Cycle == nil || len(cycle) < len(r.Cycle) {
			r.Cycle, r.Awaited = cycle, a.awaited(c, cycle)
		}
	}
	for i := range r.Cycle {
		r.Cycle[i].Node = place[r.Cycle[i].Node]
	}
	if r.Unsafe = a.unsafe(r.Nodes); a.err != nil && r.Cycle == nil {
		return nil, a.err // Queries that were cut short find no fault, and that is no proof.
	}
	return r, a.err
}

// badCycle explains the stuck component c in terms of measures.
func (a *attempt) badCycle(c *wfo.Component, measures []wfo.Measure) []Hop {
	known := map[wfo.Arc]wfo.Labels{}
	labels := func(arc wfo.Arc) wfo.Labels {
		if _, ok := known[arc]; !ok && a.err == nil {
			known[arc] = a.labels(arc, c.Held, measures)
		}
		return known[arc]
	}
	cycle := c.BadCycle(func(arc wfo.Arc) wfo.Labels {
		if l := labels(arc); a.err == nil {
			return l
		}
		return wfo.Labels{Measures: make([]wfo.Tag, len(measures)), Signals: slices.Repeat([]bool{true}, len(a.goal.Fair))}
	})
	start := slices.Index(cycle, slices.Min(cycle)) // the node that was found first
	cycle = slices.Concat(cycle[start:], cycle[:start])
	hops := make([]Hop, len(cycle))
	for i, v := range cycle {
		hops[i] = Hop{v, labels(wfo.Arc{From: v, To: cycle[(i+1)%len(cycle)]})}
	}
	for i := 0; a.err != nil && i < len(hops); i++ {
		hops[i].Labels = wfo.Labels{}
	}
	return hops
}

// awaited returns input literals that, judging by samples, take a step off the cycle. It
// needs no solver.
func (a *attempt) awaited(c *wfo.Component, cycle []Hop) (lits []netlist.Lit) {
	const enough = 4
	t := a.steps
	if a.goal.Relation != nil {
		return nil
	}
	for i, hop := range cycle {
		where := append(a.holding(c.Held), a.ends(wfo.Arc{From: hop.Node, To: cycle[(i+1)%len(cycle)].Node})...)
		seeds := t.seeds(where, 8)
		if seeds == nil {
			continue
		}
		b := t.scatter(&t.mutants, seeds)
		lanes := t.lanes(b, where)
		for _, input := range a.n.Inputs {
			now, read := t.now.Find(input.Lit)
			if !read || slices.ContainsFunc(lits, func(l netlist.Lit) bool { return l.Var() == input.Lit.Var() }) {
				continue
			}
			if ones := b.value(now) & lanes; ones == 0 || ones == lanes {
				// Flipping the input alone must take every sample off the arc.
				b.values[now.Var()], b.fresh = ^b.values[now.Var()], 0
				if t.lanes(t.evaluate(b), where)&lanes == 0 && b.value(t.valid)&lanes != 0 {
					lits = append(lits, input.Lit.NotIf(ones != 0))
				}
				b.values[now.Var()], b.fresh = ^b.values[now.Var()], 0
				t.evaluate(b)
			}
			if len(lits) == enough {
				return lits
			}
		}
	}
	return lits
}

// labels describes the steps of arc that are left. A held measure is described as it
// was when it was taken, to show where it can fall but need not.
func (a *attempt) labels(arc wfo.Arc, held, measures []wfo.Measure) (l wfo.Labels) {
	t, left := a.steps, append(a.ends(arc), a.holding(held)...)
	for _, i := range measures {
		tag, where := wfo.Decreases, left
		if at := slices.Index(held, i); at >= 0 {
			where = left[:2+at]
		}
		switch m := a.measures[i]; {
		case t.exists(where, t.raises(m)):
			tag = wfo.MayIncrease
		case !t.exists(where, t.keeps(m).Not()):
			tag = wfo.Unchanged
		case t.exists(where, t.keeps(m)):
			tag = wfo.MayDecrease
		}
		l.Measures = append(l.Measures, tag)
	}
	for _, f := range a.goal.Fair {
		l.Signals = append(l.Signals, t.exists(left, t.now.Lit(f.Lit)))
	}
	return l
}

// unsafe returns the nodes that hold a bad step.
func (s *search) unsafe(nodes []Node) (found []wfo.Node) {
	if s.goal.Bad == netlist.False {
		return nil
	}
	u := bmc.Unroll(s.n)
	step := u.Free()
	e := s.newEnumerator(u, nil, append(step.Vec(s.granted()), step.Lit(s.goal.Bad)))
	defer e.enc.Solver.Close()
	for i, n := range nodes {
		if s.solve(e.enc.Solver, e.encode(netlist.Vec{step.Lit(n.Lit)})) {
			found = append(found, wfo.Node(i))
		}
	}
	return found
}
