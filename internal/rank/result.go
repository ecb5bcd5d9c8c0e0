package rank

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/refine"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Result is an abstract graph, ranked as far as was possible.
type Result struct {
	// Ghosts are registers that the search has added to the goal, and that its terms may read.
	Ghosts []structure.Ghost
	// Invariant lists conditions that hold in all steps of interest.
	Invariant []term.Term
	// Nodes are disjoint, and cover all steps of interest. Higher ranks come first.
	Nodes    []Node
	Arcs     []wfo.Arc
	Measures []term.Term
	// Cycle is a cycle that nothing ranks, or nil. Awaited lists literals of inputs
	// that it seems to wait for.
	Cycle   []Hop
	Awaited []netlist.Lit
	// Promising lists measures that mostly fall in the cycle's component, best first.
	Promising []term.Term
	// Unsafe lists nodes that hold a step in which the goal's Bad is true.
	Unsafe []wfo.Node
}

// Proved reports whether r proves its goal.
func (r *Result) Proved() bool { return r.Cycle == nil && r.Unsafe == nil }

// Node is a node and its rank, whose measures index [Result.Measures] and whose signal the
// goal's Fair.
type Node struct {
	graph.Node
	Descriptor wfo.Descriptor
}

// Hop is a node of a cycle, and what is true on the arc to the next.
type Hop struct {
	Node wfo.Node
	// Labels has a tag for each of [Result.Measures].
	wfo.Labels
}

// unfinished returns how far r came.
func (s *search) unfinished(r *refine.Refiner, cut error) (*Result, error) {
	s.ranking.Arcs = nil
	promising, notable := r.Promising(s.pool.Survey(s.ranking, r.Culprit))
	found, err := s.result(notable, r.Culprit, cut)
	found.Promising = s.terms(promising)
	return found, err
}

func (s *search) terms(measures []wfo.Measure) []term.Term {
	return logic.Map(measures, func(m wfo.Measure) term.Term { return s.ranking.Measures[m].Term })
}

// result numbers the nodes by rank. It keeps these measures, and the others that a
// descriptor names. Its cycle is one of culprit or, if that is nil, of any stuck component.
// After the error cut it makes no query.
func (s *search) result(measures []wfo.Measure, culprit *wfo.Component, cut error) (*Result, error) {
	ranking := s.ranking
	r, place := &Result{Invariant: ranking.Steps.Invariant}, make([]wfo.Node, len(ranking.Nodes))
	var nodes []graph.Node
	for _, d := range slices.Backward(wfo.Descriptors(ranking.Parts)) {
		node := ranking.Nodes[d.Node]
		place[d.Node], d.Node, d.Measures = wfo.Node(len(nodes)), wfo.Node(len(nodes)), slices.Clone(d.Measures)
		for j, m := range d.Measures {
			if !slices.Contains(measures, m) {
				measures = append(measures, m)
			}
			d.Measures[j] = wfo.Measure(slices.Index(measures, m))
		}
		nodes, r.Nodes = append(nodes, node), append(r.Nodes, Node{node, d})
	}
	r.Measures = s.terms(measures)
	for _, arc := range ranking.Arcs {
		r.Arcs = append(r.Arcs, wfo.Arc{From: place[arc.From], To: place[arc.To]})
	}
	stuck := wfo.Unranked(ranking.Parts)
	if culprit != nil {
		stuck = []*wfo.Component{culprit}
	}
	if cut == nil {
		cut = s.run(func() {
			for _, c := range stuck {
				s.explain(r, c, ranking.Labels(c, measures), place)
			}
			r.Unsafe = graph.Unsafe(ranking.Steps, nodes)
		})
	}
	if cut != nil && stuck == nil {
		return nil, cut // Without a cycle, r would pass for a proof.
	}
	for i := 0; cut != nil && i < len(stuck); i++ {
		s.explain(r, stuck[i], graph.NoLabels, place)
	}
	return r, cut
}

// explain gives r a cycle of c, unless it has one as short.
func (s *search) explain(r *Result, c *wfo.Component, labels func(wfo.Arc) wfo.Labels, place []wfo.Node) {
	cycle := graph.Cycle(c, labels)
	oldest := slices.Index(cycle, slices.MinFunc(cycle, func(a, b wfo.Arc) int { return int(a.From - b.From) }))
	cycle = slices.Concat(cycle[oldest:], cycle[:oldest])
	hops := logic.Map(cycle, func(arc wfo.Arc) Hop { return Hop{place[arc.From], labels(arc)} })
	if r.Cycle == nil || len(hops) < len(r.Cycle) {
		r.Cycle, r.Awaited = hops, s.pool.Awaited(s.ranking, c, cycle)
	}
}
