package expr

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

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

// Symbol is a named signal.
type Symbol struct {
	// Width counts the bits, missing ones included. Offset is the index by
	// which a select names the least significant.
	Width, Offset int
	// Bit returns bit i, from 0 at the least significant, or netlist.Missing.
	// An expression that compiles asks only for the bits that it uses.
	Bit func(i int) netlist.Lit
	// Latch is like Bit for the flip-flops behind the signal. It may be nil.
	Latch func(i int) netlist.Lit
}

// Scope gives an expression its names.
type Scope interface {
	// Netlist returns the circuit in which gates are built.
	Netlist() *netlist.Netlist
	// Resolve returns the signals called name: none if it is unknown, several
	// if it is ambiguous.
	Resolve(name string) []Symbol
	// Names lists the names to suggest in place of an unknown one.
	Names() iter.Seq[string]
	// Call evaluates a function that is not built in. Each argument is its
	// text as typed, trimmed, and unquoted if it is in double quotes.
	Call(function string, args []string) (netlist.Vec, error)
}

// Compile builds text in the scope's netlist and returns its bits, at least
// one. Every error is an [*Error].
func Compile(text string, scope Scope) (bits netlist.Vec, err error) {
	c := compiler{text: text, scope: scope, n: scope.Netlist()}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			bits, err = nil, r
		default:
			panic(r)
		}
	}()
	return c.whole(), nil
}

// Condition compiles text and returns the literal for "its value is not 0".
func Condition(text string, scope Scope) (netlist.Lit, error) {
	bits, err := Compile(text, scope)
	if err != nil {
		return netlist.False, err
	}
	return scope.Netlist().Any(bits...), nil
}

// compiler is the state of one Compile.
type compiler struct {
	text  string
	pos   int // of the next byte to read
	scope Scope
	n     *netlist.Netlist

	depth int
	gates int   // added by operators, not by the scope
	work  int64 // the sum of the operators' estimates
}

// fail abandons the expression. Compile turns the panic into its error.
func (c *compiler) fail(pos int, format string, args ...any) {
	column := utf8.RuneCountInString(c.text[:pos]) + 1
	panic(&Error{Text: c.text, Column: column, Cause: fmt.Sprintf(format, args...)})
}

// spend accounts for an operation of about cost gates, before it is built.
func (c *compiler) spend(pos int, cost int64) {
	c.work += cost
	if int64(c.gates)+cost > MaxGates || c.work > maxWork {
		c.fail(pos, "the expression is too large: the limit is %d gates", MaxGates)
	}
}

// countGates books the gates added since the netlist had before of them.
func (c *compiler) countGates(before int) { c.gates += c.n.NumGates() - before }

func (c *compiler) checkWidth(pos int, width int64) {
	if width > MaxWidth {
		c.fail(pos, "the value is too wide: the limit is %d bits", MaxWidth)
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
