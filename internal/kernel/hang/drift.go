package hang

import (
	"context"
	"errors"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/netlist"
)

// ErrOpenLoop says that a loop neither closes, nor could be shown not to need to.
var ErrOpenLoop = errors.New("the loop does not close")

// maxDriftWork bounds the gate evaluations of the attempt to show that.
const maxDriftWork = 1 << 29

// checkDrift returns nil if the loop, from start, refutes the goal for ever although some
// latches of the cone do not repeat.
func (h *Hang) checkDrift(ctx context.Context, start []bool) error {
	b := h.blur(nil)
	for i, value := range start {
		b.state[i] = ternary.Of(value)
	}
	if b.loops(ctx) {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return ErrOpenLoop
}

// Withstands reports whether simulation shows, before ctx ends, that the trace refutes the
// goal whatever some inputs do. They are positions in the design's Inputs.
func (h *Hang) Withstands(ctx context.Context, inputs []int) bool {
	g, t, b := h.Goal, h.Trace, h.blur(inputs)
	for i, l := range g.Netlist.Latches {
		b.state[i] = ternary.Of(l.Init == netlist.True)
		if origin, ok := g.Cone.Origin(l.Lit); ok {
			b.state[i] = ternary.Of(t.Init[g.Design.Netlist.Position(origin.Var())])
		}
	}
	for i, l := range g.State {
		b.state[g.Netlist.Position(l.Var())] = ternary.Of(h.State[i])
	}
	for changed := true; changed; { // A reset value may read such an input.
		b.eval(0)
		changed = false
		for i, l := range g.Netlist.Latches {
			if b.step.At(l.Init) == ternary.Unknown && b.state[i] != ternary.Unknown {
				b.state[i], changed = ternary.Unknown, true
			}
		}
	}
	steps, loop := len(t.Inputs), len(t.Inputs)-t.Loop
	if t.Loop != netlist.NoLoop {
		// Some rounds of the loop let go of what the stem has left unknown.
		const settleSteps = 64
		steps += settleSteps / loop * loop
	}
	for step := range steps {
		if step >= len(t.Inputs) {
			step = t.Loop + (step-t.Loop)%loop
		}
		if !b.advance(ctx, step, g.Once) {
			return false
		}
	}
	if t.Loop == netlist.NoLoop {
		return b.step.At(g.Bad) == ternary.One
	}
	return b.loops(ctx)
}

// blurred is a run of the goal's netlist in which some values are unknown.
type blurred struct {
	*Hang
	meter
	unknown []bool          // by input of the design
	state   []ternary.Value // by latch of the goal
	step    ternary.Step
}

func (h *Hang) blur(inputs []int) *blurred {
	n := h.Goal.Netlist
	b := &blurred{
		Hang: h, unknown: make([]bool, len(h.Goal.Design.Netlist.Inputs)),
		state: make([]ternary.Value, len(n.Latches)), step: make(ternary.Step, n.NumVars()),
	}
	for _, i := range inputs {
		b.unknown[i] = true
	}
	return b
}

func (b *blurred) eval(step int) {
	g, n, row := b.Goal, b.Goal.Netlist, b.Trace.Inputs[step]
	b.step.Eval(n, func(v netlist.Var) ternary.Value {
		switch n.Kind(v) {
		case netlist.KindLatch:
			return b.state[n.Position(v)]
		case netlist.KindInput:
			origin, ok := g.Cone.Origin(v.Lit())
			if !ok {
				return ternary.Of(b.choices(step)[slices.Index(g.Choices, v.Lit())])
			}
			if i := g.Design.Netlist.Position(origin.Var()); !b.unknown[i] {
				return ternary.Of(row[i])
			}
			return ternary.Unknown
		}
		return 0
	})
}

// advance makes a step, and reports whether it is sure to keep the constraints and, if
// it has to, to avoid the goal.
func (b *blurred) advance(ctx context.Context, step int, avoid bool) bool {
	g := b.Goal
	b.eval(step)
	for i, l := range g.Netlist.Latches {
		b.state[i] = b.step.At(l.Next)
	}
	return b.spend(ctx, len(b.step)) == nil && (!avoid || b.step.At(g.Good) == ternary.Zero) &&
		!slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return b.step.At(l) != ternary.One })
}

// loops reports whether the loop refutes the goal for ever. It runs the loop, and makes each
// latch unknown that then fails to repeat, until no more do. Every round of a real run
// begins in a state that this last one covers.
func (b *blurred) loops(ctx context.Context) bool {
	home, loop := slices.Clone(b.state), b.Trace.Inputs[b.Trace.Loop:]
	for work := 0; work < maxDriftWork; work += len(loop) * len(b.step) {
		starving := slices.Clone(b.Goal.Fair)
		copy(b.state, home)
		for step := range loop {
			if !b.advance(ctx, b.Trace.Loop+step, true) {
				return false
			}
			starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return b.step.At(f.Lit) == ternary.One })
		}
		closed := true
		for i, value := range b.state {
			closed = closed && home[i]|value == home[i]
			home[i] |= value
		}
		if closed {
			return len(starving) == 0
		}
	}
	return false
}
