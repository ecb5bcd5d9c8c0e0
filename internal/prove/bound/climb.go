package bound

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// Found is a wait that a trace has.
type Found struct {
	// Length counts its rounds. It begins in the step From, and the last round ends in the step To.
	Length, From, To int
}

// stopwatch times the waits of one run.
type stopwatch struct {
	goal.Wait
	Found
	seen    []bool
	waiting bool
}

// tick takes in a step, and reports whether it ends a round.
func (s *stopwatch) tick(step int, holds func(netlist.Lit) bool) bool {
	if !s.waiting || !holds(s.GoesOn) {
		s.Found, s.seen = Found{From: step}, append(s.seen[:0], make([]bool, len(s.Signals))...)
	}
	if s.waiting = holds(s.Begins); !s.waiting {
		return false
	}
	for i, signal := range s.Signals {
		s.seen[i] = s.seen[i] || holds(signal.Lit)
	}
	if slices.Contains(s.seen, false) {
		return false
	}
	clear(s.seen)
	s.Length, s.To = s.Length+1, step
	return true
}

// LastWait returns the wait with which h ends, a refutation of a limit.
func LastWait(ctx context.Context, h *hang.Hang) (Found, error) {
	watch := stopwatch{Wait: h.Goal.Wait()}
	err := h.ReplayCone(ctx, nil, func(step int, _, goal *netlist.Sim) error {
		watch.tick(step, goal.Bit)
		return nil
	})
	return watch.Found, err
}

const (
	// mostRuns bounds the runs of a climb, and longestStroll the random steps with which one begins.
	mostRuns, longestStroll = 256, 64
	// A climb may evaluate so many gates, and begins no run after the first share of that.
	climbWork, lateWork = 1 << 31, 1 << 25
	// A step tries new inputs until so many tries in a row bring nothing, or it has made the most.
	vainTries, mostTries = 3, 256
	// A run ends once it has gone without a round for so many steps, and as many again as it had before.
	patience = 512
)

// climber makes runs. In each step the 64 copies of a simulator try inputs near the last ones.
type climber struct {
	proof *cert.Proof
	goal  *goal.Goal
	wait  goal.Wait
	sim   *netlist.Sim
	rng   *rand.Rand
	work  int

	// state has the latches' values, and row those of the inputs. The tried have them for each copy.
	state, row                       []bool
	triedState, triedRow, after, now []uint64
}

// Climb returns the longest wait that it finds and a trace of the proof's goal that ends with it, which is
// nil if there is none. It is content with a wait of enough rounds.
//
// Each run strolls at random for a while, and then takes in each step the inputs that keep the wait
// going and leave the highest rank, should they stay as they are. So a timer gets its greatest load.
func Climb(ctx context.Context, p *cert.Proof, enough int) (best Found, trace *netlist.Trace) {
	g := p.Goal.Clone()
	c := &climber{proof: p, goal: g, wait: g.Wait(), rng: rand.New(rand.NewPCG(1, 1))}
	latches, inputs := len(g.Netlist.Latches), len(g.Netlist.Inputs)
	c.sim, c.triedRow, c.now = logic.NewSim(g.Netlist), make([]uint64, inputs), make([]uint64, 2+len(c.wait.Signals))
	c.triedState, c.after = make([]uint64, latches), make([]uint64, latches)
	for run := 0; run < mostRuns && best.Length < enough && c.work < lateWork && ctx.Err() == nil; run++ {
		if found, t := c.run(ctx, c.rng.IntN(1+min(run, longestStroll)), enough); found.Length > best.Length {
			best, trace = found, t
		}
	}
	return best, trace
}

// run returns the longest wait of one run. That ends with the first wait that ends after the stroll.
func (c *climber) run(ctx context.Context, stroll, enough int) (best Found, t *netlist.Trace) {
	n, watch := c.goal.Netlist, stopwatch{Wait: c.wait}
	t = &netlist.Trace{Loop: netlist.NoLoop}
	c.state, c.row = make([]bool, len(n.Latches)), make([]bool, len(n.Inputs))
	for step := 0; step < stroll+patience+2*best.To && best.Length < enough && c.work < climbWork && ctx.Err() == nil; step++ {
		lane, ok := c.choose(step == 0, step < stroll, &watch)
		if !ok {
			break
		}
		if t.Inputs = append(t.Inputs, c.row); step == 0 {
			t.Init = slices.Clone(c.state)
		}
		for i := range c.state {
			c.state[i] = c.after[i]>>lane&1 == 1
		}
		waited := watch.waiting && watch.Length > 0
		if watch.tick(step, func(l netlist.Lit) bool { return c.recall(l)>>lane&1 == 1 }) && watch.Length > best.Length {
			best = watch.Found
		}
		if waited && watch.From == step && (step > stroll || c.goal.Once) {
			break
		}
	}
	t.Inputs = t.Inputs[:min(best.To+1, len(t.Inputs))]
	return best, t
}

