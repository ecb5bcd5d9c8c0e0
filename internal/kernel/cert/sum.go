package cert

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/netlist"
)

// sum is the left side of an equation less its right side. The equation holds just if that is 0
// in so many bits. So if it holds in one step and not in the next, the sum changes.
type sum struct {
	width   int
	addends []lift.Addend // without their next values
	// unless is what the invariant allows in place of the equation.
	unless netlist.Lit
}

// changes returns the literal for "s differs between the two steps".
func (s sum) changes(out *netlist.Netlist, now, next step) netlist.Lit {
	addends := slices.Clone(s.addends)
	for i, a := range addends {
		addends[i].Now, addends[i].Next = now.all(a.Now), next.all(a.Now)
	}
	return lift.Changes(out, s.width, addends)
}

func (p *Proof) findSums() {
	p.sums = map[int]sum{}
	for i, invariant := range p.Invariant {
		if s, ok := sumOf(p.Goal, invariant); ok {
			p.sums[i] = s
		}
	}
}

// longestEquation bounds the bytes of an equation, whose parts are each compiled anew.
const longestEquation = 4096

// sumOf returns the sum of an invariant, if that is, or ends in "||" and, an equation with a sum or
// a count of ones in it. It builds the equation from the addends, and must arrive at the invariant's own literal.
func sumOf(g *goal.Goal, invariant netlist.Signal) (s sum, ok bool) {
	n, text := g.Netlist, invariant.Name
	if len(text) > longestEquation || !strings.Contains(text, "==") {
		return s, false
	}
	tree, err := expr.Parse(text)
	if err != nil {
		return s, false
	}
	equation, ok := tree.Root.(*expr.Binary)
	var guard expr.Node
	if ok && equation.Op == "||" {
		guard = equation.X
		equation, ok = equation.Y.(*expr.Binary)
	}
	if !ok || equation.Op != "==" {
		return s, false
	}
	bits := func(node expr.Node) netlist.Vec {
		v, err := g.Expression(claim.Text{Value: text[node.Place().Start:node.Place().End]})
		ok = ok && err == nil
		return v
	}
	s.width = max(len(bits(equation.X)), len(bits(equation.Y)))
	var build func(node expr.Node, negative bool) netlist.Vec
	build = func(node expr.Node, negative bool) netlist.Vec {
		whole := bits(node)
		parts := []netlist.Vec{whole}
		switch node := node.(type) {
		case *expr.Group:
			return build(node.X, negative)
		case *expr.Binary: // A narrower sum wraps sooner, and stays whole.
			if node.Op == "+" && len(whole) == s.width {
				return n.Add(build(node.X, negative), build(node.Y, negative))
			} else if node.Op == "-" && len(whole) == s.width {
				return n.Sub(build(node.X, negative), build(node.Y, !negative))
			}
		case *expr.Builtin:
			if node.Function == "$countones" {
				parts = slices.Collect(slices.Chunk(bits(node.X), 1))
			}
		}
		for _, part := range parts {
			s.addends = append(s.addends, lift.Addend{Now: part, Negative: negative})
		}
		return whole.Extend(s.width, netlist.False)
	}
	if guard != nil {
		s.unless = n.Any(bits(guard)...)
	}
	same := n.Or(s.unless, n.Equal(build(equation.X, false), build(equation.Y, true))) == invariant.Lit
	return s, ok && same && len(s.addends) > 2
}
