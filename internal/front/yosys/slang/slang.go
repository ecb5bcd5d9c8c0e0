// Package slang gives the netlist from read_slang the form of one from read_verilog, so that
// one lowering serves both.
//
// Slang makes flip-flops, latches and ports of memories as cells beside a process that has only
// the logic. [Normalize] puts them back into the process, as what it stores at its events. The
// events are those that the rewriting has noted, since slang was shown only one edge of each block.
// Slang's own passes never run: they take a case for parallel, and tie what is undriven to x.
package slang

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// Error is a fault at a line of the rewritten source.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Normalize changes each module of d, and returns the top.
func Normalize(d rtlil.Design) (top *rtlil.Module, err error) {
	for _, m := range d {
		if m.Attributes.Has("top") {
			top = m
		}
		n := module{Module: m, clocked: map[*rtlil.Wire]*rtlil.Sync{}, makers: map[*rtlil.Wire]*rtlil.Process{}, staged: map[*rtlil.Wire]bool{}}
		for _, p := range m.Processes {
			n.findEvents(p)
			n.noteAssigned(p, &p.Root)
		}
		if err := cmp.Or(n.cells(), n.free()); err != nil {
			return nil, err
		}
	}
	return top, nil
}

type module struct {
	*rtlil.Module
	// clocked has what a block stores, by the wire of its edges.
	clocked map[*rtlil.Wire]*rtlil.Sync
	// makers has the process that assigns each wire.
	makers map[*rtlil.Wire]*rtlil.Process
	// staged has the inputs of latches.
	staged map[*rtlil.Wire]bool
}

func whole(w *rtlil.Wire) rtlil.Signal { return rtlil.Signal{{Wire: w, Width: w.Width}} }

// only returns the wire that all of s is from, or nil.
func only(s rtlil.Signal) *rtlil.Wire {
	if len(s) != 1 {
		return nil
	}
	return s[0].Wire
}

// findEvents gives p the events of the wire that it tests first, if that is one of edges.
func (m *module) findEvents(p *rtlil.Process) {
	for c := &p.Root; len(c.Switches) > 0; {
		first := c.Switches[0]
		if len(first.Signal) == 0 && len(first.Cases) == 1 {
			c = first.Cases[0]
			continue
		}
		edges := only(first.Signal)
		if edges == nil || edges.Attributes[rewrite.EdgesMark] == "" {
			return
		}
		c.Switches = c.Switches[1:]
		for i, event := range strings.Fields(edges.Attributes[rewrite.EdgesMark]) {
			p.Syncs = append(p.Syncs, &rtlil.Sync{Event: rtlil.Event(event), Signal: rtlil.Signal{{Wire: edges, Start: i, Width: 1}}})
		}
		p.Attributes = rtlil.Values{"src": p.Attributes["src"], rewrite.BlockMark: edges.Attributes[rewrite.BlockMark]}
		m.clocked[edges] = p.Syncs[len(p.Syncs)-1]
		return
	}
}

func (m *module) noteAssigned(p *rtlil.Process, root *rtlil.Case) {
	for stack := []*rtlil.Case{root}; len(stack) > 0; {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, a := range c.Actions {
			for _, chunk := range a.Left {
				m.makers[chunk.Wire] = p
			}
		}
		for _, s := range c.Switches {
			stack = append(stack, s.Cases...)
		}
	}
}

// cells takes out those that store or only connect.
func (m *module) cells() error {
	var kept []*rtlil.Cell
	var writes []*rtlil.Cell
	for _, c := range m.Cells {
		ports := c.Ports
		switch c.Type {
		case "$buf":
			m.connect(ports["Y"], ports["A"])
			continue
		case "$dff":
			s := m.clocked[only(ports["CLK"])]
			if s == nil {
				return &Error{c.Attributes.Line(), "the clock of this register is not known"}
			}
			s.Updates = append(s.Updates, rtlil.Assignment{Left: ports["Q"], Right: ports["D"]})
			continue
		case "$memwr_v2":
			writes = append(writes, c)
			continue
		case "$dlatch":
			next := whole(m.newWire(ports["Q"].Width()))
			m.staged[only(ports["D"])] = true
			m.follow(m.makers[only(ports["D"])], ports["Q"], next)
			c.Type, c.Ports = "$mux", map[string]rtlil.Signal{"S": ports["EN"], "A": ports["Q"], "B": ports["D"], "Y": next}
		case "$tribuf":
			floating := rtlil.Signal{{Width: ports["Y"].Width(), Digits: strings.Repeat("z", ports["Y"].Width())}}
			c.Type, c.Ports = "$mux", map[string]rtlil.Signal{"S": ports["EN"], "A": floating, "B": ports["A"], "Y": ports["Y"]}
		case "$check":
			if enable := only(ports["EN"]); enable != nil {
				enable.Attributes = rtlil.Values{rtlil.Enables: "1"}
			}
		}
		kept = append(kept, c)
	}
	m.Cells = kept
	slices.SortStableFunc(writes, func(a, b *rtlil.Cell) int { return cmp.Compare(a.Parameters.Int("PORTID"), b.Parameters.Int("PORTID")) })
	for _, c := range writes {
		s := m.clocked[only(c.Ports["CLK"])]
		if s == nil {
			return &Error{c.Attributes.Line(), "a write to a memory without a clock edge is not supported"}
		}
		s.Writes = append(s.Writes, rtlil.Write{Memory: c.Parameters["MEMID"], Address: c.Ports["ADDR"], Data: c.Ports["DATA"], Enable: c.Ports["EN"]})
	}
	// The input of a latch is an x while it is closed, and is then never read.
	for _, p := range m.Processes {
		p.Root.Actions = slices.DeleteFunc(p.Root.Actions, func(a rtlil.Assignment) bool {
			return a.Right.Undefined() && !slices.ContainsFunc(a.Left, func(c rtlil.Chunk) bool { return !m.staged[c.Wire] })
		})
	}
	return nil
}

func (m *module) newWire(width int) *rtlil.Wire {
	w := &rtlil.Wire{Name: fmt.Sprintf("$latched%d", len(m.Wires)), Index: len(m.Wires), Width: width}
	m.Wires = append(m.Wires, w)
	return w
}

// connect drives target. What a process computes may be the target's own value, and so a latch.
func (m *module) connect(target, value rtlil.Signal) {
	for _, chunk := range value {
		if p := m.makers[chunk.Wire]; p != nil {
			m.follow(p, target, value)
			return
		}
	}
	m.Connections = append(m.Connections, rtlil.Assignment{Left: target, Right: value})
}

// follow makes a process assign value to target at all times. Without one, it adds an empty one.
func (m *module) follow(p *rtlil.Process, target, value rtlil.Signal) {
	if p == nil {
		p = &rtlil.Process{Name: "$"}
		m.Processes = append(m.Processes, p)
	}
	if len(p.Syncs) == 0 || p.Syncs[0].Event != rtlil.Always {
		p.Syncs = slices.Insert(p.Syncs, 0, &rtlil.Sync{Event: rtlil.Always})
	}
	p.Syncs[0].Updates = append(p.Syncs[0].Updates, rtlil.Assignment{Left: target, Right: value})
}
