package netlist

import (
	"math/bits"
	"slices"
)

// Var numbers a node. Variable 0 is the constant.
type Var uint32

// Lit is a variable or its negation: twice the variable, plus one if negated.
type Lit uint32

const (
	// False is the constant 0.
	False Lit = 0
	// True is the constant 1.
	True Lit = 1
	// Missing stands in a [Word] for a bit that the file does not hold. It is
	// no operand.
	Missing Lit = 1<<32 - 1
)

// Lit returns the positive literal of v.
func (v Var) Lit() Lit { return Lit(v << 1) }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 == 1 }

// NotIf negates l when c is true.
func (l Lit) NotIf(c bool) Lit {
	if c {
		return l ^ 1
	}
	return l
}

// Kind says what a variable is.
type Kind uint8

// The kinds of variable.
const (
	KindConst Kind = iota
	KindInput
	KindLatch
	KindAnd
)

// Signal is a literal with the name that its file gave it, which may be empty.
type Signal struct {
	Name string
	Lit  Lit
}

// Latch is one bit of state.
type Latch struct {
	Name string
	Lit  Lit
	Next Lit
	// Init is the value in the first step: False, True, Lit itself for any
	// value, or another literal, which is evaluated in the first step.
	Init Lit
}

// Justice claims that no fair run has all of Lits true infinitely often.
type Justice struct {
	Name string
	Lits []Lit
}

// node is a gate's two operands, the greater first. An input or latch has a
// tag in a, which no gate can have there, and its position in b.
type node struct{ a, b Lit }

const (
	tagConst Lit = iota
	tagInput
	tagLatch
)

// Netlist is a sequential circuit. Make one with [New].
type Netlist struct {
	// Inputs and Latches grow through AddInput and AddLatch only. Callers set
	// their names and the latches' Next and Init.
	Inputs  []Signal
	Latches []Latch

	Outputs     []Signal
	Bad         []Signal
	Constraints []Signal
	Fairness    []Signal
	Justice     []Justice

	// Poll, unless it is nil, is called for each variable that is added, and by other long
	// passes such as encoding. It may panic to abandon that work. A clone has none.
	Poll func()

	nodes []node
	// first has, for each variable, the first gate whose greater operand it is, or 0. Most
	// gates are found there, beside their neighbours and so in the cache.
	first []Var
	table []Var // open addressing over the other gates; 0 is a free slot
	// gates counts all, and hashed those in the table.
	gates, hashed int

	words  []Word
	byName map[string][]int32
}

// New returns an empty circuit.
func New() *Netlist {
	return &Netlist{nodes: []node{{a: tagConst}}, first: []Var{0}, table: make([]Var, 64)}
}

// Clone returns a copy with the same literals, which can grow and change while n does.
func (n *Netlist) Clone() *Netlist {
	c := &Netlist{
		Inputs: slices.Clone(n.Inputs), Latches: slices.Clone(n.Latches),
		Outputs: slices.Clone(n.Outputs), Bad: slices.Clone(n.Bad), Justice: slices.Clone(n.Justice),
		Constraints: slices.Clone(n.Constraints), Fairness: slices.Clone(n.Fairness),
		nodes: slices.Clone(n.nodes), first: slices.Clone(n.first), table: slices.Clone(n.table), gates: n.gates, hashed: n.hashed,
	}
	for _, w := range n.words {
		c.AddWord(w)
	}
	return c
}

// NumVars returns the number of variables, the constant included.
func (n *Netlist) NumVars() int { return len(n.nodes) }

// NumGates returns the number of and-gates.
func (n *Netlist) NumGates() int { return n.gates }

// Kind returns what v is.
func (n *Netlist) Kind(v Var) Kind { return Kind(min(n.nodes[v].a, Lit(KindAnd))) }

// Operands returns the two operands of the gate v, the greater first.
func (n *Netlist) Operands(v Var) (a, b Lit) { return n.nodes[v].a, n.nodes[v].b }

// Position returns the index of the input or latch v in Inputs or Latches.
func (n *Netlist) Position(v Var) int { return int(n.nodes[v].b) }

// AddInput adds an input.
func (n *Netlist) AddInput(name string) Lit {
	l := n.push(node{tagInput, Lit(len(n.Inputs))})
	n.Inputs = append(n.Inputs, Signal{Name: name, Lit: l})
	return l
}

