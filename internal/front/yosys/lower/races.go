package lower

import (
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
)

// races returns a caveat if a block reads what another assigns with = at the same edge. The
// model has the old value, as the hardware does, but a simulator may run either block first.
func (k *clocking) races() []caveat.Caveat {
	if !slices.ContainsFunc(k.registers, func(r *register) bool { return r.blocking }) {
		return nil
	}
	var order []*body
	reads := map[*body]vec{}
	note := func(block *body, values ...lit) {
		if block == nil || block.clock == everyStep {
			return
		}
		if reads[block] == nil {
			order = append(order, block)
		}
		reads[block] = append(reads[block], k.plain.vector(values)...)
	}
	for _, r := range k.registers {
		for _, w := range r.writes {
			note(w.block, w.data)
		}
	}
	for _, c := range k.checks {
		note(c.block, c.enable, c.condition)
	}
	for _, r := range order {
		// A clock that is assigned with = has its edge before the other registers have their new values.
		early := map[*edge]bool{}
		for _, maker := range k.registersOf(k.plain.value(r.clock)) {
			for _, w := range maker.writes {
				early[k.edgeOf[w.edge]] = early[k.edgeOf[w.edge]] || maker.blocking
			}
		}
		names := map[string]bool{}
		for _, read := range k.registersOf(reads[r]...) {
			own := slices.ContainsFunc(read.writes, func(w write) bool { return w.block == r })
			if !own && slices.ContainsFunc(read.writes, func(w write) bool {
				return early[k.edgeOf[w.edge]] || read.blocking && k.edgeOf[w.edge] == k.edgeOf[r.clock]
			}) {
				names[k.nameOf(read.net)] = true
			}
		}
		if k.poll(0); len(names) > 0 {
			return []caveat.Caveat{{
				Kind: caveat.Race, Source: placeText(r.place),
				Message: "a simulator may give this block another value of " + Some(slices.SortedFunc(maps.Keys(names), compareNames)) +
					" than the model does, as a clocked block assigns it or the clock with =",
			}}
		}
	}
	return nil
}

// registersOf returns the registers that some literals of the views depend on.
func (k *clocking) registersOf(values ...lit) (registers []*register) {
	for _, l := range k.support(values...) {
		if x := k.leaf(l); x.kind == stored {
			registers = append(registers, k.registers[x.index])
		}
	}
	return registers
}
