package expr

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// value is the result of a subexpression. Its vectors are never changed.
type value struct {
	bits   netlist.Vec
	signed bool
	// integer is set for plain decimal numbers and for arithmetic on them
	// alone. It is their value as a Verilog integer, in two's complement, and
	// stands in for bits beside a signed operand and as an index. Without it,
	// -1 would be the one-bit 1.
	integer netlist.Vec
	// x marks the unknown bits, which are 0 in bits. It is nil if there can be none.
	x netlist.Vec
}

// integerWidth is the least width at which integers wrap.
const integerWidth = 64

func flag(l netlist.Lit) value { return value{bits: netlist.Vec{l}} }

// fill returns the bit with which v widens.
func (v value) fill() netlist.Lit {
	if v.signed {
		return v.bits.Sign()
	}
	return netlist.False
}

// widen returns the bits of v, extended to at least width.
func (v value) widen(width int) netlist.Vec {
	if width <= len(v.bits) {
		return v.bits
	}
	return v.bits.Extend(width, v.fill())
}

// asInteger returns a plain number as the narrowest signed value that holds it,
// and any other value as it is.
func (v value) asInteger() value {
	if v.integer == nil {
		return v
	}
	return value{bits: trimSign(v.integer), signed: true}
}

// wideInteger returns a plain number as a signed value with room to compute.
func (v value) wideInteger() value {
	return value{bits: v.asInteger().widen(integerWidth), signed: true}
}

// trimSign drops the copies of the sign bit.
func trimSign(v netlist.Vec) netlist.Vec {
	for len(v) > 1 && v[len(v)-2] == v.Sign() {
		v = v[:len(v)-1]
	}
	return v
}

// balance widens a and b to the wider. They are signed only if both are, or if
// one is and the other is a plain number.
func balance(a, b value) (x, y netlist.Vec, signed bool) {
	if a.signed || b.signed {
		a, b = a.asInteger(), b.asInteger()
	}
	signed = a.signed && b.signed
	a.signed, b.signed = signed, signed
	return a.widen(len(b.bits)), b.widen(len(a.bits)), signed
}

// farIndex stands for every constant beyond it, all of which are out of range.
const (
	farBits  = 30
	farIndex = 1 << farBits
)

// constant returns v as an index, held within ±farIndex, if it is constant.
func (v value) constant() (index int, ok bool) {
	v = v.asInteger()
	if v.x != nil || slices.ContainsFunc(v.bits, func(l netlist.Lit) bool { return l > netlist.True }) {
		return 0, false
	}
	x := -int64(v.fill())
	for _, l := range slices.Backward(v.bits) {
		x = max(-farIndex, min(2*x+int64(l), farIndex))
	}
	return int(x), true
}

// count returns n, which is what, as a positive constant.
func (c *compiler) count(n Node, what string) int {
	pos := n.Place().Start
	count, ok := c.value(n).constant()
	if !ok || count < 1 {
		c.fail(pos, "%s must be a constant above 0", what)
	}
	c.checkWidth(pos, int64(count))
	return count
}
