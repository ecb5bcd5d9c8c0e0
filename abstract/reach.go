package abstract

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// reach answers questions about all steps, where [steps] knows only those that need a
// rank. The two share their unrolling.
type reach struct {
	*search
	enc *bmc.Encoder
	// goesOn says that the step has a successor of interest.
	goesOn  netlist.Lit
	scratch batch
}

func (s *search) newReach() *reach {
	t := s.steps
	r := &reach{search: s, enc: bmc.NewEncoder(t.out, s.options.Solver()), goesOn: t.out.All(t.after.Vec(s.granted())...)}
	if s.goal.Once {
		r.goesOn = t.out.And(r.goesOn, t.now.Lit(s.goal.Good.Not()))
	}
	for _, l := range s.granted() {
		r.enc.Assert(t.now.Lit(l))
	}
	return r
}

func (r *reach) close() { r.enc.Solver.Close() }

// isFirst returns the literal for "the step can be the first".
func (r *reach) isFirst() netlist.Lit {
	t, first := r.steps, netlist.True
	for _, l := range r.n.Latches {
		first = t.out.And(first, t.out.Xor(t.now.Lit(l.Lit), t.now.Lit(l.Init)).Not())
	}
	return first
}

// ask reports whether some step has all of lits, and if so evaluates it.
func (r *reach) ask(lits []netlist.Lit) (*batch, bool) {
	assumptions := make([]sat.Lit, len(lits))
	for i, l := range lits {
		assumptions[i] = r.enc.Lit(l)
	}
	if !r.solve(r.enc.Solver, assumptions) {
		return nil, false
	}
	return r.steps.mutate(&r.scratch, r.enc.Value), true
}

// values visits the values other than known that bits have in the steps of node.
func (r *reach) values(node netlist.Lit, bits netlist.Vec, known []valuation, visit func(valuation)) {
	t := r.steps
	bits = t.now.Vec(bits)
	unseen := []netlist.Lit{t.now.Lit(node)}
	for _, v := range known {
		unseen = append(unseen, v.holds(t.out, bits).Not())
	}
	for b, ok := r.ask(unseen); ok; b, ok = r.ask(unseen) {
		v, _ := b.read(bits, 0)
		visit(v)
		unseen = append(unseen, v.holds(t.out, bits).Not())
	}
}

// connect finds the arcs between the nodes that splits have left, and takes out those
// nodes that cannot be reached.
func (r *refiner) connect() {
	t := r.steps
	var nodes []wfo.Node
	var ends [2]netlist.Vec
	for _, d := range wfo.Descriptors(r.parts) {
		nodes = append(nodes, d.Node)
		ends[0], ends[1] = append(ends[0], t.now.Lit(r.nodes[d.Node].lit)), append(ends[1], t.after.Lit(r.nodes[d.Node].lit))
	}
	var queue []int
	reached := map[wfo.Node]bool{}
	each := func(where []netlist.Lit, at netlist.Vec, visit func(wfo.Node)) {
		for b, ok := r.reach.ask(where); ok; b, ok = r.reach.ask(where) {
			i := slices.IndexFunc(at, seed{b, 0}.value)
			if i < 0 {
				panic("abstract: the nodes do not cover a step")
			}
			if !reached[nodes[i]] {
				reached[nodes[i]], queue = true, append(queue, i)
			}
			visit(nodes[i])
			where = append(where, at[i].Not())
		}
	}
	each([]netlist.Lit{r.reach.isFirst()}, ends[0], func(wfo.Node) {})
	r.arcs = nil
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		each([]netlist.Lit{r.reach.goesOn, ends[0][from]}, ends[1], func(to wfo.Node) {
			r.arcs = append(r.arcs, wfo.Arc{From: nodes[from], To: to})
		})
	}
	r.parts = prune(r.parts, reached)
	if r.goal.Relation != nil {
		r.relate(slices.DeleteFunc(nodes, func(v wfo.Node) bool { return !reached[v] }))
	}
}

func prune(parts []*wfo.Component, keep map[wfo.Node]bool) (kept []*wfo.Component) {
	for _, c := range parts {
		if c.Outcome == wfo.Measured || c.Outcome == wfo.Replaced {
			if c.Parts = prune(c.Parts, keep); c.Parts != nil {
				kept = append(kept, c)
			}
		} else if c.Nodes = slices.DeleteFunc(slices.Clone(c.Nodes), func(v wfo.Node) bool { return !keep[v] }); len(c.Nodes) > 0 {
			kept = append(kept, c)
		}
	}
	return kept
}
