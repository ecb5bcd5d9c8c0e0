package structure

import (
	"math/big"
	"math/bits"
)

// function is a set of values of a register: twice a node of a decision diagram,
// plus one for the complement.
type function uint32

const (
	never function = iota
	always
	// unknown and its complement stand for a function that was too costly.
	unknown
)

// manyEdges is the count of edges from which a function is no comparison.
const manyEdges = 13

// node decides on one bit. The most significant bit is at the top, where
// comparisons and sums have diagrams of linear size.
type node struct {
	low, high function // low is never a complement
	bit       int16
	// edges counts the values k below 2^(bit+1) at which the function differs from
	// that at k-1, up to manyEdges.
	edges uint8
	last  bool // the value for all ones; that for 0 is false
}

// diagrams holds the functions of all registers, which share nodes.
type diagrams struct {
	nodes []node
	// unique and memo are caches by hash. A lost entry costs time or a duplicate.
	unique []function
	memo   []conjunction
	shift  int
	steps  int // left for the operation under way
	budget int // left for all
}

type conjunction struct{ f, g, result function }

func newDiagrams(gates int) *diagrams {
	size := min(bits.Len(uint(gates))+2, 16)
	return &diagrams{
		nodes:  append(make([]node, 0, 1<<size/2), node{bit: none}, node{bit: none, edges: manyEdges}),
		unique: make([]function, 1<<size), memo: make([]conjunction, 1<<size),
		shift: 64 - size, budget: 1<<17 + 4*gates,
	}
}

func (d *diagrams) slot(f, g function, bit int16) uint64 {
	return (uint64(f)<<32 ^ uint64(g)<<8 ^ uint64(bit)) * 0x9e3779b97f4a7c15 >> d.shift
}

func (d *diagrams) top(f function) int16     { return d.nodes[f/2].bit }
func (d *diagrams) atOnes(f function) bool   { return d.nodes[f/2].last != (f&1 == 1) }
func (d *diagrams) isSimple(f function) bool { return f > always && d.nodes[f/2].edges < manyEdges }

// choose returns "bit ? high : low".
func (d *diagrams) choose(bit int16, low, high function) function {
	if low == high {
		return low
	}
	sign := low & 1
	low, high = low^sign, high^sign
	slot := &d.unique[d.slot(low, high, bit)]
	if old := d.nodes[*slot/2]; old.bit != bit || old.low != low || old.high != high {
		edges := d.nodes[low/2].edges + d.nodes[high/2].edges
		if d.atOnes(low) != (high&1 == 1) {
			edges++
		}
		if low > always && d.top(low) < bit-1 || high > always && d.top(high) < bit-1 {
			edges = manyEdges // a half repeats itself
		}
		*slot = function(2 * len(d.nodes))
		d.nodes = append(d.nodes, node{low: low, high: high, bit: bit, edges: min(edges, manyEdges), last: d.atOnes(high)})
	}
	return *slot ^ sign
}

// and returns the conjunction, or unknown.
func (d *diagrams) and(f, g function) function {
	allowed := min(d.budget, 16*int(max(d.top(f), d.top(g))+2))
	d.steps = allowed
	result := d.conjoin(f, g)
	d.budget -= allowed - d.steps
	return result
}

func (d *diagrams) conjoin(f, g function) function {
	f, g = min(f, g), max(f, g)
	switch {
	case f&^1 == unknown || g&^1 == unknown:
		return unknown
	case f == never || f == g^1:
		return never
	case f == always || f == g:
		return g
	}
	memo := &d.memo[d.slot(f, g, 0)]
	if memo.f == f && memo.g == g {
		return memo.result
	}
	if d.steps == 0 {
		return unknown
	}
	d.steps--
	bit := max(d.top(f), d.top(g))
	f0, f1 := d.halves(f, bit)
	g0, g1 := d.halves(g, bit)
	low, high := d.conjoin(f0, g0), d.conjoin(f1, g1)
	if low == unknown || high == unknown {
		return unknown
	}
	*memo = conjunction{f, g, d.choose(bit, low, high)}
	return memo.result
}

func (d *diagrams) halves(f function, bit int16) (low, high function) {
	if n := d.nodes[f/2]; n.bit == bit {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

// edges appends the values from base on at which the simple function f changes.
func (d *diagrams) edges(list []*big.Int, f function, base *big.Int) []*big.Int {
	if f <= always {
		return list
	}
	n := d.nodes[f/2]
	list = d.edges(list, n.low, base)
	if changes := d.atOnes(n.low) != (n.high&1 == 1); changes || n.high > always {
		middle := new(big.Int).SetBit(base, int(n.bit), 1)
		if changes {
			list = append(list, middle)
		}
		list = d.edges(list, n.high, middle)
	}
	return list
}
