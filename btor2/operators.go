package btor2

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

type (
	circuit = netlist.Netlist
	lit     = netlist.Lit
	vec     = netlist.Vec
)

// form is the shape of a line: its fields and the rule for its sorts.
type form uint8

const (
	formInput form = iota
	formState
	formConstant
	formUnary   // a word from a word
	formReduce  // a bit from a word
	formBinary  // a word from two words
	formCompare // a bit from two words
	formEqual   // a bit from two words or two arrays
	formBoolean // a bit from two bits
	formUext
	formSext
	formSlice
	formConcat
	formIte
	formRead
	formWrite

	// The rest have no value, and are no operands.
	formSort
	formInit
	formNext
	formOutput
	formBad
	formConstraint
	formFair
	formJustice
)

func (f form) hasValue() bool { return f < formSort }

// operands returns how many operands follow the keyword and the sort.
func (f form) operands() int {
	switch f {
	case formInput, formState, formConstant, formSort, formJustice:
		return 0
	case formUnary, formReduce, formUext, formSext, formSlice, formOutput, formBad, formConstraint, formFair:
		return 1
	case formIte, formWrite:
		return 3
	default:
		return 2
	}
}

// operator is a keyword of the format.
type operator struct {
	keyword string
	form    form
	// gates bounds the gates that apply adds for each bit of an operand of
	// this width. Both are nil where the form says it all.
	gates func(width int64) int64
	apply func(n *circuit, a, b vec) vec
}

// operators returns all keywords of the format.
func operators() []operator {
	return slices.Concat(structural(), logical(), comparisons(), arithmetic())
}

func structural() []operator {
	return []operator{
		{keyword: "sort", form: formSort},
		{keyword: "input", form: formInput},
		{keyword: "state", form: formState},
		{keyword: "init", form: formInit},
		{keyword: "next", form: formNext},
		{keyword: "output", form: formOutput},
		{keyword: "bad", form: formBad},
		{keyword: "constraint", form: formConstraint},
		{keyword: "fair", form: formFair},
		{keyword: "justice", form: formJustice},
		{keyword: "const", form: formConstant},
		{keyword: "constd", form: formConstant},
		{keyword: "consth", form: formConstant},
		{keyword: "zero", form: formConstant},
		{keyword: "one", form: formConstant},
		{keyword: "ones", form: formConstant},
		{keyword: "uext", form: formUext},
		{keyword: "sext", form: formSext},
		{keyword: "slice", form: formSlice},
		{keyword: "concat", form: formConcat},
		{keyword: "ite", form: formIte},
		{keyword: "read", form: formRead},
		{keyword: "write", form: formWrite},
	}
}

func logical() []operator {
	and := func(n *circuit, a, b vec) vec { return netlist.Bitwise(n.And, a, b) }
	or := func(n *circuit, a, b vec) vec { return netlist.Bitwise(n.Or, a, b) }
	xor := func(n *circuit, a, b vec) vec { return netlist.Bitwise(n.Xor, a, b) }
	return []operator{
		{"not", formUnary, linear(0), func(_ *circuit, a, _ vec) vec { return a.Not() }},
		{"and", formBinary, linear(1), and},
		{"nand", formBinary, linear(1), negated(and)},
		{"or", formBinary, linear(1), or},
		{"nor", formBinary, linear(1), negated(or)},
		{"xor", formBinary, linear(3), xor},
		{"xnor", formBinary, linear(3), negated(xor)},
		{"iff", formBoolean, linear(3), negated(xor)},
		{"implies", formBoolean, linear(1), func(n *circuit, a, b vec) vec { return or(n, a.Not(), b) }},
		{"redand", formReduce, linear(1), func(n *circuit, a, _ vec) vec { return vec{n.All(a...)} }},
		{"redor", formReduce, linear(1), func(n *circuit, a, _ vec) vec { return vec{n.Any(a...)} }},
		{"redxor", formReduce, linear(3), func(n *circuit, a, _ vec) vec { return vec{n.Parity(a)} }},
		{"sll", formBinary, shifter, (*circuit).ShiftLeft},
		{"srl", formBinary, shifter, func(n *circuit, a, b vec) vec { return n.ShiftRight(a, b, netlist.False) }},
		{"sra", formBinary, shifter, func(n *circuit, a, b vec) vec { return n.ShiftRight(a, b, a.Sign()) }},
		{"ror", formBinary, rotator, func(n *circuit, a, b vec) vec { return rotate(n, a, b, 1) }},
		{"rol", formBinary, rotator, func(n *circuit, a, b vec) vec { return rotate(n, a, b, len(a)-1) }},
	}
}

