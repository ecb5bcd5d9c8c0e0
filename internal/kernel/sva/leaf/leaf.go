// Package leaf is the Boolean layer of a property: what its expressions are worth in one step.
//
// A [Layer] has a [Leaf] for each expression of the tree. One that reads no local variable is
// built once, in the goal's netlist. Any other is a small circuit of its own, which [Leaf.Build]
// copies for the values that a thread has. Expressions come as text, which is read as IEEE 1800
// does (text.go, sampled.go), or as gates that the front end has made.
//
// Faults of the property are raised by [sva.Fail].
package leaf

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// MaxLocals bounds the local variables of a property.
const MaxLocals = 32

// Set has a bit for each local variable, by its place in the property's Locals.
type Set uint64

// Has reports whether variable i is in s.
func (s Set) Has(i int) bool { return s>>i&1 != 0 }

// Host is the goal for which a layer is made.
type Host struct {
	Design *design.Design
	// Cone copies from the design to the goal's netlist, in which Scope builds too.
	Cone  *netlist.Cone
	Scope expr.Scope
	// History returns the register of that key, and whether it is new and yet to be driven. All the
	// goal's properties share it, so they agree on what a value was before the first tick.
	History func(key string, width int) (latches netlist.Vec, isNew bool)
}

// Layer is a property with its leaves.
type Layer struct {
	*sva.Property
	// Tick holds in the steps in which the property's clock ticks.
	Tick netlist.Lit
	// Widths has that of each local variable.
	Widths []int
	// Reads lists all that the leaves read of the goal's netlist, and Tick.
	Reads netlist.Vec

	host   Host
	built  *design.SVA
	shapes []design.Shape
	leaves map[*sva.Token]*Leaf
	places map[netlist.Lit]int
	// depth counts the calls being evaluated.
	depth int
}

// Leaf is a condition, which has one bit, or a value for a local variable, which has its width.
type Leaf struct {
	// Text is the expression as the user knows it.
	Text   string
	Locals Set

	circuit *netlist.Netlist
	bits    netlist.Vec
	// inputs says what each input of the circuit stands for.
	inputs []input
}

// input is a bit of a local variable, or else a literal of the goal's netlist.
type input struct {
	local, bit int
	signal     netlist.Lit
}

const noLocal = -1

// New returns the layer of p. Its expressions are the names of leaves of built, unless that is nil.
func New(p *sva.Property, built *design.SVA, host Host) *Layer {
	l := &Layer{Property: p, host: host, built: built, leaves: map[*sva.Token]*Leaf{}, places: map[netlist.Lit]int{}}
	l.declare()
	l.Tick = netlist.True // A clock's own condition is sampled in every step.
	l.Tick = l.tick()
	l.note(l.Tick)
	if len(p.Disable) > 0 {
		l.add(p.Disable, 0)
	}
	for n := range p.Body.All() {
		if len(n.Expr) > 0 {
			l.add(n.Expr, 0)
		}
		for _, item := range n.Items {
			l.add(item.Value, l.Widths[l.Index(item.To)])
		}
	}
	l.checkFlow()
	return l
}

// Of returns the leaf of an expression of the property.
func (l *Layer) Of(e sva.Expr) *Leaf { return l.leaves[&e[0]] }

// Index returns the place of a local variable.
func (l *Layer) Index(v *sva.Local) int { return slices.Index(l.Locals, v) }

// Place returns the index in Reads of a literal that a leaf has asked for.
func (l *Layer) Place(signal netlist.Lit) int { return l.places[signal] }

func (l *Layer) note(signal netlist.Lit) {
	if _, known := l.places[signal]; !known {
		l.places[signal], l.Reads = len(l.Reads), append(l.Reads, signal)
	}
}

// add makes the leaf of a value of that width, or of a condition if that is 0.
func (l *Layer) add(e sva.Expr, width int) {
	if l.Of(e) != nil {
		return
	}
	f := l.elaborate(e, width)
	for _, in := range f.inputs {
		if in.local == noLocal {
			l.note(in.signal)
		}
	}
	l.leaves[&e[0]] = f
}

