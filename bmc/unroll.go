package bmc

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Unrolling holds copies of a circuit's logic, one for each [Frame]. The circuit
// may grow while it is unrolled.
type Unrolling struct {
	// Netlist holds the copies. It has no latches. The caller may add to it.
	Netlist *netlist.Netlist

	source *netlist.Netlist
	stack  []copyJob
}

type copyJob struct {
	frame *Frame
	v     netlist.Var
}

// Frame is one step of an unrolling, with inputs of its own.
type Frame struct {
	u        *Unrolling
	previous *Frame
	reset    bool
	copies   []netlist.Lit // by source variable: 1 + the copy, or 0
}

// Unroll returns an unrolling of n without frames. The reset functions of n must
// not form a loop.
func Unroll(n *netlist.Netlist) *Unrolling {
	u := &Unrolling{Netlist: netlist.New(), source: n}
	u.Netlist.Poll = n.Poll
	return u
}

// Free returns a step in which the latches have any value.
func (u *Unrolling) Free() *Frame { return &Frame{u: u} }

// Reset returns a first step.
func (u *Unrolling) Reset() *Frame { return &Frame{u: u, reset: true} }

// Next returns a step that follows f.
func (f *Frame) Next() *Frame { return &Frame{u: f.u, previous: f} }

// Bind makes copied the value of the input l in this step, which must not have read l yet.
func (f *Frame) Bind(l, copied netlist.Lit) { f.set(l.Var(), copied.NotIf(l.Negated())) }

func (f *Frame) set(v netlist.Var, copied netlist.Lit) {
	if int(v) >= len(f.copies) {
		f.copies = append(f.copies, make([]netlist.Lit, f.u.source.NumVars()-len(f.copies))...)
	}
	f.copies[v] = copied + 1
}

// Find returns the copy of l in this step, if one was made.
func (f *Frame) Find(l netlist.Lit) (netlist.Lit, bool) {
	if v := l.Var(); int(v) < len(f.copies) && f.copies[v] != 0 {
		return (f.copies[v] - 1).NotIf(l.Negated()), true
	}
	return l, l.Var() == 0
}

// Lit returns the copy of l in this step, and makes it if need be.
func (f *Frame) Lit(l netlist.Lit) netlist.Lit {
	if copied, ok := f.Find(l); ok {
		return copied
	}
	u := f.u
	u.stack = append(u.stack[:0], copyJob{f, l.Var()})
	for len(u.stack) > 0 {
		top := len(u.stack) - 1
		job := u.stack[top]
		if _, done := job.frame.Find(job.v.Lit()); done || job.frame.copy(job.v) {
			u.stack = u.stack[:top]
		}
	}
	copied, _ := f.Find(l)
	return copied
}

// Vec returns the copies of v's bits in this step.
func (f *Frame) Vec(v netlist.Vec) netlist.Vec { return logic.Map(v, f.Lit) }

// copy copies v, or else pushes what must be copied first and returns false.
func (f *Frame) copy(v netlist.Var) bool {
	source, out := f.u.source, f.u.Netlist
	var copied netlist.Lit
	ready := true
	switch kind := source.Kind(v); {
	case kind == netlist.KindAnd:
		a, b := source.Operands(v)
		if b, ready = f.need(b); ready && b != netlist.False {
			if a, ready = f.need(a); ready {
				copied = out.And(a, b)
			}
		}
	case kind == netlist.KindLatch && f.previous != nil:
		copied, ready = f.previous.need(source.Latch(v.Lit()).Next)
	case kind == netlist.KindLatch && f.reset && source.Latch(v.Lit()).Init != v.Lit():
		copied, ready = f.need(source.Latch(v.Lit()).Init)
	default:
		copied = out.AddInput("")
	}
	if ready {
		f.set(v, copied)
	}
	return ready
}

func (f *Frame) need(l netlist.Lit) (netlist.Lit, bool) {
	copied, ok := f.Find(l)
	if !ok {
		f.u.stack = append(f.u.stack, copyJob{f, l.Var()})
	}
	return copied, ok
}
