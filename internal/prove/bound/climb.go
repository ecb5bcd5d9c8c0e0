package bound

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// mostRuns bounds the runs of a climb, and longestStroll the random steps with which one begins.
	mostRuns, longestStroll = 256, 64
	// A climb may evaluate so many gates. It begins no run after lateWork, and makes no query after solverWork of them.
	climbWork, lateWork, solverWork = 1 << 31, 1 << 26, 1 << 27
	// workPerQuery is the price of one, for each gate.
	workPerQuery, conflictsPerWish = 16, 100
	// A run ends once it has gone without a round for so many steps, and twice as many again as it had before.
	patience = 512
)

// climber makes runs. In each step the 64 copies of a simulator try inputs near the last ones. Only if those
// are no longer the best is a solver asked for the best.
type climber struct {
	proof        *cert.Proof
	goal         *goal.Goal
	legal        netlist.Lit // all constraints
	watch        stopwatch
	rng          *rand.Rand
	work, solved int64

	// state has the latches' values, and row those of the inputs.
	state, row []bool
	// sims hold a step and the next, with the same inputs. The frames hold a first or a later step and two more.
	sims         [2]*netlist.Sim
	first, later [3]*bmc.Frame
	enc          *bmc.Encoder
}

// Climb returns the longest wait that it finds, and a trace of the proof's goal that ends with it. It is
// content with a wait of enough rounds.
//
// Each run strolls at random for a while, and then takes in each step the inputs that keep the wait
// going and leave the highest rank. So a timer gets its greatest load.
func Climb(ctx context.Context, p *cert.Proof, solver sat.Factory, enough int) (best Found, trace *netlist.Trace) {
	g := p.Goal.Clone()
	c := &climber{proof: p, goal: g, legal: g.Netlist.All(g.Constraints...), watch: stopwatch{Wait: g.Wait()}, rng: rand.New(rand.NewPCG(1, 1))}
	u := bmc.Unroll(g.Netlist)
	from := func(f *bmc.Frame) [3]*bmc.Frame {
		next := f.Next()
		return [3]*bmc.Frame{f, next, next.Next()}
	}
	c.first, c.later, c.enc = from(u.Reset()), from(u.Free()), bmc.NewEncoder(u.Netlist, solver())
	defer c.enc.Solver.Close()
	c.sims = [2]*netlist.Sim{logic.NewSim(g.Netlist), logic.NewSim(g.Netlist)}
	for run := 0; run < mostRuns && best.Length < enough && c.work+c.solved < lateWork && ctx.Err() == nil; run++ {
		if found, t := c.run(ctx, c.rng.IntN(1+min(run, longestStroll)), enough); found.Length > best.Length {
			best, trace = found, t
		}
	}
	return best, trace
}

// run returns the longest wait of one run, which ends when a wait does after the stroll.
func (c *climber) run(ctx context.Context, stroll, enough int) (best Found, t *netlist.Trace) {
	n, sim := c.goal.Netlist, c.sims[0]
	t, c.watch.waiting = &netlist.Trace{Loop: netlist.NoLoop}, false
	c.state, c.row = make([]bool, len(n.Latches)), make([]bool, len(n.Inputs))
	for step := 0; step < stroll+patience+3*best.To && best.Length < enough && c.work < climbWork && ctx.Err() == nil; step++ {
		lane, ok := c.choose(ctx, step == 0, step < stroll)
		if !ok {
			break
		}
		holds := func(l netlist.Lit) bool { return sim.Value(l)>>lane&1 == 1 }
		if step == 0 {
			t.Init = logic.Map(n.Latches, func(l netlist.Latch) bool { return holds(l.Lit) })
		}
		if lane != 0 { // Steps with the same inputs share them.
			c.row = logic.Map(n.Inputs, func(s netlist.Signal) bool { return holds(s.Lit) })
		}
		t.Inputs = append(t.Inputs, c.row)
		for i, l := range n.Latches {
			c.state[i] = holds(l.Next)
		}
		waited := c.watch.waiting
		if c.watch.tick(step, holds) && c.watch.Length > best.Length {
			best = c.watch.Found
		}
		if waited && step > stroll && !holds(c.watch.GoesOn) || c.goal.Once && holds(c.goal.Good) {
			break
		}
	}
	t.Inputs = t.Inputs[:min(best.To+1, len(t.Inputs))]
	return best, t
}

