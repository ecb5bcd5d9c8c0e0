package expr

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// The limits of one expression.
const (
	// MaxNesting bounds the depth of brackets and unary operators.
	MaxNesting = 1000
	// MaxWidth bounds the bits of every value.
	MaxWidth = 1 << 20
	// MaxGates bounds the gates that the operators add.
	MaxGates = 1 << 22

	// maxWork bounds the gates asked for, which folding and hashing may keep
	// far above those added.
	maxWork = 16 * MaxGates
)

// Symbol is a named signal or array.
type Symbol struct {
	// Width counts the bits, missing ones included. Offset is the index by
	// which a select names the least significant.
	Width, Offset int
	// Bit returns bit i, from 0 at the least significant, or netlist.Missing.
	// An expression that compiles asks only for the bits that it uses.
	Bit func(i int) netlist.Lit
	// Latch is like Bit for the flip-flops behind the signal. It may be nil.
	Latch func(i int) netlist.Lit
	// Constant is set for a parameter, and for a name of an enum.
	Constant bool
	// Shape is the declared type, if there is one. Its Packed overrides Offset. An
	// array has no bits itself, and the scope resolves its elements.
	design.Shape
}

// Scope gives an expression its names.
type Scope interface {
	// Netlist returns the circuit in which gates are built.
	Netlist() *netlist.Netlist
	// Resolve returns the signals called name: none if it is unknown, several
	// if it is ambiguous. The caller must not change them.
	Resolve(name string) []Symbol
	// Names lists the names to suggest in place of an unknown one.
	Names() iter.Seq[string]
	// Call evaluates a function that is not built in. Each argument is its
	// text as typed, trimmed, and unquoted if it is in double quotes.
	Call(function string, args []string) (netlist.Vec, error)
}

// Value is an elaborated expression.
type Value struct {
	// Bits has at least one.
	Bits   netlist.Vec
	Signed bool
	// Unknown says which bits are x, and those are 0 in Bits. It is nil if none can be.
	Unknown netlist.Vec
}

// Truth returns the literals for "v is true" and "v is x" as a condition.
func (v Value) Truth(n *netlist.Netlist) (holds, unknown netlist.Lit) {
	holds = n.Any(v.Bits...)
	return holds, n.And(holds.Not(), n.Any(v.Unknown...))
}

// Compile builds text in the scope's netlist and returns its bits, at least
// one. Every error is an [*Error].
func Compile(text string, scope Scope) (netlist.Vec, error) {
	v, err := Evaluate(text, scope)
	return v.Bits, err
}

// Evaluate is [Parse] and [Tree.Elaborate] in one.
func Evaluate(text string, scope Scope) (Value, error) {
	p := parser{source: source{text}}
	root, err := p.whole()
	if err == nil {
		return newCompiler(text, scope).run(root)
	}
	// A name that lacks its quotes ends in a fault of syntax, and explains it better.
	if p.lastName != nil {
		if _, earlier := newCompiler(text, scope).run(p.lastName); earlier != nil {
			err = earlier
		}
	}
	return Value{}, err
}

// Elaborate builds t in the scope's netlist, by the width rule of flags and spec files.
// No bit is ever x.
func (t *Tree) Elaborate(scope Scope) (Value, error) { return newCompiler(t.Text, scope).run(t.Root) }

// ElaborateIEEE builds t in the scope's netlist, as IEEE 1800 reads a self-determined
// expression.
func (t *Tree) ElaborateIEEE(scope Scope) (Value, error) {
	c := newCompiler(t.Text, scope)
	c.ieee = true
	return c.run(t.Root)
}

// Condition compiles text and returns the literal for "its value is not 0".
func Condition(text string, scope Scope) (netlist.Lit, error) {
	bits, err := Compile(text, scope)
	if err != nil {
		return netlist.False, err
	}
	return scope.Netlist().Any(bits...), nil
}

// source is the text to which faults point.
type source struct{ text string }

// fail abandons the expression. A deferred catch turns the panic into an error.
func (s source) fail(pos int, format string, args ...any) {
	column := utf8.RuneCountInString(s.text[:pos]) + 1
	panic(&Error{Text: s.text, Column: column, Cause: fmt.Sprintf(format, args...)})
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}

func (s source) checkWidth(pos int, width int64) {
	if width > MaxWidth {
		s.fail(pos, "the value is too wide: the limit is %d bits", MaxWidth)
	}
}

// Error is a fault in an expression.
type Error struct {
	Text string
	// Column counts characters from 1 at the start of Text.
	Column int
	Cause  string
}

// Error returns the column and the cause, then the text and a caret on two more
// lines. Of a long text it shows the part around the column.
func (e *Error) Error() string {
	const margin, cut = 60, "..."
	text := []rune(strings.Map(printable, e.Text))
	at := min(max(e.Column-1, 0), len(text))
	before, after := string(text[:at]), string(text[at:])
	if at > margin {
		before = cut + string(text[at-margin:at])
	}
	if len(text)-at > margin {
		after = string(text[at:at+margin]) + cut
	}
	indent := strings.Repeat(" ", utf8.RuneCountInString(before))
	return fmt.Sprintf("column %d: %s\n  %s%s\n  %s^", e.Column, e.Cause, before, after, indent)
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return ' '
}
