package wfo

import "slices"

// Tag says what a measure can do on the steps of an arc. The zero Tag says that
// it keeps its value on all of them.
type Tag uint8

// The tags.
const (
	Unchanged   Tag = iota
	Decreases       // on every step
	MayDecrease     // on some step, and increases on none
	MayIncrease     // on some step
)

// Labels says what holds on the steps of an arc.
type Labels struct {
	// Measures has a tag for each measure.
	Measures []Tag
	// Signals says of each signal whether it can be true.
	Signals []bool
}

// BadCycle returns a cycle of the stuck component c that explains why it is
// stuck: no measure decreases along it without also increasing, and every signal
// can be true on it. Its last node leads to its first.
//
// The cycle is the shortest such among the shortest cycles through each arc.
// Where none of these will do, several are joined, and nodes repeat.
func (c *Component) BadCycle(labels func(Arc) Labels) []Node {
	a := newAdjacency(c.Nodes, c.Arcs)
	var best, shortest []Node
	for _, arc := range c.Arcs[:min(len(c.Arcs), maxCycleTrials)] {
		limit := len(c.Nodes)
		if best != nil {
			limit = len(best) - 2
		}
		cycle := []Node{arc.From}
		if arc.From != arc.To {
			back := a.shortestPath(c.Nodes, arc.To, arc.From, limit)
			if back == nil {
				continue
			}
			cycle = append(cycle, back...)
		}
		if shortest == nil || len(cycle) < len(shortest) {
			shortest = cycle
		}
		if (best == nil || len(cycle) < len(best)) && lacking(cycle, labels) == nil {
			best = cycle
		}
	}
	if best != nil {
		return best
	}
	// Each detour supplies one measure's increase or one signal for good.
	for wanted := lacking(shortest, labels); wanted != nil; wanted = lacking(shortest, labels) {
		i := slices.IndexFunc(c.Arcs, func(arc Arc) bool { return wanted(labels(arc)) })
		if i < 0 {
			break
		}
		home, arc := shortest[0], c.Arcs[i]
		if home != arc.From {
			shortest = append(shortest, a.shortestPath(c.Nodes, home, arc.From, len(c.Nodes))...)
		}
		shortest = append(shortest, arc.From)
		if home != arc.To {
			shortest = append(shortest, a.shortestPath(c.Nodes, arc.To, home, len(c.Nodes))...)
		}
	}
	return shortest
}

// maxCycleTrials keeps BadCycle linear in the size of a very large component.
const maxCycleTrials = 2000

// lacking returns nil for a bad cycle, or else a test for an arc that it lacks.
func lacking(cycle []Node, labels func(Arc) Labels) func(Labels) bool {
	along := make([]Labels, len(cycle))
	for i, v := range cycle {
		along[i] = labels(Arc{v, cycle[(i+1)%len(cycle)]})
	}
	for m := range along[0].Measures {
		rises := func(l Labels) bool { return l.Measures[m] == MayIncrease }
		falls := func(l Labels) bool { return l.Measures[m] == Decreases }
		if slices.ContainsFunc(along, falls) && !slices.ContainsFunc(along, rises) {
			return rises
		}
	}
	for s := range along[0].Signals {
		if holds := func(l Labels) bool { return l.Signals[s] }; !slices.ContainsFunc(along, holds) {
			return holds
		}
	}
	return nil
}
