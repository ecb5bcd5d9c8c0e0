package graph

import (
	"slices"

	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Split is a stuck component with its nodes divided by a term, and ranked again. It
// changes no rank until it is committed.
type Split struct {
	Nodes []wfo.Node
	Parts []*wfo.Component

	of       *wfo.Component
	by       term.Term
	children map[child]wfo.Node
	values   map[wfo.Node][]Valuation // of each parent's children
}

type child struct {
	parent wfo.Node
	value  Valuation
}

func (r *Ranking) child(s *Split, parent wfo.Node, v Valuation) wfo.Node {
	key := child{parent, v}
	if _, known := s.children[key]; !known {
		s.children[key], s.values[parent] = wfo.Node(len(r.Nodes)), append(s.values[parent], v)
		s.Nodes, r.Nodes = append(s.Nodes, s.children[key]), append(r.Nodes, r.Nodes[parent].narrow(r.Steps.Goal.Netlist, s.by, v))
	}
	return s.children[key]
}

// Split divides c by the values of a term. It returns nil if the solver finds more arcs
// than maxArcs, or so many nodes that with those of r they are more than maxNodes.
func (r *Ranking) Split(c *wfo.Component, by term.Term, maxNodes, maxArcs int) *Split {
	s := &Split{of: c, by: by, children: map[child]wfo.Node{}, values: map[wfo.Node][]Valuation{}}
	out, now, next := r.Steps.Out, r.Steps.Now.Vec(by.Bits()), r.Steps.Next.Vec(by.Bits())
	both, held := slices.Concat(now, next), r.Holding(c.Held)
	var arcs []wfo.Arc
	for _, arc := range c.Arcs {
		where := slices.Concat(held, r.On(arc))
		var unseen []netlist.Lit
		add := func(v Valuation) {
			from, to := v[:len(now)], v[len(now):]
			arcs = append(arcs, wfo.Arc{From: r.child(s, arc.From, from), To: r.child(s, arc.To, to)})
			unseen = append(unseen, out.And(from.holds(out, now), to.holds(out, next)).Not())
		}
		for _, v := range r.finder.Known(where, both) {
			add(v)
		}
		for step := r.finder.Find(where, unseen...); step != nil; step = r.finder.Find(where, unseen...) {
			add(step.Read(both))
			if len(arcs) > maxArcs || r.Size+len(s.Nodes) > maxNodes {
				return nil
			}
		}
	}
	s.Parts = r.decompose(s.Nodes, arcs, c.Held)
	return s
}

// Commit puts s in the place of its component. The nodes must cover every step, so it
// adds those that have none in the component.
func (r *Ranking) Commit(s *Split) {
	c, ranked := s.of, len(s.Nodes)
	out, bits := r.Steps.Out, r.Steps.Now.Vec(s.by.Bits())
	for _, parent := range c.Nodes {
		if len(s.values[parent])>>len(bits) > 0 {
			continue // every value has a node
		}
		unseen := []netlist.Lit{r.Steps.Now.Lit(r.Nodes[parent].Lit)}
		for _, v := range s.values[parent] {
			unseen = append(unseen, v.holds(out, bits).Not())
		}
		for step := r.Steps.FindAny(unseen); step != nil; step = r.Steps.FindAny(unseen) {
			v := step.Read(bits)
			r.child(s, parent, v)
			unseen = append(unseen, v.holds(out, bits).Not())
		}
	}
	for _, node := range s.Nodes[ranked:] {
		s.Parts = slices.Insert(s.Parts, 0, &wfo.Component{Nodes: []wfo.Node{node}, Held: c.Held, Outcome: wfo.Acyclic})
	}
	c.Outcome, c.Parts = wfo.Replaced, s.Parts
	r.Size, r.Terms = r.Size+len(s.Nodes)-len(c.Nodes), AddTerm(r.Terms, s.by)
}

// Connect finds the arcs between the nodes that splits have left, and takes out those
// nodes that cannot be reached.
func (r *Ranking) Connect() {
	s, nodes := r.Steps, r.Whole().Nodes
	var now, after netlist.Vec
	for _, v := range nodes {
		now, after = append(now, s.Now.Lit(r.Nodes[v].Lit)), append(after, s.After.Lit(r.Nodes[v].Lit))
	}
	var queue []int
	reached := map[wfo.Node]bool{}
	// reach returns the nodes whose literal in at can hold along with where.
	reach := func(at netlist.Vec, where ...netlist.Lit) (found []wfo.Node) {
		for step := s.FindAny(where); step != nil; step = s.FindAny(where) {
			i := slices.IndexFunc(at, step)
			if i < 0 {
				panic("graph: the nodes do not cover a step")
			}
			if !reached[nodes[i]] {
				reached[nodes[i]], queue = true, append(queue, i)
			}
			found, where = append(found, nodes[i]), append(where, at[i].Not())
		}
		return found
	}
	var arcs []wfo.Arc
	for reach(now, s.IsFirst()); len(queue) > 0; queue = queue[1:] {
		for _, to := range reach(after, s.GoesOn(), now[queue[0]]) {
			arcs = append(arcs, wfo.Arc{From: nodes[queue[0]], To: to})
		}
	}
	if s.Goal.Relation != nil {
		arcs = r.related(slices.DeleteFunc(nodes, func(v wfo.Node) bool { return !reached[v] }))
	}
	r.Arcs, r.Parts, r.Size = arcs, prune(r.Parts, reached), len(reached)
}

func prune(parts []*wfo.Component, keep map[wfo.Node]bool) (kept []*wfo.Component) {
	for _, c := range parts {
		c.Nodes = slices.DeleteFunc(slices.Clone(c.Nodes), func(v wfo.Node) bool { return !keep[v] })
		c.Parts = prune(c.Parts, keep)
		isLeaf := c.Outcome != wfo.Measured && c.Outcome != wfo.Replaced
		if len(c.Parts) > 0 || isLeaf && len(c.Nodes) > 0 {
			kept = append(kept, c)
		}
	}
	return kept
}
