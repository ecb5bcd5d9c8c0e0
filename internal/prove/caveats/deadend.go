package caveats

import (
	"context"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/prove/caveats/deadend"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// deadEnds is what is known of the steps that have no successor.
type deadEnds struct {
	none    bool
	caveats []caveat.Caveat
}

func (s Search) findDeadEnd(ctx context.Context) deadEnds {
	assumed := naming.Of(s.Design).Constraints(s.Property.Claim)
	if len(assumed) == 0 {
		return deadEnds{none: true}
	}
	g := s.plain(ctx)
	// A monitor's wrong guess ends a run too, and is no fault of its assumption.
	if g == nil || slices.ContainsFunc(g.Temporal, func(t *goal.Temporal) bool { return t.Guesses }) ||
		slices.ContainsFunc(assumed, func(a design.Statement) bool { return a.Guesses }) {
		return deadEnds{}
	}
	g = g.Clone()
	// Yosys delays a clocked assumption by a step. It is judged in the step that it is about.
	constraints, delays := slices.Clone(g.Constraints[:len(assumed)]), delayLatches(g)
	late := false
	for i := range s.Design.Netlist.Constraints {
		if i < len(s.Design.Source.Constraints) && s.Design.Source.Constraints[i].SVA != nil {
			continue
		}
		if early, ok := undelay(g.Netlist, constraints[i], delays, delayDepth); ok {
			constraints[i], late = g.Netlist.And(constraints[i], early), true
		}
	}
	found, none := deadend.Find(ctx, g.Netlist, constraints, s.Solver)
	if found == nil {
		return deadEnds{none: none && !late}
	}
	culprit := assumed[found.Constraint]
	message := fmt.Sprintf("a run ends after step %d, and is dropped, for no inputs then keep the assumption: %s", found.Steps-1, culprit.Text)
	return deadEnds{caveats: []caveat.Caveat{{Kind: caveat.DeadEnd, Message: message, Source: culprit.Place}}}
}

// delayLatches returns the latches of g that have no name, and that no latch reads.
func delayLatches(g *goal.Goal) map[netlist.Var]bool {
	n, delays := g.Netlist, map[netlist.Var]bool{}
	if len(g.Design.Netlist.Constraints) == 0 {
		return nil
	}
	other, _ := logic.Support(n, logic.Map(n.Latches, func(l netlist.Latch) netlist.Lit { return l.Next }))
	for _, w := range g.Design.Netlist.Words() {
		for _, bit := range w.Bits {
			if bit == netlist.Missing {
				continue
			}
			if l, ok := g.Cone.Find(bit); ok {
				other[l.Var()] = true
			}
		}
	}
	for _, l := range n.Latches {
		if !other[l.Lit.Var()] {
			delays[l.Lit.Var()] = true
		}
	}
	return delays
}

// delayDepth is the most gates between a delayed assumption and its latches.
const delayDepth = 3

// undelay returns the next value of l, if l reads nothing but delays.
func undelay(n *netlist.Netlist, l netlist.Lit, delays map[netlist.Var]bool, depth int) (netlist.Lit, bool) {
	if delays[l.Var()] {
		return logic.Next(n, l), true
	}
	if depth == 0 || n.Kind(l.Var()) != netlist.KindAnd {
		return l, false
	}
	a, b := n.Operands(l.Var())
	a, okA := undelay(n, a, delays, depth-1)
	b, okB := undelay(n, b, delays, depth-1)
	return n.And(a, b).NotIf(l.Negated()), okA && okB
}
