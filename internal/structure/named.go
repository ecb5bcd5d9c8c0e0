package structure

import (
	"cmp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// maxAliases bounds the aliases of one register.
const maxAliases = 4

// wire is a word of the design that shows latches of the goal.
type wire struct {
	netlist.Word
	shape design.Shape
	// latches has the goal's latch behind each bit, or Missing.
	latches netlist.Vec
	// count is the number of different latches behind it, in the goal or not.
	count int
	// whole says that each bit has a latch of its own.
	whole bool
	// wrapped says that some bit is not the latch itself.
	wrapped bool
	// joined says that narrower words name all of it, as they do a bus.
	joined bool
}

// named puts every latch of g in a register: by the design's names where it has
// any, and else alone.
func named(g *goal.Goal, step func()) []Register {
	n := g.Netlist
	registers := make([]Register, 0, len(n.Latches))
	owner := slices.Repeat([]int{none}, len(n.Latches))
	claim := func(w *wire, low, end int) {
		var picked []int
		for i := low; i < end; i++ {
			step()
			if l := w.latches[i]; l != netlist.Missing && owner[n.Position(l.Var())] == none {
				owner[n.Position(l.Var())] = len(registers)
				picked = append(picked, i)
			}
		}
		if len(picked) > 0 {
			registers = append(registers, w.register(g, picked))
		}
	}
	for _, m := range g.Monitors {
		claim(&wire{Word: m, latches: m.Bits}, 0, len(m.Bits))
		registers[len(registers)-1].Monitor = true
	}
	wires := findWires(g, step)
	for _, w := range wires {
		before := len(registers)
		if w.shape.Type == nil {
			claim(w, 0, len(w.Bits))
		} else { // each member of a struct is a register of its own
			w.shape.Leaves(func(_ string, low int, leaf design.Shape) { claim(w, low, low+leaf.Bits()) })
		}
		if len(registers) == before {
			w.offerAlias(g, registers, owner)
		}
	}
	for i, latch := range n.Latches {
		if owner[i] == none {
			registers = append(registers, Register{Term: Latch(g, latch.Lit), Nameless: true})
		}
	}
	return registers
}

// findWires returns the words that may name registers, the best first.
func findWires(g *goal.Goal, step func()) []*wire {
	var wires []*wire
	var behind netlist.Vec
	for _, word := range g.Design.Netlist.Words() {
		behind = behind[:0]
		inCone := false
		for _, l := range word.Bits {
			step()
			l = goal.LatchBehind(g.Design.Netlist, l)
			behind = append(behind, l)
			inCone = inCone || find(g, l) != netlist.Missing
		}
		if inCone && canBeTyped(g, word) {
			if w := newWire(g, word, behind); w != nil {
				wires = append(wires, w)
			}
		}
	}
	markJoined(g.Netlist, wires)
	slices.SortStableFunc(wires, func(a, b *wire) int {
		return cmp.Or(falseFirst(a.generated(), b.generated()), falseFirst(a.joined, b.joined),
			b.count-a.count, falseFirst(!a.whole, !b.whole), falseFirst(a.wrapped, b.wrapped),
			strings.Count(a.Name, ".")-strings.Count(b.Name, "."), len(a.Name)-len(b.Name))
	})
	return wires
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// generated reports whether a tool made the name up.
func (w *wire) generated() bool { return strings.HasPrefix(w.Name, "$") }

// find returns the goal's copy of a bit of the design, or Missing.
func find(g *goal.Goal, l netlist.Lit) netlist.Lit {
	if l != netlist.Missing {
		l, _ = g.Cone.Find(l)
	}
	return l
}

// canBeTyped reports whether the name of w means w in an expression.
func canBeTyped(g *goal.Goal, w netlist.Word) bool {
	meant := g.Design.Signals(w.Name)
	return len(meant) == 1 && meant[0].Offset == w.Offset && slices.Equal(meant[0].Bits, w.Bits) && g.Shape(w.Name).Fits(len(w.Bits)) &&
		!slices.ContainsFunc(g.Monitors, func(m netlist.Word) bool { return m.Name == w.Name })
}

// newWire returns nil for a word that is mostly logic. The argument behind has the
// design's latch for each bit.
func newWire(g *goal.Goal, word netlist.Word, behind netlist.Vec) *wire {
	w := &wire{Word: word, shape: g.Shape(word.Name), latches: make(netlist.Vec, len(behind))}
	gates := 0
	for i, l := range behind {
		w.latches[i] = find(g, l)
		if l != netlist.Missing {
			w.wrapped = w.wrapped || l != word.Bits[i]
		} else if word.Bits[i] != netlist.Missing && word.Bits[i] > netlist.True {
			gates++
		}
	}
	slices.Sort(behind)
	w.count = len(slices.DeleteFunc(slices.Compact(behind), func(l netlist.Lit) bool { return l == netlist.Missing }))
	if w.whole = w.count == len(word.Bits); gates >= w.count {
		return nil
	}
	return w
}

// markJoined marks the wires that consist of narrower ones, not all single bits.
func markJoined(n *netlist.Netlist, wires []*wire) {
	slices.SortStableFunc(wires, func(a, b *wire) int { return a.count - b.count })
	// part holds, for each latch, the widest wire so far that is narrower than those at hand.
	part := make([]int, len(n.Latches))
	done := 0
	for _, w := range wires {
		for ; wires[done].count < w.count; done++ {
			if p := wires[done]; p.whole && !p.generated() {
				for _, l := range p.latches {
					if l != netlist.Missing {
						part[n.Position(l.Var())] = p.count
					}
				}
			}
		}
		least, most := w.count, 0
		for _, l := range w.latches {
			if l != netlist.Missing {
				least, most = min(least, part[n.Position(l.Var())]), max(most, part[n.Position(l.Var())])
			}
		}
		w.joined = least > 0 && most > 1
	}
}

// register returns the register of the bits at the ascending positions picked.
func (w *wire) register(g *goal.Goal, picked []int) Register {
	bits := logic.Map(picked, func(i int) netlist.Lit { return w.latches[i] })
	spell := func(high, low int) string { return w.spell(g, expr.Quote(w.Name), picked[low:high+1], w.wrapped) }
	r := Register{Term: term.Spelled(spell(len(bits)-1, 0), bits, spell), wire: w, picked: picked}
	if w.wrapped {
		if view, ok := w.term(g, picked); ok && !slices.Equal(view.Bits(), r.Bits()) {
			r.Aliases = append(r.Aliases, view)
		}
	}
	return r
}

// term returns the picked bits of the wire itself, if the goal has them all.
func (w *wire) term(g *goal.Goal, picked []int) (term.Term, bool) {
	bits := make(netlist.Vec, len(picked))
	for k, i := range picked {
		if bits[k] = find(g, w.Bits[i]); bits[k] == netlist.Missing {
			return term.Term{}, false
		}
	}
	return term.Named(w.spell(g, expr.Quote(w.Name), picked, false), bits), true
}

// offerAlias makes w an alias of the register with which it shares most bits of both.
func (w *wire) offerAlias(g *goal.Goal, registers []Register, owner []int) {
	var owners []int
	all := make([]int, len(w.Bits))
	for i, l := range w.latches {
		if all[i] = i; l != netlist.Missing {
			owners = append(owners, owner[g.Netlist.Position(l.Var())])
		}
	}
	slices.Sort(owners)
	most := owners[len(owners)/2]
	shared := len(slices.DeleteFunc(owners, func(r int) bool { return r != most }))
	r := &registers[most]
	if 2*shared <= max(len(w.Bits), r.Width()) || len(r.Aliases) == maxAliases || w.generated() {
		return
	}
	alias, ok := w.term(g, all)
	same := func(t term.Term) bool { return slices.Equal(t.Bits(), alias.Bits()) }
	if ok && !same(r.Term) && !slices.ContainsFunc(r.Aliases, same) {
		r.Aliases = append(r.Aliases, alias)
	}
}

// spell returns an unsigned expression for the bits at the ascending positions picked,
// or for the latches behind them. Whole is the expression for w, or for a word like it.
func (w *wire) spell(g *goal.Goal, whole string, picked []int, latches bool) string {
	var parts []string
	add := func(selects string) {
		part := whole + selects
		if latches {
			part = "$latch(" + part + ")"
		}
		parts = append(parts, goal.Unsigned(part, w.shape.Signed && selects == ""))
	}
	if len(picked) == len(w.Bits) {
		add("")
		return parts[0]
	}
	symbol := expr.Symbol{Width: len(w.Bits), Offset: w.Offset, Shape: w.shape}
	for len(picked) > 0 {
		run := 1
		for run < len(picked) && picked[run] == picked[0]+run {
			run++
		}
		for _, selects := range slices.Backward(symbol.Selects(picked[run-1], picked[0])) {
			add(apart(g, w.Name, selects))
		}
		picked = picked[run:]
	}
	if len(parts) == 1 {
		return parts[0]
	}
	slices.Reverse(parts)
	return "{" + strings.Join(parts, ", ") + "}"
}

// apart returns selects in a form that cannot make name into another signal's.
func apart(g *goal.Goal, name, selects string) string {
	for end := range selects {
		if selects[end] != ']' || len(g.Design.Netlist.Lookup(name+selects[:end+1])) == 0 {
			continue
		}
		if strings.Count(selects, "[") > 1 || strings.Contains(selects, ":") {
			return " " + selects
		}
		return selects[:end] + ":" + selects[1:]
	}
	return selects
}
