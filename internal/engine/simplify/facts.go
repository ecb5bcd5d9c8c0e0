package simplify

import "github.com/headway-hw/headway/netlist"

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
	seen := make([]bool, len(folded))
	for len(todo) > 0 {
		v := todo[len(todo)-1].Var()
		todo = todo[:len(todo)-1]
		if seen[v] {
			continue
		}
		r.step()
		seen[v] = true
		if n.Kind(v) == netlist.KindAnd {
			// An operand that is 0 hides the other.
			switch a, b := n.Operands(v); netlist.False {
			case folded.of(b):
				todo = append(todo, b)
			case folded.of(a):
				todo = append(todo, a)
			default:
				todo = append(todo, a, b)
			}
		} else if other := r.equal[v]; other != v.Lit() {
			todo = append(todo, n.Latch(v.Lit()).Next)
			if other.Var() != 0 {
				todo = append(todo, other, n.Latch(other).Next)
			}
		}
	}
	var facts [][2]netlist.Lit
	for _, latch := range n.Latches {
		if v := latch.Lit.Var(); seen[v] && r.equal[v] != latch.Lit {
			facts = append(facts, [2]netlist.Lit{latch.Lit, r.equal[v]})
		}
	}
	return facts
}
