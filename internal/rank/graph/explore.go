package graph

import (
	"fmt"
	"iter"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// Graph is an abstraction of the circuit. Its nodes are disjoint, and cover all steps of interest.
type Graph struct {
	// Terms lists those of all nodes, oldest first.
	Terms []term.Term
	Nodes []Node // by wfo.Node
	Arcs  []wfo.Arc
}

// LimitError says that a graph has too many nodes.
type LimitError struct {
	MaxNodes int
	// Term is the term that had most values by then.
	Term   term.Term
	Values int
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("the abstraction has more than %d nodes; the term with most values is %s (%d so far)", e.MaxNodes, e.Term, e.Values)
}

// Explore returns the graph of terms: their values in the first step, and then the values
// that can follow each. It fails only with a [*LimitError].
func Explore(s *Steps, terms []term.Term, maxNodes int) (Graph, error) {
	g, bits := Graph{Terms: slices.Clip(terms)}, Bits(terms)
	var found []Valuation
	index := map[Valuation]wfo.Node{}
	fits := func(v Valuation) bool {
		if _, known := index[v]; !known {
			index[v], found = wfo.Node(len(found)), append(found, v)
		}
		return len(found) <= maxNodes
	}

	u := bmc.Unroll(s.Goal.Netlist)
	first := u.Reset()
	initial := newEnumerator(s, u, first.Vec(bits), first.Vec(s.Assumed()))
	defer initial.enc.Solver.Close()
	for v := range initial.values(nil, "") {
		if !fits(v) {
			return Graph{}, tooMany(terms, found, maxNodes)
		}
	}

	now := u.Free()
	next := now.Next()
	given := append(now.Vec(s.Assumed()), next.Vec(s.Assumed())...)
	if s.Goal.Once {
		given = append(given, now.Lit(s.Goal.Good.Not()))
	}
	successors := newEnumerator(s, u, next.Vec(bits), given)
	defer successors.enc.Solver.Close()
	source := successors.enc.Lits(now.Vec(bits))
	for from := 0; from < len(found); from++ { //nolint:intrange // found grows
		for v := range successors.values(source, found[from]) {
			if !fits(v) {
				return Graph{}, tooMany(terms, found, maxNodes)
			}
			g.Arcs = append(g.Arcs, wfo.Arc{From: wfo.Node(from), To: index[v]})
		}
	}

	for _, v := range found {
		node := Node{Lit: netlist.True}
		for _, t := range terms {
			node, v = node.narrow(s.Goal.Netlist, t, v[:t.Width()]), v[t.Width():]
		}
		g.Nodes = append(g.Nodes, node)
	}
	return g, nil
}

func tooMany(terms []term.Term, found []Valuation, maxNodes int) error {
	e, at := &LimitError{MaxNodes: maxNodes}, 0
	for _, t := range terms {
		values := map[Valuation]bool{}
		for _, v := range found {
			values[v[at:at+t.Width()]] = true
		}
		if len(values) > e.Values {
			e.Term, e.Values = t, len(values)
		}
		at += t.Width()
	}
	return e
}

// Unsafe returns the positions of those of nodes that hold a step in which the goal's Bad is true.
func Unsafe(s *Steps, nodes []Node) (found []wfo.Node) {
	if s.Goal.Bad == netlist.False {
		return nil
	}
	u := bmc.Unroll(s.Goal.Netlist)
	step := u.Free()
	e := newEnumerator(s, u, nil, append(step.Vec(s.Assumed()), step.Lit(s.Goal.Bad)))
	defer e.enc.Solver.Close()
	for i, node := range nodes {
		if s.Meter.Solve(e.enc.Solver, e.enc.Lit(step.Lit(node.Lit))) {
			found = append(found, wfo.Node(i))
		}
	}
	return found
}

// enumerator lists the values that some bits can have.
type enumerator struct {
	meter *Meter
	enc   *Encoder
	bits  []sat.Lit
}

func newEnumerator(s *Steps, u *bmc.Unrolling, bits, given netlist.Vec) enumerator {
	rewritten, image := s.rewriting(u.Netlist)
	e := enumerator{meter: s.Meter, enc: newEncoder(s.Meter, u.Netlist, rewritten, image)}
	for _, l := range given {
		e.enc.Assert(l)
	}
	e.bits = e.enc.Lits(bits)
	// These clauses say nothing, but bring the bits into every query's cone.
	free := e.enc.Solver.NewVar().Lit()
	for _, l := range e.bits {
		e.enc.Solver.AddClause(free, l.Var().Lit())
	}
	return e
}

// values lists the values that go with the value v of source. It asks for one, forbids it,
// and asks again.
func (e enumerator) values(source []sat.Lit, v Valuation) iter.Seq[Valuation] {
	return func(yield func(Valuation) bool) {
		solver := e.enc.Solver
		unseen := solver.NewVar()
		defer solver.Release(unseen)
		var assumptions []sat.Lit
		for i, l := range source {
			assumptions = append(assumptions, l.NotIf(v[i] == 0))
		}
		assumptions = append(assumptions, unseen.Lit())
		values, clause := make([]byte, len(e.bits)), make([]sat.Lit, len(e.bits)+1)
		clause[len(e.bits)] = unseen.Lit().Not()
		for e.meter.Solve(solver, assumptions...) {
			for i, l := range e.bits {
				values[i], clause[i] = 0, l
				if solver.Value(l) {
					values[i], clause[i] = 1, l.Not()
				}
			}
			if !yield(Valuation(values)) {
				return
			}
			solver.Define(unseen, clause...)
		}
	}
}
