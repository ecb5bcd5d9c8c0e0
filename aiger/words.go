package aiger

import (
	"math"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// noIndex is the index of a bit whose name has none.
const noIndex = math.MinInt32

// Missing bits take memory but no room in the file, so their number is bounded:
// a file has spareGaps to share out, and each bit that it names adds gapsPerBit.
const (
	spareGaps  = 1 << 18
	gapsPerBit = 16
)

// bit says that a word has lit at index.
type bit struct {
	index int32
	lit   netlist.Lit
}

// group holds all that is said about one name.
type group struct {
	name string
	bits []bit
	// base is the index of the least significant bit, unless bits has a lower.
	base int32
}

// nameTable gathers named bits by name, in the order of first mention.
type nameTable struct {
	groups []group
	byName map[string]int
}

func (t *nameTable) find(name string) *group {
	if i, ok := t.byName[name]; ok {
		return &t.groups[i]
	}
	return nil
}

// ensure returns the group of name. The pointer is good until the next call.
func (t *nameTable) ensure(name string) *group {
	if last := len(t.groups) - 1; last >= 0 && t.groups[last].name == name { // bits mostly come word by word
		return &t.groups[last]
	} else if g := t.find(name); g != nil {
		return g
	}
	if t.byName == nil {
		t.byName = map[string]int{}
	}
	g := group{name: name}
	if len(t.groups) > 0 { // the words of an array are alike
		g.bits = make([]bit, 0, len(t.groups[len(t.groups)-1].bits))
	}
	if len(t.groups) == cap(t.groups) {
		t.groups = slices.Grow(t.groups, len(t.groups))
	}
	t.byName[name], t.groups = len(t.groups), append(t.groups, g)
	return &t.groups[len(t.groups)-1]
}

func (t *nameTable) add(name string, b bit) {
	g := t.ensure(name)
	g.bits = append(g.bits, b)
}

// addWords adds the table's words to n. A word with too many missing bits is
// added bit by bit, as "name[index]".
func (t *nameTable) addWords(n *netlist.Netlist) {
	room := int64(spareGaps)
	for _, g := range t.groups {
		var scalars []bit
		for _, b := range g.bits {
			if b.index == noIndex {
				scalars = append(scalars, bit{0, b.lit})
			}
		}
		if len(scalars) > 0 {
			addWord(n, g.name, scalars, 0, 1)
		}
		if len(scalars) == len(g.bits) {
			continue
		}
		indexed := g.bits
		if len(scalars) > 0 {
			indexed = slices.DeleteFunc(slices.Clone(g.bits), func(b bit) bool { return b.index == noIndex })
		}
		low, width := span(indexed, g.base)
		if room += (1 + gapsPerBit) * int64(len(indexed)); width <= room {
			room -= width
			addWord(n, g.name, indexed, low, int(width))
		} else {
			addBitByBit(n, g.name, indexed)
		}
	}
}

// span returns the range of indices that holds base and bits.
func span(bits []bit, base int32) (low int32, width int64) {
	low, high := base, bits[0].index
	for _, b := range bits {
		low, high = min(low, b.index), max(high, b.index)
	}
	return low, int64(high) - int64(low) + 1
}

// addWord adds the word that bits make up. If they disagree about an index, it
// adds a second word of that name, which makes the name ambiguous.
func addWord(n *netlist.Netlist, name string, bits []bit, low int32, width int) {
	word := netlist.Vec{}.Extend(width, netlist.Missing)
	var clashes []bit
	for _, b := range bits {
		if at := &word[b.index-low]; *at == netlist.Missing {
			*at = b.lit
		} else if *at != b.lit {
			clashes = append(clashes, b)
		}
	}
	n.AddWord(netlist.Word{Name: name, Bits: word, Offset: int(low)})
	if len(clashes) > 0 {
		other := slices.Clone(word)
		for _, b := range clashes {
			other[b.index-low] = b.lit
		}
		n.AddWord(netlist.Word{Name: name, Bits: other, Offset: int(low)})
	}
}

func addBitByBit(n *netlist.Netlist, name string, bits []bit) {
	var single nameTable
	for _, b := range bits {
		single.add(joinIndex(name, int(b.index)), bit{0, b.lit})
	}
	for _, g := range single.groups {
		addWord(n, g.name, g.bits, 0, 1)
	}
}
