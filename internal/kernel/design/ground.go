package design

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// cell is a bit of a memory.
type cell struct{ memory, bit int }

// contents follows the bits of an outline's memories that a run touches.
type contents struct {
	*netlist.Sim
	memories []Memory
	// now has their values, and atLoop, once the loop has begun, those that it has overwritten.
	now, atLoop map[cell]bool
}

// Ground returns the run of the whole design that has the first state and the true inputs of t, as a trace
// of d, its outline. A bit that may start at any value starts as t reads it, or else as it is first written.
// Closed reports that the run has no loop, or that all latches and words repeat with it.
//
// The run is nil if ctx ends, and for BTOR2, whose outline has no ports.
func (d *Design) Ground(ctx context.Context, t *netlist.Trace) (run *netlist.Trace, closed bool) {
	n, reads := d.Netlist, readsOf(d.Source.Memories)
	sim, err := netlist.NewSim(n)
	if err != nil || len(d.Source.Memories) == 0 {
		return nil, false
	}
	c := contents{Sim: sim, memories: d.Source.Memories, now: map[cell]bool{}}
	for i, l := range n.Latches {
		c.Set(l.Lit, netlist.Spread(t.Init[i]))
	}
	state := func() (values []bool) {
		for _, l := range n.Latches {
			values = append(values, c.Bit(l.Lit))
		}
		return values
	}
	var atLoop []bool
	run = &netlist.Trace{Init: t.Init, Loop: t.Loop}
	for step, row := range t.Inputs {
		if step%64 == 63 && ctx.Err() != nil {
			return nil, false
		} else if step == t.Loop {
			atLoop, c.atLoop = state(), map[cell]bool{}
		}
		for i, input := range n.Inputs {
			c.Set(input.Lit, netlist.Spread(row[i]))
		}
		c.Eval()
		for _, r := range reads {
			given := row[r.Input:][:c.memories[r.memory].Width]
			if word := c.read(r, given); !slices.Equal(word, given) {
				row = slices.Concat(row[:r.Input], word, row[r.Input+len(word):])
				for i, value := range word {
					c.Set(n.Inputs[r.Input+i].Lit, netlist.Spread(value))
				}
				c.Eval()
			}
		}
		c.write()
		c.Advance()
		run.Inputs = append(run.Inputs, row)
	}
	closed = t.Loop == netlist.NoLoop || slices.Equal(state(), atLoop)
	for at, value := range c.atLoop {
		closed = closed && c.now[at] == value
	}
	return run, closed
}

// get returns the value of a bit, which is wanted if it is still open.
func (c *contents) get(at cell, wanted bool) bool {
	if _, known := c.now[at]; !known {
		first := c.memories[at.memory].First(at.bit)
		c.now[at] = first == netlist.True || first == netlist.Missing && wanted
	}
	return c.now[at]
}

// address returns the word of m at a position, as [Memory.Pick] finds it, and whether that is the position's own.
func (c *contents) address(m *Memory, position netlist.Vec) (word int, own bool) {
	own = true
	for level, l := range slices.Backward(position) {
		if c.Bit(l) && word+1<<level < m.Size {
			word += 1 << level
		} else if c.Bit(l) {
			own = false
		}
	}
	return word, own
}

// written visits each bit that some rounds write in this step, in order.
func (c *contents) written(memory, rounds int, visit func(at cell, value bool)) {
	m := &c.memories[memory]
	for _, round := range m.Rounds[:rounds] {
		for _, w := range round {
			word, own := c.address(m, w.Position)
			for i := 0; own && c.Bit(w.When) && i < m.Width; i++ {
				if c.Bit(w.Enable[i]) {
					visit(cell{memory, word*m.Width + i}, c.Bit(w.Data[i]))
				}
			}
		}
	}
}

func (c *contents) read(r readPort, wanted []bool) []bool {
	m, fresh := &c.memories[r.memory], map[cell]bool{}
	c.written(r.memory, r.After, func(at cell, value bool) { fresh[at] = value })
	address, _ := c.address(m, r.Position)
	word := make([]bool, m.Width)
	for i := range word {
		at, isFresh := cell{r.memory, address*m.Width + i}, false
		if word[i], isFresh = fresh[at]; !isFresh {
			word[i] = c.get(at, wanted[i])
		}
	}
	return word
}

// write ends the step.
func (c *contents) write() {
	for i, m := range c.memories {
		c.written(i, len(m.Rounds), func(at cell, value bool) {
			if _, known := c.atLoop[at]; !known && c.atLoop != nil {
				c.atLoop[at] = c.get(at, value)
			}
			c.now[at] = value
		})
	}
}
