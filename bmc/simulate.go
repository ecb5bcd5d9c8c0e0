package bmc

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// simulate runs 64 copies of the goal's circuit from reset for up to so many steps, and
// returns a trace that refutes the goal, or nil. It also returns the number of times
// that it evaluated the circuit, and how many steps some copies lasted: those that enter
// a trap are dropped. The result depends on the arguments alone. A wait that exceeds
// longest by a quarter, and so is worth a second walk, replaces it.
//
// Most copies hold their inputs for long stretches. That lets a counter run until it
// wraps, and makes a state recur, which is noticed by comparing it with the state of
// the last step whose number was a power of two.
func simulate(ctx context.Context, g *netlist.Goal, traps traps, seed uint64, steps int, longest *Wait) (t *netlist.Trace, work, lasted int) {
	w := newWalk(g, traps, seed)
	if w == nil {
		return nil, 0, 0
	}
	found, length, loop := w.run(ctx, steps, nil)
	if found != 0 {
		if t = newWalk(g, traps, seed).trace(ctx, bits.TrailingZeros64(found), length); t != nil {
			t.Loop = loop
		}
		return t, 2 * w.work, length
	}
	if wait := w.watch.longest; wait.Exceeds(Wait{Steps: longest.Steps * 5 / 4, Rounds: longest.Rounds * 5 / 4}) {
		if wait.Trace = newWalk(g, traps, seed).trace(ctx, w.watch.lane, w.watch.end); wait.Trace != nil {
			*longest = wait
		}
	}
	return nil, w.work, length
}

// trace makes the walk again and returns the first steps of one copy, or nil if ctx ends.
// Recording all copies the first time would take 64 times the memory.
func (w *walk) trace(ctx context.Context, lane, length int) *netlist.Trace {
	n, t := w.goal.Netlist, &netlist.Trace{Loop: netlist.NoLoop}
	row := make([]bool, len(n.Inputs))
	w.run(ctx, length, func(step int) {
		for i := 0; step == 0 && i < len(n.Latches); i++ {
			t.Init = append(t.Init, w.sim.Value(n.Latches[i].Lit)>>lane&1 == 1)
		}
		for i := range row {
			row[i] = w.inputs[i].value>>lane&1 == 1
		}
		if step > 0 && slices.Equal(row, t.Inputs[step-1]) {
			t.Inputs = append(t.Inputs, t.Inputs[step-1])
		} else {
			t.Inputs = append(t.Inputs, slices.Clone(row))
		}
	})
	if len(t.Inputs) < length {
		return nil
	}
	return t
}

// walk is one call of simulate. Each uint64 has a bit for each copy.
type walk struct {
	goal   *netlist.Goal
	traps  traps
	sim    *netlist.Sim
	rng    *rand.Rand
	inputs []stimulus
	// guarded lists the inputs that can break a constraint or make a step good.
	guarded []int
	watch   stopwatch
	work    int
}

// stimulus drives one input.
type stimulus struct {
	value uint64
	logic.Bias
	// After the first steps the value is held, except in these copies.
	random, toggling uint64
}

// The copies that hold all inputs, and those that draw new values to hold now and then.
const (
	holdingLanes  = 1<<32 - 1
	changingLanes = 0x5555555555555555
)

// retries is how often the inputs are drawn again to keep a copy within the constraints.
const retries = 6

func newWalk(g *netlist.Goal, t traps, seed uint64) *walk {
	n := g.Netlist
	sim, err := netlist.NewSim(n)
	if err != nil {
		return nil
	}
	w := &walk{goal: g, traps: t, sim: sim, rng: rand.New(rand.NewPCG(seed, 0)), inputs: make([]stimulus, len(n.Inputs))}
	random := w.rng.Uint64
	quarter := func() uint64 { half := random(); return half & random() }
	// Leaning all bits one way makes wide values small or large, which chance never does.
	lowLanes, highLanes := quarter(), quarter()&random()
	for i := range w.inputs {
		w.inputs[i] = stimulus{
			Bias:   logic.Bias{Low: quarter() | lowLanes, High: quarter()&^lowLanes | highLanes},
			random: random() &^ holdingLanes, toggling: quarter() &^ holdingLanes,
		}
	}
	for _, l := range n.Latches {
		sim.Set(l.Lit, logic.Bias{Low: lowLanes, High: highLanes}.Draw(w.rng))
	}
	read, _ := logic.Support(n, append(slices.Clone(g.Constraints), g.Good))
	for v := netlist.Var(n.NumVars() - 1); v > 0; v-- {
		if read[v] && n.Kind(v) == netlist.KindInput {
			w.guarded = append(w.guarded, n.Position(v))
		}
	}
	return w
}

