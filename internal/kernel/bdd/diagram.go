package bdd

import "math/bits"

// edge is a function: twice a node, plus one for its complement.
type edge uint32

const zero, one edge = 0, 1

// level is a variable's place in the order. Higher ones are decided first, and the constant has 0.
type level uint32

// node is the function "the variable ? high : low". Low is never a complement, and differs from high.
type node struct {
	level     level
	low, high edge
}

// diagrams holds reduced, ordered diagrams with complement edges, as in Brace, Rudell and Bryant,
// "Efficient Implementation of a BDD Package". No node is ever freed.
type diagrams struct {
	nodes []node
	// unique finds each node by its hash. Memo forgets.
	unique []edge
	memo   []memo
	// step is called for each operation that memo cannot answer.
	step func()
}

type memo struct{ f, g, h, result edge }

func newDiagrams(size int, step func()) *diagrams {
	d := &diagrams{nodes: make([]node, 1, size), step: step}
	d.resize(2 << bits.Len(uint(size)))
	return d
}

func hash(a, b, c uint32) uint64 {
	return ((uint64(a)<<32|uint64(b))*0x9e3779b97f4a7c15 + uint64(c)*0xc2b2ae3d27d4eb4f) >> 32
}

// resize makes tables of a size that is a power of two.
func (d *diagrams) resize(size int) {
	d.unique, d.memo = make([]edge, size), make([]memo, size/4)
	for i, n := range d.nodes[1:] {
		*d.slot(n) = edge(2 * (i + 1))
	}
}

// slot returns the entry of unique that has n, or else the empty one where it belongs. It first tries a
// few that go with the younger half of n, so that nodes that are made together lie together.
func (d *diagrams) slot(n node) *edge {
	const nearProbes, nearSlots = 4, 64
	far := hash(uint32(n.low), uint32(n.high), uint32(n.level))
	for probe, i := 0, uint64(max(n.low, n.high))+far%nearSlots; ; probe, i = probe+1, i+1 {
		if probe == nearProbes {
			i = far
		}
		if e := &d.unique[i&uint64(len(d.unique)-1)]; *e == zero || d.nodes[*e/2] == n {
			return e
		}
	}
}

// branch returns "the variable at l ? high : low", of which neither reads that level or a higher one.
func (d *diagrams) branch(l level, low, high edge) edge {
	if low == high {
		return low
	}
	if 2*len(d.nodes) > len(d.unique) {
		d.resize(2 * len(d.unique))
	}
	sign := low & 1
	n := node{l, low ^ sign, high ^ sign}
	e := d.slot(n)
	if *e == zero {
		*e, d.nodes = edge(2*len(d.nodes)), append(d.nodes, n)
	}
	return *e ^ sign
}

func (d *diagrams) top(f edge) level { return d.nodes[f/2].level }

// halves returns f where the variable at l is 0, and where it is 1. F reads no higher level.
func (d *diagrams) halves(f edge, l level) (low, high edge) {
	if n := &d.nodes[f/2]; n.level == l {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

// choose returns "f ? g : h". It recurs no deeper than there are levels.
func (d *diagrams) choose(f, g, h edge) edge {
	if f&1 == 1 {
		f, g, h = f^1, h, g
	}
	if g/2 == f/2 {
		g = g ^ f ^ one
	}
	if h/2 == f/2 {
		h ^= f
	}
	switch {
	case f == zero || g == h:
		return h
	case g <= one && h <= one:
		return f ^ h
	}
	sign := h & 1
	g, h = g^sign, h^sign
	key := hash(uint32(f), uint32(g), uint32(h))
	if m := &d.memo[key&uint64(len(d.memo)-1)]; m.f == f && m.g == g && m.h == h {
		return m.result ^ sign
	}
	d.step()
	l := max(d.top(f), d.top(g), d.top(h))
	f0, f1 := d.halves(f, l)
	g0, g1 := d.halves(g, l)
	h0, h1 := d.halves(h, l)
	result := d.branch(l, d.choose(f0, g0, h0), d.choose(f1, g1, h1))
	d.memo[key&uint64(len(d.memo)-1)] = memo{f, g, h, result}
	return result ^ sign
}

// path returns the levels that are 1 in some assignment that satisfies f, which is not zero.
func (d *diagrams) path(f edge) map[level]bool {
	ones := map[level]bool{}
	for f != one {
		l := d.top(f)
		low, high := d.halves(f, l)
		if f = low; low == zero {
			f, ones[l] = high, true
		}
	}
	return ones
}

// value returns that of f where just these levels are 1.
func (d *diagrams) value(f edge, ones map[level]bool) bool {
	for f > one {
		l := d.top(f)
		low, high := d.halves(f, l)
		if f = low; ones[l] {
			f = high
		}
	}
	return f == one
}