func (l *Layer) elaborate(e sva.Expr, width int) *Leaf {
	s := l.newScope()
	f := s.leaf
	v := s.value(e, width)
	if f.bits = v.Bits[:width]; width == 0 {
		f.bits = netlist.Vec{f.circuit.Any(v.Bits...)}
	}
	if f.Text == "" {
		f.Text = e.String()
	}
	if f.Locals != 0 {
		return f
	}
	whole := l.newScope()
	whole.leaf.Text = f.Text
	for _, bit := range l.inGoal(f, f.bits) {
		whole.leaf.bits = append(whole.leaf.bits, whole.signal(bit))
	}
	return whole.leaf
}

// inGoal copies bits of f, which read no local variable, to the goal's netlist.
func (l *Layer) inGoal(f *Leaf, bits netlist.Vec) netlist.Vec {
	part := *f
	part.bits = bits
	return part.Build(l.host.Cone.Netlist, func(signal netlist.Lit) netlist.Lit { return signal }, nil)
}

// Build copies f to n. Signal gives what stands there for a literal of the layer's Reads.
func (f *Leaf) Build(n *netlist.Netlist, signal func(netlist.Lit) netlist.Lit, locals []netlist.Vec) netlist.Vec {
	return NewCopier(f.circuit, n, func(v netlist.Var) netlist.Lit {
		in := f.inputs[f.circuit.Position(v)]
		if in.local == noLocal {
			return signal(in.signal)
		}
		return locals[in.local][in.bit]
	}).Vec(f.bits)
}

// Copier copies gates from one netlist to another, each once.
type Copier struct {
	from, to *netlist.Netlist
	source   func(netlist.Var) netlist.Lit
	copies   map[netlist.Var]netlist.Lit
}

// NewCopier returns a copier that asks source, once, what stands for an input or a latch.
func NewCopier(from, to *netlist.Netlist, source func(netlist.Var) netlist.Lit) *Copier {
	return &Copier{from, to, source, map[netlist.Var]netlist.Lit{0: netlist.False}}
}

// Lit returns the copy of l.
func (c *Copier) Lit(l netlist.Lit) netlist.Lit {
	at := func(l netlist.Lit) netlist.Lit { return c.copies[l.Var()].NotIf(l.Negated()) }
	has := func(l netlist.Lit) bool { _, done := c.copies[l.Var()]; return done }
	for stack := []netlist.Lit{l}; len(stack) > 0; {
		top := stack[len(stack)-1]
		if has(top) {
			stack = stack[:len(stack)-1]
		} else if v := top.Var(); c.from.Kind(v) != netlist.KindAnd {
			c.copies[v] = c.source(v)
		} else if a, b := c.from.Operands(v); has(a) && has(b) {
			c.copies[v] = c.to.And(at(a), at(b))
		} else {
			stack = append(stack, a, b)
		}
	}
	return at(l)
}

// Vec returns the copy of each bit.
func (c *Copier) Vec(bits netlist.Vec) netlist.Vec {
	copied := make(netlist.Vec, len(bits))
	for i, l := range bits {
		copied[i] = c.Lit(l)
	}
	return copied
}

// Spelt returns a copy of n, for messages, in which each expression is the text of its leaf.
func (l *Layer) Spelt(n *sva.Node) *sva.Node {
	if n == nil {
		return nil
	}
	c := *n
	c.X, c.Y, c.Items = l.Spelt(n.X), l.Spelt(n.Y), slices.Clone(n.Items)
	if len(n.Expr) > 0 {
		c.Expr = sva.Expr{{Text: l.Of(n.Expr).Text}}
	}
	for i, item := range n.Items {
		c.Items[i].Value = sva.Expr{{Text: l.Of(item.Value).Text}}
	}
	return &c
}
