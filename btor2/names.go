package btor2

import (
	"iter"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// twinMark is in the name of a second copy that Yosys makes of each liveness wire.
const twinMark = "._TECHMAP_REPLACE_"

// maxHomonyms bounds the different words of one name. Two make it ambiguous;
// more would only make each further one slower to add.
const maxHomonyms = 8

// addNames makes words of all symbols, and names inputs and latches after them.
func (b *builder) addNames() {
	for i := 1; i < len(b.nodes); i++ {
		r, name := b.named(i), b.nodes[i].name
		if r == 0 || strings.Contains(name, twinMark) {
			continue
		}
		if b.leavesOut(b.node(r).sort) {
			b.outline.Arrays = append(b.outline.Arrays, name)
		}
		for w := range words(name, b.node(r).sort, b.value(r)) {
			if len(b.n.Lookup(w.Name)) < maxHomonyms {
				b.n.AddWord(w)
			}
		}
	}
	nameVariables(b.n)
}

// nameVariables gives each input and latch all its names, with blanks between,
// as Yosys does in AIGER.
func nameVariables(n *circuit) {
	inputs, latches := make([][]byte, len(n.Inputs)), make([][]byte, len(n.Latches))
	for _, w := range n.Words() {
		for i, l := range w.Bits {
			kind, names := n.Kind(l.Var()), inputs
			if kind == netlist.KindLatch {
				names = latches
			}
			if !l.Negated() && (kind == netlist.KindInput || kind == netlist.KindLatch) {
				at := n.Position(l.Var())
				names[at] = append(append(names[at], bitName(w, i)...), ' ')
			}
		}
	}
	for i, names := range inputs {
		n.Inputs[i].Name = strings.TrimSuffix(string(names), " ")
	}
	for i, names := range latches {
		n.Latches[i].Name = strings.TrimSuffix(string(names), " ")
	}
}

func (b *builder) addOutput(x *node) {
	for w := range words(x.name, b.node(x.args[0]).sort, b.value(x.args[0])) {
		for i, l := range w.Bits {
			output := netlist.Signal{Lit: l}
			if x.name != "" {
				output.Name = bitName(w, i)
			}
			b.n.Outputs = append(b.n.Outputs, output)
		}
	}
}

func bitName(w netlist.Word, i int) string {
	if len(w.Bits) == 1 {
		return w.Name
	}
	return w.Name + "[" + strconv.Itoa(i) + "]"
}

// words splits a value into bit vectors: itself, or name[0], name[1] and so on.
func words(name string, s *sort, bits vec) iter.Seq[netlist.Word] {
	return func(yield func(netlist.Word) bool) {
		width := s.wordWidth()
		for at := 0; at < len(bits); at += width {
			w := netlist.Word{Name: name, Bits: bits[at : at+width : at+width]}
			for level := s; level.isArray(); level = level.element {
				w.Name += "[" + strconv.Itoa(level.indexOf(at)) + "]"
			}
			if !yield(w) {
				return
			}
		}
	}
}