// run returns the copies that refute the goal first, the steps made, and the loop.
// It calls record, unless that is nil, in each step.
func (w *walk) run(ctx context.Context, steps int, record func(step int)) (found uint64, length, loop int) {
	g, latches := w.goal, w.goal.Netlist.Latches
	stem := 1 << w.rng.IntN(8)
	home, seen := make([]uint64, len(latches)), make([]uint64, len(g.Fair))
	alive := ^uint64(0)
	var clean uint64 // no good step since home
	timed := min(timedWork/g.Netlist.NumVars()+1, timedSteps)
	w.watch.seen = make([]uint64, len(g.Fair))
	for step := 0; ; step++ {
		over := step == steps || alive == 0 || step%4 == 0 && ctx.Err() != nil
		if over || step == timed {
			w.watch.tick(step, 0, g.Fair, w.sim)
		}
		if over {
			return 0, step, 0
		}
		milestone := step&(step-1) == 0
		w.drive(step < stem, milestone)
		alive &= w.settle(step == 0, alive)
		if step >= w.traps.from {
			alive &= logic.All(w.sim, w.traps.avoid)
		}
		if record != nil {
			record(step)
		}
		if found = alive & w.sim.Value(g.Bad); found != 0 {
			return found, step + 1, netlist.NoLoop
		}
		if milestone {
			for i, l := range latches {
				home[i] = w.sim.Value(l.Lit)
			}
			clear(seen)
			clean, loop = ^uint64(0), step
		}
		if clean &^= w.sim.Value(g.Good); g.Once {
			alive &= clean
		}
		if step < timed {
			w.watch.tick(step, alive&^w.sim.Value(g.Good), g.Fair, w.sim)
		}
		found = alive & clean
		for i, f := range g.Fair {
			seen[i] |= w.sim.Value(f.Lit)
			found &= seen[i]
		}
		w.sim.Advance()
		for i := 0; found != 0 && i < len(latches); i++ {
			found &^= home[i] ^ w.sim.Value(latches[i].Lit)
		}
		if found != 0 {
			return found, step + 1, loop
		}
	}
}

// drive gives the inputs their next values.
func (w *walk) drive(inStem, milestone bool) {
	for i := range w.inputs {
		s := &w.inputs[i]
		redraw := s.random
		if inStem {
			redraw = ^uint64(0)
		} else if milestone {
			redraw |= changingLanes
		}
		s.value = (s.value^s.toggling)&^redraw | s.Draw(w.rng)&redraw
		w.sim.Set(w.goal.Netlist.Inputs[i].Lit, s.value)
	}
}

// settle evaluates a step, and changes inputs where they break a constraint or make the
// step good. It returns the copies in which the constraints hold.
func (w *walk) settle(first bool, alive uint64) (allowed uint64) {
	g := w.goal
	for try := 0; ; try++ {
		if w.work++; first {
			w.sim.Reset()
		} else {
			w.sim.Eval()
		}
		allowed = logic.All(w.sim, g.Constraints)
		unwanted := ^allowed
		if g.Once || try == 0 && g.Good != netlist.True {
			unwanted |= w.sim.Value(g.Good)
		}
		if unwanted &= alive; unwanted == 0 || try == retries || len(w.guarded) == 0 {
			return allowed
		}
		for _, i := range w.guarded {
			s := &w.inputs[i]
			if try == 0 && len(w.guarded) <= 2 {
				s.value ^= unwanted
			} else {
				s.value ^= unwanted & w.rng.Uint64()
			}
			w.sim.Set(g.Netlist.Inputs[i].Lit, s.value)
		}
	}
}
