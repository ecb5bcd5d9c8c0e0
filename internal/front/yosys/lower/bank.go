package lower

// A bank is a memory that stays one until the model is written: it has ports, and no gates in the
// circuit. Most memories are banks. Those that several blocks write, or a reset, have a net and a
// flip-flop for each bit instead, and so do all if an x must be followed through one.

import (
	"errors"

	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// errBanks ends a lowering that must be done again without banks.
var errBanks = errors.New("an x must be followed through a memory")

type bank struct {
	*memory
	// whole stands for all its bits where only what depends on what matters. It has a write for
	// each signal of the ports, and never gets into the model.
	whole *register
	// edge is that of the ports, of which the last wins.
	edge  lit
	ports []writePort
}

type writePort struct {
	position     vec
	found        lit
	data, enable vec
}

// fetch is one bit that is read from a bank.
type fetch struct {
	*bank
	position vec
	bit      int
}

// bankable returns the memories of m that only one block writes, at its only edge, or none.
func bankable(m *rtlil.Module) func(*rtlil.Memory) bool {
	writers, shared := map[string]*rtlil.Process{}, map[string]bool{}
	for _, p := range m.Processes {
		for _, s := range p.Syncs {
			for _, w := range s.Writes {
				shared[w.Memory] = shared[w.Memory] || len(p.Syncs) > 1 || writers[w.Memory] != nil && writers[w.Memory] != p
				writers[w.Memory] = p
			}
		}
	}
	return func(memory *rtlil.Memory) bool { return !shared[memory.Name] }
}

// newBank gives m its words, which are what its registers store.
func (c *circuit) newBank(m *memory) {
	m.bank = &bank{memory: m, whole: c.newRegister()}
	registers, bits := make([]register, m.Size*m.Width), make(vec, m.Size*m.Width)
	c.reserve(len(bits))
	for i := range registers {
		bits[i] = c.add(leaf{kind: stored, driver: none, index: int32(len(c.registers))})
		registers[i] = register{stored: bits[i], shown: bits[i], net: none, init: none, bank: m.bank, position: int32(i)}
		c.registers = append(c.registers, &registers[i])
	}
	for i := range m.words {
		m.words[i] = bits[i*m.Width : (i+1)*m.Width : (i+1)*m.Width]
	}
	if len(bits) > 0 {
		m.bank.whole.net = bits[0] // for its name
	}
}

// fetch returns the word of a bank at a position.
func (c *circuit) fetch(b *bank, position vec) vec {
	word := make(vec, b.Width)
	for i := range word {
		word[i] = c.add(leaf{kind: fetched, driver: none, index: int32(len(c.fetches))})
		c.fetches = append(c.fetches, fetch{b, position, i})
	}
	return word
}

func (b *bank) addPort(p writePort, edge lit, block *body) {
	b.edge, b.ports = edge, append(b.ports, p)
	for _, signals := range []vec{p.position, {p.found}, p.data, p.enable} {
		for _, l := range signals {
			b.whole.writes = append(b.whole.writes, write{edge: edge, data: l, holds: one, block: block})
		}
	}
}

// fetched returns the value of the leaf l, unless it has to open something else first.
func (f *frame) fetched(l lit, x fetch) (value lit, ready bool) {
	position := make(vec, len(x.position))
	for i, bit := range x.position {
		if position[i], ready = f.need(bit); !ready {
			return none, false
		}
	}
	if f.symbolic { // some function of the bank and of the position
		return f.graph.Parity(append(vec{f.source(l)}, position...)), true
	}
	var pick func(first, level int) lit
	pick = func(first, level int) lit {
		if level == 0 {
			return f.value(x.words[first][x.bit])
		}
		upper, bit := first+1<<(level-1), position[level-1]
		switch {
		case upper >= x.Size || bit == zero:
			return pick(first, level-1)
		case bit == one:
			return pick(upper, level-1)
		}
		return f.graph.Mux(bit, pick(upper, level-1), pick(first, level-1))
	}
	f.poll(f.graph.NumVars())
	return pick(0, len(position)), true
}

// decoded is a port in one frame.
type decoded struct {
	selected, data, enable vec
}

// decode returns the ports of b as they are in f.
func (f *frame) decode(b *bank) (ports []decoded) {
	for _, p := range b.ports {
		d := decoded{make(vec, b.Size), f.vector(p.data), f.vector(p.enable)}
		position := f.vector(p.position)
		var visit func(first, level int, selected lit)
		visit = func(first, level int, selected lit) {
			switch {
			case selected == zero || first >= b.Size:
			case level == 0:
				d.selected[first] = selected
			default:
				visit(first, level-1, f.graph.And(selected, position[level-1].Not()))
				visit(first+1<<(level-1), level-1, f.graph.And(selected, position[level-1]))
			}
		}
		visit(0, len(position), f.value(p.found))
		ports = append(ports, d)
	}
	return ports
}

// written returns what a bit of a bank holds once the ports have written to it in f.
func (f *frame) written(r *register) lit {
	if f.ports == nil {
		f.ports = map[*bank][]decoded{}
	}
	ports, found := f.ports[r.bank]
	if !found {
		ports = f.decode(r.bank)
		f.ports[r.bank] = ports
	}
	word, bit, value := int(r.position)/r.bank.Width, int(r.position)%r.bank.Width, f.stored(r)
	for _, p := range ports {
		value = f.graph.Mux(f.graph.And(p.selected[word], p.enable[bit]), p.data[bit], value)
	}
	return value
}
