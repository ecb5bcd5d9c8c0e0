package expr

import (
	"math/big"
	"math/bits"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// literal reads a number: 17, 'h11, 5'd17 or 8'sb1.
func (c *compiler) literal() value {
	start := c.pos
	if c.peek() == '\'' {
		x, signed := c.based()
		width := x.BitLen()
		if signed {
			width++
		}
		return value{bits: c.numberBits(start, x, max(width, 1)), signed: signed}
	}
	x := c.digits(10)
	if c.peek() == '\'' {
		return c.sized(start, x)
	}
	width := max(x.BitLen(), 1)
	integer := c.numberBits(start, x, width).Extend(width+1, netlist.False)
	return value{bits: integer[:width:width], integer: integer}
}

// sized reads the rest of a literal of size bits.
func (c *compiler) sized(start int, size *big.Int) value {
	if size.Sign() == 0 {
		c.fail(start, "the size of a literal must be above 0")
	}
	width := farIndex
	if size.IsInt64() {
		width = int(min(size.Int64(), farIndex))
	}
	x, signed := c.based()
	if x.BitLen() > width {
		c.fail(start, "%s does not fit its size: the value needs %d bits", clip(c.text[start:c.pos]), x.BitLen())
	}
	return value{bits: c.numberBits(start, x, width), signed: signed}
}

func (c *compiler) numberBits(pos int, x *big.Int, width int) netlist.Vec {
	c.checkWidth(pos, int64(width))
	c.spend(pos, int64(width))
	return netlist.Const(x, width)
}

// based reads a literal from its apostrophe on.
func (c *compiler) based() (x *big.Int, signed bool) {
	const lowerCase = 0x20
	c.pos++
	if signed = byteAt(c.text, c.pos)|lowerCase == 's'; signed {
		c.pos++
	}
	letter := strings.IndexByte("bodh", byteAt(c.text, c.pos)|lowerCase)
	if letter < 0 {
		c.fail(c.pos, "expected the base of the literal: b, o, d or h")
	}
	c.pos++
	return c.digits([]int{2, 8, 10, 16}[letter]), signed
}

// digits reads the digits of a number, with any underscores.
func (c *compiler) digits(base int) *big.Int {
	start := c.next()
	c.pos = span(c.text, start, isNamePart)
	for i := start; i < c.pos; i++ {
		c.checkDigit(start, i, base)
	}
	digits := strings.ReplaceAll(c.text[start:c.pos], "_", "")
	if digits == "" {
		c.fail(start, "expected the digits of the literal")
	}
	// Converting takes more than linear time, so refuse on a lower bound first.
	significant := len(strings.TrimLeft(digits, "0"))
	c.checkWidth(start, int64(significant-1)*int64(bits.Len(uint(base))-1))
	x, _ := new(big.Int).SetString(digits, base)
	return x
}

func (c *compiler) checkDigit(start, i, base int) {
	b := c.text[i]
	if b == '_' || strings.IndexByte("0123456789abcdef"[:base], b|0x20) >= 0 {
		return
	}
	switch {
	case c.text[start:i] == "0" && b|0x20 == 'x' && base == 10:
		c.fail(i, "a hexadecimal number is written as in Verilog: 'h1f, not 0x1f")
	case b|0x20 == 'x' || b|0x20 == 'z':
		c.fail(i, "x and z are not supported: every bit is 0 or 1")
	}
	c.fail(i, "%q is not a digit in base %d", c.text[i:i+1], base)
}
