package structure

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Latch returns a constant or a literal of a latch of g, by its position in the design or
// in a monitor.
func Latch(g *goal.Goal, l netlist.Lit) term.Term {
	if l.Var() == 0 {
		return term.Int(int(l))
	}
	latch := l.Var().Lit()
	if origin, ok := g.Cone.Origin(latch); ok {
		name, _ := g.Design.PositionName(origin.Var())
		return term.Named(name, netlist.Vec{latch}).NotIf(l.Negated())
	}
	for _, m := range g.Monitors {
		if bit := slices.Index(m.Bits, latch); bit >= 0 {
			return term.Vector(m.Name, m.Bits).Bit(bit).NotIf(l.Negated())
		}
	}
	panic("structure: a latch has no name")
}

// Input returns a literal of an input of g, by the design's name for it or else by its
// position. It reports false for an input that the design does not have.
func Input(g *goal.Goal, l netlist.Lit) (term.Term, bool) {
	origin, ok := g.Cone.Origin(l.Var().Lit())
	if !ok {
		return term.Term{}, false
	}
	name, ok := g.Design.PositionName(origin.Var())
	if !ok {
		return term.Term{}, false
	}
	for _, w := range g.Design.Netlist.Words() {
		if len(w.Bits) == 1 && w.Bits[0] == origin && canBeTyped(g, w) {
			name = goal.Unsigned(expr.Quote(w.Name), g.Shape(w.Name).Signed)
			break
		}
	}
	return term.Named(name, netlist.Vec{l.Var().Lit()}).NotIf(l.Negated()), true
}

// TiedInputs returns, as far registers, the first few inputs that a reset function or a
// constraint ties to the state, or that a relation reads.
func TiedInputs(g *goal.Goal) (tied []Register) {
	const most, distance = 8, 10
	n, ties := g.Netlist, slices.Clone(g.Constraints)
	for _, l := range n.Latches {
		if l.Init > netlist.True && l.Init != l.Lit {
			ties = append(ties, l.Init)
		}
	}
	if g.Relation != nil {
		for _, m := range g.Relation.Mirrors {
			ties = append(ties, m.Signal)
		}
	}
	for v := range term.Sources(n, ties, map[netlist.Var]bool{}) {
		if n.Kind(v) != netlist.KindInput || len(tied) == most {
			continue
		}
		if input, ok := Input(g, v.Lit()); ok {
			tied = append(tied, Register{Term: input, Distance: distance})
		}
	}
	return tied
}

// FileMonitors returns the nameless latches nearest to the file's justice and fairness
// signals. Yosys builds its liveness properties from such latches.
func FileMonitors(g *goal.Goal) (terms []term.Term) {
	const most, depth = 8, 2
	n, seen := g.Netlist, map[netlist.Var]bool{}
	layer := logic.Fair(&g.Goal)
	for range depth {
		var deeper netlist.Vec
		for v := range term.Sources(n, layer, seen) {
			if _, ok := g.Cone.Origin(v.Lit()); ok && n.Kind(v) == netlist.KindLatch && n.Latch(v.Lit()).Name == "" {
				terms, deeper = append(terms, Latch(g, v.Lit())), append(deeper, n.Latch(v.Lit()).Next)
			}
		}
		layer = deeper
	}
	return terms[:min(len(terms), most)]
}
