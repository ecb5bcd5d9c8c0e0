package lower

// A bank is a memory that stays one until the model is written: it has ports, and no leaves or gates
// in the circuit. Most memories are banks. Those that an asynchronous reset writes have a net and a
// flip-flop for each bit instead, and so do those through which an x must be followed.

import (
	"errors"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
)

// errBanks ends a lowering that must be done again, since it has found more memories that cannot be banks.
var errBanks = errors.New("a memory cannot be a bank")

// bank has its bits at positions, word after word.
type bank struct {
	*rtlil.Memory
	name string
	verilog.Place
	// whole stands for all its bits where only what depends on what matters. It has a write for
	// each signal of the ports, and never gets into the model.
	whole *register
	// init has zero, one or none for each bit.
	init vec
	// ports has those of each block together. Within a block the last wins.
	ports []writePort
	// latched has its bits in the model, once that needs any.
	latched vec
}

type writePort struct {
	block        *body
	edge         lit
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

// writesInReset reports whether a write with this enable may happen while one of the resets is active.
func writesInReset(enable vec, resets []reset) bool {
	return slices.ContainsFunc(resets, func(r reset) bool {
		e := evaluator{r.circuit, maps.Clone(r.known)}
		return slices.ContainsFunc(enable, func(l lit) bool { return e.value(r.apply(l), conditionDepth) != zero })
	})
}

// checkBanks ends the lowering if a bank has turned out not to be one.
func (c *circuit) checkBanks() {
	if slices.ContainsFunc(c.bankList, func(b *bank) bool { return c.expanded[b.Memory] }) {
		panic(fault{errBanks})
	}
}

// newBank makes m a bank, whose words have positions in place of nets.
func (in *instance) newBank(m *memory) {
	b := &bank{Memory: m.Memory, name: in.path + m.Name[1:], Place: in.source.Place(m.Attributes.Line()), whole: in.newRegister()}
	b.whole.net, b.init = b.whole.stored, make(vec, m.Size*m.Width)
	positions := make(vec, len(b.init))
	for i := range positions {
		positions[i], b.init[i] = lit(i), none
	}
	for i := range m.words {
		m.words[i] = positions[i*m.Width : (i+1)*m.Width : (i+1)*m.Width]
	}
	m.bank, in.bankList = b, append(in.bankList, b)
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

func (b *bank) addPort(p writePort) {
	b.ports = append(b.ports, p)
	for _, signals := range []vec{p.position, {p.found}, p.data, p.enable} {
		for _, l := range signals {
			b.whole.writes = append(b.whole.writes, write{edge: p.edge, data: l, holds: one, block: p.block})
		}
	}
}

// bankRoom returns about how many latches the banks add to the model, and how many gates.
func (c *circuit) bankRoom() (latches, gates int) {
	const perMux = 3
	e := c.constants()
	reach := func(b *bank, position vec) int {
		words := 1
		for _, l := range position {
			if e.value(l, anyDepth) > one {
				words *= 2
			}
		}
		return min(words, b.Size)
	}
	for _, x := range c.fetches {
		gates += perMux * reach(x.bank, x.position)
	}
	for _, b := range c.bankList {
		latches += len(b.init)
		for _, p := range b.ports {
			muxes := 1 // as much as the decoder has
			for _, l := range p.enable {
				if e.value(l, anyDepth) != zero {
					muxes++
				}
			}
			gates += perMux * muxes * reach(b, p.position)
		}
	}
	return latches, gates
}

// Package aiger reads no more than these.
const maxLatches, maxNodes = 4_000_000, 30_000_000

// checkSize refuses a design whose memories make its model, of so many nodes, too large to be read.
func (c *circuit) checkSize(nodes int) {
	latches := 0
	for _, b := range c.bankList {
		if len(b.ports) > 0 {
			latches += len(b.init)
		}
	}
	if latches > maxLatches || nodes > maxNodes && len(c.bankList) > 0 {
		b := slices.MaxFunc(c.bankList, func(x, y *bank) int { return len(x.init) - len(y.init) })
		fail(b.Place, "with the %d bits of the memory %s, the model would have more than %d latches or %d gates; make it smaller with --param, or its module a --blackbox",
			len(b.init), b.name, maxLatches, maxNodes)
	}
}

// bits returns what a bank stores in f.
func (f *frame) bits(b *bank) vec {
	if f.banked == nil {
		f.banked = map[*bank]vec{}
	}
	if f.banked[b] == nil {
		f.banked[b] = f.contents(b)
	}
	return f.banked[b]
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
	stored := f.bits(x.bank)
	var pick func(first, level int) lit
	pick = func(first, level int) lit {
		if level == 0 {
			return stored[first*x.Width+x.bit]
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

// latchBank returns the latches of b. What never changes from a known value needs none.
func (s *step) latchBank(b *bank) vec {
	if b.latched == nil {
		b.latched, s.latchedBanks = slices.Clone(b.init), append(s.latchedBanks, b)
		for i, init := range b.init {
			if len(b.ports) > 0 || init == none {
				b.latched[i] = s.newLatch(init)
			}
		}
	}
	return b.latched
}

// overwritten returns what b stores once the ports whose edges happen have written over before.
func (s *step) overwritten(b *bank, before vec, at func(edge lit) (fires lit, data *frame)) vec {
	var active []writePort
	for _, p := range b.ports {
		if fires, f := at(p.edge); fires != zero {
			p.position, p.found = f.vector(p.position), s.model.And(fires, f.value(p.found))
			p.data, p.enable = f.vector(p.data), f.vector(p.enable)
			active = append(active, p)
		}
	}
	if len(active) == 0 {
		return before
	}
	after, own := slices.Clone(before), 0
	for i, p := range active {
		if p.block != active[own].block {
			own = i
		}
		p.data = s.raced(b, p, active[:own])
		s.store(b, after, p)
	}
	return after
}

// raced returns the data of p, with a free value for each bit that another block leaves otherwise at once.
func (s *step) raced(b *bank, p writePort, others []writePort) vec {
	if len(others) == 0 {
		return p.data
	}
	n := s.model
	races, differs := make(vec, b.Width), make(vec, b.Width)
	for k, other := range others {
		s.poll(n.NumVars())
		meets := n.All(p.found, other.found, n.Equal(p.position, other.position))
		ends := k+1 == len(others) || others[k+1].block != other.block
		for i := range races {
			if both := n.All(meets, p.enable[i], other.enable[i]); both != zero {
				differs[i] = n.Mux(both, n.Xor(p.data[i], other.data[i]), differs[i])
			}
			if ends {
				races[i], differs[i] = n.Or(races[i], differs[i]), zero
			}
		}
	}
	data := slices.Clone(p.data)
	for i, race := range races {
		if race != zero {
			data[i] = n.Mux(race, s.winner(b.name, b.Place), data[i])
		}
	}
	return data
}

// store lets p, whose signals are the model's, write to the bits of b.
func (s *step) store(b *bank, bits vec, p writePort) {
	n := s.model
	var visit func(first, level int, selected lit)
	visit = func(first, level int, selected lit) {
		if selected == zero || first >= b.Size {
			return
		}
		if s.poll(n.NumVars()); level > 0 {
			visit(first, level-1, n.And(selected, p.position[level-1].Not()))
			visit(first+1<<(level-1), level-1, n.And(selected, p.position[level-1]))
			return
		}
		word, when := bits[first*b.Width:], zero
		for i, enable := range p.enable {
			if i == 0 || enable != p.enable[i-1] {
				when = n.And(selected, enable)
			}
			word[i] = n.Mux(when, p.data[i], word[i])
		}
	}
	visit(0, len(p.position), p.found)
}