// AddLatch adds a latch that starts at 0 and holds its value.
func (n *Netlist) AddLatch(name string) Lit {
	l := n.push(node{tagLatch, Lit(len(n.Latches))})
	n.Latches = append(n.Latches, Latch{Name: name, Lit: l, Next: l, Init: False})
	return l
}

// Latch returns the latch of l's variable, to read or to set. The pointer is
// good until the next AddLatch.
func (n *Netlist) Latch(l Lit) *Latch { return &n.Latches[n.Position(l.Var())] }

func (n *Netlist) push(x node) Lit {
	if n.Poll != nil {
		n.Poll()
	}
	n.nodes, n.first = append(n.nodes, x), append(n.first, 0)
	return Var(len(n.nodes) - 1).Lit()
}

// Grow makes room for count more variables.
func (n *Netlist) Grow(count int) {
	n.nodes, n.first = slices.Grow(n.nodes, count), slices.Grow(n.first, count)
	if need := 2*n.hashed + count; need > len(n.table) {
		n.rehash(1 << bits.Len(uint(need-1)))
	}
}

// And returns a literal for a && b. It adds a gate only if none has these
// operands and the result is neither a constant nor an operand.
func (n *Netlist) And(a, b Lit) Lit {
	if a < b {
		a, b = b, a
	}
	switch {
	case b == False || a == b.Not():
		return False
	case b == True || a == b:
		return a
	}
	x := node{a, b}
	if v := n.first[a.Var()]; v == 0 {
		l := n.push(x)
		n.first[a.Var()] = l.Var()
		n.gates++
		return l
	} else if n.nodes[v] == x {
		return v.Lit()
	}
	slot := n.find(x)
	if v := n.table[slot]; v != 0 {
		return v.Lit()
	}
	l := n.push(x)
	n.table[slot] = l.Var()
	n.gates++
	if n.hashed++; 2*n.hashed > len(n.table) {
		n.rehash(4 * len(n.table))
	}
	return l
}

// A gate first tries nearProbes slots, from one among nearSlots that go with its greater operand. So
// gates that are made together lie together. Those that find no room there are spread over the table.
const (
	nearProbes = 4
	nearSlots  = 64
)

// find returns the slot that holds x, or the free one where it belongs.
func (n *Netlist) find(x node) int {
	mask, hash := len(n.table)-1, int((uint64(x.a)<<32|uint64(x.b))*0x9e3779b97f4a7c15>>33)
	slot := int(x.a) + hash%nearSlots
	for probe := 0; ; probe, slot = probe+1, slot+1 {
		if probe == nearProbes {
			slot = hash
		}
		// A gate comes after its operands, which spares a look at most of the others.
		if v := n.table[slot&mask]; v == 0 || v > x.a.Var() && n.nodes[v] == x {
			return slot & mask
		}
	}
}

func (n *Netlist) rehash(size int) {
	n.table = make([]Var, size)
	clear(n.table) // a fresh page that is read before it is written faults twice
	for v, x := range n.nodes {
		if x.a > tagLatch && n.first[x.a.Var()] != Var(v) {
			n.table[n.find(x)] = Var(v)
		}
	}
}

// Or returns a literal for a || b.
func (n *Netlist) Or(a, b Lit) Lit { return n.And(a.Not(), b.Not()).Not() }

// Xor returns a literal for a != b.
func (n *Netlist) Xor(a, b Lit) Lit {
	flip := a.Negated() != b.Negated()
	a, b = a.Var().Lit(), b.Var().Lit()
	return n.Or(n.And(a, b.Not()), n.And(a.Not(), b)).NotIf(flip)
}

// Mux returns a literal for c ? t : e.
func (n *Netlist) Mux(c, t, e Lit) Lit {
	if t == e {
		return t
	}
	return n.Or(n.And(c, t), n.And(c.Not(), e))
}

// All returns the conjunction of lits, which is True for none.
func (n *Netlist) All(lits ...Lit) Lit {
	all := True
	for _, l := range lits {
		all = n.And(all, l)
	}
	return all
}

// Any returns the disjunction of lits, which is False for none.
func (n *Netlist) Any(lits ...Lit) Lit {
	some := False
	for _, l := range lits {
		some = n.Or(some, l)
	}
	return some
}
