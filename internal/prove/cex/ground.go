package cex

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/netlist"
)

// Ground returns the hang of the whole design that h, of its outline, comes to, or nil. It is nil too if
// only the words can show whether that depends on a value which the source leaves open.
func Ground(ctx context.Context, h *hang.Hang) *hang.Hang {
	d := h.Goal.Design
	if h = h.Grounded(ctx); h == nil || len(h.Goal.ArrayReads()) == 0 || h.Withstands(ctx, d.ArrayReads()) || portsAreKnown(ctx, d, h.Trace) {
		return h
	}
	return nil
}

// portsAreKnown reports whether t does the same to the memories of d, whatever the values that the source leaves open.
func portsAreKnown(ctx context.Context, d *design.Design, t *netlist.Trace) bool {
	n := d.Netlist
	open, state, step := make([]ternary.Value, len(n.Inputs)), make([]ternary.Value, len(n.Latches)), make(ternary.Step, n.NumVars())
	for _, f := range d.Source.Free {
		for _, i := range f.Inputs {
			open[i] = ternary.Unknown
		}
	}
	for i := range state {
		state[i] = ternary.Of(t.Init[i])
	}
	advance := func(row []bool) (fails bool) {
		step.Eval(n, func(v netlist.Var) ternary.Value {
			if n.Kind(v) == netlist.KindAnd {
				return 0
			} else if n.Kind(v) == netlist.KindLatch {
				return state[n.Position(v)]
			}
			return open[n.Position(v)] | ternary.Of(row[n.Position(v)])
		})
		for i, l := range n.Latches {
			state[i] = step.At(l.Next)
		}
		return ctx.Err() != nil || slices.ContainsFunc(d.Source.Memories, func(m design.Memory) bool { return hasUnknownPort(m, step) })
	}
	if t.Loop == netlist.NoLoop {
		return !slices.ContainsFunc(t.Inputs, advance)
	}
	if slices.ContainsFunc(t.Inputs[:t.Loop], advance) {
		return false
	}
	// Each round begins in a state that covers those of all before.
	for home := slices.Clone(state); !slices.ContainsFunc(t.Inputs[t.Loop:], advance); copy(home, state) {
		for i := range state {
			state[i] |= home[i]
		}
		if slices.Equal(state, home) {
			return true
		}
	}
	return false
}

func hasUnknownPort(m design.Memory, step ternary.Step) bool {
	unknown := func(lits ...netlist.Lit) bool {
		return slices.ContainsFunc(lits, func(l netlist.Lit) bool { return step.At(l) == ternary.Unknown })
	}
	for _, w := range slices.Concat(m.Rounds...) {
		for i, enable := range w.Enable {
			if step.At(w.When) != ternary.Zero && step.At(enable) != ternary.Zero && (unknown(w.When, enable, w.Data[i]) || unknown(w.Position...)) {
				return true
			}
		}
	}
	return slices.ContainsFunc(m.Reads, func(r design.Read) bool { return unknown(r.Position...) })
}
