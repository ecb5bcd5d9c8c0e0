package structure

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Element returns the bits from high down to low of cells[at], in the form "mem[at]". It reports
// false unless the design calls the cells "mem[0]", "mem[1]" and so on. It adds gates to g.
func Element(g *goal.Goal, cells []Register, at term.Term, high, low int) (term.Term, bool) {
	first := cells[0]
	if first.wire == nil {
		return term.Term{}, false
	}
	array := strings.TrimSuffix(first.wire.Name, "[0]")
	for i, cell := range cells {
		if cell.wire == nil || cell.wire.wrapped || cell.wire.Name != array+"["+strconv.Itoa(i)+"]" || !slices.Equal(cell.picked, first.picked) {
			return term.Term{}, false
		}
	}
	text := first.wire.spell(g, expr.Quote(array)+"["+at.Text()+"]", first.picked[low:high+1], false)
	bits, err := g.Expression(claim.Text{Value: text})
	return term.Named(text, bits), err == nil
}

// Wires returns the design's words of up to so many bits that are logic of g, and read no input.
// The first of several names for the same bits counts.
func Wires(g *goal.Goal, widest int) (wires []term.Term) {
	n := g.Netlist
	readsInput := make([]bool, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		if readsInput[v] = n.Kind(v) == netlist.KindInput; n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			readsInput[v] = readsInput[a.Var()] || readsInput[b.Var()]
		}
	}
	seen := map[netlist.Lit][]term.Term{}
	for _, word := range g.Design.Netlist.Words() {
		if len(word.Bits) > widest || strings.HasPrefix(word.Name, "$") {
			continue
		}
		w, all := &wire{Word: word, shape: g.Shape(word.Name)}, make([]int, len(word.Bits))
		for i := range all {
			all[i] = i
		}
		t, ok := w.term(g, all)
		if !ok || slices.ContainsFunc(t.Bits(), func(l netlist.Lit) bool { return readsInput[l.Var()] }) ||
			!slices.ContainsFunc(t.Bits(), func(l netlist.Lit) bool { return n.Kind(l.Var()) == netlist.KindAnd }) {
			continue
		}
		lowest := t.Bits()[0]
		if !slices.ContainsFunc(seen[lowest], func(u term.Term) bool { return slices.Equal(t.Bits(), u.Bits()) }) && canBeTyped(g, word) {
			wires, seen[lowest] = append(wires, t), append(seen[lowest], t)
		}
	}
	return wires
}
