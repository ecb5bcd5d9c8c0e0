package lower

// A large bank is outlined: the model lists its ports, and has inputs for what is read from it. Package
// design gives it its latches when a property needs them. A bank gets them here if its words may decide
// what the rest of the model is like.

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// formOf returns the cheapest form that a memory of so many bits may have.
func (o Options) formOf(bits int) form {
	if bits < o.LargeMemory || o.LargeMemory == 0 && bits <= design.MostArrayBits || bits > design.MaxBits {
		return banked
	}
	return outlined
}

// nameOutlined reports whether m is outlined, and then notes its names. Its words, by rising address,
// must be the elements of the first outer dimensions of shape.
func (c *circuit) nameOutlined(m *memory, shape design.Shape, outer int) bool {
	if m == nil || m.bank == nil || m.bank.form != outlined {
		return false
	}
	b := m.bank
	if len(shape.Packed) == 0 && outer == len(shape.Unpacked) && m.Width > 1 {
		shape.Packed = []design.Range{{Left: m.Width - 1}}
	}
	if shape.Bits() != m.Size*m.Width || (design.Shape{Unpacked: shape.Unpacked[:outer]}).Bits() != m.Size {
		c.needs(b.declared, banked)
	}
	b.Elements = slices.Clone(shape.Unpacked)
	for i, r := range b.Elements[:outer] {
		b.Elements[i] = design.Range{Left: r.High(), Right: r.Low()}
	}
	c.shapes[b.Name], c.words = shape, append(c.words, word{name: b.Name, Place: b.at, bank: b})
	return true
}

// completeBanks ends their initialising. The words of one that nothing writes are constants, which the model folds.
func (c *circuit) completeBanks() {
	for _, b := range c.bankList {
		if b.Init, b.init = string(b.init), nil; len(b.ports) == 0 {
			c.needs(b.declared, banked)
		}
	}
}

// read returns the inputs of the model for the word at a position, after some rounds of writes.
func (b *bank) read(model *netlist.Netlist, position vec, after int) vec {
	key := fmt.Sprint(position, after)
	if b.reads[key] == nil {
		b.Reads = append(b.Reads, design.Read{Position: position, After: after, Input: len(model.Inputs)})
		for range b.Width {
			b.reads[key] = append(b.reads[key], model.AddInput(""))
		}
	}
	return b.reads[key]
}

// spellOut ends the lowering if a read of an outlined bank matters, so that the next gives that bank its bits.
func (s *step) spellOut(matters func(b *bank, r design.Read) bool) {
	for _, b := range s.latchedBanks {
		if slices.ContainsFunc(b.Reads, func(r design.Read) bool { return matters(b, r) }) {
			s.needs(b.declared, banked)
		}
	}
	s.checkBanks()
}

// newOracle answers for the model. It finds nothing possible for the reason that a read is free.
func (s *step) newOracle() oracle {
	possible := newOracle(s.ctx, s.model)
	return func(l lit) bool {
		if !possible(l) {
			return false
		}
		var leaves []netlist.Var
		s.spellOut(func(b *bank, r design.Read) bool {
			if leaves == nil {
				leaves = leavesOf(s.model, l)
			}
			return slices.ContainsFunc(s.model.Inputs[r.Input:][:b.Width], func(input netlist.Signal) bool { return slices.Contains(leaves, input.Lit.Var()) })
		})
		return true
	}
}

// listMemories gives the model its outlined banks. None may be read at an address that depends on a local variable
// of an assertion: that has a value for each thread, and the read would have one for all.
func (s *step) listMemories() {
	var locals vec
	for _, statement := range slices.Concat(s.about.Bad, s.about.Justice, s.about.Constraints, s.about.Fairness) {
		if statement.SVA != nil {
			locals = append(locals, slices.Concat(statement.SVA.Locals...)...)
		}
	}
	s.spellOut(func(_ *bank, r design.Read) bool {
		return len(locals) > 0 && slices.ContainsFunc(leavesOf(s.model, r.Position...), func(v netlist.Var) bool { return slices.Contains(locals, v.Lit()) })
	})
	for _, b := range s.latchedBanks {
		if b.form == outlined {
			s.about.Memories = append(s.about.Memories, b.Memory)
		}
	}
}
