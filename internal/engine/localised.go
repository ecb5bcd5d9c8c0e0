package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// Localised returns p, compiled, with some latches and gates of the design cut: each is an input,
// and what only it reads is gone. The inputs have no names, so no proof speaks of them.
//
// Every run of p is a run of the result, in which those inputs have the values of the signals. So
// a proof of the result is one of p as it stands, while a trace may be false.
func (p *Problem) Localised(ctx context.Context, cut []netlist.Lit) (*Problem, error) {
	q := NewProblem(p.Design, p.Property, p.Chain, p.Solver, p.claimed.steps)
	q.claimed.cut, q.Property.Cut = slices.Concat(p.claimed.cut, cut), nil
	if err := q.Compile(ctx); err != nil {
		return nil, err
	}
	for _, g := range []*goal.Goal{q.Plain(), q.Granted(), q.Hinted().Goal} {
		forgetCut(g)
	}
	return q, nil
}

// IsLocalised reports whether p has signals cut, so that a trace may be false.
func (p *Problem) IsLocalised() bool { return len(p.claimed.cut) > 0 }

// compileCut returns the design's literals for signals, parts of them and whole memories.
func compileCut(ctx context.Context, g *goal.Goal, signals []claim.Text) (cut []netlist.Lit, err error) {
	d := g.Design
	for _, signal := range signals {
		if bits, ok := d.Memory(signal.Value); ok {
			cut = append(cut, bits...)
			continue
		}
		scratch := g.Clone()
		var bits netlist.Vec
		if err := scratch.Within(ctx, func() (err error) { bits, err = scratch.Expression(signal); return err }); err != nil {
			return nil, err
		}
		for _, l := range bits {
			origin, ok := scratch.Cone.Origin(l)
			if !ok {
				return nil, fmt.Errorf("%s: %s: %.60q is no signal of the design; name one, a part of one or a memory", d.Path, signal.Place, signal.Value)
			}
			cut = append(cut, origin)
		}
	}
	return cut, nil
}

// cutCone returns a cone of n that has an input for each signal of cut.
func cutCone(n *netlist.Netlist, cut []netlist.Lit) *netlist.Cone {
	cone := netlist.NewCone(n)
	for _, l := range cut {
		if _, found := cone.Find(l); !found {
			cone.Bind(l.Var().Lit(), cone.Netlist.AddInput(""))
		}
	}
	return cone
}

// forgetCut takes their origins from the inputs of g that are none of the design's.
func forgetCut(g *goal.Goal) {
	whole := g.Design.Netlist
	cone := netlist.NewCone(whole)
	cone.Netlist = g.Netlist
	for v := range netlist.Var(g.Netlist.NumVars()) {
		if origin, ok := g.Cone.Origin(v.Lit()); ok && whole.Kind(origin.Var()) == g.Netlist.Kind(v) {
			cone.Bind(origin, v.Lit())
		}
	}
	g.Cone = cone
}
