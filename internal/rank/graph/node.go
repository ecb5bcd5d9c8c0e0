package graph

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Fact says that a term has a value.
type Fact struct {
	Term  term.Term
	Value *big.Int
}

// Node stands for the steps in which all its facts hold.
type Node struct {
	Facts []Fact
	// Lit is the circuit's literal for these steps.
	Lit netlist.Lit
}

// narrow returns the part of node in which t has the value v.
func (node Node) narrow(n *netlist.Netlist, t term.Term, v Valuation) Node {
	return Node{append(slices.Clip(node.Facts), Fact{t, v.Number()}), n.And(node.Lit, v.holds(n, t.Bits()))}
}

// Valuation holds the values of some bits, one to a byte, least significant first.
type Valuation string

// Read returns the value of bits in s.
func (s Step) Read(bits netlist.Vec) Valuation {
	values := make([]byte, len(bits))
	for i, l := range bits {
		if s(l) {
			values[i] = 1
		}
	}
	return Valuation(values)
}

// Number returns v as an unsigned number.
func (v Valuation) Number() *big.Int {
	value := new(big.Int)
	for i := range len(v) {
		value.SetBit(value, i, uint(v[i]))
	}
	return value
}

// holds returns the literal of n for "bits have the value v".
func (v Valuation) holds(n *netlist.Netlist, bits netlist.Vec) netlist.Lit {
	all := netlist.True
	for i, l := range bits {
		all = n.And(all, l.NotIf(v[i] == 0))
	}
	return all
}

// AddTerm returns terms with t at their end, unless they have it.
func AddTerm(terms []term.Term, t term.Term) []term.Term {
	if slices.ContainsFunc(terms, t.Same) {
		return terms
	}
	return append(slices.Clip(terms), t)
}
