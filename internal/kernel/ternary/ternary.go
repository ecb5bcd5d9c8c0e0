// Package ternary simulates a circuit in which some values are unknown.
//
// A known value holds for every choice of the unknown ones. The converse fails: x && !x
// is unknown if it is built of several gates.
package ternary

import "github.com/headway-hw/headway/netlist"

// Value has one bit for "it can be 0" and one for "it can be 1". So | joins two values.
type Value uint8

// The values.
const (
	Zero    Value = 1
	One     Value = 2
	Unknown       = Zero | One
)

// Of returns the known value.
func Of(bit bool) Value {
	if bit {
		return One
	}
	return Zero
}

// Step has a value for each variable of a circuit.
type Step []Value

// At returns the value of l.
func (s Step) At(l netlist.Lit) Value {
	v := s[l.Var()]
	if l.Negated() {
		return v>>1 | v&1<<1
	}
	return v
}

// Eval fills s, which is as long as n has variables. Given sets each input and latch. It
// may force a gate too, and else returns 0 for it.
func (s Step) Eval(n *netlist.Netlist, given func(netlist.Var) Value) {
	s[0] = Zero
	for v := netlist.Var(1); int(v) < len(s); v++ {
		if s[v] = given(v); s[v] == 0 {
			a, b := n.Operands(v)
			s[v] = (s.At(a)|s.At(b))&Zero | s.At(a)&s.At(b)&One
		}
	}
}
