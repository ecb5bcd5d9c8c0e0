package rewrite

import (
	"fmt"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// Prefix begins each name that the rewriting adds.
const Prefix = "headway$"

// The names that it adds.
const (
	// Here is a wire of 0 in each module and generate block. An operator on it is never
	// folded, and its name gives the scope.
	Here = Prefix + "here"
	// Outside is the wire that stands for an index beyond an array's bounds.
	Outside = Prefix + "outside"
	// Refused, with an index into [Source.Refusals], names a missing module.
	Refused = Prefix + "refused"
	// Bound, with an index into [Source.Arrays], a dollar sign and a position, names a wire
	// with the value of one of the array's bounds: each dimension's left, then its right.
	Bound = Prefix + "bound"
)

// The attributes that it adds. One that holds an index counts from 1.
const (
	// ModuleMark is on each module, with its index.
	ModuleMark = "headway_module"
	// CheckMark is on the operator of "Here ^ condition", with the check's index.
	CheckMark = "headway_check"
	// PortMark is on the operator of "Here | expression", with the connection's index.
	PortMark = "headway_port"
	// FloatMark is on a ?: whose undefined constants are z.
	FloatMark = "headway_z"
	// UnnamedMark is on an array of a block of statements, which has no bounds to go by.
	UnnamedMark = "headway_unnamed"
)

// Source is a rewritten unit.
type Source struct {
	Modules     []*Module
	Checks      []Check
	Arrays      []Array
	Connections []Connection
	Refusals    []error
	// Uses has the place of an instance of each module.
	Uses map[string]verilog.Place
	// Implicit has the names that stand where a wire needs no declaration.
	Implicit map[string]bool
	// Hidden has the checks between translate_off and translate_on.
	Hidden []Hidden

	tokens []verilog.Token
	places []verilog.Place // of the lines of the text
}

// Module is a module's definition.
type Module struct {
	Name       string
	Start, End verilog.Place
	// Box is set for a black box, and for a module with nothing in it.
	Box bool
	// Used is set if some module has an instance of it.
	Used bool
	// Blocking has the names that a clocked block assigns with =.
	Blocking map[string]bool
	// Overlaid has the arrays that are read from a file after they are given other first values.
	// Yosys would read the file first.
	Overlaid map[string]bool
}

// CheckKind says what a check asks for.
type CheckKind uint8

// The kinds of check.
const (
	Assert CheckKind = iota
	Assume
	Cover
	// Severity is an $error or a $fatal, which claims that it is never reached.
	Severity
	// Straddle fails where a write lies partly beyond its dimension. The model would leave out all of it.
	Straddle
)

// Check is an assertion, an assumption or the like.
type Check struct {
	Kind CheckKind
	// Eventually is set if the condition has to hold then or later.
	Eventually  bool
	Label, Text string
	verilog.Place
}

// Array is a signal with an unpacked dimension, or with several packed ones. Its elements
// have the addresses from max(lowest index, 0) on if it has one unpacked dimension, and else
// from 0 on, with each index rising and the last one fastest.
type Array struct {
	Name             string
	Unpacked, Packed int
	Signed           bool
}

// Connection is an expression on a port whose value depends on the port's width.
type Connection struct {
	verilog.Place
	// Width is that in which it is evaluated, if that was asked for.
	Width int
	// Exact is set if a wider evaluation may change the low bits too.
	Exact bool
}

// Hidden is a check that is left out.
type Hidden struct {
	verilog.Place
	// Module is the one around it, or nil.
	Module *Module
}

// Text returns the Verilog. Yosys looks for a memory's file beside the file that it takes
// itself to be reading, so beside gives it the name of one next to each of the user's.
func (s *Source) Text(beside func(file string) string) string {
	var text strings.Builder
	var at verilog.Place
	s.places = []verilog.Place{{}, {}}
	for _, t := range s.tokens {
		if t.File != at.File {
			s.places = append(s.places, t.Place)
			fmt.Fprintf(&text, "\n`line %d \"%s\" 0", len(s.places), beside(t.File))
		}
		if t.Place != at || t.Kind == verilog.Directive {
			s.places, at = append(s.places, t.Place), t.Place
			text.WriteByte('\n')
		}
		if text.WriteString(t.Text + " "); t.Kind == verilog.Directive {
			at.Line = 0
		}
	}
	return text.String() + "\n"
}

// Place returns where a line of the text comes from. It is zero for no such line.
func (s *Source) Place(line int) verilog.Place {
	if line <= 0 || line >= len(s.places) {
		return verilog.Place{}
	}
	return s.places[line]
}
