package design

import (
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/netlist"
)

// Source is what the Verilog of a design says beyond its gates and names. It travels in
// the comment of an AIGER file. In a design that is not from Verilog it is zero.
type Source struct {
	// Top is the top module. It is empty only if the design is not from Verilog.
	Top string `json:"top"`
	// Shapes has each signal and array that is not an unsigned [width-1:0].
	Shapes map[string]Shape `json:"shapes,omitempty"`
	// Types has each struct, union and enum, after those of its members.
	Types []*Type `json:"types,omitempty"`
	// Constants are named by their paths, or as package::name. Imports has what the top
	// imports, as package::name or package::*.
	Constants map[string]Constant `json:"constants,omitempty"`
	Imports   []string            `json:"imports,omitempty"`

	// These run parallel to the netlist's lists.
	Bad         []Statement `json:"bad,omitempty"`
	Justice     []Statement `json:"justice,omitempty"`
	Constraints []Statement `json:"constraints,omitempty"`
	Fairness    []Statement `json:"fairness,omitempty"`

	// Assumptions are built into the gates, such as a ratio of clocks. Each is a sentence.
	Assumptions []string `json:"assumptions,omitempty"`
	// Ticks is empty if each step is a cycle of every clock. Otherwise it has a literal
	// for each clock edge that matters, true in the steps that end with that edge.
	Ticks []netlist.Lit `json:"ticks,omitempty"`
	// Free lists the inputs that stand for values which the source leaves open.
	Free []Free `json:"free,omitempty"`
	// Memories has those that the netlist leaves out.
	Memories []Memory `json:"memories,omitempty"`

	// Caveats hold for every proof about the design.
	Caveats  []caveat.Caveat `json:"caveats,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`
}

// Range is a dimension as declared: [Left:Right].
type Range struct {
	Left  int `json:"left"`
	Right int `json:"right"`
}

// Size returns the number of indices in r.
func (r Range) Size() int { return max(r.Left, r.Right) - min(r.Left, r.Right) + 1 }

// Shape is the declared type of a signal or an array.
//
// A signal is one word of the netlist, with Offset 0 and the rightmost bit first. An
// array is no word itself: its elements are the words name[i][j], by their declared
// indices, and each has the array's Packed and Signed.
type Shape struct {
	// Unpacked and Packed list the outermost dimension first. A scalar has no Packed.
	Unpacked []Range `json:"unpacked,omitempty"`
	Packed   []Range `json:"packed,omitempty"`
	Signed   bool    `json:"signed,omitempty"`
	// Type is that of the last of Packed, or nil. TypeNumber is its position in Source.Types, from 1.
	Type       *Type `json:"-"`
	TypeNumber int   `json:"type,omitempty"`
}

// Statement is an assertion or an assumption.
type Statement struct {
	// Place is "file:line". It is empty for what the model itself assumes: that a clock ticks.
	Place string `json:"place,omitempty"`
	// Text is the statement as written, on one line, or else a sentence.
	Text string `json:"text"`
	// Scope is the path from the top to the instance or the generate block that has it.
	Scope string `json:"scope,omitempty"`
	// Alias is the name of a labelled assertion without its generate blocks.
	Alias string `json:"alias,omitempty"`
	// Trigger holds in the steps in which an assertion is made. It is True for an
	// assumption, and for "assert (0)", which is meant never to be reached.
	Trigger netlist.Lit `json:"trigger"`
	// Choice is, for a justice property, the free input that picks the attempt which the
	// monitor follows. No attempt begins in a step in which it is false.
	Choice netlist.Lit `json:"choice,omitempty"`
	// Goal is, for a justice property, what ends an attempt.
	Goal netlist.Lit `json:"goal,omitempty"`
	// Cover says that what the netlist calls a failure is wanted.
	Cover bool `json:"cover,omitempty"`
	// Guesses says of an assumption that a wrong choice of its monitor can break its constraint,
	// so a step without a successor proves nothing about the assumption.
	Guesses bool `json:"guesses,omitempty"`
	// SVA, unless it is nil, is the statement's meaning. Its entry in the netlist only keeps its
	// place and name, with the literal True: a reader that knows no better assumes and proves nothing.
	SVA *SVA `json:"sva,omitempty"`
}

// SVA is a concurrent assertion, assumption or cover, whose monitor is made with each goal.
type SVA struct {
	// Closed is its text as package sva prints it. Each expression in it is the name of a leaf.
	Closed string `json:"closed"`
	Leaves []Leaf `json:"leaves"`
	// Locals has, for each local variable of the text, the inputs by which leaves read it.
	// No latch may read them.
	Locals []netlist.Vec `json:"locals,omitempty"`
}

// Leaf is a condition, or a value for a local variable, which the front end has built.
type Leaf struct {
	Name string      `json:"name"`
	Bits netlist.Vec `json:"bits"`
}

// Free is a value that the source leaves open, and that the model chooses anew in each step.
type Free struct {
	// What is a phrase, such as "the undriven wire u0.ready".
	What  string `json:"what"`
	Place string `json:"place,omitempty"`
	// Inputs are positions in the netlist's Inputs.
	Inputs []int `json:"inputs"`
}
