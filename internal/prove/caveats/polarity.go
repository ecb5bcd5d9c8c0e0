package caveats

import (
	"context"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/netlist"
)

// settleSteps is how long a reset is given to pass through synchronisers.
const settleSteps = 12

// wrongPolarity has a caveat if the end of the reset acts more like a reset than the reset
// does: it forces more latches of the cone to a constant, whatever the state and the inputs.
func (s Search) wrongPolarity(ctx context.Context) []caveat.Caveat {
	g := s.plain(ctx)
	if g == nil {
		return nil
	}
	during, after := forcedBy(ctx, g, g.Reset), forcedBy(ctx, g, g.Reset.Not())
	if after <= during || ctx.Err() != nil {
		return nil
	}
	message := fmt.Sprintf("the design stays in reset once %s is false; the reset may have the other polarity", s.Property.Reset.Value)
	return []caveat.Caveat{{Kind: caveat.EndlessReset, Message: message}}
}

// forcedBy counts the latches of the design that become known while level holds and the
// clocks tick.
func forcedBy(ctx context.Context, g *goal.Goal, level netlist.Lit) (count int) {
	n := g.Netlist
	// A gate passes its value to both operands: of several resets, all or none are on.
	held, work := make([]ternary.Value, n.NumVars()), netlist.Vec{level}
	for len(work) > 0 {
		l := work[0]
		if work = work[1:]; held[l.Var()] != 0 {
			continue
		}
		if held[l.Var()] = ternary.Of(!l.Negated()); n.Kind(l.Var()) == netlist.KindAnd {
			a, b := n.Operands(l.Var())
			work = append(work, a.NotIf(l.Negated()), b.NotIf(l.Negated()))
		}
	}
	for _, tick := range g.Design.Source.Ticks {
		if l, ok := g.Cone.Find(tick); ok && held[l.Var()] == 0 {
			held[l.Var()] = ternary.Of(!l.Negated())
		}
	}
	step, state := make(ternary.Step, n.NumVars()), slices.Repeat([]ternary.Value{ternary.Unknown}, len(n.Latches))
	for range settleSteps {
		step.Eval(n, func(v netlist.Var) ternary.Value {
			switch {
			case held[v] != 0 || n.Kind(v) == netlist.KindAnd:
				return held[v]
			case n.Kind(v) == netlist.KindLatch:
				return state[n.Position(v)]
			}
			return ternary.Unknown
		})
		before := count
		count = 0
		for i, l := range n.Latches {
			if _, ok := g.Cone.Origin(l.Lit); ok && step.At(l.Next) != ternary.Unknown {
				state[i], count = step.At(l.Next), count+1
			}
		}
		if count == before || ctx.Err() != nil {
			break
		}
	}
	return count
}
