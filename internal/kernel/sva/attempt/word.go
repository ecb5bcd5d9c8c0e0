package attempt

import (
	"strings"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
	"github.com/headway-hw/headway/netlist"
)

const (
	// endless is the cut of the lasso itself.
	endless = -1
	// huge stands for any greater count. No work gets that far.
	huge = 1 << 29
)

// word is the trace before the position cut, and from there on ⊤ if top, and else ⊥.
type word struct {
	cut int
	top bool
}

func (w word) complement() word { return word{w.cut, w.cut != endless && !w.top} }

// real reports whether the letter at a position is a step of the trace.
func (w word) real(at int) bool { return w.cut == endless || at < w.cut }

// step returns the step of the trace at a real position.
func (t *Trace) step(at int) int {
	if at < len(t.Steps) {
		return at
	}
	return t.Loop + (at-t.Loop)%(len(t.Steps)-t.Loop)
}

// fold returns the first position from which w goes on as it does from at.
func (t *Trace) fold(w word, at int) int {
	if w.cut == endless {
		return t.step(at)
	}
	return min(at, w.cut)
}

// horizon returns a number of steps in which the loop comes round more often than size.
func (t *Trace) horizon(size int) int {
	return len(t.Steps) + int(min(int64(len(t.Steps)-t.Loop)*int64(size+1), huge))
}

// next returns the first real position from at on with test, which reads no local variable. A nil
// test is the tick.
func (t *Trace) next(w word, at int, test *leaf.Leaf) (position int, found bool) {
	if !w.real(at) {
		return 0, false
	}
	distances := t.distances[test]
	if distances == nil {
		distances = make([]int, len(t.Steps))
		distance := huge
		for round := range 2 {
			for step := len(t.Steps) - 1; step >= 0; step-- {
				if distance = min(distance+1, huge); t.isTrue(test, step, "") {
					distance = 0
				}
				distances[step] = distance
			}
			if t.Loop == netlist.NoLoop || round == 1 {
				break
			}
			distance = distances[t.Loop]
		}
		t.distances[test] = distances
	}
	distance := distances[t.step(at)]
	return at + distance, distance < huge && w.real(at+distance)
}

// tick returns the first position from at on at which the clock ticks. Each special letter is a tick.
func (t *Trace) tick(w word, at int) (position int, found bool) {
	if position, found = t.next(w, at, nil); found || w.cut == endless {
		return position, found
	}
	return max(at, w.cut), true
}

// aborted returns w cut at the first step from at on with test, and with ⊤ or ⊥ from there.
func (t *Trace) aborted(w word, at int, test *leaf.Leaf, sync, top bool) word {
	for k, found := t.next(w, at, test); found && k < at+2*len(t.Steps); k, found = t.next(w, k+1, test) {
		if t.poll(); !sync || t.isTrue(nil, t.step(k), "") {
			return word{k, top}
		}
	}
	return w
}

// locals has a byte for each bit of each local variable.
type locals string

func (t *Trace) unassigned() locals {
	bits := 0
	for _, width := range t.Layer.Widths {
		bits += width
	}
	return locals(strings.Repeat("\x00", bits))
}

func (t *Trace) evaluate(f *leaf.Leaf, step int, v locals) netlist.Vec {
	vectors := make([]netlist.Vec, len(t.Layer.Widths))
	for i := 0; v != ""; i++ {
		for _, bit := range []byte(v[:t.Layer.Widths[i]]) {
			vectors[i] = append(vectors[i], netlist.Lit(bit))
		}
		v = v[t.Layer.Widths[i]:]
	}
	signal := func(l netlist.Lit) netlist.Lit { return netlist.False.NotIf(t.Steps[step][t.Layer.Place(l)]) }
	return f.Build(t.constants, signal, vectors)
}

// isTrue returns the value of test in a step. A nil test is the tick.
func (t *Trace) isTrue(test *leaf.Leaf, step int, v locals) bool {
	if test == nil {
		return t.Steps[step][t.Layer.Place(t.Layer.Tick)]
	} else if test.Locals != 0 {
		return t.evaluate(test, step, v)[0] == netlist.True
	}
	if t.truths[test] == nil {
		t.truths[test] = make([]uint8, len(t.Steps))
	}
	known := &t.truths[test][step] // one more than the value
	if *known == 0 {
		*known = 1 + uint8(t.evaluate(test, step, "")[0])
	}
	return *known == 2
}

// satisfies reports whether the letter at a tick satisfies test or its negation. A nil test is 1.
func (t *Trace) satisfies(test *leaf.Leaf, negated bool, w word, at int, v locals) bool {
	if !w.real(at) {
		return w.top
	}
	return test == nil || t.isTrue(test, t.step(at), v) != negated
}

// assign makes the assignments at a position. After a special letter no value matters.
func (t *Trace) assign(items []sva.Assignment, w word, at int, v locals) locals {
	for i := 0; i < len(items) && w.real(at); i++ {
		bits, offset := []byte(v), 0
		for _, width := range t.Layer.Widths[:t.Layer.Index(items[i].To)] {
			offset += width
		}
		for k, bit := range t.evaluate(t.Layer.Of(items[i].Value), t.step(at), v) {
			bits[offset+k] = byte(bit)
		}
		v = locals(bits)
	}
	return v
}
