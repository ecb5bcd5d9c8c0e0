package expr

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Gates for each bit of a result, at most. They only serve the limits.
const (
	gatesPerMux   = 3
	gatesPerAdder = 9
)

func (c *compiler) applyUnary(pos int, op string, v value) value {
	c.spend(pos, gatesPerMux*int64(len(v.bits)))
	defer c.countGates(c.n.NumGates())
	switch op {
	case "+":
		return v
	case "-":
		return v.transform(c.n.Neg)
	case "~":
		return v.transform(netlist.Vec.Not)
	case "&", "~&":
		return flag(c.n.All(v.bits...).NotIf(op != "&"))
	case "|", "~|", "!":
		return flag(c.n.Any(v.bits...).NotIf(op != "|"))
	}
	return flag(c.n.Parity(v.bits).NotIf(op != "^"))
}

// transform applies an operator that keeps the width and the signedness.
func (v value) transform(op func(netlist.Vec) netlist.Vec) value {
	out := value{bits: op(v.bits), signed: v.signed}
	if v.integer != nil {
		out.integer = op(v.integer.Extend(len(v.integer)+1, v.integer.Sign()))
	}
	return out
}

func (c *compiler) applyBinary(pos int, op string, prec precedence, a, b value) value {
	switch prec {
	case precOr, precAnd:
		return c.logical(pos, op, a, b)
	case precEqual, precOrder:
		return c.compare(pos, op, a, b)
	case precShift:
		v := c.shift(pos, op, a, b.bits)
		if a.integer != nil && b.integer != nil {
			v.integer = c.shift(pos, op, a.wideInteger(), b.wideInteger().bits).bits
		}
		return v
	default:
		v := c.arithmetic(pos, op, a, b)
		if a.integer != nil && b.integer != nil {
			v.integer = c.arithmetic(pos, op, a.wideInteger(), b.wideInteger()).bits
		}
		return v
	}
}

func (c *compiler) logical(pos int, op string, a, b value) value {
	c.spend(pos, int64(len(a.bits)+len(b.bits)))
	defer c.countGates(c.n.NumGates())
	x, y := c.n.Any(a.bits...), c.n.Any(b.bits...)
	if op == "&&" {
		return flag(c.n.And(x, y))
	}
	return flag(c.n.Or(x, y))
}

func (c *compiler) compare(pos int, op string, a, b value) value {
	x, y, signed := balance(a, b)
	c.spend(pos, 2*gatesPerMux*int64(len(x)))
	defer c.countGates(c.n.NumGates())
	less := c.n.Less
	if signed {
		less = c.n.SignedLess
	}
	switch op {
	case "<", ">=":
		return flag(less(x, y).NotIf(op == ">="))
	case ">", "<=":
		return flag(less(y, x).NotIf(op == "<="))
	}
	return flag(c.n.Equal(x, y).NotIf(op[0] == '!'))
}

// shift keeps the width and the signedness of a. The amount is unsigned.
func (c *compiler) shift(pos int, op string, a value, by netlist.Vec) value {
	stages := min(nonZero(by), bits.Len(uint(len(a.bits)))) + 1
	c.spend(pos, gatesPerMux*int64(len(a.bits))*int64(stages)+int64(len(by)))
	defer c.countGates(c.n.NumGates())
	out := value{signed: a.signed}
	switch op {
	case ">>":
		out.bits = c.n.ShiftRight(a.bits, by, netlist.False)
	case ">>>":
		out.bits = c.n.ShiftRight(a.bits, by, a.fill())
	default:
		out.bits = c.n.ShiftLeft(a.bits, by)
	}
	return out
}

// arithmetic applies an arithmetic or bitwise operator.
func (c *compiler) arithmetic(pos int, op string, a, b value) value {
	x, y, signed := balance(a, b)
	if op == "*" && nonZero(x) < nonZero(y) {
		x, y = y, x // a product has one adder for each such bit of y
	}
	c.spend(pos, int64(len(x))*gatesPerBit(op, y))
	defer c.countGates(c.n.NumGates())
	out := value{signed: signed}
	switch op {
	case "+":
		out.bits = c.n.Add(x, y)
	case "-":
		out.bits = c.n.Sub(x, y)
	case "*":
		out.bits = c.n.Mul(x, y)
	case "/":
		out.bits, _ = c.divide(x, y, signed)
	case "%":
		_, out.bits = c.divide(x, y, signed)
	case "&":
		out.bits = netlist.Bitwise(c.n.And, x, y)
	case "|":
		out.bits = netlist.Bitwise(c.n.Or, x, y)
	case "^":
		out.bits = netlist.Bitwise(c.n.Xor, x, y)
	default:
		out.bits = netlist.Bitwise(c.n.Xor, x, y).Not()
	}
	return out
}

func (c *compiler) divide(x, y netlist.Vec, signed bool) (quotient, remainder netlist.Vec) {
	if signed {
		return c.n.SignedDiv(x, y)
	}
	return c.n.Div(x, y)
}

// gatesPerBit estimates the size of op with the right operand y.
func gatesPerBit(op string, y netlist.Vec) int64 {
	switch op {
	case "*":
		return (gatesPerAdder + 1) * int64(nonZero(y)+1)
	case "/", "%":
		return (gatesPerAdder + gatesPerMux) * int64(len(y)+2)
	case "+", "-":
		return gatesPerAdder
	}
	return gatesPerMux
}

// nonZero counts the bits of v that are not the constant 0.
func nonZero(v netlist.Vec) int {
	count := 0
	for _, l := range v {
		if l != netlist.False {
			count++
		}
	}
	return count
}

// choose returns when ? a : b.
func (c *compiler) choose(pos int, when, a, b value) value {
	x, y, signed := balance(a, b)
	c.spend(pos, int64(gatesPerMux*len(x)+len(when.bits)))
	defer c.countGates(c.n.NumGates())
	condition := c.n.Any(when.bits...)
	out := value{bits: c.n.Select(condition, x, y), signed: signed}
	if a.integer != nil && b.integer != nil {
		x, y, _ = balance(a.asInteger(), b.asInteger())
		out.integer = c.n.Select(condition, x, y)
	}
	return out
}

func (c *compiler) applyBuiltin(pos int, function string, v value) value {
	switch function {
	case "$signed":
		return value{bits: v.asInteger().bits, signed: true}
	case "$unsigned":
		return value{bits: v.bits}
	case "$reverse":
		c.spend(pos, int64(len(v.bits)))
		reversed := slices.Clone(v.bits)
		slices.Reverse(reversed)
		return value{bits: reversed}
	}
	c.spend(pos, 2*gatesPerAdder*int64(len(v.bits)))
	defer c.countGates(c.n.NumGates())
	if function == "$ungray" {
		return value{bits: c.ungray(v.bits)}
	}
	return value{bits: c.countOnes(v.bits)}
}

// ungray returns the number whose reflected Gray code is v.
func (c *compiler) ungray(v netlist.Vec) netlist.Vec {
	binary := slices.Clone(v)
	for i := len(v) - 2; i >= 0; i-- {
		binary[i] = c.n.Xor(binary[i+1], v[i])
	}
	return binary
}

// countOnes adds up the bits of v, in the fewest bits that hold len(v).
func (c *compiler) countOnes(v netlist.Vec) netlist.Vec {
	if len(v) == 1 {
		return v
	}
	width := bits.Len(uint(len(v)))
	low, high := c.countOnes(v[:len(v)/2]), c.countOnes(v[len(v)/2:])
	return c.n.Add(low.Extend(width, netlist.False), high.Extend(width, netlist.False))
}