// choose returns the copy of the first simulator that has the step to take. It fails if none keeps the constraints.
func (c *climber) choose(ctx context.Context, first, strolls bool) (lane int, ok bool) {
	best, aims := c.try(first, strolls)
	if (best == 0 || aims && best&1 == 0 || !strolls && !c.watch.waiting) && c.solved < solverWork {
		if found, aimed := c.solve(ctx, first, strolls); found && (aimed || best == 0) {
			c.try(first, strolls)
			return 0, true
		}
	}
	turn := 0
	if !aims { // Any will do.
		turn = c.rng.IntN(64)
	}
	return (bits.TrailingZeros64(bits.RotateLeft64(best, -turn)) + turn) % 64, best != 0
}

// wish states what is wanted of a step and those after it, the most important first. Prefer reports whether
// it could grant that too. The result says whether a wait depends on the choice.
func (c *climber) wish(strolls bool, prefer func(step int, l netlist.Lit) bool) (aims bool) {
	w := &c.watch
	if strolls {
		prefer(0, w.Begins.NotIf(!c.goal.Once)) // A monitor may follow one wait only.
		return false
	}
	aims = w.waiting && prefer(0, w.GoesOn) || prefer(0, w.Begins)
	ranked := 1
	if !prefer(ranked, w.GoesOn) && !aims {
		if ranked++; !prefer(ranked, w.GoesOn) { // A timer may be loaded a step before a monitor can be armed.
			return false
		}
	}
	for _, s := range w.Signals {
		prefer(0, s.Lit)
	}
	for siblings := c.proof.Top; siblings != nil; {
		i := len(siblings) - 1
		for i >= 0 && !prefer(ranked, siblings[i].Inside) {
			i--
		}
		if i < 0 {
			break
		}
		for _, bit := range slices.Backward(siblings[i].Measure) {
			prefer(ranked, bit)
		}
		siblings = siblings[i].Parts
	}
	return true
}

// vary returns 64 values near one. The first copy keeps it, each of the last 40 flips one value in 40, and the
// others set, clear or flip about half of them, or all.
func (c *climber) vary(value bool) uint64 {
	const sets, clears, flips, ones, zeros = 0x7f << 1, 0x7f << 8, 0x7f << 15, 1 << 22, 1 << 23
	r := c.rng.Uint64()
	return (netlist.Spread(value)|r&sets|ones)&^(r&clears|zeros) ^ r&flips ^ 1<<(24+r>>32%40)
}

// try simulates a step and the next, and returns the best copies and the result of wish.
func (c *climber) try(first, strolls bool) (best uint64, aims bool) {
	n, now, next := c.goal.Netlist, c.sims[0], c.sims[1]
	c.work += 2 * int64(n.NumVars())
	for i, input := range n.Inputs {
		now.Set(input.Lit, c.vary(c.row[i]))
		next.Set(input.Lit, now.Value(input.Lit))
	}
	for i, l := range n.Latches {
		if now.Set(l.Lit, netlist.Spread(c.state[i])); first {
			now.Set(l.Lit, c.vary(c.state[i]))
		}
	}
	if first {
		now.ResetLatches()
	}
	now.Eval()
	for _, l := range n.Latches {
		next.Set(l.Lit, now.Value(l.Next))
	}
	next.Eval()
	best = now.Value(c.legal)
	aims = c.wish(strolls, func(step int, l netlist.Lit) bool {
		if step >= len(c.sims) || best&c.sims[step].Value(l) == 0 {
			return false
		}
		best &= c.sims[step].Value(l)
		return true
	})
	return best, aims
}

// solve sets the inputs, and in the first step the latches, to the best that a solver finds, if it finds any.
func (c *climber) solve(ctx context.Context, first, strolls bool) (found, aims bool) {
	n, frames := c.goal.Netlist, c.later
	if first {
		frames = c.first
	}
	var given []sat.Lit
	for i := 0; !first && i < len(n.Latches); i++ {
		given = append(given, c.enc.Lit(frames[0].Lit(n.Latches[i].Lit.NotIf(!c.state[i]))))
	}
	value := func(l netlist.Lit) bool { return c.enc.Value(frames[0].Lit(l)) }
	prefer := func(step int, l netlist.Lit) bool {
		c.solved += workPerQuery * int64(n.NumVars())
		more := append(slices.Clip(given), c.enc.Lit(frames[step].Lit(l)))
		if c.enc.Solver.Solve(ctx, conflictsPerWish, more...) != sat.Sat {
			return false
		}
		given, c.row = more, logic.Map(n.Inputs, func(s netlist.Signal) bool { return value(s.Lit) })
		if first {
			c.state = logic.Map(n.Latches, func(l netlist.Latch) bool { return value(l.Lit) })
		}
		return true
	}
	if !prefer(0, c.legal) {
		return false, false
	}
	for step := 1; step < len(frames); step++ {
		prefer(step, c.legal)
	}
	return true, c.wish(strolls, prefer)
}
