package aiger

import (
	"io"

	"github.com/headway-hw/headway/netlist"
)

// Format is one of the two encodings of AIGER.
type Format uint8

// The encodings.
const (
	Binary Format = iota // "aig"
	ASCII                // "aag"
)

// Read reads a circuit in either format. The name is used in errors only.
//
// Inputs, latches, outputs and properties keep the file's order and have the
// text of their symbol as their Name. The symbols of inputs, latches and
// outputs also become words.
func Read(r io.Reader, name string) (*netlist.Netlist, error) {
	file, err := parse(r, name)
	if err != nil {
		return nil, err
	}
	symbolNames(file.n).addWords(file.n)
	return file.n, nil
}

// reader holds one file on its way to a netlist.
//
// The variables that the file defines are given dense numbers, called slots: the
// constant, the inputs, the latches and the gates, in the file's order. In a
// binary file a variable is its own slot.
type reader struct {
	*scanner
	header
	listed int64

	latchLines []latchLine
	gateLines  []gateLine // ASCII only
	lists      struct {
		outputs, bad, constraints, fairness []use
		justice                             [][]use
	}

	slots slotTable     // ASCII only
	built []netlist.Lit // by slot
	n     *netlist.Netlist
}

// use is a literal of the file and the offset at which it stands.
type use struct{ lit, at uint32 }

type latchLine struct{ next, reset use }

type gateLine struct{ left, right, at uint32 }

// parse reads a file into a netlist without words.
func parse(in io.Reader, name string) (*reader, error) {
	s, err := newScanner(in, name)
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: s}
	for _, step := range []func(){
		r.readHeader, r.readInputs, r.readLatches, r.readLists, r.readGates,
		r.connect, r.checkResets, r.readSymbols,
	} {
		if step(); !r.ok() {
			return nil, r.err
		}
	}
	return r, nil
}

func (r *reader) readInputs() {
	if r.format == Binary {
		return
	}
	r.slots = newSlotTable(r.maxVar, len(r.data))
	for i := 0; i < r.inputs && r.ok(); i++ {
		r.skipBlankLines()
		r.define("an input", 1+i)
		r.endLine()
	}
}

func (r *reader) readLatches() {
	r.latchLines = make([]latchLine, 0, min(r.latches, len(r.data)/len("0\n")))
	for i := 0; i < r.latches && r.ok(); i++ {
		r.skipBlankLines()
		if r.format == ASCII {
			r.define("a latch", 1+r.inputs+i)
		}
		line := latchLine{next: r.literal("the next state of a latch")}
		if r.more() {
			line.reset = r.literal("the reset value of a latch")
		}
		r.endLine()
		r.latchLines = append(r.latchLines, line)
	}
}

// readLists reads the sections between the latches and the gates.
func (r *reader) readLists() {
	r.lists.outputs = r.list(r.outputs, "an output")
	r.lists.bad = r.list(r.bad, "a bad state")
	r.lists.constraints = r.list(r.constraints, "a constraint")
	var sizes []uint32
	for len(sizes) < r.justice && r.ok() {
		r.skipBlankLines()
		size := r.number("the size of a justice property")
		r.checkListSize(r.pos, int64(size))
		r.endLine()
		sizes = append(sizes, size)
	}
	for _, size := range sizes {
		r.lists.justice = append(r.lists.justice, r.list(int(size), "a justice literal"))
	}
	r.lists.fairness = r.list(r.fairness, "a fairness signal")
}

func (r *reader) list(count int, what string) []use {
	var uses []use
	for len(uses) < count && r.ok() {
		r.skipBlankLines()
		uses = append(uses, r.literal(what))
		r.endLine()
	}
	return uses
}

func (r *reader) literal(what string) use {
	at := r.pos
	lit := r.number(what)
	if int(lit/2) > r.maxVar {
		r.failAt(at, "literal %d is out of range: the header's greatest variable index is %d", lit, r.maxVar)
	}
	return use{lit, uint32(at)}
}

func (r *reader) readGates() {
	if r.format == Binary {
		r.readBinaryGates()
	} else {
		r.readASCIIGates()
	}
}
