package btor2

import (
	"fmt"

	"github.com/headway-hw/headway/netlist"
)

// sort is a bit vector or an array. Equal sorts of a file share one pointer.
type sort struct {
	bits    int   // the size of a whole value
	index   int   // the width of an array's index
	element *sort // nil for a bit vector
}

func (s *sort) isArray() bool { return s.element != nil }

// wordWidth returns the width of the bit vectors that make up a value.
func (s *sort) wordWidth() int {
	for s.isArray() {
		s = s.element
	}
	return s.bits
}

// indexOf returns the index of the element that holds a bit. The array may lie
// inside others, and the bit be counted from the start of the outermost.
func (s *sort) indexOf(bit int) int { return bit % s.bits / s.element.bits }

func (s *sort) String() string {
	if s.isArray() {
		return fmt.Sprintf("array [bitvec %d] of %v", s.index, s.element)
	}
	return fmt.Sprintf("bitvec %d", s.bits)
}

// ref is an operand: a position in file.nodes, negative for the complement.
// Zero is no operand.
type ref int32

func (r ref) position() int { return int(max(r, -r)) }

// node is one line whose sorts have been checked.
type node struct {
	op   *operator
	sort *sort // nil on a line that has none
	name string
	line int
	args [3]ref
	// extra is a slice's lowest bit, or a position in file.constants or
	// file.conditions.
	extra int32
	// init and next are a state's lines of that name.
	init, next ref
	// uses counts the operands that refer to the node.
	uses int32
}

// file is a parsed design.
type file struct {
	name       string
	nodes      []node // nodes[0] is unused
	constants  []netlist.Vec
	conditions [][]ref // of the justice lines
	// mostBits is the size of the largest array that gets its bits.
	mostBits int
}

func (f *file) node(r ref) *node { return &f.nodes[r.position()] }

func (f *file) errorf(line int, format string, args ...any) error {
	return &Error{File: f.name, Line: line, Err: fmt.Errorf(format, args...)}
}

// named returns the signal that a line's symbol names, if it names one. Yosys puts a
// port's name on its output line, and a memory's on its next line.
func (f *file) named(position int) ref {
	x := &f.nodes[position]
	switch {
	case x.name == "":
		return 0
	case x.op.form == formOutput, x.op.form == formNext && x.sort.isArray():
		return x.args[0]
	case x.op.form.hasValue():
		return ref(position)
	}
	return 0
}

// fixedIndex returns the index of a read or a write if that is a constant.
func (f *file) fixedIndex(x *node) (index int, fixed bool) {
	operand := f.node(x.args[1])
	if operand.op.form != formConstant {
		return 0, false
	}
	for i, bit := range f.constants[operand.extra] {
		if bit.NotIf(x.args[1] < 0) == netlist.True {
			index |= 1 << i
		}
	}
	return index, true
}

// writesInPlace reports whether the write x may reuse the bits of its array,
// because nothing else sees them. Yosys fills a memory by one write for each
// word, which would otherwise take quadratic space.
func (f *file) writesInPlace(x *node) bool {
	array := f.node(x.args[0])
	return array.op.form == formWrite && array.uses == 1 && array.name == ""
}