func comparisons() []operator {
	equal, less, signedLess := predicate((*circuit).Equal), predicate((*circuit).Less), predicate((*circuit).SignedLess)
	return []operator{
		{"eq", formEqual, linear(4), equal},
		{"neq", formEqual, linear(4), negated(equal)},
		{"ult", formCompare, linear(6), less},
		{"ugte", formCompare, linear(6), negated(less)},
		{"ugt", formCompare, linear(6), swapped(less)},
		{"ulte", formCompare, linear(6), negated(swapped(less))},
		{"slt", formCompare, linear(6), signedLess},
		{"sgte", formCompare, linear(6), negated(signedLess)},
		{"sgt", formCompare, linear(6), swapped(signedLess)},
		{"slte", formCompare, linear(6), negated(swapped(signedLess))},
		{"uaddo", formCompare, linear(6), func(n *circuit, a, b vec) vec { return less(n, a.Not(), b) }},
		{"usubo", formCompare, linear(6), less},
		{"saddo", formCompare, linear(16), predicate(signedAddOverflows)},
		{"ssubo", formCompare, linear(16), predicate(signedSubOverflows)},
		{"umulo", formCompare, quadratic(20), predicate(mulOverflows)},
		{"smulo", formCompare, quadratic(20), predicate(signedMulOverflows)},
		{"udivo", formCompare, linear(0), func(*circuit, vec, vec) vec { return vec{netlist.False} }},
		{"sdivo", formCompare, linear(2), predicate(signedDivOverflows)},
	}
}

func arithmetic() []operator {
	return []operator{
		{"inc", formUnary, linear(4), func(n *circuit, a, _ vec) vec { return n.Add(a, netlist.Uint(1, len(a))) }},
		{"dec", formUnary, linear(4), func(n *circuit, a, _ vec) vec { return n.Sub(a, netlist.Uint(1, len(a))) }},
		{"neg", formUnary, linear(9), func(n *circuit, a, _ vec) vec { return n.Neg(a) }},
		{"add", formBinary, linear(9), (*circuit).Add},
		{"sub", formBinary, linear(9), (*circuit).Sub},
		{"mul", formBinary, quadratic(5), (*circuit).Mul},
		{"udiv", formBinary, quadratic(12), quotient((*circuit).Div)},
		{"urem", formBinary, quadratic(12), remainder((*circuit).Div)},
		{"sdiv", formBinary, quadratic(12), quotient((*circuit).SignedDiv)},
		{"srem", formBinary, quadratic(12), remainder((*circuit).SignedDiv)},
		{"smod", formBinary, quadratic(12), signedModulo},
	}
}

func linear(gates int64) func(int64) int64 { return func(int64) int64 { return gates } }

// quadratic allows six rows more than the width, for the handling of signs.
func quadratic(gates int64) func(int64) int64 {
	return func(width int64) int64 { return gates * (width + 6) }
}

func shifter(width int64) int64 { return 3*int64(bits.Len64(uint64(width))) + 4 }

func rotator(width int64) int64 {
	if width&(width-1) == 0 {
		return shifter(width)
	}
	return 3 * width
}

type binary = func(n *circuit, a, b vec) vec

func predicate(f func(n *circuit, a, b vec) lit) binary {
	return func(n *circuit, a, b vec) vec { return vec{f(n, a, b)} }
}

func negated(f binary) binary { return func(n *circuit, a, b vec) vec { return f(n, a, b).Not() } }

func swapped(f binary) binary { return func(n *circuit, a, b vec) vec { return f(n, b, a) } }

func quotient(divide func(n *circuit, a, b vec) (vec, vec)) binary {
	return func(n *circuit, a, b vec) vec {
		q, _ := divide(n, a, b)
		return q
	}
}

func remainder(divide func(n *circuit, a, b vec) (vec, vec)) binary {
	return func(n *circuit, a, b vec) vec {
		_, r := divide(n, a, b)
		return r
	}
}

// rotate turns a right by unit*by places, modulo its width.
func rotate(n *circuit, a, by vec, unit int) vec {
	places := unit % len(a)
	for _, bit := range by {
		if places == 0 {
			break
		}
		a = n.Select(bit, slices.Concat(a[places:], a[:places]), a)
		places = 2 * places % len(a)
	}
	return a
}

// signedModulo returns the remainder that has the sign of b.
func signedModulo(n *circuit, a, b vec) vec {
	_, r := n.SignedDiv(a, b)
	return n.Select(n.And(n.Any(r...), n.Xor(a.Sign(), b.Sign())), n.Add(r, b), r)
}

func signedAddOverflows(n *circuit, a, b vec) lit {
	return n.And(n.Xor(a.Sign(), b.Sign()).Not(), n.Xor(a.Sign(), n.Add(a, b).Sign()))
}

func signedSubOverflows(n *circuit, a, b vec) lit {
	return n.And(n.Xor(a.Sign(), b.Sign()), n.Xor(a.Sign(), n.Sub(a, b).Sign()))
}

func mulOverflows(n *circuit, a, b vec) lit {
	wide := 2 * len(a)
	return n.Any(n.Mul(a.Extend(wide, netlist.False), b.Extend(wide, netlist.False))[len(a):]...)
}

func signedMulOverflows(n *circuit, a, b vec) lit {
	wide := 2 * len(a)
	top := n.Mul(a.Extend(wide, a.Sign()), b.Extend(wide, b.Sign()))[len(a)-1:]
	return n.And(n.Any(top...), n.All(top...).Not())
}

// signedDivOverflows holds for the least number divided by -1.
func signedDivOverflows(n *circuit, a, b vec) lit {
	return n.All(a.Sign(), n.Any(a[:len(a)-1]...).Not(), n.All(b...))
}
