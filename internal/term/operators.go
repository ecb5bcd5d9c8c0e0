package term

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// operator has the spelling and the gates of one kind of node, side by side.
type operator struct {
	// open, between and close stand around the operands.
	open, between, close string
	// binding is that of the whole. An operand that binds less than inner gets brackets.
	binding, inner binding
	// isName says that open is all the text, and stands for the one operand.
	isName bool
	gates  func(n *netlist.Netlist, operands []Term) netlist.Vec
}

func (op *operator) apply(n *netlist.Netlist, operands ...Term) Term {
	return op.node(op.gates(n, operands), slices.Clone(operands))
}

func (op *operator) node(bits netlist.Vec, operands []Term) Term {
	return Term{node: &node{op: op, operands: operands, bits: bits, binding: op.binding}}
}

var (
	or  = logical(" || ", disjunction, (*netlist.Netlist).Or, netlist.False)
	and = logical(" && ", conjunction, (*netlist.Netlist).And, netlist.True)

	equal, unequal  = comparisons(" == ", " != ", (*netlist.Netlist).Equal)
	less, atLeast   = comparisons(" < ", " >= ", (*netlist.Netlist).Less)
	greater, atMost = comparisons(" > ", " <= ", func(n *netlist.Netlist, x, y netlist.Vec) netlist.Lit { return n.Less(y, x) })
	opposites       = map[*operator]*operator{equal: unequal, unequal: equal, less: atLeast, atLeast: less, greater: atMost, atMost: greater}

	sub    = infix(" - ", sum, (*netlist.Netlist).Sub)
	add    = infix(" + ", sum, (*netlist.Netlist).Add)
	mul    = infix(" * ", product, (*netlist.Netlist).Mul)
	bitAnd = infix(" & ", bitwise, func(n *netlist.Netlist, x, y netlist.Vec) netlist.Vec { return netlist.Bitwise(n.And, x, y) })
	bitOr  = infix(" | ", bitwise, func(n *netlist.Netlist, x, y netlist.Vec) netlist.Vec { return netlist.Bitwise(n.Or, x, y) })
	xor    = infix(" ^ ", bitwise, func(n *netlist.Netlist, x, y netlist.Vec) netlist.Vec { return netlist.Bitwise(n.Xor, x, y) })

	not     = unary("!", func(_ *netlist.Netlist, x netlist.Vec) netlist.Vec { return x.Not() })
	invert  = unary("~", func(_ *netlist.Netlist, x netlist.Vec) netlist.Vec { return x.Not() })
	allOnes = unary("&", func(n *netlist.Netlist, x netlist.Vec) netlist.Vec { return netlist.Vec{n.All(x...)} })

	reverse   = around("$reverse(", ")", reverseGates)
	ungray    = around("$ungray(", ")", ungrayGates)
	countOnes = around("$countones(", ")", countOnesGates)
	next      = around(goal.NextName+"(", ")", nextGates)

	concat = &operator{open: "{", between: ", ", close: "}", binding: primary, gates: concatGates}
	shift  = &operator{between: " >> ", binding: loosest, inner: primary, gates: func(n *netlist.Netlist, operands []Term) netlist.Vec {
		return n.ShiftRight(operands[0].bits, operands[1].bits, netlist.False)
	}}
	// The operands of choice are a condition and a value for each case, and a last value.
	choice = &operator{between: " : ", binding: loosest, inner: disjunction, gates: choiceGates}
)

func logical(token string, b binding, join func(*netlist.Netlist, netlist.Lit, netlist.Lit) netlist.Lit, unit netlist.Lit) *operator {
	return &operator{between: token, binding: b, inner: b, gates: func(n *netlist.Netlist, operands []Term) netlist.Vec {
		l := unit
		for _, x := range operands {
			l = join(n, l, n.Any(x.bits...))
		}
		return netlist.Vec{l}
	}}
}

func infix(token string, b binding, gates func(n *netlist.Netlist, x, y netlist.Vec) netlist.Vec) *operator {
	return &operator{between: token, binding: b, inner: b + 1, gates: func(n *netlist.Netlist, operands []Term) netlist.Vec {
		x, y := widen(operands[0].bits, operands[1].bits)
		return gates(n, x, y)
	}}
}

func widen(x, y netlist.Vec) (_, _ netlist.Vec) {
	width := max(len(x), len(y))
	return x.Extend(width, netlist.False), y.Extend(width, netlist.False)
}

func comparisons(token, opposite string, holds func(n *netlist.Netlist, x, y netlist.Vec) netlist.Lit) (_, _ *operator) {
	return infix(token, comparison, func(n *netlist.Netlist, x, y netlist.Vec) netlist.Vec { return netlist.Vec{holds(n, x, y)} }),
		infix(opposite, comparison, func(n *netlist.Netlist, x, y netlist.Vec) netlist.Vec { return netlist.Vec{holds(n, x, y).Not()} })
}

// unary brackets an operand that is unary too, since two tokens may read as one.
func unary(token string, gates func(*netlist.Netlist, netlist.Vec) netlist.Vec) *operator {
	op := around(token, "", gates)
	op.binding, op.inner = prefix, primary
	return op
}

func around(before, after string, gates func(*netlist.Netlist, netlist.Vec) netlist.Vec) *operator {
	return &operator{open: before, close: after, binding: primary, gates: func(n *netlist.Netlist, operands []Term) netlist.Vec {
		return gates(n, operands[0].bits)
	}}
}

// slice selects from a concatenation, whose bits are numbered from 0 whatever the
// operand's declared range.
func slice(high, low int) *operator {
	return around("{", fmt.Sprintf("}[%d:%d]", high, low), func(_ *netlist.Netlist, x netlist.Vec) netlist.Vec { return x[low : high+1] })
}

func reverseGates(_ *netlist.Netlist, x netlist.Vec) netlist.Vec {
	x = slices.Clone(x)
	slices.Reverse(x)
	return x
}

func ungrayGates(n *netlist.Netlist, gray netlist.Vec) netlist.Vec {
	binary := slices.Clone(gray)
	for i := len(binary) - 2; i >= 0; i-- {
		binary[i] = n.Xor(binary[i], binary[i+1])
	}
	return binary
}

func countOnesGates(n *netlist.Netlist, v netlist.Vec) netlist.Vec {
	if len(v) == 1 {
		return v
	}
	width := bits.Len(uint(len(v)))
	return n.Add(countOnesGates(n, v[:len(v)/2]).Extend(width, netlist.False), countOnesGates(n, v[len(v)/2:]).Extend(width, netlist.False))
}

// nextGates copies the logic of x within n, with each latch's next value in its place.
func nextGates(n *netlist.Netlist, x netlist.Vec) netlist.Vec {
	later := logic.NewCopier(n, n, func(l netlist.Lit) netlist.Lit {
		if n.Kind(l.Var()) != netlist.KindLatch {
			panic("term: the next value of an input")
		}
		return n.Latch(l).Next
	})
	return logic.Map(x, later.Lit)
}

func concatGates(_ *netlist.Netlist, parts []Term) (bits netlist.Vec) {
	for _, part := range slices.Backward(parts) {
		bits = append(bits, part.bits...)
	}
	return bits
}

func choiceGates(n *netlist.Netlist, operands []Term) netlist.Vec {
	bits := operands[len(operands)-1].bits
	for i := len(operands) - 3; i >= 0; i -= 2 {
		then, otherwise := widen(operands[i+1].bits, bits)
		bits = n.Select(n.Any(operands[i].bits...), then, otherwise)
	}
	return bits
}
