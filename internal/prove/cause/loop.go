// Package cause traces a hang back to the few signals that keep its goal from holding.
//
// A gate that is 1 is so because of both operands, and one that is 0 because of one of them; a latch is
// what its next value was. Followed from the goal round the loop, that leads from register to register
// and at last to inputs, or in a circle. Where there is a choice, the reason that inputs can do least
// about is the one that counts, so that a dead design is not blamed on an input that happens to be idle.
//
// It works on up to 64 steps of the loop at once (loop.go). Read trace.go next, and then tell.go for what
// is shown. All of it is advice, and none is checked.
package cause

import (
	"context"
	"errors"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Of a longer loop, the first firstSteps are taken, and then those in which a latch or an input has a new value.
const lanes, firstSteps = 64, 32

// Loop is the loop of a hang, and what holds it. Its literals are those of the hang's goal.
type Loop struct {
	Hang *hang.Hang
	// Start has the values of the goal's latches as the loop begins.
	Start []bool
	// A fair run on which all of Waiting stay true refutes the claim. If Ends is set, the wait is over
	// where one is false.
	Waiting []netlist.Lit
	Ends    bool
	// Resets are the inputs that the claim leaves free although they reset the design, as they are when they do.
	Resets []netlist.Lit

	goal  *goal.Goal
	names *naming.Names
	parts map[string][]wave.Part // by the name of their word
	// sim has a step of the loop in each of the lanes of all.
	sim *netlist.Sim
	all uint64
	// taken has the values of each input and latch in the loop, and changed the last step in which
	// one differed from the step before.
	taken   []ternary.Value
	changed []int
	// began is the step in which the wait did, and lastReset the last with one of Resets, or -1.
	began, lastReset int
	// cleared has what follows from the resets in the first step.
	cleared sureness

	graph
}

// ErrNothing says that a hang has no signal that could be named, and no goal that could be asked for.
var ErrNothing = errors.New("there is nothing to tell of the hang")

// Find returns the loop of h. An error is ErrNothing, or that of ctx.
func Find(ctx context.Context, h *hang.Hang, names *naming.Names) (*Loop, error) {
	g := h.Goal
	l := &Loop{Hang: h, goal: g, names: names, parts: map[string][]wave.Part{}, lastReset: -1}
	_, watched := names.WaitOf(g)
	l.Waiting, l.Ends = slices.Concat(logic.Fair(&g.Goal)[:g.Justice], netlist.Vec{g.Good.Not()}), watched || g.Justice+len(g.Choices) == 0
	if !l.Ends && len(g.Design.Netlist.Words()) == 0 {
		return nil, ErrNothing
	}
	l.findResets()
	if err := l.sample(ctx); err != nil {
		return nil, err
	}
	l.trace(ctx)
	return l, ctx.Err()
}

func (l *Loop) sample(ctx context.Context) error {
	n, start := l.goal.Netlist, l.Hang.Trace.Loop
	leaves := slices.Concat(logic.Map(n.Latches, func(l netlist.Latch) netlist.Lit { return l.Lit }),
		logic.Map(n.Inputs, func(s netlist.Signal) netlist.Lit { return s.Lit }))
	l.sim, l.taken, l.changed = logic.NewSim(n), make([]ternary.Value, n.NumVars()), make([]int, n.NumVars())
	l.cleared = make(sureness, 2*n.NumVars())
	defer l.cleared.eval(n)
	last, lane := make([]bool, len(leaves)), 0
	err := l.Hang.ReplayCone(ctx, nil, func(step int, _, sim *netlist.Sim) error {
		isNew := step-start < firstSteps
		for i, leaf := range leaves {
			v, value := leaf.Var(), sim.Bit(leaf)
			if step == 0 && l.isReset(v) {
				l.cleared[leaf.NotIf(!value)] = 1
			}
			if value != last[i] {
				last[i], l.changed[v] = value, step
			}
			if step >= start && l.taken[v]&ternary.Of(value) == 0 {
				l.taken[v], isNew = l.taken[v]|ternary.Of(value), true
			}
		}
		if step == start {
			l.Start = slices.Clone(last[:len(n.Latches)])
		}
		if step < start && logic.All(sim, l.Waiting)&1 == 0 {
			l.began = step + 1
		}
		if slices.ContainsFunc(l.Resets, sim.Bit) {
			l.lastReset = step
		}
		if step >= start && lane < lanes && (isNew || len(l.Hang.Trace.Inputs)-step <= lanes-lane) {
			for _, leaf := range leaves {
				l.sim.Set(leaf, l.sim.Value(leaf)|sim.Value(leaf)&(1<<lane))
			}
			l.all, lane = l.all|1<<lane, lane+1
		}
		return nil
	})
	l.sim.Eval()
	return err
}

// holds returns the lanes in which x is true.
func (l *Loop) holds(x netlist.Lit) uint64 { return l.sim.Value(x) & l.all }

// IsOneWait reports whether all of Waiting hold in each step that was looked at.
func (l *Loop) IsOneWait() bool { return logic.All(l.sim, l.Waiting)&l.all == l.all }

// HasNames reports whether any reason of the hang has a name.
func (l *Loop) HasNames() bool { return len(l.nodes) > 0 }

// steady reports whether an input or a latch keeps its value all through the loop.
func (l *Loop) steady(v netlist.Var) bool { return l.taken[v] != ternary.Unknown }

// sureness has, for each literal, the lanes in which it must hold.
type sureness []uint64

// eval works out the gates of n from its inputs and latches.
func (s sureness) eval(n *netlist.Netlist) {
	s[netlist.True] = ^uint64(0)
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			s[v.Lit()], s[v.Lit().Not()] = s[a]&s[b], s[a.Not()]|s[b.Not()]
		}
	}
}

// know fills s with what follows from the values of some inputs and latches.
func (l *Loop) know(s sureness, known func(netlist.Var) bool) {
	n := l.goal.Netlist
	clear(s)
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) != netlist.KindAnd && known(v) {
			s[v.Lit()], s[v.Lit().Not()] = l.holds(v.Lit()), l.holds(v.Lit().Not())
		}
	}
	s.eval(n)
}
