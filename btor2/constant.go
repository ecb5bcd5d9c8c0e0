package btor2

import (
	"bytes"
	"fmt"
	"math/big"

	"github.com/headway-hw/headway/netlist"
)

func (p *parser) constant(x *node) error {
	if err := firstError(wantVector(x, "sort", x.sort), p.size.spend(p.ownCost(x))); err != nil {
		return err
	}
	var value vec
	var err error
	switch width := x.sort.bits; x.op.keyword {
	case "zero":
		value = netlist.Uint(0, width)
	case "one":
		value = netlist.Uint(1, width)
	case "ones":
		value = vec{}.Extend(width, netlist.True)
	case "const":
		value, err = binaryConstant(p.rest.next(), width)
	case "constd":
		value, err = numeral(p.rest.next(), 10, width)
	default:
		value, err = numeral(p.rest.next(), 16, width)
	}
	x.extra = int32(len(p.constants))
	p.constants = append(p.constants, value)
	return err
}

func binaryConstant(token []byte, width int) (vec, error) {
	if !onlyOf(token, "01") {
		return nil, expected("binary digits", token)
	}
	if len(token) != width {
		return nil, fmt.Errorf("the constant has %d digits, but its sort has %d bits", len(token), width)
	}
	value := make(vec, width)
	for i, c := range token {
		value[width-1-i] = netlist.False.NotIf(c == '1')
	}
	return value, nil
}

// numeral reads a hexadecimal number, or a decimal one that may be negative.
func numeral(token []byte, base, width int) (vec, error) {
	digits, negative := token, false
	what, alphabet := "hexadecimal digits", "0123456789abcdefABCDEF"
	if base == 10 {
		digits, negative = bytes.CutPrefix(token, []byte("-"))
		what, alphabet = "a decimal number", alphabet[:10]
	}
	if !onlyOf(digits, alphabet) {
		return nil, expected(what, token)
	}
	// Conversion is slow on long numbers, so those that cannot fit skip it.
	if digits = bytes.TrimLeft(digits, "0"); len(digits) <= width/3+1 {
		value, _ := new(big.Int).SetString("0"+string(digits), base)
		switch {
		case negative && value.Sign() > 0:
			if value.Sub(value, big.NewInt(1)).BitLen() < width {
				return netlist.Const(value, width).Not(), nil
			}
		case value.BitLen() <= width:
			return netlist.Const(value, width), nil
		}
	}
	return nil, fmt.Errorf("the constant %s does not fit in %d bits", quote(token), width)
}

func onlyOf(token []byte, alphabet string) bool {
	return len(token) > 0 && len(bytes.TrimLeft(token, alphabet)) == 0
}
