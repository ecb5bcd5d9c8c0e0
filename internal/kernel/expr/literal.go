package expr

import (
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// number reads 17, 'h11, 5'd17 or 8'sb1.
func (p *parser) number() *Number {
	n := &Number{Span: Span{Start: p.pos}}
	if p.peek() != '\'' {
		n.Value = p.digits(10)
		if n.End = p.pos; p.peek() != '\'' {
			return n
		}
		if n.Value.Sign() == 0 {
			p.fail(n.Start, "the size of a literal must be above 0")
		}
		if n.Size = farIndex; n.Value.IsInt64() {
			n.Size = int(min(n.Value.Int64(), farIndex))
		}
	}
	n.Value, n.Signed = p.based()
	if n.Based, n.End = true, p.pos; n.Size > 0 && n.Value.BitLen() > n.Size {
		p.fail(n.Start, "%s does not fit its size: the value needs %d bits", clip(p.text[n.Start:n.End]), n.Value.BitLen())
	}
	return n
}

// based reads a literal from its apostrophe on.
func (p *parser) based() (x *big.Int, signed bool) {
	const lowerCase = 0x20
	p.pos++
	if signed = byteAt(p.text, p.pos)|lowerCase == 's'; signed {
		p.pos++
	}
	letter := strings.IndexByte("bodh", byteAt(p.text, p.pos)|lowerCase)
	if letter < 0 {
		p.fail(p.pos, "expected the base of the literal: b, o, d or h")
	}
	p.pos++
	return p.digits([]int{2, 8, 10, 16}[letter]), signed
}

// smallNumbers are shared by all trees, in which most numbers are among them.
var smallNumbers = func() (list [256]big.Int) {
	for i := range list {
		list[i].SetInt64(int64(i))
	}
	return list
}()

// digits reads the digits of a number, with any underscores.
func (p *parser) digits(base int) *big.Int {
	start := p.next()
	p.pos = span(p.text, start, isNamePart)
	for i := start; i < p.pos; i++ {
		p.checkDigit(start, i, base)
	}
	if x, err := strconv.ParseUint(p.text[start:p.pos], base, 64); err == nil && x < uint64(len(smallNumbers)) {
		return &smallNumbers[x]
	} else if err == nil {
		return new(big.Int).SetUint64(x)
	}
	digits := strings.ReplaceAll(p.text[start:p.pos], "_", "")
	if digits == "" {
		p.fail(start, "expected the digits of the literal")
	}
	// Converting takes more than linear time, so refuse on a lower bound first.
	significant := len(strings.TrimLeft(digits, "0"))
	p.checkWidth(start, int64(significant-1)*int64(bits.Len(uint(base))-1))
	x, _ := new(big.Int).SetString(digits, base)
	return x
}

func (p *parser) checkDigit(start, i, base int) {
	b := p.text[i]
	if b == '_' || strings.IndexByte("0123456789abcdef"[:base], b|0x20) >= 0 {
		return
	}
	switch {
	case p.text[start:i] == "0" && b|0x20 == 'x' && base == 10:
		p.fail(i, "a hexadecimal number is written as in Verilog: 'h1f, not 0x1f")
	case b|0x20 == 'x' || b|0x20 == 'z':
		p.fail(i, "x and z are not supported: every bit is 0 or 1")
	}
	p.fail(i, "%q is not a digit in base %d", p.text[i:i+1], base)
}
