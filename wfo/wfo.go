package wfo

import "slices"

// Node numbers a node. Like all numbers here, it is the caller's choice, from 0.
type Node int32

// Measure numbers a natural-valued function of the system's state.
type Measure int32

// Signal numbers a condition that holds infinitely often on every path of interest.
type Signal int32

// Arc stands for the steps that lead from one node to another.
type Arc struct{ From, To Node }

// Outcome says how a component was dealt with.
type Outcome uint8

// The outcomes.
const (
	// Stuck has cycles that nothing ranks.
	Stuck Outcome = iota
	// Acyclic is a single node with no step left.
	Acyclic
	// Measured has a Measure that never increases. Parts rank the steps on
	// which it stays equal.
	Measured
	// Unfair has a Signal that is false on all steps that are left.
	Unfair
	// Replaced is set by a caller that has looked closer. Parts take the
	// component's place among its siblings.
	Replaced
)

// Component is a strongly connected part of the graph. Its steps are those of
// Arcs on which every measure of Held keeps its value.
type Component struct {
	Nodes []Node
	Arcs  []Arc
	Held  []Measure

	Outcome Outcome
	Measure Measure
	Signal  Signal
	Parts   []*Component // sinks first
}

// Oracle answers questions about the steps behind a graph.
type Oracle interface {
	// Starved returns a signal that is false on all steps of c.
	Starved(c *Component) (s Signal, found bool, err error)
	// Falling returns a measure that increases on no step of c and decreases
	// on some.
	Falling(c *Component) (m Measure, found bool, err error)
	// Remaining returns those of arcs that have a step on which every measure
	// of held keeps its value. It must not change arcs.
	Remaining(arcs []Arc, held []Measure) ([]Arc, error)
}

// Decompose ranks the steps of arcs on which the measures of held keep their
// values. It returns the components, sinks first. It fails only if o does.
func Decompose(o Oracle, nodes []Node, arcs []Arc, held []Measure) ([]*Component, error) {
	parts := Components(nodes, arcs)
	for _, c := range parts {
		c.Held = held
		if err := c.settle(o); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// settle finds the outcome of c, and of its parts.
func (c *Component) settle(o Oracle) (err error) {
	c.Outcome, c.Parts = Stuck, nil
	if len(c.Arcs) == 0 {
		c.Outcome = Acyclic
		return nil
	}
	var found bool
	if c.Signal, found, err = o.Starved(c); found || err != nil {
		c.Outcome = Unfair
		return err
	}
	if c.Measure, found, err = o.Falling(c); !found || err != nil {
		return err
	}
	held := append(slices.Clip(c.Held), c.Measure)
	arcs, err := o.Remaining(c.Arcs, held)
	if err != nil {
		return err
	}
	c.Outcome = Measured
	c.Parts, err = Decompose(o, c.Nodes, arcs, held)
	return err
}

// Unranked returns the stuck components among parts and inside them.
func Unranked(parts []*Component) []*Component {
	var stuck []*Component
	for _, c := range parts {
		if c.Outcome == Stuck {
			stuck = append(stuck, c)
		}
		stuck = append(stuck, Unranked(c.Parts)...)
	}
	return stuck
}

// Descriptor is a node's rank: Numbers[0], Measures[0], Numbers[1], and so on,
// with one number more than there are measures. Numbers start at 1.
type Descriptor struct {
	Node     Node
	Numbers  []int
	Measures []Measure
	// End is Acyclic, Unfair or Stuck. Signal goes with Unfair.
	End    Outcome
	Signal Signal
}

// Descriptors returns the rank of every node of parts, lowest first.
func Descriptors(parts []*Component) []Descriptor {
	var all []Descriptor
	var level func(parts []*Component, number *int, numbers []int, measures []Measure)
	level = func(parts []*Component, number *int, numbers []int, measures []Measure) {
		for _, c := range parts {
			if c.Outcome == Replaced {
				level(c.Parts, number, numbers, measures)
				continue
			}
			*number++
			here := append(slices.Clip(numbers), *number)
			if c.Outcome == Measured {
				level(c.Parts, new(int), here, append(slices.Clip(measures), c.Measure))
				continue
			}
			for _, v := range c.Nodes {
				all = append(all, Descriptor{v, here, measures, c.Outcome, c.Signal})
			}
		}
	}
	level(parts, new(int), nil, nil)
	return all
}
