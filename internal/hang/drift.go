package hang

import (
	"context"
	"errors"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// ErrOpenLoop says that a loop neither closes, nor could be shown not to need to.
var ErrOpenLoop = errors.New("the loop does not close")

// ternary is a value that may be unknown: one bit says that it can be 0, one that it can be 1.
type ternary uint8

const zero, one ternary = 1, 2

func known(value bool) ternary {
	if value {
		return one
	}
	return zero
}

// checkDrift returns nil if the loop refutes the goal for ever although some latches
// of the cone do not repeat. It runs the loop from start with those unknown, and makes each
// latch unknown that then fails to repeat, until no more do. Every round of the real run
// begins in a state that this last one covers.
func (h *Hang) checkDrift(ctx context.Context, start []bool) error {
	g, n := h.Goal, h.Goal.Netlist
	values := make([]ternary, n.NumVars())
	at := func(l netlist.Lit) ternary {
		if v := values[l.Var()]; l.Negated() {
			return v>>1 | v&1<<1
		}
		return values[l.Var()]
	}
	home, state := make([]ternary, len(start)), make([]ternary, len(start))
	for i, value := range start {
		home[i] = known(value)
	}
	var m meter
	loop := h.Trace.Inputs[h.Trace.Loop:]
	for work := 0; work < maxCloseWork; work += len(loop) * len(values) {
		starving := slices.Clone(g.Fair)
		copy(state, home)
		for _, row := range loop {
			if err := m.spend(ctx, len(values)); err != nil {
				return err
			}
			for v := range netlist.Var(len(values)) {
				switch values[v] = zero; n.Kind(v) {
				case netlist.KindLatch:
					values[v] = state[n.Position(v)]
				case netlist.KindInput:
					origin, _ := g.Cone.Origin(v.Lit())
					values[v] = known(row[g.Design.Netlist.Position(origin.Var())])
				case netlist.KindAnd:
					a, b := n.Operands(v)
					values[v] = (at(a)|at(b))&zero | at(a)&at(b)&one
				}
			}
			if at(g.Good) != zero || slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return at(l) != one }) {
				return ErrOpenLoop
			}
			starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return at(f.Lit) == one })
			for i, l := range n.Latches {
				state[i] = at(l.Next)
			}
		}
		closed := true
		for i := range home {
			closed = closed && home[i]|state[i] == home[i]
			home[i] |= state[i]
		}
		if closed && len(starving) > 0 {
			return ErrOpenLoop
		} else if closed {
			return nil
		}
	}
	return ErrOpenLoop
}
