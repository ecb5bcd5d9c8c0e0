package abstract

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// split is a stuck component with its nodes divided by some terms, and ranked again. It
// changes nothing until it is committed.
type split struct {
	*candidate
	children map[child]wfo.Node
	values   map[wfo.Node][]valuation // of each parent's children
	nodes    []wfo.Node
	parts    []*wfo.Component
}

type child struct {
	parent wfo.Node
	value  valuation
}

func (r *refiner) child(s *split, parent wfo.Node, v valuation) wfo.Node {
	key := child{parent, v}
	if _, known := s.children[key]; !known {
		n := r.nodes[parent]
		s.values[parent] = append(s.values[parent], v)
		for _, t := range s.terms {
			n, v = r.narrow(n, t, v[:len(t.Bits)]), v[len(t.Bits):]
		}
		s.children[key] = wfo.Node(len(r.nodes))
		s.nodes, r.nodes = append(s.nodes, s.children[key]), append(r.nodes, n)
	}
	return s.children[key]
}

// try splits c by a candidate. It returns nil if that makes too many arcs.
func (r *refiner) try(c *wfo.Component, by *candidate) *split {
	t, s := r.steps, &split{candidate: by, children: map[child]wfo.Node{}, values: map[wfo.Node][]valuation{}}
	width := len(by.bits())
	both := slices.Concat(t.now.Vec(by.bits()), t.next.Vec(by.bits()))
	held := r.holding(c.Held)
	var arcs []wfo.Arc
	for _, arc := range c.Arcs {
		where := slices.Concat(held, r.ends(arc))
		var unseen []netlist.Lit
		harvest := func(b *batch) {
			for lanes := b.all(t.lanes(t.evaluate(b), where), unseen); lanes != 0; {
				v, same := b.read(both, bits.TrailingZeros64(lanes))
				lanes &^= same
				arcs = append(arcs, wfo.Arc{From: r.child(s, arc.From, v[:width]), To: r.child(s, arc.To, v[width:])})
				unseen = append(unseen, t.out.And(v[:width].holds(t.out, both[:width]), v[width:].holds(t.out, both[width:])).Not())
			}
		}
		for _, b := range t.batches {
			harvest(b)
		}
		for t.sample(where, unseen...) {
			if harvest(t.latest()); len(arcs) > 16*len(c.Arcs)+4*maxValues || r.size+len(s.nodes) > r.options.MaxNodes {
				return nil
			}
		}
	}
	s.parts, _ = wfo.Decompose(r, s.nodes, arcs, c.Held) // an error stays in r.err
	return s
}

// commit puts s in the place of c, with the nodes that have no step in c added.
func (r *refiner) commit(c *wfo.Component, s *split) {
	ranked, bits := len(s.nodes), s.bits()
	for _, parent := range c.Nodes {
		if known := s.values[parent]; len(bits) > narrowWidth || len(known) < 1<<len(bits) {
			r.reach.values(r.nodes[parent].lit, bits, known, func(v valuation) { r.child(s, parent, v) })
		}
	}
	if r.err != nil {
		return
	}
	for _, node := range s.nodes[ranked:] {
		s.parts = slices.Insert(s.parts, 0, &wfo.Component{Nodes: []wfo.Node{node}, Held: c.Held, Outcome: wfo.Acyclic})
	}
	c.Outcome, c.Parts = wfo.Replaced, s.parts
	r.size += len(s.nodes) - len(c.Nodes)
	s.uses, s.letDowns = s.uses+1, 0
	for _, t := range s.terms {
		r.terms = addTerm(r.terms, t)
	}
}

func addTerm(terms []Term, t Term) []Term {
	if slices.ContainsFunc(terms, func(other Term) bool { return other.Name == t.Name }) {
		return terms
	}
	return append(terms, t)
}
