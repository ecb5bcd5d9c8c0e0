// Package ring looks for a cycle of reachable steps, each related to the next. A
// finite design has one exactly when the relation is not well-founded.
//
// The relation sees only a few bits of a step, its view. Two searches take turns. One
// simulates, collects views and looks for a cycle among them: it finds deep steps and
// long cycles. The other unrolls one copy of the design for each step of a cycle, with
// ever more and ever deeper copies: it finds the steps that chance misses, and every
// cycle that fits its memory. Turns go by counted work, so the same goal gives the same
// cycle. Finding none proves nothing, and what is found wants a replay.
package ring

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Search looks for a cycle of a goal's relation.
type Search struct {
	sampler  sampler
	unroller *unroller
}

// New returns a search that has done no work. The goal must have a relation, and must
// not change afterwards.
func New(g *netlist.Goal, solver sat.Solver) *Search {
	r := cut(g)
	return &Search{sampler{goal: g, relation: r}, newUnroller(g, r, solver)}
}

// Close frees the solver.
func (s *Search) Close() { s.unroller.encoder.Solver.Close() }

// Work returns the work done so far, in about the time of one gate's evaluation.
func (s *Search) Work() int64 { return s.sampler.work + s.unroller.work }

// Turn does a little more work. If that finds a cycle, it returns a finite trace to
// each of its steps. Each is related, as a, to the next, and the last to the first.
func (s *Search) Turn(ctx context.Context) []*netlist.Trace {
	const unrollingShare = 2
	if s.unroller.work < unrollingShare*s.sampler.work {
		if size := s.unroller.choose(); size != nil {
			return s.unroller.turn(ctx, size)
		}
	}
	return s.sampler.turn(ctx)
}

// relation is a goal's relation, cut loose from the logic of either step.
type relation struct {
	// view holds the literals of the goal's netlist that the relation reads in a step.
	view netlist.Vec
	// gates has an input for each bit of a's view, and then for each of b's.
	gates *netlist.Netlist
	holds netlist.Lit
}

func cut(g *netlist.Goal) *relation {
	n, cone := g.Netlist, netlist.NewCone(g.Netlist)
	r := &relation{gates: cone.Netlist}
	mirrored, readsB := map[netlist.Var]netlist.Lit{}, make([]bool, n.NumVars())
	for _, m := range g.Relation.Mirrors {
		mirrored[m.Input.Var()], readsB[m.Input.Var()] = m.Signal.NotIf(m.Input.Negated()), true
	}
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			readsB[v] = readsB[a.Var()] || readsB[b.Var()]
		}
	}
	root := g.Relation.Holds
	var viewed []netlist.Var // what each bit of the view stands for
	needed := make([]bool, n.NumVars())
	needed[root.Var()] = true
	for v := root.Var(); v > 0; v-- {
		signal, isMirror := mirrored[v]
		switch {
		case !needed[v]:
		case isMirror:
			viewed, r.view = append(viewed, v), append(r.view, signal)
		case !readsB[v]:
			viewed, r.view = append(viewed, v), append(r.view, v.Lit())
		default:
			a, b := n.Operands(v)
			needed[a.Var()], needed[b.Var()] = true, true
		}
	}
	inputs := freeVec(r.gates, 2*len(r.view))
	for i, v := range viewed {
		if readsB[v] {
			i += len(r.view)
		}
		cone.Bind(v.Lit(), inputs[i])
	}
	r.holds = cone.Import(root)
	return r
}

// apply builds in n the relation between the views a and b.
func (r *relation) apply(n *netlist.Netlist, a, b netlist.Vec) netlist.Lit {
	both := slices.Concat(a, b)
	input := func(l netlist.Lit) netlist.Lit { return both[r.gates.Position(l.Var())] }
	return logic.NewCopier(r.gates, n, input).Lit(r.holds)
}

func freeVec(n *netlist.Netlist, width int) netlist.Vec {
	v := make(netlist.Vec, width)
	for i := range v {
		v[i] = n.AddInput("")
	}
	return v
}
