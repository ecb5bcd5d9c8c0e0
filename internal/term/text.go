package term

import (
	"strings"

	"github.com/headway-hw/headway/internal/structure/logic"
)

// binding says how tightly an expression holds together, as in Verilog. Operators that
// share a level here get brackets from each other.
type binding uint8

const (
	loosest binding = iota
	disjunction
	conjunction
	bitwise
	comparison
	sum
	product
	prefix
	primary
)

// Text returns t as an expression for the kernel, or for a user.
func (t Term) Text() string {
	if known := t.text.Load(); known != nil {
		return *known
	}
	var w strings.Builder
	t.write(&w)
	text := w.String()
	t.text.Store(&text)
	return text
}

// String is [Term.Text].
func (t Term) String() string { return t.Text() }

// Texts returns the text of each term.
func Texts(terms []Term) []string { return logic.Map(terms, Term.Text) }

func (t Term) write(w *strings.Builder) {
	if t.op == nil {
		w.WriteString(closed(t.Text()))
		return
	}
	w.WriteString(t.op.open)
	if t.op.isName {
		return
	}
	for i, x := range t.operands {
		if t.op == choice && i%2 == 1 {
			w.WriteString(" ? ")
		} else if i > 0 {
			w.WriteString(t.op.between)
		}
		// A call takes the quotes off an argument, and so off a name that needs them.
		quoted := t.op == next && x.op == nil && strings.HasPrefix(strings.TrimSpace(x.Text()), `"`)
		// Sums group from the left.
		chained := i == 0 && t.op == add && x.op == add
		// Few readers know that "a ^ b - 1" subtracts first.
		obscure := t.op.binding == bitwise && x.binding == sum
		if x.binding < t.op.inner && !chained || obscure || quoted {
			w.WriteByte('(')
			x.write(w)
			w.WriteByte(')')
		} else {
			x.write(w)
		}
	}
	w.WriteString(t.op.close)
}

// closed returns text with the blank that an escaped name at its end needs, lest it take
// in what follows.
func closed(text string) string {
	if strings.LastIndexByte(text, '\\') > strings.LastIndexByte(text, ' ') {
		return text + " "
	}
	return text
}
