package assertion

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/sva"
)

// Prefix begins the name of each wire, and the label of each cover, that the pass adds.
const Prefix = "headway$sva"

// IsProbe reports whether a label is one that the pass has added.
func IsProbe(label string) bool { return strings.HasPrefix(label, Prefix) }

const pastSuffix = "past"

// IsPast reports whether the probe of that name is the result of a $past, which may be an x.
func IsPast(name string) bool { return strings.HasSuffix(name, pastSuffix) }

// Set has the concurrent assertions of a unit.
type Set struct{ marked map[string]*Statement }

// Marked returns the statement in whose place the cover with that label stands, or nil. That
// cover is reached where an attempt is to begin.
func (s *Set) Marked(label string) *Statement {
	if s == nil {
		return nil
	}
	return s.marked[label]
}

// Statement is a concurrent assertion, assumption or cover. Its probes are named within the
// generate block or the module that has it.
type Statement struct {
	// Kind is Assume for a restrict too.
	Kind sva.Directive
	// Text is the statement as written, without its label and its action.
	Label, Text string
	verilog.Place
	// Fault, if not nil, refuses a design in which the statement is elaborated. Nothing below is set then.
	Fault error

	// Initial is set in an initial block.
	Initial bool
	// Clock is empty if the statement goes by the clock of its block, or by none.
	Clock Clock
	// Sampling has the clocks of the clocking blocks whose inputs it reads. Each must be its own.
	Sampling []Clock
	// Changing has a wire for each of its clocks that names no edge. Only its lowest bit is watched.
	Changing []string
	// Property has no clock, and each of its expressions is that of an operand.
	Property *sva.Property
	Operands []Operand
	// Locals has a wire of free bits for each of the property's local variables.
	Locals []string
	// Samples are the calls of sampled-value functions, each after those within it.
	Samples []Sample
}

// CountsTicks reports whether the statement's meaning depends on how many steps a cycle takes.
func (s *Statement) CountsTicks() bool {
	for n := range s.Property.Body.All() {
		unbounded := n.Op != sva.Delay && n.Min.Is("0") && n.Max.Is("$")
		if n.Op == sva.Nonoverlapping || n.Op == sva.FollowedNext || len(n.Min) > 0 && !unbounded {
			return true
		}
	}
	return slices.ContainsFunc(s.Samples, func(f Sample) bool { return len(f.Clock) == 0 })
}

// Clock has the label of a cover for each edge of an event, which is reached at that edge.
type Clock []string

// Operand is an expression of a property.
type Operand struct {
	Expr *sva.Expr
	Role sva.Role
	// Probe is the wire with its value. The last bit of a bound is set if it is negative.
	Probe string
	// InPlace is set if it reads a variable of its block, such as that of a loop. Probe is then
	// the label of a cover of it, which comes just before the statement's own.
	InPlace bool

	shown   tokens
	genvars []string
}

// Text returns the expression as written, with the actual arguments in it. The variables of generate
// loops have the values that blocks gives them, which is a path within the module such as "g[2].".
func (o Operand) Text(blocks string) string {
	t, indices := slices.Clone(o.shown), strings.Split(blocks, "[")[1:]
	if len(indices) != len(o.genvars) {
		return spelled(t)
	}
	for loop, genvar := range slices.Backward(o.genvars) {
		for i := range t {
			if t[i].Text == genvar && isFree(t, i) {
				t[i].Text, _, _ = strings.Cut(indices[loop], "]")
			}
		}
	}
	return spelled(t)
}

// UnboundedWidth is that of the probe of a bound which is a parameter with the value $.
const UnboundedWidth = 1

// Start is what an expression is taken to have been before the first tick.
type Start uint8

// The starts.
const (
	// AnyValue stands for each of the others.
	AnyValue Start = iota
	// Declared is its value when its variables have those that they are declared with.
	Declared
	// Unknown is x, which is neither 0 nor 1.
	Unknown
)

// Sample is a call of a sampled-value function.
type Sample struct {
	Function Function
	Start    Start
	// Result is a wire of free bits, to be tied to the function's value.
	Result string
	// These are wires with its arguments. Ticks, which is a bound, and Gate may be empty.
	Operand, Ticks, Gate string
	// Clock is empty for that of the statement.
	Clock Clock
}
