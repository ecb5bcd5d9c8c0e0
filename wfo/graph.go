package wfo

import (
	"fmt"
	"slices"
)

// Graph is an explicit tagged graph over the nodes 0 to Nodes-1.
type Graph struct {
	Nodes, Measures, Signals int
	// Arcs may join two nodes more than once, for different kinds of step.
	Arcs []LabelledArc
}

// LabelledArc is an arc with a label for each measure and signal of its graph.
type LabelledArc struct {
	Arc
	Labels
}

// Rank returns the descriptor of each node, in the order of the nodes, or else a
// bad cycle (see [Component.BadCycle]). It fails if an arc does not fit g.
func (g *Graph) Rank() (descriptors []Descriptor, cycle []Node, err error) {
	o := table{g, map[Arc][]Labels{}}
	var arcs []Arc
	for i, a := range g.Arcs {
		if min(a.From, a.To) < 0 || int(max(a.From, a.To)) >= g.Nodes {
			return nil, nil, fmt.Errorf("arc %d joins %d to %d, but there are %d nodes", i, a.From, a.To, g.Nodes)
		}
		if len(a.Measures) != g.Measures || len(a.Signals) != g.Signals {
			return nil, nil, fmt.Errorf("arc %d must label %d measures and %d signals", i, g.Measures, g.Signals)
		}
		if o.labels[a.Arc] == nil {
			arcs = append(arcs, a.Arc)
		}
		o.labels[a.Arc] = append(o.labels[a.Arc], a.Labels)
	}
	nodes := make([]Node, g.Nodes)
	for i := range nodes {
		nodes[i] = Node(i)
	}
	parts, err := Decompose(o, nodes, arcs, nil)
	if err != nil {
		return nil, nil, err
	}
	for _, c := range Unranked(parts) {
		if bad := c.BadCycle(func(a Arc) Labels { return o.merged(a, c.Held) }); cycle == nil || len(bad) < len(cycle) {
			cycle = bad
		}
	}
	if cycle != nil {
		return nil, cycle, nil
	}
	descriptors = Descriptors(parts)
	slices.SortFunc(descriptors, func(a, b Descriptor) int { return int(a.Node - b.Node) })
	return descriptors, nil, nil
}

// table is the oracle of a Graph.
type table struct {
	*Graph
	labels map[Arc][]Labels
}

// merged describes the steps of a on which the measures of held are equal. It
// returns no tags if there is no such step.
func (t table) merged(a Arc, held []Measure) (all Labels) {
	for _, l := range t.labels[a] {
		if slices.ContainsFunc(held, func(m Measure) bool { return l.Measures[m] == Decreases }) {
			continue
		}
		if all.Measures == nil {
			all = Labels{append([]Tag{}, l.Measures...), slices.Clone(l.Signals)}
		}
		for m, tag := range l.Measures {
			if tag != all.Measures[m] {
				all.Measures[m] = max(tag, all.Measures[m], MayDecrease)
			}
		}
		for s, can := range l.Signals {
			all.Signals[s] = all.Signals[s] || can
		}
	}
	if all.Measures != nil {
		for _, m := range held {
			all.Measures[m] = Unchanged
		}
	}
	return all
}

func (t table) Starved(c *Component) (Signal, bool, error) {
	can := make([]bool, t.Signals)
	for _, a := range c.Arcs {
		for s, here := range t.merged(a, c.Held).Signals {
			can[s] = can[s] || here
		}
	}
	s := slices.Index(can, false)
	return Signal(max(s, 0)), s >= 0, nil
}

func (t table) Falling(c *Component) (Measure, bool, error) {
	worst := make([]Tag, t.Measures)
	for _, a := range c.Arcs {
		for m, tag := range t.merged(a, c.Held).Measures {
			worst[m] = max(worst[m], tag)
		}
	}
	m := slices.IndexFunc(worst, func(tag Tag) bool { return tag == Decreases || tag == MayDecrease })
	return Measure(max(m, 0)), m >= 0, nil
}

func (t table) Remaining(arcs []Arc, held []Measure) ([]Arc, error) {
	return slices.DeleteFunc(slices.Clone(arcs), func(a Arc) bool { return t.merged(a, held).Measures == nil }), nil
}
