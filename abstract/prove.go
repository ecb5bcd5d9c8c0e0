package abstract

import (
	"context"
	"errors"

	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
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
		Terms: logic.Map(o.Terms, opaque), Measures: logic.Map(o.Measures, opaque), Guesses: logic.Map(o.Guesses, condition),
		Refine: o.Refine, Registers: logic.Map(o.Registers, register), Quick: o.Quick,
		MaxNodes: o.MaxNodes, MaxQueries: o.MaxQueries, Solver: o.Solver,
	}
	if o.Stuck != nil {
		options.Stuck = func(stuck []graph.Node) {
			o.Stuck(logic.Map(stuck, func(n graph.Node) Node { return node(rank.Node{Node: n}) }))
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
		Invariant: logic.Map(r.Invariant, public), Nodes: logic.Map(r.Nodes, node), Arcs: r.Arcs, Measures: logic.Map(r.Measures, public),
		Cycle: logic.Map(r.Cycle, func(h rank.Hop) Hop { return Hop(h) }), Awaited: r.Awaited,
		Promising: logic.Map(r.Promising, public), Unsafe: r.Unsafe,
	}, err
}

func opaque(t Term) term.Term    { return term.Opaque(t.Name, t.Bits) }
func condition(t Term) term.Term { return term.Opaque(t.Name, t.Bits[:1]) }
func public(t term.Term) Term    { return Term{t.Text(), t.Bits()} }

func register(w Register) structure.Register {
	spell := func(high, low int) string {
		if high != low || low >= len(w.BitNames) {
			return ""
		}
		return w.BitNames[low]
	}
	return structure.Register{
		Term: term.Spelled(w.Name, w.Bits, spell), Distance: w.Distance,
		Equals: w.Equals, Bounds: w.Bounds, Peers: w.Peers, Aliases: logic.Map(w.Aliases, opaque),
	}
}

func node(n rank.Node) Node {
	return Node{logic.Map(n.Facts, func(f graph.Fact) Fact { return Fact{public(f.Term), f.Value} }), n.Lit, n.Descriptor}
}
