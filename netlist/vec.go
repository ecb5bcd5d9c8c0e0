package netlist

import (
	"math/big"
	"slices"
)

// Vec is a bit vector, least significant bit first. The operators on two
// vectors want them equally wide, change neither, and wrap as SMT-LIB's do.
type Vec []Lit

// Const returns the low width bits of x, in two's complement if x is negative.
func Const(x *big.Int, width int) Vec {
	v := make(Vec, width)
	for i := range v {
		v[i] = Lit(x.Bit(i))
	}
	return v
}

// Uint returns the low width bits of x.
func Uint(x uint64, width int) Vec {
	v := make(Vec, width)
	for i := range min(width, 64) {
		v[i] = Lit(x >> i & 1)
	}
	return v
}

// Not returns the complement of v.
func (v Vec) Not() Vec {
	out := make(Vec, len(v))
	for i, l := range v {
		out[i] = l.Not()
	}
	return out
}

// Sign returns the most significant bit.
func (v Vec) Sign() Lit { return v[len(v)-1] }

// Extend returns v cut or widened to width bits, the new ones set to fill.
func (v Vec) Extend(width int, fill Lit) Vec {
	out := make(Vec, width)
	for i := copy(out, v); i < width; i++ {
		out[i] = fill
	}
	return out
}

// Bitwise applies op, such as n.And, to each pair of bits.
func Bitwise(op func(a, b Lit) Lit, a, b Vec) Vec {
	out := make(Vec, len(a))
	for i := range out {
		out[i] = op(a[i], b[i])
	}
	return out
}

// Select returns c ? t : e.
func (n *Netlist) Select(c Lit, t, e Vec) Vec {
	return Bitwise(func(t, e Lit) Lit { return n.Mux(c, t, e) }, t, e)
}

// Parity returns the exclusive or of all bits.
func (n *Netlist) Parity(a Vec) Lit {
	odd := False
	for _, l := range a {
		odd = n.Xor(odd, l)
	}
	return odd
}

// Equal returns a == b.
func (n *Netlist) Equal(a, b Vec) Lit {
	same := True
	for i := range a {
		same = n.And(same, n.Xor(a[i], b[i]).Not())
	}
	return same
}

// Less returns a < b for unsigned operands.
func (n *Netlist) Less(a, b Vec) Lit {
	less := False
	for i := range a {
		switch {
		case a[i] == False || b[i] == True:
			less = n.Or(less, n.And(a[i].Not(), b[i]))
		case a[i] == True || b[i] == False:
			less = n.And(less, n.Or(a[i].Not(), b[i]))
		default:
			less = n.Mux(n.Xor(a[i], b[i]), b[i], less)
		}
	}
	return less
}

// SignedLess returns a < b in two's complement.
func (n *Netlist) SignedLess(a, b Vec) Lit {
	a, b = slices.Clone(a), slices.Clone(b)
	top := len(a) - 1
	a[top], b[top] = a[top].Not(), b[top].Not()
	return n.Less(a, b)
}

// Add returns a + b.
func (n *Netlist) Add(a, b Vec) Vec { return n.add(a, b, False)[:len(a):len(a)] }

// Sub returns a - b.
func (n *Netlist) Sub(a, b Vec) Vec { return n.add(a, b.Not(), True)[:len(a):len(a)] }

// Neg returns -a.
func (n *Netlist) Neg(a Vec) Vec { return n.Sub(make(Vec, len(a)), a) }

// add returns a + b + carry, one bit wider than the operands.
func (n *Netlist) add(a, b Vec, carry Lit) Vec {
	sum := make(Vec, len(a)+1)
	for i := range a {
		differ := n.Xor(a[i], b[i])
		sum[i] = n.Xor(differ, carry)
		switch b[i] {
		case False:
			carry = n.And(a[i], carry)
		case True:
			carry = n.Or(a[i], carry)
		default:
			carry = n.Mux(differ, carry, a[i])
		}
	}
	sum[len(a)] = carry
	return sum
}

// Mul returns a * b. Its size is quadratic in the width.
func (n *Netlist) Mul(a, b Vec) Vec {
	product := make(Vec, len(a))
	row := make(Vec, len(a))
	for i, bit := range b {
		if bit == False {
			continue
		}
		row = row[:len(a)-i]
		for j := range row {
			row[j] = n.And(a[j], bit)
		}
		copy(product[i:], n.Add(product[i:], row))
	}
	return product
}

// Div returns the unsigned quotient and remainder. Division by zero gives all
// ones and a. Its size is quadratic in the width.
func (n *Netlist) Div(a, b Vec) (quotient, remainder Vec) {
	width := len(a)
	quotient, remainder = make(Vec, width), make(Vec, width)
	minus := b.Extend(width+1, False).Not()
	for i := width - 1; i >= 0; i-- {
		shifted := append(Vec{a[i]}, remainder...)
		diff := n.add(shifted, minus, True)
		quotient[i] = diff.Sign()
		remainder = n.Select(quotient[i], diff[:width], shifted[:width])
	}
	return quotient, remainder
}

// SignedDiv divides in two's complement. The quotient is rounded towards zero
// and the remainder has the sign of a, as in SMT-LIB's bvsdiv and bvsrem.
func (n *Netlist) SignedDiv(a, b Vec) (quotient, remainder Vec) {
	negIf := func(c Lit, v Vec) Vec { return n.Select(c, n.Neg(v), v) }
	quotient, remainder = n.Div(negIf(a.Sign(), a), negIf(b.Sign(), b))
	return negIf(n.Xor(a.Sign(), b.Sign()), quotient), negIf(a.Sign(), remainder)
}

// ShiftLeft returns a << by. The amount may have any width.
func (n *Netlist) ShiftLeft(a, by Vec) Vec {
	a = slices.Clone(a)
	slices.Reverse(a)
	a = n.ShiftRight(a, by, False)
	slices.Reverse(a)
	return a
}

// ShiftRight returns a >> by with fill shifted in. The amount may have any
// width.
func (n *Netlist) ShiftRight(a, by Vec, fill Lit) Vec {
	tooFar := False
	for i, bit := range by {
		if i >= 31 || 1<<i >= len(a) {
			tooFar = n.Or(tooFar, bit)
			continue
		}
		a = n.Select(bit, a[1<<i:].Extend(len(a), fill), a)
	}
	return n.Select(tooFar, Vec{}.Extend(len(a), fill), a)
}
