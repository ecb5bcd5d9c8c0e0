package design

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// Signals returns the words that a name in an expression stands for: none if it
// is unknown, several if it is ambiguous. The caller must not change them.
//
// The names l12, i3 and o0 stand for a latch, input or output by position, unless
// the design has a word of that name. $l12, $i3 and $o0 always go by position.
func (d *Design) Signals(name string) []netlist.Word {
	if d.LacksArray(name) {
		return lacking(name)
	}
	bare, forced := strings.CutPrefix(name, "$")
	list, index, positional := splitPosition(bare)
	if words := d.Netlist.Lookup(name); !positional || !forced && len(words) > 0 {
		return words
	}
	if d.outline != nil && list != 'o' {
		if index = slices.Index(d.outline.positions(list), index); index < 0 {
			return lacking(name)
		}
	}
	var l netlist.Lit
	switch n := d.Netlist; {
	case list == 'l' && index < len(n.Latches):
		l = n.Latches[index].Lit
	case list == 'i' && index < len(n.Inputs):
		l = n.Inputs[index].Lit
	case list == 'o' && index < len(n.Outputs):
		l = n.Outputs[index].Lit
	default:
		return nil
	}
	return []netlist.Word{{Name: name, Bits: netlist.Vec{l}}}
}

// Memory returns the bits that d has of the words name[0], name[1] and so on. It reports false if
// name is a signal, or else no memory.
func (d *Design) Memory(name string) (bits netlist.Vec, ok bool) {
	if d.LacksArray(name) {
		return nil, slices.Contains(d.outline.Arrays, name)
	}
	for _, w := range d.Netlist.Words() {
		if strings.HasPrefix(w.Name, name+"[") {
			bits = append(bits, w.Bits...)
		}
	}
	return slices.DeleteFunc(bits, func(l netlist.Lit) bool { return l == netlist.Missing }), bits != nil && d.Signals(name) == nil
}

// PositionName returns the name, such as $l12, that goes by the position of the latch or input v. It
// reports false for one of [Design.ArrayReads].
func (d *Design) PositionName(v netlist.Var) (string, bool) {
	list, index := byte('i'), d.Netlist.Position(v)
	if d.Netlist.Kind(v) == netlist.KindLatch {
		list = 'l'
	}
	if d.outline != nil {
		index = d.outline.positions(list)[index]
	}
	return "$" + string(list) + strconv.Itoa(index), index >= 0
}

// splitPosition takes apart a name such as l12, which has no sign or leading zero.
func splitPosition(name string) (list byte, index int, ok bool) {
	if len(name) < 2 || strings.IndexByte("lio", name[0]) < 0 || name[1] < '0' || name[1] > '9' {
		return 0, 0, false
	}
	index, err := strconv.Atoi(name[1:])
	return name[0], index, err == nil && (name[1] != '0' || len(name) == 2)
}
