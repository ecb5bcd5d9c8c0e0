package aiger

import (
	"slices"
	"strings"
	"unicode"

	"github.com/headway-hw/headway/netlist"
)

// Expose changes n so that its words survive [Write] and [Read]. Each bit that
// the Name fields do not yet give becomes one more name of its input or latch, or
// else a new output. A netlist from [Read] needs neither and stays as it is.
//
// Symbols count from the least significant bit and are split at blanks, so a
// word loses its Offset, and blanks in its name become underscores.
func Expose(n *netlist.Netlist) {
	given := netlist.New()
	symbolNames(n).addWords(given)
	z := findZinit(n)
	// Aliases are kept apart until the end, so that a bit with many takes no quadratic time.
	extra := map[*string][]string{}
	aliased := make([]bool, n.NumVars())
	for _, w := range n.Words() {
		twins := given.Lookup(w.Name)
		if slices.ContainsFunc(twins, func(t netlist.Word) bool { return slices.Equal(t.Bits, w.Bits) }) {
			continue
		}
		stem := strings.Join(strings.FieldsFunc(w.Name, unicode.IsSpace), "_")
		plain := isPlain(bitName(stem, len(w.Bits), 0))
		for i, l := range w.Bits {
			if l == netlist.Missing || hasBit(twins, i, l) {
				continue
			}
			switch alias, name := bitName(stem, len(w.Bits), i), sourceName(n, l); {
			case !plain || name == nil || !aliased[l.Var()] && !takesAlias(z, l):
				n.Outputs = append(n.Outputs, netlist.Signal{Name: alias, Lit: l})
			case *name == "":
				*name, aliased[l.Var()] = alias, true
			default:
				extra[name], aliased[l.Var()] = append(extra[name], alias), true
			}
		}
	}
	for name, names := range extra {
		*name = strings.TrimLeft(*name+" "+strings.Join(names, " "), " ")
	}
}

func hasBit(words []netlist.Word, i int, l netlist.Lit) bool {
	return slices.ContainsFunc(words, func(w netlist.Word) bool {
		return w.Offset == 0 && i < len(w.Bits) && w.Bits[i] == l
	})
}

// bitName returns the symbol for bit i of a word, whose name has no blanks.
func bitName(name string, width, i int) string {
	if width == 1 {
		if _, index := splitIndex(name); index == noIndex {
			return name
		}
	}
	return joinIndex(name, i)
}

// takesAlias reports whether one more name on the input or latch l would stand
// for l and leave the meaning of its other names alone.
func takesAlias(z *zinit, l netlist.Lit) bool {
	name := sourceName(z.n, l)
	if name == nil || *name != "" && !isPlain(*name) {
		return false
	}
	_, selected := z.selected[z.n.Position(l.Var())]
	return !selected || is(z.n, l, netlist.KindInput)
}

// isPlain reports whether symbol can be part of a list of names and has no prefix.
func isPlain(symbol string) bool {
	return standsAlone(symbol) && !isPhrase(symbol) &&
		!strings.HasPrefix(symbol, invertedPrefix) && !strings.HasPrefix(symbol, initPrefix)
}

// sourceName returns the Name of l if it is an input or latch, and else nil.
func sourceName(n *netlist.Netlist, l netlist.Lit) *string {
	switch {
	case is(n, l, netlist.KindInput):
		return &n.Inputs[n.Position(l.Var())].Name
	case is(n, l, netlist.KindLatch):
		return &n.Latch(l).Name
	}
	return nil
}
