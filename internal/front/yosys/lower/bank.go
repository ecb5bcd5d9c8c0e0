package lower

// A bank is a memory that stays one until the model is written: it has ports, and no leaves or gates
// in the circuit. Most memories are banks. Those that an asynchronous reset writes have a net and a
// flip-flop for each bit instead, and so do those through which an x must be followed.
// A large bank keeps its ports in the model too: see outline.go.

import (
	"errors"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/internal/kernel/design"
)

// errBanks ends a lowering that must be done again, since it has found more memories that need a dearer form.
var errBanks = errors.New("a memory needs another form")

// form is what a memory is made of. Each costs more than the one before.
type form uint8

const (
	outlined form = iota
	banked
	netted
)

// bank has its bits at positions, word after word.
type bank struct {
	// Memory has its ports only if it is outlined, and its Init once the circuit is complete.
	design.Memory
	declared *rtlil.Memory
	at       verilog.Place
	form     form
	// whole stands for all its bits where only what depends on what matters. It has a write for
	// each signal of the ports, and never gets into the model.
	whole *register
	// init has the digits of Init so far.
	init []byte
	// ports has those of each block together. Within a block the last wins.
	ports []writePort
	// latched is what it stores in the model, once that needs it.
	latched *content
	// reads has the inputs for each read of an outlined bank, by what it depends on.
	reads map[string]vec
}

// content is what a bank stores: its bits, or if they are left out the number of rounds that have written to it.
type content struct {
	bits   vec
	rounds int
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

// needs notes that a memory cannot have a cheaper form than f.
func (c *circuit) needs(m *rtlil.Memory, f form) { c.forms[m] = max(c.forms[m], f) }

// checkBanks ends the lowering if a bank has turned out to need another form.
func (c *circuit) checkBanks() {
	if slices.ContainsFunc(c.bankList, func(b *bank) bool { return c.forms[b.declared] > b.form }) {
		panic(fault{errBanks})
	}
}

// newBank makes m a bank, whose words have positions in place of nets unless it is outlined.
func (in *instance) newBank(m *memory, f form) {
	b := &bank{declared: m.Memory, at: in.source.Place(m.Attributes.Line()), form: f, whole: in.newRegister(), reads: map[string]vec{}}
	b.Memory = design.Memory{Name: in.path + m.Name[1:], Place: placeText(b.at), Size: m.Size, Width: m.Width}
	b.whole.net = b.whole.stored
	positions := make(vec, len(m.words)*m.Width)
	for i := range positions {
		positions[i] = lit(i)
	}
	for i := range m.words {
		m.words[i] = positions[i*m.Width : (i+1)*m.Width : (i+1)*m.Width]
	}
	m.bank, in.bankList = b, append(in.bankList, b)
}

// start gives a bit its first value: zero, one or none.
func (b *bank) start(bit int, value lit) {
	for len(b.init) <= bit {
		b.init = append(b.init, 'x')
	}
	b.init[bit] = "01x"[min(value, 2)]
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
		if x.form == banked {
			gates += perMux * reach(x.bank, x.position)
		}
	}
	for _, b := range c.bankList {
		if b.form == outlined {
			continue
		}
		latches += b.Size * b.Width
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

// checkSize refuses a design whose memories make its model, of so many nodes, too large to be read.
func (c *circuit) checkSize(nodes int) {
	latches, largest := 0, &bank{}
	for _, b := range c.bankList {
		if b.form == banked && len(b.ports) > 0 {
			latches += b.Size * b.Width
		}
		if b.form == banked && b.Size*b.Width > largest.Size*largest.Width {
			largest = b
		}
	}
	if latches > design.MaxLatches || nodes > design.MaxNodes && largest.Size > 0 {
		fail(largest.at, "%s", largest.TooLarge())
	}
}

// bits returns what a bank stores in f, or nil if nothing is known of that.
func (f *frame) bits(b *bank) *content {
	if f.banked == nil {
		f.banked = map[*bank]*content{}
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
	switch f.poll(f.graph.NumVars()); {
	case stored == nil:
		return f.graph.AddInput(""), true
	case stored.bits == nil:
		return x.read(f.graph, position, stored.rounds)[x.bit], true
	}
	return x.Pick(f.graph, stored.bits, position, x.bit), true
}

// latchBank returns the latches of b. What never changes from a known value needs none.
func (s *step) latchBank(b *bank) *content {
	if b.latched != nil {
		return b.latched
	}
	b.latched, s.latchedBanks = &content{}, append(s.latchedBanks, b)
	if b.form == banked {
		b.latched.bits = make(vec, b.Size*b.Width)
	}
	for i := range b.latched.bits {
		if b.latched.bits[i] = b.First(i); len(b.ports) > 0 || b.First(i) == none {
			b.latched.bits[i] = s.newLatch(b.First(i))
		}
	}
	return b.latched
}

// overwritten returns what b stores once the ports whose edges happen have written over before.
func (s *step) overwritten(b *bank, before *content, at func(edge lit) (fires lit, data *frame)) *content {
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
	var writes []design.Write
	after, own := &content{slices.Clone(before.bits), before.rounds + 1}, 0
	for i, p := range active {
		if p.block != active[own].block {
			own = i
		}
		w := design.Write{When: p.found, Position: p.position, Enable: p.enable, Data: s.raced(b, p, active[:own])}
		if s.poll(s.model.NumVars()); b.form == banked {
			b.Store(s.model, after.bits, w)
		} else {
			writes = append(writes, w)
		}
	}
	if b.form == outlined {
		b.Rounds = append(b.Rounds, writes)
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
			data[i] = n.Mux(race, s.winner(b.Name, b.at), data[i])
		}
	}
	return data
}
