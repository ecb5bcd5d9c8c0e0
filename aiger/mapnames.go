package aiger

import (
	"cmp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

// mergeInto adds the map's words to those of the symbols.
func (m *mapReader) mergeInto(symbols *nameTable) {
	m.checkSymbols()
	m.undoZinit()
	var mapped nameTable
	known := make(map[bitKey]netlist.Lit, len(m.entries))
	isInput := map[string]bool{}
	for _, e := range m.entries {
		if e.kind == entryInit {
			continue
		}
		if e.kind == entryInput {
			isInput[e.name] = true
		}
		if l, ok := known[e.bitKey]; !ok {
			known[e.bitKey] = e.lit
			mapped.add(e.name, bit{e.index, e.lit})
		} else if l != e.lit {
			m.stale(e.at, "two lines disagree about bit %d of %s", e.index, e.name)
		}
	}
	for _, g := range mapped.groups {
		// An input has all its bits, so its lowest index is its start offset.
		// Any other word that starts above 0 may have lost its low bits.
		if isInput[g.name] {
			g.base, _ = span(g.bits, g.bits[0].index)
		}
		target := symbols.ensure(g.name)
		*target = merge(g, target.bits, known)
	}
}

// undoZinit makes the latch lines of uninitialised registers stand for the
// registers' values.
func (m *mapReader) undoZinit() {
	first := slices.IndexFunc(m.entries, func(e entry) bool { return e.kind == entryInit || e.kind == entryInvertedLatch })
	if first < 0 {
		return
	}
	if !startsAtZero(m.n) {
		m.stale(m.entries[first].at, "the line is from -zinit, but not all latches start at 0")
		return
	}
	latches := map[bitKey]*entry{}
	for i, e := range m.entries {
		if e.kind == entryLatch {
			latches[e.bitKey] = &m.entries[i]
		}
	}
	f := findSelectors(m.n)
	for _, e := range m.entries {
		if e.kind != entryInit {
			continue
		}
		if s, ok := f.byInput[e.lit]; ok && latches[e.bitKey] != nil && latches[e.bitKey].lit == s.latch {
			latches[e.bitKey].lit = s.value
			delete(latches, e.bitKey)
		} else {
			m.stale(e.at, "input %d does not give bit %d of %s its first value", m.n.Position(e.lit.Var()), e.index, e.name)
		}
	}
}

// naming says that a symbol of lit has name, with or without a bit index.
type naming struct {
	name string
	lit  netlist.Lit
}

// spellings holds the names that the symbols of one section give.
type spellings struct {
	has    map[naming]bool
	symbol map[netlist.Lit]string
}

func newSpellings() spellings {
	return spellings{has: map[naming]bool{}, symbol: map[netlist.Lit]string{}}
}

func (s spellings) add(symbol string, l netlist.Lit) {
	for alias := range strings.FieldsFuncSeq(symbol, isBlank) {
		word, _ := splitIndex(alias)
		s.has[naming{alias, l}], s.has[naming{word, l}] = true, true
		s.symbol[l] = symbol
	}
}

// checkSymbols refuses a map that calls an input, latch or output something else
// than its symbol does.
func (m *mapReader) checkSymbols() {
	sources, outputs := newSpellings(), newSpellings()
	for _, input := range m.n.Inputs {
		sources.add(input.Name, input.Lit)
	}
	for _, latch := range m.n.Latches {
		sources.add(latch.Name, latch.Lit)
	}
	for _, output := range m.n.Outputs {
		outputs.add(output.Name, output.Lit)
	}
	for _, e := range m.entries {
		section, l := sources, e.lit.Var().Lit()
		switch e.kind {
		case entryWire:
			continue
		case entryOutput:
			section, l = outputs, e.lit
		}
		name := e.kind.prefix() + e.name
		if symbol, named := section.symbol[l]; named && !section.has[naming{name, l}] {
			m.stale(e.at, "%s has the symbol %q in the circuit", name, symbol)
			return
		}
	}
}

// prefix returns what a symbol has before the name that a line of kind k gives.
func (k entryKind) prefix() string {
	switch k {
	case entryInit:
		return initPrefix
	case entryInvertedLatch:
		return invertedPrefix
	default:
		return ""
	}
}

// merge returns the map's word g, with the bits that only symbols give, such as
// constant outputs. Symbols count from the least significant bit, so a literal
// that both name tells the word's start offset.
func merge(g group, symbols []bit, known map[bitKey]netlist.Lit) group {
	if len(symbols) == 0 {
		return g
	}
	lowest := map[netlist.Lit]int32{}
	for _, b := range slices.Backward(byIndex(symbols)) {
		lowest[b.lit] = max(b.index, 0)
	}
	g.bits = byIndex(g.bits)
	shared := slices.IndexFunc(g.bits, func(b bit) bool { _, ok := lowest[b.lit]; return ok })
	if shared < 0 {
		return g
	}
	g.base = g.bits[shared].index - lowest[g.bits[shared].lit]
	for _, b := range symbols {
		b.index = g.base + max(b.index, 0)
		if _, ok := known[bitKey{g.name, b.index}]; !ok {
			g.bits = append(g.bits, b)
		}
	}
	return g
}

func byIndex(bits []bit) []bit {
	return slices.SortedStableFunc(slices.Values(bits), func(a, b bit) int { return cmp.Compare(a.index, b.index) })
}
