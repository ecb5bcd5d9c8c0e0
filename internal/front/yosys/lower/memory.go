package lower

import (
	"math/big"
	"math/bits"

	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/netlist"
)

// memory is an array that Yosys has kept as one. Unless it is a bank, each bit of each word is a variable.
type memory struct {
	*rtlil.Memory
	words []vec
	bank  *bank
}

func (in *instance) newMemory(declared *rtlil.Memory) *memory {
	m, f := &memory{Memory: declared}, max(in.forms[declared], in.options.formOf(declared.Size*declared.Width))
	if f != outlined {
		in.poll(8 * m.Size * m.Width)
		m.words = make([]vec, m.Size)
	}
	if f != netted {
		in.newBank(m, f)
		return m
	}
	for i := range m.words {
		m.words[i] = in.nets(m.Width, false)
	}
	in.memoryList = append(in.memoryList, m)
	return m
}

// hold makes the bits that nothing assigns or initialises keep the value with which they start.
func (c *circuit) hold(m *memory) {
	for _, word := range m.words {
		for _, l := range word {
			if c.leaf(l).driver == none {
				c.flipFlop(l)
			}
		}
	}
}

// inside returns whether the index of an array, or its low bits, is within the array.
func (c *circuit) inside(index vec) lit {
	if len(index) == 0 {
		return one
	}
	l := c.behind(index[0], false)
	if m, chosen := c.choices[l]; chosen && c.behind(m.otherwise, false) == c.outside {
		return m.when
	}
	return one.NotIf(l == c.outside)
}

// signedAddress reports whether an address is signed. For slang, the rewriting has widened all that are.
func (c *circuit) signedAddress(address vec) bool { return c.source.Slang && len(address) >= 32 }

// locate returns the position of the word at an address, and whether there is one.
func (c *circuit) locate(m *memory, address vec) (position vec, found lit) {
	width := max(len(address), 32) + 1
	position = c.Sub(extend(address, width, c.signedAddress(address)), netlist.Const(big.NewInt(int64(m.Offset)), width))
	return position[:bits.Len(uint(m.Size-1))], c.Less(position, netlist.Uint(uint64(m.Size), width))
}

func (in *instance) memory(name string) *memory {
	m := in.memories[name]
	if m == nil {
		fail(in.at, "Yosys has left out the memory %s", name)
	}
	return m
}

func (in *instance) readMemory(cell *rtlil.Cell) {
	m := in.memory(cell.Parameters["MEMID"])
	position, found := in.locate(m, in.read(cell.Ports["ADDR"]))
	var pick func(first, level int) vec
	pick = func(first, level int) vec {
		if level == 0 {
			return m.words[first]
		}
		in.poll(0)
		upper, bit := first+1<<(level-1), position[level-1]
		switch {
		case upper >= m.Size || bit == zero:
			return pick(first, level-1)
		case bit == one:
			return pick(upper, level-1)
		}
		return in.Select(bit, pick(upper, level-1), pick(first, level-1))
	}
	var word vec
	if m.bank != nil {
		word = in.fetch(m.bank, position)
	} else {
		word = pick(0, len(position))
	}
	beyond := in.anyValue(m.Width, "a read beyond the array "+in.path+m.Name[1:], in.at)
	in.driveAll(in.target(cell.Ports["DATA"]), in.Select(found, word, beyond))
}

// writeMemories lowers the writes of one block, of which the last wins.
func (b *body) writeMemories(writes []rtlil.Write, edge lit, resets []reset) {
	var written []*register
	own := map[*register]int{} // the position of this block's write
	mux := b.Mux
	if len(resets) > 0 { // a reset looks into it
		mux = b.choose
	}
	for _, w := range writes {
		m := b.memory(w.Memory)
		data, enable := b.read(w.Data), b.read(w.Enable)
		position, found := b.locate(m, b.read(w.Address))
		if m.bank != nil {
			if b.forms[m.Memory] != netted && writesInReset(enable, resets) {
				b.needs(m.Memory, netted)
			}
			m.bank.addPort(writePort{b, edge, position, found, data, enable})
			continue
		}
		var visit func(first, level int, selected lit)
		visit = func(first, level int, selected lit) {
			if selected == zero || first >= m.Size {
				return
			}
			if b.poll(0); level > 0 {
				visit(first, level-1, b.And(selected, position[level-1].Not()))
				visit(first+1<<(level-1), level-1, b.And(selected, position[level-1]))
				return
			}
			for i, variable := range m.words[first] {
				when := b.And(selected, b.behind(enable[i], false))
				if when == zero {
					continue
				}
				r := b.flipFlop(variable)
				if _, found := own[r]; !found {
					own[r], r.writes = len(r.writes), append(r.writes, write{edge: edge, data: variable, holds: one, block: b})
					written = append(written, r)
				}
				w := &r.writes[own[r]]
				w.data, w.holds = mux(when, data[i], w.data), b.And(w.holds, when.Not())
			}
		}
		visit(0, len(position), found)
	}
	for _, r := range written {
		b.force(r, r.writes[own[r]].data, resets)
	}
}

// fillMemory notes the first values of some words, once their address is known.
func (in *instance) fillMemory(cell *rtlil.Cell) {
	m, at := in.memory(cell.Parameters["MEMID"]), in.at
	address, data := in.read(cell.Ports["ADDR"]), in.read(cell.Ports["DATA"])
	enable := in.read(cell.Ports["EN"]).Extend(m.Width, one)
	queue := &in.later
	if written := cell.Ports["EN"]; in.declared.Overlaid[ownName(m.Name)] && (len(written) == 0 || written[0].Wire == nil) {
		queue = &in.last
	}
	*queue = append(*queue, func() {
		e := in.constants()
		constant := func(l lit) bool {
			value := e.value(l, anyDepth)
			if value > one {
				fail(at, "an initial block may write to %s only at constant addresses, and under constant conditions", m.Name[1:])
			}
			return value == one
		}
		enabled := false
		for _, l := range enable {
			enabled = enabled || constant(l)
		}
		if !enabled || !constant(in.inside(address)) {
			return
		}
		first := -m.Offset
		for i, l := range address[:min(len(address), 32)] {
			if constant(l) && i == 31 && in.signedAddress(address) {
				first -= 1 << i
			} else if constant(l) {
				first += 1 << i
			}
		}
		for i, value := range data {
			if word := first + i/m.Width; word >= 0 && word < m.Size && constant(enable[i%m.Width]) {
				if m.bank == nil {
					in.initials = append(in.initials, initial{m.words[word][i%m.Width], value, at})
				} else if value = e.value(value, anyDepth); value != varying {
					m.bank.start(word*m.Width+i%m.Width, value)
				} else {
					fail(at, "the first value of %s is not a constant", m.Name[1:])
				}
			}
		}
	})
}
