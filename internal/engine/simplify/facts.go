package simplify

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// neededFacts returns the facts about the latches that the source reads for what the
// reduced goal has, and for the next values of those facts' own latches. Each signal so
// read has the value that it has under all facts, so these are inductive by themselves.
func (r *reducer) neededFacts() [][2]netlist.Lit {
	n := r.source.Netlist
	folded := append(substitution(nil), r.equal...)
	folded.fold(n)
	todo := roots(r.source)
	for _, l := range r.latches {
		todo = append(todo, n.Latch(l).Next, n.Latch(l).Init)
	}
	walk := logic.NewWalk(n)
	for v := range walk.Visit(todo) {
		if n.Kind(v) == netlist.KindAnd {
			// An operand that is 0 hides the other.
			switch a, b := n.Operands(v); netlist.False {
			case folded.of(b):
				walk.Add(b)
			case folded.of(a):
				walk.Add(a)
			default:
				walk.Add(a, b)
			}
		} else if other := r.equal[v]; other != v.Lit() {
			walk.Add(n.Latch(v.Lit()).Next)
			if other.Var() != 0 {
				walk.Add(other, n.Latch(other).Next)
			}
		}
	}
	var facts [][2]netlist.Lit
	for _, latch := range n.Latches {
		if v := latch.Lit.Var(); walk.Seen[v] && r.equal[v] != latch.Lit {
			facts = append(facts, [2]netlist.Lit{latch.Lit, r.equal[v]})
		}
	}
	return facts
}
