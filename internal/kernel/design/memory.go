package design

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// Memory is an array of Verilog that the model has as ports, and not as latches. What is read from it
// is an input, so the model is an outline. Its bits lie word after word.
type Memory struct {
	Name  string `json:"name"`
	Place string `json:"place,omitempty"`
	Size  int    `json:"size"`
	Width int    `json:"width"`
	// Elements divides the bits among the signals name[i][j], with the rightmost first. It is empty if they have no names.
	Elements []Range `json:"elements,omitempty"`
	// Init has 0, 1 or x for the first value of each bit. Those beyond it are x.
	Init string `json:"init,omitempty"`
	// Rounds has the writes of a step in their order, and Reads may come between two rounds.
	Rounds [][]Write `json:"rounds,omitempty"`
	Reads  []Read    `json:"reads,omitempty"`
}

// Write stores the bits of Data that are enabled in the word at Position, if When holds.
type Write struct {
	When     netlist.Lit `json:"when"`
	Position netlist.Vec `json:"position"`
	Enable   netlist.Vec `json:"enable"`
	Data     netlist.Vec `json:"data"`
}

// Read gives the word at Position, after some rounds of writes, to the inputs from the position
// Input on. It depends only on reads with lower inputs.
type Read struct {
	Position netlist.Vec `json:"position"`
	After    int         `json:"after,omitempty"`
	Input    int         `json:"input"`
}

// readPort is a read of the memory at a position in a list.
type readPort struct {
	Read
	memory int
}

// readsOf returns the reads of all memories, each after those that it depends on.
func readsOf(memories []Memory) (reads []readPort) {
	for i, m := range memories {
		for _, r := range m.Reads {
			reads = append(reads, readPort{r, i})
		}
	}
	slices.SortFunc(reads, func(a, b readPort) int { return a.Input - b.Input })
	return reads
}

// Package aiger reads no more than these.
const (
	MaxLatches = 4_000_000
	MaxNodes   = 30_000_000
)

// TooLarge says that a model cannot have the bits of m.
func (m *Memory) TooLarge() string {
	return fmt.Sprintf("with the %d bits of the memory %s, the model would have more than %d latches or %d gates; make it smaller with --param, or its module a --blackbox",
		m.Size*m.Width, m.Name, MaxLatches, MaxNodes)
}

// First returns the first value of a bit: False, True, or Missing for any.
func (m *Memory) First(bit int) netlist.Lit {
	if bit >= len(m.Init) || m.Init[bit] == 'x' {
		return netlist.Missing
	}
	return netlist.False.NotIf(m.Init[bit] == '1')
}

// Pick returns one bit of the word at a position, of the bits stored. Beyond the last word it is that of another.
func (m *Memory) Pick(n *netlist.Netlist, stored, position netlist.Vec, bit int) netlist.Lit {
	var pick func(first, level int) netlist.Lit
	pick = func(first, level int) netlist.Lit {
		if level == 0 {
			return stored[first*m.Width+bit]
		}
		upper, high := first+1<<(level-1), position[level-1]
		switch {
		case upper >= m.Size || high == netlist.False:
			return pick(first, level-1)
		case high == netlist.True:
			return pick(upper, level-1)
		}
		return n.Mux(high, pick(upper, level-1), pick(first, level-1))
	}
	return pick(0, len(position))
}

// Store lets w write to the bits stored.
func (m *Memory) Store(n *netlist.Netlist, stored netlist.Vec, w Write) {
	var visit func(first, level int, selected netlist.Lit)
	visit = func(first, level int, selected netlist.Lit) {
		if selected == netlist.False || first >= m.Size {
			return
		}
		if level > 0 {
			visit(first, level-1, n.And(selected, w.Position[level-1].Not()))
			visit(first+1<<(level-1), level-1, n.And(selected, w.Position[level-1]))
			return
		}
		word, when := stored[first*m.Width:], netlist.False
		for i, enable := range w.Enable {
			if i == 0 || enable != w.Enable[i-1] {
				when = n.And(selected, enable)
			}
			word[i] = n.Mux(when, w.Data[i], word[i])
		}
	}
	visit(0, len(w.Position), w.When)
}

// literals appends those of the ports to all, in a copy that m becomes.
func (m *Memory) literals(all []*netlist.Lit) []*netlist.Lit {
	m.Rounds, m.Reads = slices.Clone(m.Rounds), slices.Clone(m.Reads)
	for i := range m.Rounds {
		m.Rounds[i] = slices.Clone(m.Rounds[i])
		for k := range m.Rounds[i] {
			w := &m.Rounds[i][k]
			all = appendBits(appendBits(appendBits(append(all, &w.When), &w.Position), &w.Enable), &w.Data)
		}
	}
	for i := range m.Reads {
		all = appendBits(all, &m.Reads[i].Position)
	}
	return all
}

// fits reports whether the parts of m agree in size. It marks the inputs of its reads, which must not be marked yet.
func (m *Memory) fits(isRead []bool) bool {
	elements := Shape{Unpacked: m.Elements}.Bits()
	if m.Size < 1 || m.Width < 1 || m.Size > MaxBits/m.Width || elements == 0 || m.Size*m.Width%elements != 0 || strings.Trim(m.Init, "01x") != "" {
		return false
	}
	address := bits.Len(uint(m.Size - 1))
	for _, r := range m.Reads {
		if len(r.Position) != address || r.After < 0 || r.After > len(m.Rounds) || r.Input < 0 || r.Input > len(isRead)-m.Width {
			return false
		}
		for i := range m.Width {
			if isRead[r.Input+i] = !isRead[r.Input+i]; !isRead[r.Input+i] {
				return false
			}
		}
	}
	return !slices.ContainsFunc(slices.Concat(m.Rounds...), func(w Write) bool {
		return len(w.Position) != address || len(w.Enable) != m.Width || len(w.Data) != m.Width
	})
}

// latches adds the bits of m to n, with their names.
func (m *Memory) latches(n *netlist.Netlist) netlist.Vec {
	stored := make(netlist.Vec, m.Size*m.Width)
	for i := range stored {
		stored[i] = n.AddLatch("")
		if n.Latch(stored[i]).Init = m.First(i); m.First(i) == netlist.Missing {
			n.Latch(stored[i]).Init = stored[i]
		}
	}
	var name func(path string, ranges []Range, part netlist.Vec)
	name = func(path string, ranges []Range, part netlist.Vec) {
		if len(ranges) == 0 {
			n.AddWord(netlist.Word{Name: path, Bits: slices.Clip(part)})
			return
		}
		for position, stride := 0, len(part)/ranges[0].Size(); position < ranges[0].Size(); position++ {
			name(path+"["+strconv.Itoa(ranges[0].Index(position))+"]", ranges[1:], part[position*stride:][:stride])
		}
	}
	if len(m.Elements) > 0 {
		name(m.Name, m.Elements, stored)
	}
	return stored
}
