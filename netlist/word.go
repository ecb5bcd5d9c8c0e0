package netlist

import "slices"

// Word is a named signal of the source design.
type Word struct {
	Name string
	// Bits holds the least significant bit first. A bit that the file lacks
	// is [Missing].
	Bits Vec
	// Offset is the index by which a select names Bits[0]. It is 0 unless the
	// file says otherwise.
	Offset int
}

// Gaps returns the select indices of the missing bits.
func (w Word) Gaps() []int {
	var gaps []int
	for i, l := range w.Bits {
		if l == Missing {
			gaps = append(gaps, w.Offset+i)
		}
	}
	return gaps
}

// AddWord names a signal. Adding the same bits under the same name again does
// nothing; adding other bits makes the name ambiguous.
func (n *Netlist) AddWord(w Word) {
	if n.byName == nil {
		n.byName = map[string][]int32{}
	}
	same := n.byName[w.Name]
	for _, i := range same {
		if slices.Equal(n.words[i].Bits, w.Bits) {
			return
		}
	}
	n.byName[w.Name] = append(same, int32(len(n.words)))
	if len(n.words) == cap(n.words) {
		n.words = slices.Grow(n.words, len(n.words))
	}
	n.words = append(n.words, w)
}

// Words returns all words in the order of their adding. The caller must not
// change them.
func (n *Netlist) Words() []Word { return n.words }

// Lookup returns the words called name: more than one if it is ambiguous.
func (n *Netlist) Lookup(name string) []Word {
	var found []Word
	for _, i := range n.byName[name] {
		found = append(found, n.words[i])
	}
	return found
}
