// Package term is what the engines compute with: unsigned values of one step, each with
// a syntax tree that gives both its gates and its text.
//
// A search needs gates, and a certificate needs text. A [Builder] makes the two in one
// call, so they cannot disagree: if the kernel compiles the text of each leaf to the
// leaf's bits, it compiles the text of any term to that term's bits. Widths follow the
// kernel's rule, by which two operands widen to the wider and arithmetic wraps there.
//
// Nothing here is trusted. The checker reads the text alone, so a fault in this package
// can cost a proof, and cannot forge one.
//
// Read [Term] and [Builder] first. Gates are made at once and text on demand. A chain of
// conditions or cases is one node, however long.
package term

import (
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

// Term is an immutable value of at least one bit, which goroutines may share. Its bits
// belong to one netlist. The zero Term stands for none.
type Term struct {
	_ [0]func() // compare with Same
	*node
}

type node struct {
	// op is nil in a leaf.
	op       *operator
	operands []Term
	bits     netlist.Vec
	// text is given in a leaf, and otherwise kept once it has been asked for.
	text    atomic.Pointer[string]
	binding binding
	// spell returns the text of some bits of a leaf, or "". It may be nil.
	spell func(high, low int) string
}

func leaf(text string, binding binding, bits netlist.Vec) Term {
	t := Term{node: &node{bits: bits, binding: binding}}
	t.text.Store(&text)
	return t
}

// Named returns a leaf whose text is unsigned and needs no brackets, such as a name with
// its selects.
func Named(text string, bits netlist.Vec) Term { return leaf(text, primary, bits) }

// Spelled is like [Named], and spell gives such a text for a part, or "" if there is none.
func Spelled(text string, bits netlist.Vec, spell func(high, low int) string) Term {
	t := Named(text, bits)
	t.spell = spell
	return t
}

// Vector returns a leaf whose bits are name[0], name[1] and so on, as those of a monitor are.
func Vector(name string, bits netlist.Vec) Term {
	return Spelled(name, bits, func(high, low int) string { return name + selects(high, low) })
}

func selects(high, low int) string {
	if high == low {
		return fmt.Sprintf("[%d]", low)
	}
	return fmt.Sprintf("[%d:%d]", high, low)
}

// Opaque returns a leaf for any unsigned expression that was compiled elsewhere.
func Opaque(text string, bits netlist.Vec) Term {
	tree, err := expr.Parse(text)
	if err != nil {
		return leaf(text, loosest, bits)
	}
	switch tree.Root.(type) {
	case *expr.Binary, *expr.Conditional:
		return leaf(text, loosest, bits)
	case *expr.Unary:
		return leaf(text, prefix, bits)
	}
	return leaf(text, primary, bits)
}

// Compiled is like [Opaque] for an expression that may be signed. The term is its bits
// as an unsigned number.
func Compiled(text string, v expr.Value) Term {
	if v.Signed {
		return Named("$unsigned("+closed(text)+")", v.Bits)
	}
	return Opaque(text, v.Bits)
}

// Const returns k, which is not negative, in the fewest bits.
func Const(k *big.Int) Term { return leaf(k.String(), primary, netlist.Const(k, max(k.BitLen(), 1))) }

// Int is like [Const].
func Int(k int) Term { return Const(big.NewInt(int64(k))) }

// Sized returns k, which fits in so many bits. A sum that begins with it wraps no earlier.
func Sized(k, width int) Term {
	return leaf(fmt.Sprintf("%d'd%d", width, k), primary, netlist.Uint(uint64(k), width))
}

// IsZero reports whether t stands for no term.
func (t Term) IsZero() bool { return t.node == nil }

// Bits returns the gates of t, least significant first. The caller must not change them.
func (t Term) Bits() netlist.Vec { return slices.Clip(t.bits) }

// Width counts the bits of t.
func (t Term) Width() int { return len(t.bits) }

// Lit returns the gate of a condition, which is a term of one bit.
func (t Term) Lit() netlist.Lit {
	if len(t.bits) != 1 {
		panic("term: " + t.Text() + " is no condition")
	}
	return t.bits[0]
}

// Same reports whether t and u are one expression. Different ones may have equal gates.
func (t Term) Same(u Term) bool {
	return t.node == u.node || slices.Equal(t.bits, u.bits) && t.Text() == u.Text()
}

// Not returns the opposite of a condition. A comparison stays one.
func (t Term) Not() Term {
	bits := netlist.Vec{t.Lit().Not()}
	if t.op == not || t.op == invert {
		return t.operands[0]
	}
	if opposite := opposites[t.op]; opposite != nil {
		return opposite.node(bits, t.operands)
	}
	return not.node(bits, []Term{t})
}

// NotIf returns the condition t, or its opposite if c.
func (t Term) NotIf(c bool) Term {
	if c {
		return t.Not()
	}
	return t
}

// Invert returns ~t, which falls when t rises.
func (t Term) Invert() Term {
	if t.op == not || t.op == invert {
		return t.operands[0]
	}
	return invert.apply(nil, t)
}

// Bit returns bit i of t, counted from 0 at the least significant.
func (t Term) Bit(i int) Term { return t.Slice(i, i) }

// Slice returns the bits of t from high down to low. A part of a leaf that can spell it
// is a leaf of its own.
func (t Term) Slice(high, low int) Term {
	if t.spell != nil {
		if text := t.spell(high, low); text != "" {
			return leaf(text, primary, t.bits[low:high+1])
		}
	}
	if high-low+1 == t.Width() {
		return t
	}
	if t.op != nil && t.op.isName {
		return around("", selects(high, low), func(_ *netlist.Netlist, x netlist.Vec) netlist.Vec { return x[low : high+1] }).apply(nil, t)
	}
	if t.op == concat {
		end := t.Width()
		for _, part := range t.operands {
			if high < end && low >= end-part.Width() {
				return part.Slice(high-end+part.Width(), low-end+part.Width())
			}
			end -= part.Width()
		}
	}
	return slice(high, low).apply(nil, t)
}

// Reverse returns t with its bits in the opposite order.
func (t Term) Reverse() Term { return reverse.apply(nil, t) }

// Concat joins at least one part, the most significant first.
func Concat(parts ...Term) Term {
	if len(parts) == 1 {
		return parts[0]
	}
	return concat.apply(nil, parts...)
}
