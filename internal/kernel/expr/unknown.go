package expr

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// The operators here take operands that have their context's format already. They add
// the rules of IEEE 1800 for x to those of operators.go, and no gate where there is no x.

// unknown returns v.x, also where that is nil.
func (v value) unknown() netlist.Vec {
	if v.x == nil {
		return make(netlist.Vec, len(v.bits))
	}
	return v.x
}

// masked returns v with just the bits x unknown.
func (c *compiler) masked(v value, x netlist.Vec) value {
	if nonZero(x) == 0 {
		return value{bits: v.bits, signed: v.signed}
	}
	return value{bits: netlist.Bitwise(c.n.And, v.bits, x.Not()), signed: v.signed, x: x}
}

func (c *compiler) allUnknownIf(l netlist.Lit, v value) value {
	return c.masked(v, netlist.Bitwise(c.n.Or, v.unknown(), netlist.Vec{}.Extend(len(v.bits), l)))
}

// zeros marks the bits of v that are known to be 0.
func (c *compiler) zeros(v value) netlist.Vec {
	return netlist.Bitwise(c.n.Or, v.bits, v.unknown()).Not()
}

// decided returns the value whose bits are 1 at ones, 0 at zeros, and x elsewhere.
func (c *compiler) decided(ones, zeros netlist.Vec, signed bool) value {
	return c.masked(value{bits: ones, signed: signed}, netlist.Bitwise(c.n.Or, ones, zeros).Not())
}

// truth returns v as one bit.
func (c *compiler) truth(v value) value {
	holds, unknown := Value{Bits: v.bits, Unknown: v.x}.Truth(c.n)
	return c.masked(flag(holds), netlist.Vec{unknown})
}

func (c *compiler) ieeeUnary(n *Unary, v value) value {
	out := c.applyUnary(n.Start, n.Op, v)
	if v.x == nil {
		return out
	}
	some := c.n.Any(v.x...)
	switch n.Op {
	case "+", "~":
		return c.masked(out, v.x)
	case "&", "~&":
		some = c.n.And(some, c.n.Any(c.zeros(v)...).Not())
	case "|", "~|", "!":
		some = c.n.And(some, c.n.Any(v.bits...).Not())
	}
	return c.allUnknownIf(some, out)
}

func (c *compiler) ieeeLogical(b *Binary, x, y value) value {
	out := c.logical(b.At, b.Op, x, y)
	return c.andOr(b.Op[:1], out, c.truth(x), c.truth(y))
}

// andOr marks the unknown bits of out, which is x & y or x | y.
func (c *compiler) andOr(op string, out, x, y value) value {
	switch {
	case x.x == nil && y.x == nil:
		return out
	case op == "&":
		return c.decided(out.bits, netlist.Bitwise(c.n.Or, c.zeros(x), c.zeros(y)), out.signed)
	}
	return c.decided(out.bits, netlist.Bitwise(c.n.And, c.zeros(x), c.zeros(y)), out.signed)
}

func (c *compiler) ieeeCompare(b *Binary, x, y value) value {
	out := c.compare(b.At, b.Op, x, y)
	if x.x == nil && y.x == nil {
		return out
	}
	either := netlist.Bitwise(c.n.Or, x.unknown(), y.unknown())
	some := c.n.Any(either...)
	switch b.Op {
	case "===", "!==":
		return flag(c.n.And(c.n.Equal(x.bits, y.bits), c.n.Equal(x.unknown(), y.unknown())).NotIf(b.Op == "!=="))
	case "==", "!=": // one known bit that differs decides
		some = c.n.And(some, c.n.Equal(c.masked(x, either).bits, c.masked(y, either).bits))
	}
	return c.allUnknownIf(some, out)
}

func (c *compiler) ieeeShift(b *Binary, v, by value) value {
	out := c.shift(b.At, b.Op, v, by.bits)
	if v.x != nil {
		out.x = c.shift(b.At, b.Op, value{bits: v.x, signed: v.signed}, by.bits).bits
	}
	return c.allUnknownIf(c.n.Any(by.x...), out)
}

func (c *compiler) ieeeArithmetic(b *Binary, x, y value) value {
	out := c.arithmetic(b.At, b.Op, x, y)
	switch b.prec {
	case precBitAnd, precBitOr:
		return c.andOr(b.Op, out, x, y)
	case precBitXor:
		return c.masked(out, netlist.Bitwise(c.n.Or, x.unknown(), y.unknown()))
	}
	some := c.n.Any(slices.Concat(x.x, y.x)...)
	if divides(b.Op) {
		some = c.n.Or(some, c.n.Any(y.bits...).Not())
	}
	return c.allUnknownIf(some, out)
}

func divides(op string) bool { return op == "/" || op == "%" }

// ieeeChoose keeps, under an unknown condition, the bits on which a and b agree.
func (c *compiler) ieeeChoose(pos int, when, a, b value) value {
	out := c.choose(pos, when, a, b)
	if when.x == nil && a.x == nil && b.x == nil {
		return out
	}
	when = c.truth(when)
	clash := netlist.Bitwise(c.n.Or, netlist.Bitwise(c.n.Xor, a.bits, b.bits), netlist.Bitwise(c.n.Or, a.unknown(), b.unknown()))
	return c.masked(out, c.n.Select(when.unknown()[0], clash, c.n.Select(when.bits[0], a.unknown(), b.unknown())))
}

func (c *compiler) ieeeBuiltin(n *Builtin, v value) value {
	out := c.applyBuiltin(n.Start, n.Function, v)
	switch {
	case n.Function == "$countones": // an x is no 1
		return value{bits: out.widen(IntWidth), signed: true}
	case v.x == nil:
		return out
	case n.Function == "$ungray":
		return c.allUnknownIf(c.n.Any(v.x...), out)
	}
	return c.masked(out, c.applyBuiltin(n.Start, n.Function, value{bits: v.x}).bits)
}
