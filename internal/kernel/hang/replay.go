package hang

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// pollWork is about the number of gate evaluations between two looks at the context.
// A run that is shorter is finished even after the context has ended.
const pollWork = 1 << 24

// meter ends a long simulation soon after its context.
type meter struct{ work int }

func (m *meter) spend(ctx context.Context, work int) error {
	if m.work += work; m.work < pollWork {
		return nil
	}
	m.work = 0
	return ctx.Err()
}

// Visitor sees one step of a hang, on the design and on the goal's netlist.
type Visitor = func(step int, design, goal *netlist.Sim) error

// Replay runs the design and the goal's netlist in step. The goal reads its inputs
// and latches from the design, and keeps only its monitors by itself.
func (h *Hang) Replay(visit Visitor) error {
	follow, err := h.follower(visit)
	if err != nil {
		return err
	}
	return h.Goal.Design.Netlist.Replay(h.Trace, follow)
}

// ReplayCone is like [Hang.Replay], but of the design only the goal's cone and the
// literals in also have values. It fails with the error of ctx soon after that ends.
func (h *Hang) ReplayCone(ctx context.Context, also []netlist.Lit, visit Visitor) error {
	n, roots := h.Goal.Netlist, slices.Clone(also)
	for v := range netlist.Var(n.NumVars()) {
		if origin, ok := h.Goal.Cone.Origin(v.Lit()); ok {
			roots = append(roots, origin)
		}
	}
	work := n.NumVars()
	if len(also) > 0 {
		work = max(work, h.Goal.Design.Netlist.NumVars())
	}
	var m meter
	follow, err := h.follower(func(step int, design, goal *netlist.Sim) error {
		if err := m.spend(ctx, work); err != nil {
			return err
		}
		return visit(step, design, goal)
	})
	if err != nil {
		return err
	}
	return h.Goal.Design.Netlist.ReplayPart(roots, h.Trace, follow)
}

// follower returns a visitor of the design's steps that keeps the goal's netlist in step.
func (h *Hang) follower(visit Visitor) (func(step int, design *netlist.Sim) error, error) {
	n := h.Goal.Netlist
	sim, err := netlist.NewSim(n)
	if err != nil {
		return nil, err
	}
	var shared [][2]netlist.Lit
	for v := range netlist.Var(n.NumVars()) {
		if origin, ok := h.Goal.Cone.Origin(v.Lit()); ok && (n.Kind(v) == netlist.KindInput || n.Kind(v) == netlist.KindLatch) {
			shared = append(shared, [2]netlist.Lit{v.Lit(), origin})
		}
	}
	return func(step int, design *netlist.Sim) error {
		if step == 0 {
			sim.Reset()
			for i, l := range h.Goal.State {
				sim.Set(l, netlist.Spread(h.State[i]))
			}
		} else {
			sim.Advance()
		}
		for _, pair := range shared {
			sim.Set(pair[0], design.Value(pair[1]))
		}
		for i, l := range h.Goal.Choices {
			sim.Set(l, netlist.Spread(h.choices(step)[i]))
		}
		sim.Eval()
		return visit(step, design, sim)
	}, nil
}
