package btor2

import (
	"io"

	"github.com/headway-hw/headway/netlist"
)

// maxOutlinedBits is the most bits in an array that is left out.
const maxOutlinedBits = 1 << 30

// Outline says how a model without its large arrays relates to the one that [Read] gives.
type Outline struct {
	// Arrays has the names of the values that were left out.
	Arrays []string
	// Latches and Inputs give, for each of the model's, its position in the whole. That of an
	// input which stands for a bit that is read from a large array, or for a comparison of two, is -1.
	Latches, Inputs []int

	// latchShift and inputShift are what the next one's position gains.
	latchShift, inputShift int
}

// ReadOutline is like [Read], but an array of over mostBits has no bits, and costs nothing: each read
// from it, and each comparison of it, is an input. No other value can depend on an array. So every run
// of the design is one of the model, in which those inputs have the true results.
//
// The outline is nil if the model is the whole design. Otherwise the model writes no true witness.
func ReadOutline(r io.Reader, name string, mostBits int) (*Model, *Outline, error) {
	f, err := parse(r, name, maxOutlinedBits)
	if err != nil {
		return nil, nil, err
	}
	var outline *Outline
	if f.mostBits = min(mostBits, MaxArrayBits); f.hasOutline() {
		outline = &Outline{}
	} else {
		f.mostBits = maxOutlinedBits
	}
	if err := f.checkSize(); err != nil {
		return nil, nil, err
	}
	m, err := build(f, outline)
	return m, outline, err
}

// leavesOut reports whether values of the sort s, which may be nil, get no bits.
func (f *file) leavesOut(s *sort) bool { return s != nil && s.isArray() && s.bits > f.mostBits }

// readsLeftOut reports whether x is a read from such an array, or a comparison of two.
func (f *file) readsLeftOut(x *node) bool {
	return (x.op.form == formRead || x.op.form == formEqual) && f.leavesOut(f.node(x.args[0]).sort)
}

// hasOutline reports whether there are arrays to leave out. It is false if one is an output, which has
// a position too. It is also false if a first value reads such an array, or that of such an array reads
// another first value, for only the bits would show whether they form a loop.
func (f *file) hasOutline() (found bool) {
	readsInit, readsArray := make([]bool, len(f.nodes)), make([]bool, len(f.nodes))
	for i := 1; i < len(f.nodes); i++ {
		x := &f.nodes[i]
		readsInit[i], readsArray[i] = x.init != 0, f.readsLeftOut(x)
		for _, r := range x.args {
			readsInit[i], readsArray[i] = readsInit[i] || readsInit[r.position()], readsArray[i] || readsArray[r.position()]
		}
		switch large, value := f.leavesOut(f.node(x.args[0]).sort), x.args[1].position(); {
		case x.op.form == formOutput && large, x.op.form == formInit && (readsArray[value] || large && readsInit[value]):
			return false
		case x.op.form.hasValue() && f.leavesOut(x.sort):
			found = true
		}
	}
	return found
}

// leaveOut counts the inputs and latches that x would have had.
func (b *builder) leaveOut(x *node, position int) {
	o := b.outline
	if x.op.form == formState && x.next == 0 && x.init != 0 {
		b.start()
	}
	o.number(b.n)
	if x.op.form == formInput || x.op.form == formState && x.next == 0 {
		o.inputShift += x.sort.bits
	}
	if x.op.form == formState && (x.next != 0 || x.init != 0 && b.node(x.init).args[1].position() >= position) {
		o.latchShift += x.sort.bits
	}
}

// anyValue returns inputs that the whole design does not have.
func (b *builder) anyValue(width int) vec {
	o := b.outline
	o.number(b.n)
	for range width {
		o.Inputs, o.inputShift = append(o.Inputs, -1), o.inputShift-1
	}
	return fresh(b.n.AddInput, width)
}

// number gives their positions to the inputs and latches that n has gained.
func (o *Outline) number(n *netlist.Netlist) {
	for i := len(o.Inputs); i < len(n.Inputs); i++ {
		o.Inputs = append(o.Inputs, i+o.inputShift)
	}
	for i := len(o.Latches); i < len(n.Latches); i++ {
		o.Latches = append(o.Latches, i+o.latchShift)
	}
}
