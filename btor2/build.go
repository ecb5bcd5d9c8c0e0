package btor2

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// builder turns a parsed file into a netlist.
type builder struct {
	*file
	model  *Model
	n      *circuit
	values []vec // of each node; they may share memory
	resets []reset
	// started is a latch that is 0 in the first step only, or False until one
	// is needed.
	started lit
	// outline is nil unless arrays are left out.
	outline *Outline
}

// reset ties latches to the init line that gives their first value.
type reset struct {
	latches vec
	init    ref
}

func build(f *file, outline *Outline) (*Model, error) {
	n := netlist.New()
	b := builder{file: f, model: &Model{Netlist: n}, n: n, values: make([]vec, len(f.nodes)), outline: outline}
	for i := 1; i < len(f.nodes); i++ {
		switch x := &f.nodes[i]; {
		case f.leavesOut(x.sort):
			b.leaveOut(x, i)
		case f.readsLeftOut(x):
			b.values[i] = b.anyValue(x.sort.bits)
		case x.op.form.hasValue():
			b.values[i] = b.compute(x)
		default:
			b.declare(x)
		}
	}
	b.model.bad, b.model.justice = len(n.Bad), len(n.Justice)
	if err := b.connectResets(); err != nil {
		return nil, err
	}
	b.addNames()
	if err := b.addMonitors(); err != nil {
		return nil, err
	}
	if outline != nil {
		outline.number(n)
	}
	return b.model, nil
}

func (b *builder) value(r ref) vec {
	if r < 0 {
		return b.values[-r].Not()
	}
	return b.values[r]
}

func (b *builder) bit(r ref) lit { return b.values[r.position()][0].NotIf(r < 0) }

// compute returns the bits of a node that has a value.
func (b *builder) compute(x *node) vec {
	first, second, third := b.value(x.args[0]), b.value(x.args[1]), b.value(x.args[2])
	switch width := x.sort.bits; x.op.form {
	case formInput:
		bits := fresh(b.n.AddInput, width)
		b.model.inputs = append(b.model.inputs, variable{name: x.name, sort: x.sort, bits: bits})
		return bits
	case formState:
		bits := b.state(x)
		b.model.states = append(b.model.states,
			variable{name: x.name, sort: x.sort, bits: bits, hasInit: x.init != 0, hasNext: x.next != 0})
		return bits
	case formConstant:
		return b.constants[x.extra]
	case formUext:
		return first.Extend(width, netlist.False)
	case formSext:
		return first.Extend(width, first.Sign())
	case formSlice:
		return slices.Clip(first[x.extra:][:width])
	case formConcat:
		return slices.Concat(second, first)
	case formIte:
		return b.n.Select(first[0], second, third)
	case formRead:
		return b.read(x, first, second)
	case formWrite:
		return b.write(x, first, second, third)
	default:
		return x.op.apply(b.n, first, second)
	}
}

// declare handles a line without a value.
func (b *builder) declare(x *node) {
	n := b.n
	signal := func() netlist.Signal { return netlist.Signal{Name: x.name, Lit: b.bit(x.args[0])} }
	switch x.op.form {
	case formNext:
		next := b.value(x.args[1])
		for i, l := range b.value(x.args[0]) {
			n.Latch(l).Next = next[i]
		}
	case formOutput:
		b.addOutput(x)
	case formBad:
		n.Bad = append(n.Bad, signal())
	case formConstraint:
		n.Constraints = append(n.Constraints, signal())
	case formFair:
		n.Fairness = append(n.Fairness, signal())
	case formJustice:
		justice := netlist.Justice{Name: x.name}
		for _, r := range b.conditions[x.extra] {
			justice.Lits = append(justice.Lits, b.bit(r))
		}
		n.Justice = append(n.Justice, justice)
	default: // A sort builds nothing, and an init line is read through its state.
	}
}

func fresh(add func(name string) lit, width int) vec {
	bits := make(vec, width)
	for i := range bits {
		bits[i] = add("")
	}
	return bits
}

func (b *builder) state(x *node) vec {
	if x.next != 0 {
		return b.latches(x)
	}
	inputs := fresh(b.n.AddInput, x.sort.bits)
	if x.init == 0 {
		return inputs
	}
	b.start()
	start := b.initial(x.init)
	if start == nil { // It stands later in the file, so latches must carry it.
		start = b.latches(x)
	}
	return b.n.Select(b.started, inputs, start)
}

// start adds the latch started, unless it is there.
func (b *builder) start() {
	if b.started == netlist.False {
		b.started = b.n.AddLatch("")
		b.n.Latch(b.started).Next = netlist.True
	}
}

// latches adds latches for the state x that start at any value and then are 0,
// until its next and init lines say otherwise.
func (b *builder) latches(x *node) vec {
	bits := fresh(b.n.AddLatch, x.sort.bits)
	for _, l := range bits {
		latch := b.n.Latch(l)
		latch.Init, latch.Next = l, netlist.False
	}
	if x.init != 0 {
		b.resets = append(b.resets, reset{bits, x.init})
	}
	return bits
}

// initial returns the value that an init line gives, or nil if that is not
// built yet.
func (b *builder) initial(init ref) vec {
	x := b.node(init)
	value := b.value(x.args[1])
	if len(value) == 0 {
		return nil
	}
	return slices.Repeat(value, x.sort.bits/len(value))
}

// connectResets gives the latches their reset values, and refuses a loop.
func (b *builder) connectResets() error {
	slices.SortFunc(b.resets, func(x, y reset) int { return int(x.init - y.init) })
	sound, looping := 0, len(b.resets)
	if b.useResets(looping) == nil {
		return nil
	}
	for looping-sound > 1 {
		if middle := (sound + looping) / 2; b.useResets(middle) == nil {
			sound = middle
		} else {
			looping = middle
		}
	}
	return b.errorf(b.node(b.resets[sound].init).line, "this init closes a loop: the state's first value depends on itself")
}

// useResets connects only the first count resets, and checks them.
func (b *builder) useResets(count int) error {
	for i, r := range b.resets {
		start := r.latches
		if i < count {
			start = b.initial(r.init)
		}
		for j, l := range r.latches {
			b.n.Latch(l).Init = start[j]
		}
	}
	return b.n.CheckResets()
}

func (b *builder) read(x *node, array, index vec) vec {
	width := x.sort.bits
	if i, fixed := b.fixedIndex(x); fixed {
		return slices.Clip(array[i*width:][:width])
	}
	for _, bit := range slices.Backward(index) {
		half := len(array) / 2
		array = b.n.Select(bit, array[half:], array[:half])
	}
	return array
}

func (b *builder) write(x *node, array, index, word vec) vec {
	if !b.writesInPlace(x) {
		array = slices.Clone(array)
	}
	if i, fixed := b.fixedIndex(x); fixed {
		copy(array[i*len(word):], word)
		return array
	}
	for i, chosen := range decode(b.n, index) {
		old := array[i*len(word):]
		for j, l := range word {
			old[j] = b.n.Mux(chosen, l, old[j])
		}
	}
	return array
}

// decode returns, for each value of index, a literal that says index has it.
func decode(n *circuit, index vec) vec {
	equals := append(make(vec, 0, 1<<len(index)), netlist.True)
	for _, bit := range index {
		for i, l := range equals {
			equals = append(equals, n.And(l, bit))
			equals[i] = n.And(l, bit.Not())
		}
	}
	return equals
}
