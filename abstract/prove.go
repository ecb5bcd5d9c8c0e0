package abstract

import (
	"context"
	"errors"

	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Prove builds and ranks the abstract graph of g. It adds gates to g's netlist. It
// fails with a [*LimitError], with [ErrBudget], or with the cause of the end of ctx.
// Refinement that is cut short still returns how far it came, with a cycle without labels.
// No result that comes with an error is [Result.Proved], and none rests on a query that
// was cut short.
func Prove(ctx context.Context, g *netlist.Goal, o Options) (*Result, error) {
	options := rank.Options{
		Terms: each(o.Terms, opaque), Measures: each(o.Measures, opaque), Guesses: each(o.Guesses, condition),
		Refine: o.Refine, Registers: each(o.Registers, register), Quick: o.Quick,
		MaxNodes: o.MaxNodes, MaxQueries: o.MaxQueries, Solver: o.Solver,
	}
	if o.Stuck != nil {
		options.Stuck = func(stuck []graph.Node) {
			o.Stuck(each(stuck, func(n graph.Node) Node { return node(rank.Node{Node: n}) }))
		}
	}
	r, err := rank.Prove(ctx, g, options)
	if limit := new(graph.LimitError); errors.As(err, &limit) {
		err = &LimitError{limit.MaxNodes, limit.Term.Text(), limit.Values}
	}
	if r == nil {
		return nil, err
	}
	return &Result{
		Invariant: each(r.Invariant, public), Nodes: each(r.Nodes, node), Arcs: r.Arcs, Measures: each(r.Measures, public),
		Cycle: each(r.Cycle, func(h rank.Hop) Hop { return Hop(h) }), Awaited: r.Awaited,
		Promising: each(r.Promising, public), Unsafe: r.Unsafe,
	}, err
}

// each converts a list. An empty one becomes nil.
func each[A, B any](list []A, convert func(A) B) (converted []B) {
	for _, x := range list {
		converted = append(converted, convert(x))
	}
	return converted
}

func opaque(t Term) term.Term    { return term.Opaque(t.Name, t.Bits) }
func condition(t Term) term.Term { return term.Opaque(t.Name, t.Bits[:1]) }
func public(t term.Term) Term    { return Term{t.Text(), t.Bits()} }

func register(w Register) structure.Register {
	return structure.Register{
		Term: term.Named(w.Name, w.Bits, w.BitNames...), Distance: w.Distance,
		Equals: w.Equals, Bounds: w.Bounds, Peers: w.Peers, Aliases: each(w.Aliases, opaque),
	}
}

func node(n rank.Node) Node {
	return Node{each(n.Facts, func(f graph.Fact) Fact { return Fact{public(f.Term), f.Value} }), n.Lit, n.Descriptor}
}
