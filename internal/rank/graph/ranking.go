package graph

import (
	"errors"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Ranking is a graph that is ranked as far as its measures allow.
type Ranking struct {
	// Graph keeps the nodes that splits have made or replaced; Parts tell which of them count.
	// After a split its arcs are stale, until Connect.
	Graph
	Steps *Steps
	// Measures may grow. Earlier ones are preferred.
	Measures []*Measure // by wfo.Measure
	Parts    []*wfo.Component
	// Size counts the nodes of Parts.
	Size int

	finder Finder
}

// Rank ranks g, which is a graph of s, with measures.
func Rank(s *Steps, f Finder, g Graph, measures []*Measure) *Ranking {
	return rank(s, f, g, measures, false)
}

// RankWholly is like Rank, but returns nil at the first component that is stuck.
func RankWholly(s *Steps, f Finder, g Graph, measures []*Measure) *Ranking {
	return rank(s, f, g, measures, true)
}

func rank(s *Steps, f Finder, g Graph, measures []*Measure, wholly bool) *Ranking {
	r := &Ranking{Graph: g, Steps: s, Measures: measures, Size: len(g.Nodes), finder: f}
	nodes := make([]wfo.Node, len(g.Nodes))
	for i := range nodes {
		nodes[i] = wfo.Node(i)
	}
	if s.Goal.Relation != nil {
		r.Arcs = r.related(nodes)
	}
	// The arcs include steps to and from good ones, which need no rank. They keep
	// their place in the order, unless they close a cycle.
	r.Parts = wfo.Components(nodes, r.Arcs)
	for _, c := range r.Parts {
		parts, err := wfo.Decompose(oracle{r, wholly}, c.Nodes, r.remaining(c.Arcs, nil), nil)
		if err != nil {
			return nil
		}
		c.Outcome, c.Parts = wfo.Replaced, parts
	}
	return r
}

// Rerank ranks the stuck component c again, with the measures and lemmas that have come
// since it got stuck, and reports whether that changed it.
func (r *Ranking) Rerank(c *wfo.Component) bool {
	arcs := r.remaining(c.Arcs, c.Held)
	parts := r.decompose(c.Nodes, arcs, c.Held)
	if len(parts) == 1 && parts[0].Outcome == wfo.Stuck {
		c.Arcs = arcs
		return false
	}
	c.Outcome, c.Parts = wfo.Replaced, parts
	return true
}

func (r *Ranking) decompose(nodes []wfo.Node, arcs []wfo.Arc, held []wfo.Measure) []*wfo.Component {
	parts, _ := wfo.Decompose(oracle{r, false}, nodes, arcs, held) // this oracle never fails
	return parts
}

// related returns the arcs of the goal's relation between nodes.
func (r *Ranking) related(nodes []wfo.Node) (arcs []wfo.Arc) {
	targets := make(netlist.Vec, len(nodes))
	for i, v := range nodes {
		targets[i] = r.Steps.Next.Lit(r.Nodes[v].Lit)
	}
	for _, from := range nodes {
		where := []netlist.Lit{r.Steps.Out.Any(targets...), r.Steps.Now.Lit(r.Nodes[from].Lit)}
		for step := r.finder.Find(where); step != nil; step = r.finder.Find(where) {
			i := slices.IndexFunc(targets, step)
			arcs, where = append(arcs, wfo.Arc{From: from, To: nodes[i]}), append(where, targets[i].Not())
		}
	}
	return arcs
}

// Whole returns all nodes as one component without arcs.
func (r *Ranking) Whole() *wfo.Component {
	c := &wfo.Component{}
	for _, d := range wfo.Descriptors(r.Parts) {
		c.Nodes = append(c.Nodes, d.Node)
	}
	return c
}

// Holding returns the literals for "the measures of held keep their values".
func (r *Ranking) Holding(held []wfo.Measure) []netlist.Lit {
	lits := make([]netlist.Lit, len(held))
	for i, m := range held {
		lits[i] = r.Measures[m].Stays()
	}
	return lits
}

// On returns the literals for "the step is one of arc".
func (r *Ranking) On(arc wfo.Arc) []netlist.Lit {
	return []netlist.Lit{r.Steps.Now.Lit(r.Nodes[arc.From].Lit), r.Steps.Next.Lit(r.Nodes[arc.To].Lit)}
}

// Region returns the circuit's literal for the steps in one of nodes.
func (r *Ranking) Region(nodes []wfo.Node) netlist.Lit {
	inside := netlist.False
	for _, v := range nodes {
		inside = r.Steps.Goal.Netlist.Or(inside, r.Nodes[v].Lit)
	}
	return inside
}

// Within returns the literals for "the step is one of c".
func (r *Ranking) Within(c *wfo.Component) []netlist.Lit {
	inside := r.Region(c.Nodes)
	return append(r.Holding(c.Held), r.Steps.Now.Lit(inside), r.Steps.Next.Lit(inside))
}

// remaining returns those of arcs that have a step on which the measures of held keep their values.
func (r *Ranking) remaining(arcs []wfo.Arc, held []wfo.Measure) (left []wfo.Arc) {
	where, cases := r.Holding(held), make([][]netlist.Lit, len(arcs))
	for i, arc := range arcs {
		cases[i] = r.On(arc)
	}
	for i, found := range r.finder.Which(where, cases...) {
		if found {
			left = append(left, arcs[i])
		}
	}
	return left
}

// oracle is the [wfo.Oracle] of a ranking.
type oracle struct {
	r *Ranking
	// wholly makes a stuck component an error.
	wholly bool
}

func (o oracle) Remaining(arcs []wfo.Arc, held []wfo.Measure) ([]wfo.Arc, error) {
	return o.r.remaining(arcs, held), nil
}

func (o oracle) Starved(c *wfo.Component) (wfo.Signal, bool, error) {
	for i, f := range o.r.Steps.Goal.Fair {
		if !Exists(o.r.finder, o.r.Within(c), o.r.Steps.Now.Lit(f.Lit)) {
			return wfo.Signal(i), true, nil
		}
	}
	return 0, false, nil
}

func (o oracle) Falling(c *wfo.Component) (wfo.Measure, bool, error) {
	m, found := o.r.finder.Falling(o.r.Within(c), o.r.Measures, c.Held)
	if !found && o.wholly {
		return 0, false, errors.New("a component is stuck")
	}
	return m, found, nil
}
