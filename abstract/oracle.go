package abstract

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// measure is a term, and its values at both ends of a step.
type measure struct {
	Term
	now, next netlist.Vec
	// The comparisons are built when the solver first needs them.
	equal, greater netlist.Lit
}

func (s *search) newMeasures(terms []Term) []*measure {
	measures := make([]*measure, len(terms))
	for i, t := range terms {
		measures[i] = &measure{t, s.steps.now.Vec(t.Bits), s.steps.next.Vec(t.Bits), netlist.Missing, netlist.Missing}
	}
	return measures
}

func (t *steps) keeps(m *measure) netlist.Lit {
	if m.equal == netlist.Missing {
		m.equal = t.out.Equal(m.now, m.next)
	}
	return m.equal
}

func (t *steps) raises(m *measure) netlist.Lit {
	if m.greater == netlist.Missing {
		m.greater = t.out.Less(m.now, m.next)
	}
	return m.greater
}

// holding returns the literals that say that the measures of held keep their values.
func (a *attempt) holding(held []wfo.Measure) []netlist.Lit {
	lits := make([]netlist.Lit, len(held), len(held)+2)
	for i, m := range held {
		lits[i] = a.steps.keeps(a.measures[m])
	}
	return lits
}

// ends returns the literals that say that a step is one of arc.
func (a *attempt) ends(arc wfo.Arc) []netlist.Lit {
	return []netlist.Lit{a.steps.now.Lit(a.nodes[arc.From].lit), a.steps.next.Lit(a.nodes[arc.To].lit)}
}

// region returns the circuit's literal for the steps in one of nodes.
func (a *attempt) region(nodes []wfo.Node) netlist.Lit {
	inside := netlist.False
	for _, v := range nodes {
		inside = a.n.Or(inside, a.nodes[v].lit)
	}
	return inside
}

// within returns the literals that say that a step is one of c.
func (a *attempt) within(c *wfo.Component) []netlist.Lit {
	inside := a.region(c.Nodes)
	return append(a.holding(c.Held), a.steps.now.Lit(inside), a.steps.next.Lit(inside))
}

// Remaining is part of [wfo.Oracle].
func (a *attempt) Remaining(arcs []wfo.Arc, held []wfo.Measure) ([]wfo.Arc, error) {
	t, where := a.steps, a.holding(held)
	ends := make([][]netlist.Lit, len(arcs))
	for i, arc := range arcs {
		ends[i] = a.ends(arc)
	}
	seen := make([]bool, len(arcs))
	for _, b := range t.evaluated() {
		if lanes := t.lanes(b, where); lanes != 0 {
			for i := range arcs {
				seen[i] = seen[i] || b.all(lanes, ends[i]) != 0
			}
		}
	}
	var left []wfo.Arc
	for i, arc := range arcs {
		if seen[i] || t.sample(where, ends[i]...) {
			left = append(left, arc)
		}
	}
	return left, a.err
}

// Starved is part of [wfo.Oracle].
func (a *attempt) Starved(c *wfo.Component) (wfo.Signal, bool, error) {
	if len(a.goal.Fair) == 0 {
		return 0, false, nil
	}
	where := a.within(c)
	s := slices.IndexFunc(a.goal.Fair, func(f netlist.Signal) bool { return !a.steps.exists(where, a.steps.now.Lit(f.Lit)) })
	return wfo.Signal(max(s, 0)), s >= 0, a.err
}

const keptNeighbours = 3

// Of a measure wider than roughWidth, a cheaper question is asked first.
const roughWidth = 8

// trend is what a measure was seen to do.
type trend struct{ falls, rises bool }

// Falling is part of [wfo.Oracle]. Each counterexample to one measure is tried on all
// the others, along with its neighbours.
func (a *attempt) Falling(c *wfo.Component) (wfo.Measure, bool, error) {
	t, where := a.steps, a.within(c)
	trends := make([]trend, len(a.measures))
	for _, m := range c.Held {
		trends[m].rises = true
	}
	roughly := make([]bool, len(a.measures)) // the cheaper question has been asked
	var telling uint64
	observe := func(b *batch) {
		lanes := t.lanes(b, where)
		for i := 0; lanes != 0 && i < len(trends); i++ {
			if m := a.measures[i]; !trends[i].rises {
				falls, rises := b.compare(m.next, m.now)
				trends[i] = trend{trends[i].falls || falls&lanes != 0, rises&lanes != 0}
				if rises &= lanes; rises&(telling|1) == 0 {
					telling |= rises & -rises
				}
			}
		}
	}
	for _, b := range t.evaluated() {
		observe(b)
	}
	for a.err == nil {
		var question netlist.Lit
		m := slices.Index(trends, trend{falls: true})
		switch {
		case m >= 0 && !roughly[m] && len(a.measures[m].now) > roughWidth:
			roughly[m], question = true, t.out.MayRise(a.measures[m].now, a.measures[m].next)
		case m >= 0:
			question = t.raises(a.measures[m])
		default:
			for i, seen := range trends {
				if seen == (trend{}) {
					question = t.out.Or(question, t.keeps(a.measures[i]).Not())
				}
			}
		}
		if !t.sample(where, question) {
			if m < 0 && a.hasty {
				return 0, false, errStuck
			}
			return wfo.Measure(max(m, 0)), m >= 0, a.err
		}
		telling = 0
		observe(t.mutate(&t.mutants, t.enc.Value))
		// Neighbours that struck a measure are worth keeping for the parts of c.
		for kept := 0; telling>>1 != 0 && kept < keptNeighbours; kept++ {
			lane := bits.Len64(telling) - 1
			t.add(seed{&t.mutants, lane}.value)
			telling &^= 1 << lane
		}
	}
	return 0, false, a.err
}