// recall returns the values that a literal of the wait had in the last try.
func (c *climber) recall(l netlist.Lit) uint64 {
	switch l {
	case c.wait.Begins:
		return c.now[0]
	case c.wait.GoesOn:
		return c.now[1]
	}
	return c.now[2+slices.IndexFunc(c.wait.Signals, func(s netlist.Signal) bool { return s.Lit == l })]
}

// choose settles the inputs of a step, and in the first the latches too. It returns their copy in the
// last try, and fails if none keeps the constraints.
func (c *climber) choose(first, strolls bool, watch *stopwatch) (lane int, ok bool) {
	vain := vainTries - 1 // Inputs that are still the best need no second look.
	for range mostTries {
		good, aims := c.try(first, strolls, watch)
		if ok = good != 0; !ok {
			c.adopt(c.rng.IntN(64), first)
			continue
		}
		if !aims { // Any will do.
			turn := c.rng.IntN(64)
			lane = (bits.TrailingZeros64(bits.RotateLeft64(good, -turn)) + turn) % 64
			c.adopt(lane, first)
			break
		}
		if lane = bits.TrailingZeros64(good); lane != 0 {
			c.adopt(lane, first)
			vain = 0
		} else if vain++; vain >= vainTries {
			break
		}
	}
	for i := 0; first && i < len(c.state); i++ {
		c.state[i] = c.triedState[i]>>lane&1 == 1
	}
	return lane, ok
}

// adopt makes the values of a copy those that the next try starts from.
func (c *climber) adopt(lane int, first bool) {
	in := func(values uint64) bool { return values>>lane&1 == 1 }
	if c.row = logic.Map(c.triedRow, in); first {
		c.state = logic.Map(c.triedState, in)
	}
}

// vary returns 64 values near one. The first copy keeps it, each of the last 40 flips one value in 40, and the
// others set or clear about half of them, or all.
func (c *climber) vary(value bool) uint64 {
	const sets, clears, flips, ones, zeros = 0xfe, 0x7f << 8, 0x7f << 15, 1 << 22, 1 << 23
	r := c.rng.Uint64()
	return (netlist.Spread(value)|r&sets|ones)&^(r&clears|zeros) ^ r&flips ^ 1<<(24+r>>32%40)
}

// try simulates a step and the next. It returns the best copies, and whether a wait has set them apart.
func (c *climber) try(first, strolls bool, watch *stopwatch) (good uint64, aims bool) {
	n, sim := c.goal.Netlist, c.sim
	c.work += 2 * n.NumVars()
	for i, input := range n.Inputs {
		c.triedRow[i] = c.vary(c.row[i])
		sim.Set(input.Lit, c.triedRow[i])
	}
	for i, l := range n.Latches {
		if sim.Set(l.Lit, netlist.Spread(c.state[i])); first {
			sim.Set(l.Lit, c.vary(c.state[i]))
		}
	}
	if first {
		sim.ResetLatches()
	}
	sim.Eval()
	for i, l := range n.Latches {
		c.triedState[i], c.after[i] = sim.Value(l.Lit), sim.Value(l.Next)
	}
	c.now[0], c.now[1] = sim.Value(c.wait.Begins), sim.Value(c.wait.GoesOn)
	for i, s := range c.wait.Signals {
		c.now[2+i] = sim.Value(s.Lit)
	}
	good = logic.All(sim, c.goal.Constraints)
	prefer := func(copies uint64) bool {
		if good&copies == 0 {
			return false
		}
		good &= copies
		return true
	}
	if strolls && !c.goal.Once {
		prefer(^c.now[0]) // A monitor may follow one wait only.
		return good, false
	}
	aims = watch.waiting && prefer(c.now[1]) || prefer(c.now[0])
	sim.Advance()
	sim.Eval()
	if !prefer(sim.Value(c.wait.GoesOn)) && !aims {
		return good, false
	}
	for _, signal := range c.now[2:] {
		prefer(signal)
	}
	for siblings := c.proof.Top; siblings != nil; {
		parts := siblings
		siblings = nil
		for _, part := range slices.Backward(parts) {
			if prefer(sim.Value(part.Inside)) {
				for _, bit := range slices.Backward(part.Measure) {
					prefer(sim.Value(bit))
				}
				siblings = part.Parts
				break
			}
		}
	}
	return good, !strolls
}
