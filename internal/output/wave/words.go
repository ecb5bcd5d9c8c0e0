package wave

import (
	"encoding/binary"
	"math/big"
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// Unnamed returns a word for each input and latch that is in none of n's words,
// under the name by which an expression reaches it.
func Unnamed(n *netlist.Netlist) (words []netlist.Word) {
	named := make([]bool, n.NumVars())
	for _, w := range n.Words() {
		for _, l := range w.Bits {
			if l != netlist.Missing {
				named[l.Var()] = true
			}
		}
	}
	for i, input := range n.Inputs {
		if !named[input.Lit.Var()] {
			words = append(words, ByPosition(n, "i", i, input.Lit))
		}
	}
	for i, latch := range n.Latches {
		if !named[latch.Lit.Var()] {
			words = append(words, ByPosition(n, "l", i, latch.Lit))
		}
	}
	return words
}

// ByPosition returns l as a word with the name of its place in a list of n, such as "l3".
func ByPosition(n *netlist.Netlist, list string, position int, l netlist.Lit) netlist.Word {
	name := list + strconv.Itoa(position)
	if len(n.Lookup(name)) > 0 {
		name = "$" + name
	}
	return netlist.Word{Name: name, Bits: netlist.Vec{l}}
}

// key is equal for vectors of the same literals.
func key(bits netlist.Vec) string {
	packed := make([]byte, 0, 4*len(bits))
	for _, l := range bits {
		packed = binary.LittleEndian.AppendUint32(packed, uint32(l))
	}
	return string(packed)
}

// probe follows the value of a vector from step to step.
type probe struct {
	bits netlist.Vec
	// digits holds 0, 1 or x for each bit, the most significant first.
	digits []byte
}

func newProbe(bits netlist.Vec) probe {
	return probe{bits, slices.Repeat([]byte{'x'}, len(bits))}
}

// sample reads the value from s, and reports whether it differs from the last.
func (p *probe) sample(s *netlist.Sim) (changed bool) {
	var difference byte
	for i, l := range p.bits {
		if l != netlist.Missing {
			at, digit := &p.digits[len(p.bits)-1-i], '0'+byte(s.Value(l)&1)
			difference |= *at ^ digit
			*at = digit
		}
	}
	return difference != 0
}

// Part is a word of the design, or a member of one.
type Part struct {
	netlist.Word
	Shape design.Shape
}

// PartsOf returns the members of w if it is a struct, the elements if it is an array of structs or enums, and else w.
func PartsOf(w netlist.Word, shape design.Shape) (parts []Part) {
	if shape.Type == nil || !shape.Fits(len(w.Bits)) {
		return []Part{{w, shape}}
	}
	shape.Leaves(func(selects string, low int, leaf design.Shape) {
		parts = append(parts, Part{netlist.Word{Name: w.Name + selects, Bits: w.Bits[low : low+leaf.Bits()]}, leaf})
	})
	return parts
}

// enumName returns the name that an enum has for binary digits, or nothing.
func enumName(values []design.Enumerator, digits []byte) string {
	if len(values) == 0 {
		return ""
	}
	value, known := new(big.Int).SetString(string(digits), 2)
	for _, e := range values {
		if known && e.Value == value.Text(16) {
			return e.Name
		}
	}
	return ""
}
