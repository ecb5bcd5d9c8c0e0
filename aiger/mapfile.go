package aiger

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// ReadMapped is [Read] with more words from the file that Yosys wrote for
// "write_aiger -map" or "-vmap". The Name fields are those of the AIGER file.
//
// Nothing ties a map to its circuit. One that contradicts it is refused as
// stale, but a stale map that happens to fit gives wrong names.
func ReadMapped(r io.Reader, name string, mapFile io.Reader, mapName string) (*netlist.Netlist, error) {
	file, err := parse(r, name)
	if err != nil {
		return nil, err
	}
	s, err := newScanner(mapFile, mapName)
	if err != nil {
		return nil, err
	}
	m := &mapReader{scanner: s, file: file, n: file.n}
	m.readEntries()
	names := symbolNames(file.n)
	if m.ok() {
		m.mergeInto(names)
	}
	if !m.ok() {
		return nil, m.err
	}
	names.addWords(file.n)
	return file.n, nil
}

type entryKind uint8

const (
	entryInput entryKind = iota
	entryInit
	entryOutput
	entryLatch
	entryInvertedLatch
	entryWire
	entryFirstStep
)

func entryKinds() []string {
	return []string{"input", "init", "output", "latch", "invlatch", "wire", "ninitff"}
}

// bitKey is one bit of a word, in the map's numbering.
type bitKey struct {
	name  string
	index int32
}

// entry is one line of a map.
type entry struct {
	bitKey
	kind entryKind
	// lit is what the line's position or literal stands for in the netlist.
	lit netlist.Lit
	at  int
}

type mapReader struct {
	*scanner
	file    *reader
	n       *netlist.Netlist
	entries []entry
}

func (m *mapReader) stale(at int, format string, args ...any) {
	m.failAt(at, "%s: the map does not fit %s and may be stale; write both with one write_aiger command",
		fmt.Sprintf(format, args...), m.file.name)
}

func (m *mapReader) readEntries() {
	m.skipBlankLines()
	if !m.atEnd() && m.data[m.pos] == '{' {
		m.failAt(m.pos, "this is JSON, as from write_aiger -ywmap, which names no latches; use -map or -vmap")
	}
	for ; m.ok() && !m.atEnd(); m.skipBlankLines() {
		e := entry{at: m.pos, kind: m.readKind()}
		number := m.number("a position or literal")
		if m.ok() {
			e.lit = m.locate(e, number)
		}
		if e.kind == entryFirstStep {
			m.endLine()
			continue
		}
		e.index = m.readIndex()
		if !m.more() {
			m.expected("a name")
		}
		// Yosys's own names are most of a -vmap file and mean nothing to a designer.
		if name := m.rest(); m.ok() && name[0] != '$' {
			e.name = m.intern(name)
			m.entries = append(m.entries, e)
		}
	}
}

// intern shares a name with the line before, which is often of the same word.
func (m *mapReader) intern(name []byte) string {
	if last := len(m.entries) - 1; last >= 0 && m.entries[last].name == string(name) {
		return m.entries[last].name
	}
	return string(name)
}

func (m *mapReader) readKind() entryKind {
	start := m.pos
	word := m.field()
	for kind, name := range entryKinds() {
		if string(word) == name {
			return entryKind(kind)
		}
	}
	m.pos = start
	m.expected("a line of a Yosys map (" + strings.Join(entryKinds(), ", ") + ")")
	return entryInput
}

func (m *mapReader) readIndex() int32 {
	m.skipBlanks()
	start := m.pos
	index, err := strconv.ParseInt(string(m.field()), 10, 31)
	if err != nil {
		m.pos = start
		m.expected("a bit index")
	}
	return int32(index)
}

// locate returns the literal that the number in e's line stands for.
func (m *mapReader) locate(e entry, number uint32) netlist.Lit {
	switch e.kind {
	case entryWire:
		slot, ok := m.file.findSlot(number / 2)
		if !ok {
			m.stale(e.at, "there is no literal %d", number)
		}
		return m.file.built[slot].NotIf(number%2 == 1)
	case entryInput, entryInit:
		return m.signal(e, m.n.Inputs, "input", number)
	case entryOutput:
		// Yosys 0.23 gives the position of another output on the same net, so
		// only the literal can be trusted. Under -miter outputs are bad states.
		if len(m.n.Outputs) == 0 && len(m.n.Constraints)+len(m.n.Justice)+len(m.n.Fairness) == 0 {
			return m.signal(e, m.n.Bad, "output", number)
		}
		return m.signal(e, m.n.Outputs, "output", number)
	default:
		return m.latch(e, number)
	}
}

func (m *mapReader) signal(e entry, signals []netlist.Signal, what string, position uint32) netlist.Lit {
	if uint(position) >= uint(len(signals)) {
		m.stale(e.at, "there is no %s %d", what, position)
		return netlist.False
	}
	return signals[position].Lit
}

func (m *mapReader) latch(e entry, position uint32) netlist.Lit {
	if uint(position) >= uint(len(m.n.Latches)) {
		m.stale(e.at, "there is no latch %d", position)
		return netlist.False
	}
	l := m.n.Latches[position].Lit
	if e.kind == entryFirstStep && !marksFirstStep(m.n, l) {
		m.stale(e.at, "latch %d does not mark the first step", position)
	}
	return l.NotIf(e.kind == entryInvertedLatch)
}
