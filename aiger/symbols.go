package aiger

import (
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// symbolKinds holds the letters that start a symbol, in the order of the sections.
const symbolKinds = "ilobcjf"

// readSymbols sets the Name fields. It stops at the comment, which may hold
// anything: ABC keeps binary data there, straight after the "c".
func (r *reader) readSymbols() {
	for r.skipBlankLines(); r.ok() && !r.atEnd(); r.skipBlankLines() {
		start, kind := r.pos, r.data[r.pos]
		numbered := start+1 < len(r.data) && isDigit(r.data[start+1])
		switch {
		case kind == 'c' && !numbered:
			return
		case isDigit(kind) && r.format == ASCII:
			r.failAt(start, "the file has more lines of literals than its header says")
		case strings.IndexByte(symbolKinds, kind) < 0:
			r.expected(`a symbol such as "i0 name", or the comment line "c"`)
		default:
			r.readSymbol()
		}
	}
}

func (r *reader) readSymbol() {
	start, kind := r.pos, r.data[r.pos]
	r.pos++
	position := r.number("the position of a symbol")
	if end := r.pos; r.more() && r.pos == end {
		r.expected("a blank before the name")
	} else if r.atEnd() {
		r.expected("a name")
	}
	switch name := nameField(r.n, kind, uint(position)); {
	case name == nil:
		r.failAt(start, "the symbol names %c%d, which the file does not have", kind, position)
	case *name != "":
		r.failAt(start, "%c%d has two symbols", kind, position)
	default:
		*name = string(r.rest())
	}
}

// nameField returns the Name that a symbol's letter and position stand for, or
// nil if n has none.
func nameField(n *netlist.Netlist, kind byte, position uint) *string {
	var signals []netlist.Signal
	switch kind {
	case 'l':
		if position < uint(len(n.Latches)) {
			return &n.Latches[position].Name
		}
	case 'j':
		if position < uint(len(n.Justice)) {
			return &n.Justice[position].Name
		}
	case 'i':
		signals = n.Inputs
	case 'o':
		signals = n.Outputs
	case 'b':
		signals = n.Bad
	case 'c':
		signals = n.Constraints
	case 'f':
		signals = n.Fairness
	}
	if position < uint(len(signals)) {
		return &signals[position].Name
	}
	return nil
}
