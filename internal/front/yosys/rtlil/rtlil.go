// Package rtlil reads the text in which Yosys writes a design.
//
// It reads what the Verilog front end and the hierarchy pass leave: modules of wires,
// memories, cells and processes. Names keep their first character, which is a backslash
// for those of the source and a dollar sign for those that Yosys made up.
package rtlil

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Design holds the modules by name.
type Design map[string]*Module

// Module is a module with its parameters applied.
type Module struct {
	Name        string
	Attributes  Values
	Wires       []*Wire
	Memories    []*Memory
	Cells       []*Cell
	Processes   []*Process
	Connections []Assignment
}

// Direction says whether a wire is a port, and of which kind.
type Direction uint8

// The directions.
const (
	Internal Direction = iota
	Input
	Output
	Inout
)

// Wire is a net or a variable.
type Wire struct {
	Name       string
	Attributes Values
	// Index is the position in the module's Wires.
	Index int
	// Offset is the lowest declared index, which is the leftmost if Upto is set.
	Width, Offset int
	Upto, Signed  bool
	Direction     Direction
	// Port counts the ports from 1.
	Port int
}

// Memory is an array with the addresses from Offset on.
type Memory struct {
	Name                string
	Attributes          Values
	Width, Size, Offset int
}

// Cell is an operator or an instance of a module.
type Cell struct {
	Type, Name string
	Attributes Values
	// Parameters and Ports have their names without the backslash.
	Parameters Values
	Ports      map[string]Signal
}

// Process is an always or initial block.
type Process struct {
	Name       string
	Attributes Values
	Root       Case
	Syncs      []*Sync
}

// Case is a branch. Its actions come first, then its switches, and the last to assign wins.
type Case struct {
	// Patterns is empty for the default.
	Patterns []Signal
	Actions  []Assignment
	Switches []*Switch
}

// Switch takes the first of its cases that matches.
type Switch struct {
	Attributes Values
	Signal     Signal
	Cases      []*Case
}

// Event says when a process stores its results.
type Event string

// The events that Verilog gives rise to.
const (
	Always  Event = "always"
	Init    Event = "init"
	Global  Event = "global"
	Posedge Event = "posedge"
	Negedge Event = "negedge"
)

// Sync is what a process stores at an event.
type Sync struct {
	Event   Event
	Signal  Signal
	Updates []Assignment
	Writes  []Write
}

// Write stores the enabled bits of a word of a memory.
type Write struct {
	Memory                string
	Address, Data, Enable Signal
}

// Assignment has two sides of one width.
type Assignment struct{ Left, Right Signal }

// Signal lists its chunks from the least significant.
type Signal []Chunk

// Chunk is some bits of a wire, or a constant.
type Chunk struct {
	Wire         *Wire
	Start, Width int
	// Digits are those of a constant, from the most significant: 0, 1, x, z, or - for a
	// wildcard. Yosys 0.23 writes x for a constant of nothing but x and z.
	Digits string
}

// Undefined reports whether s has bits, and all are x.
func (s Signal) Undefined() bool {
	return len(s) > 0 && !slices.ContainsFunc(s, func(c Chunk) bool { return c.Wire != nil || strings.Trim(c.Digits, "x") != "" })
}

// Enables is an attribute, which Yosys does not write, of a wire that tells whether a check is reached.
const Enables = "headway_enables"

// Values are attributes or parameters: numbers in decimal, and strings without quotes.
type Values map[string]string

// Int returns a number, which is 0 if there is none.
func (v Values) Int(name string) int {
	text := v[name]
	if _, digits, ok := strings.Cut(text, "'"); ok {
		x, _ := strconv.ParseInt(strings.TrimPrefix(digits, "s"), 2, 64)
		return int(x)
	}
	x, _ := strconv.Atoi(text)
	return x
}

// Digits returns those of a number, from the most significant, or nothing.
func (v Values) Digits(name string) string {
	size, digits, sized := strings.Cut(v[name], "'")
	x, err := strconv.Atoi(size)
	switch digits = strings.TrimPrefix(digits, "s"); {
	case err != nil:
		return ""
	case !sized:
		return fmt.Sprintf("%032b", uint32(x))
	}
	return digits
}

// Text returns a string, which may be written as its bits.
func (v Values) Text(name string) string {
	digits := v.Digits(name)
	if digits == "" {
		return v[name]
	}
	text := make([]byte, (len(digits)+7)/8)
	for i := range len(digits) {
		text[len(text)-1-i/8] |= digits[len(digits)-1-i] & 1 << (i % 8)
	}
	return strings.TrimLeft(string(text), "\x00")
}

// Has reports whether name is there and is not 0.
func (v Values) Has(name string) bool { return v.Int(name) != 0 }

// Line returns the last line of the source's text that the attributes point to, or 0. The
// first line is of no use, as Yosys may count from the end of the token before.
func (v Values) Line() int {
	src, _, _ := strings.Cut(v["src"], "|")
	text, _, _ := strings.Cut(src[strings.LastIndexAny(src, ":-")+1:], ".")
	line, _ := strconv.Atoi(text)
	return line
}
