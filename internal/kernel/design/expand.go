package design

import (
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// expansion makes the whole of an outline that has Memories.
type expansion struct {
	*netlist.Cone
	memories []Memory
	// stored has the bits of each memory after each round so far.
	stored [][]netlist.Vec
}

func (e *expansion) vec(v netlist.Vec) netlist.Vec {
	v = slices.Clone(v)
	for i, l := range v {
		if l != netlist.Missing {
			v[i] = e.Import(l)
		}
	}
	return v
}

func (e *expansion) signals(list []netlist.Signal) []netlist.Signal {
	list = slices.Clone(list)
	for i := range list {
		list[i].Lit = e.Import(list[i].Lit)
	}
	return list
}

// after returns the bits of a memory after some rounds of writes.
func (e *expansion) after(memory, rounds int) netlist.Vec {
	for m, done := &e.memories[memory], &e.stored[memory]; len(*done) <= rounds; {
		stored := slices.Clone((*done)[len(*done)-1])
		for _, w := range m.Rounds[len(*done)-1] {
			if e.Netlist.NumVars() <= MaxNodes {
				m.Store(e.Netlist, stored, Write{e.Import(w.When), e.vec(w.Position), e.vec(w.Enable), e.vec(w.Data)})
			}
		}
		*done = append(*done, stored)
	}
	return e.stored[memory][rounds]
}

// expand returns d with a latch for each bit of its Memories, after its own, and without the inputs of their reads.
func (d *Design) expand() (*Design, error) {
	from, e := d.Netlist, &expansion{Cone: netlist.NewCone(d.Netlist), memories: d.Source.Memories}
	n, latches, room := e.Netlist, len(from.Latches), from.NumVars()
	for _, m := range e.memories {
		const perPort = 3
		latches, room = latches+m.Size*m.Width, room+m.Size*m.Width*(1+perPort*min(len(m.Reads)+len(m.Rounds), 4))
	}
	largest := slices.MaxFunc(e.memories, func(a, b Memory) int { return a.Size*a.Width - b.Size*b.Width })
	tooLarge := fmt.Errorf("%s: %s", largest.Place, largest.TooLarge())
	if latches > MaxLatches {
		return nil, tooLarge
	}
	n.Grow(min(room, MaxNodes))
	n.Latches = make([]netlist.Latch, 0, latches)
	for i, input := range from.Inputs {
		if d.outline.Inputs[i] >= 0 {
			e.Bind(input.Lit, n.AddInput(input.Name))
		}
	}
	inputs := len(n.Inputs)
	for _, l := range from.Latches {
		e.Bind(l.Lit, n.AddLatch(l.Name))
	}
	for _, m := range e.memories {
		e.stored = append(e.stored, []netlist.Vec{m.latches(n)})
	}
	for _, r := range readsOf(e.memories) {
		m, stored, position := &e.memories[r.memory], e.after(r.memory, r.After), e.vec(r.Position)
		for bit := 0; bit < m.Width && n.NumVars() <= MaxNodes; bit++ {
			e.Bind(from.Inputs[r.Input+bit].Lit, m.Pick(n, stored, position, bit))
		}
	}
	for i, m := range e.memories {
		for k, next := range e.after(i, len(m.Rounds)) {
			n.Latch(e.stored[i][0][k]).Next = next
		}
	}
	if n.NumVars() > MaxNodes {
		return nil, tooLarge
	}
	whole := e.rest(d)
	if len(n.Inputs) > inputs || n.CheckResets() != nil {
		return nil, errors.New(d.Path + ": " + misfit)
	}
	return whole, nil
}

// rest copies all of d that is no memory.
func (e *expansion) rest(d *Design) *Design {
	from, n := d.Netlist, e.Netlist
	for i, l := range from.Latches {
		next, init := e.Import(l.Next), e.Import(l.Init)
		n.Latches[i].Next, n.Latches[i].Init = next, init
	}
	n.Outputs, n.Bad, n.Constraints, n.Fairness = e.signals(from.Outputs), e.signals(from.Bad), e.signals(from.Constraints), e.signals(from.Fairness)
	for _, j := range from.Justice {
		n.Justice = append(n.Justice, netlist.Justice{Name: j.Name, Lits: e.vec(j.Lits)})
	}
	for _, w := range from.Words() {
		n.AddWord(netlist.Word{Name: w.Name, Bits: e.vec(w.Bits), Offset: w.Offset})
	}
	whole := &Design{Path: d.Path, Netlist: n, InMemory: true, Source: d.Source}
	whole.Source.Memories, whole.Source.Free = nil, nil
	for _, l := range whole.Source.literals() {
		*l = e.Import(*l)
	}
	for _, f := range d.Source.Free {
		f.Inputs = slices.Clone(f.Inputs)
		for i, input := range f.Inputs {
			f.Inputs[i] = d.outline.Inputs[input]
		}
		whole.Source.Free = append(whole.Source.Free, f)
	}
	whole.file = &outlineFile{latches: len(from.Latches)}
	for _, input := range from.Inputs {
		whole.file.inputs = append(whole.file.inputs, e.Import(input.Lit))
	}
	return whole
}

// outlineFile is the file that a design was expanded from: the values of its inputs, and how many latches it has.
type outlineFile struct {
	inputs  netlist.Vec
	latches int
}

// trace returns t, a run of the whole n, as one of the file.
func (f *outlineFile) trace(n *netlist.Netlist, t *netlist.Trace) (*netlist.Trace, error) {
	own := &netlist.Trace{Init: t.Init[:min(f.latches, len(t.Init))], Loop: t.Loop}
	return own, n.ReplayPart(f.inputs, t, func(_ int, s *netlist.Sim) error {
		row := make([]bool, len(f.inputs))
		for i, l := range f.inputs {
			row[i] = s.Bit(l)
		}
		own.Inputs = append(own.Inputs, row)
		return nil
	})
}
