package bmc

import (
	"context"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// coaster looks for a lasso that is too long for a solver, and whose inputs must now and then be
// just right, as where the tableau of a formula has to foretell the step in which a timer expires.
//
// It simulates 64 runs with held inputs. Where one breaks a constraint, enters a trap or is good, it
// goes back a few steps, and the solver of a [windowed] search steers that run past the spot with
// few changes. The last inputs are then held in turn.
type coaster struct {
	pilot *windowed
	// held says, for each step of the window and each input, that it is as in the step before.
	// before has the inputs of the step before the window.
	held, before []sat.Lit
	work         int64

	voyage
}

// voyage is one set of runs from reset. Each uint64 has a bit for each run.
type voyage struct {
	step int
	// start is the moment before the first step, and recent has those before the last few.
	start  moment
	recent []moment
	// flips says by step which inputs change.
	flips map[int][]uint64
	// homes has the moments before the steps whose number is a power of two. What a home says of
	// the steps is said of all from there to the next.
	homes []moment

	// astray runs wait for the solver, which has last been asked about the step steered.
	alive, astray uint64
	steered       int
	turns         [64]int
}

// moment is the state before a step, and what held in that step.
type moment struct {
	latches, inputs, fair []uint64
	good                  uint64
}

const (
	longestVoyage = 1 << 20
	// mostFreeWork takes about half a second.
	mostFreeWork = 1 << 28
	// A run is given up if it needs the solver more than freeTurns times, and once in calmSteps.
	freeTurns, calmSteps = 12, 1024
)

func newCoaster(pilot *windowed) *coaster {
	c, w := &coaster{pilot: pilot}, pilot.window
	out := w.u.Netlist
	for _, input := range w.goal.Netlist.Inputs[:pilot.inputs] {
		last := out.AddInput("")
		c.before = append(c.before, w.enc.Lit(last))
		for _, frame := range w.frames {
			c.held, last = append(c.held, w.enc.Lit(out.Xor(last, frame.Lit(input.Lit)).Not())), frame.Lit(input.Lit)
		}
	}
	return c
}

// over reports whether the runs have all ended.
func (c *coaster) over() bool { return c.alive == 0 || c.step == longestVoyage }

// launch begins new runs, all of which need the solver for their first steps.
func (c *coaster) launch() {
	c.voyage = voyage{start: c.newMoment(), flips: map[int][]uint64{}, alive: ^uint64(0), astray: ^uint64(0)}
	for range c.pilot.stride/2 + 2 {
		c.recent = append(c.recent, c.newMoment())
	}
	for i := range c.start.inputs {
		c.start.inputs[i] = c.pilot.rng.Uint64()
	}
}

func (c *coaster) newMoment() moment {
	p := c.pilot
	return moment{latches: make([]uint64, len(p.start)), inputs: make([]uint64, p.inputs), fair: make([]uint64, len(p.meets))}
}

// at returns the moment before a recent step.
func (c *coaster) at(step int) *moment {
	if step == 0 {
		return &c.start
	}
	return &c.recent[step%len(c.recent)]
}

// reach is how many steps the runs go back for the solver.
func (c *coaster) reach() int { return len(c.recent) - 2 }

// run goes on for about so much work.
func (c *coaster) run(ctx context.Context, work int64) *netlist.Trace {
	for until := c.work + work; c.work < until && !c.over(); {
		if c.astray != 0 {
			c.steer(ctx, bits.TrailingZeros64(c.astray))
			c.astray &= c.astray - 1
		} else if t := c.advance(); t != nil {
			return t
		}
	}
	return nil
}

// advance makes a step, or else goes back with the runs that it has led astray.
func (c *coaster) advance() *netlist.Trace {
	w, sim, now, next := c.pilot.window, c.pilot.sim, c.at(c.step), c.at(c.step+1)
	g, n := w.goal, w.goal.Netlist
	copy(next.inputs, now.inputs)
	for i, flips := range c.flips[c.step] {
		next.inputs[i] ^= flips
	}
	for i, values := range next.inputs {
		sim.Set(n.Inputs[i].Lit, values)
	}
	for i, values := range now.latches {
		sim.Set(n.Latches[i].Lit, values)
	}
	sim.Eval()
	c.work += int64(n.NumVars() + 4*len(now.latches) + 2*len(now.inputs) + 4*len(c.homes))
	allowed := logic.All(sim, g.Constraints)
	if c.step >= w.traps.from {
		allowed &= logic.All(sim, w.traps.avoid)
	}
	if now.good = sim.Value(g.Good); g.Once {
		allowed &^= now.good
	}
	if astray := c.alive & (^allowed | now.good); astray != 0 && c.step > c.steered {
		c.astray, c.steered, c.step = astray, c.step, max(0, c.step-c.reach())
		return nil
	}
	c.alive &= allowed
	for i, f := range g.Fair {
		now.fair[i] = sim.Value(f.Lit)
	}
	for i := range next.latches {
		next.latches[i] = sim.Value(n.Latches[i].Next)
	}
	if c.step++; c.step <= c.steered || c.step <= c.reach() {
		return nil
	}
	return c.settle(c.step - 1 - c.reach())
}

// steer changes the inputs of a run, from this step on, or else ends the run.
func (c *coaster) steer(ctx context.Context, lane int) {
	p, now, run := c.pilot, c.at(c.step), uint64(1)<<lane
	if c.turns[lane]++; c.turns[lane] > freeTurns+c.step/calmSteps {
		c.alive &^= run
		return
	}
	here := inLane(nil, c.before, now.inputs, run)
	if c.step == 0 {
		here = append(here, p.atReset)
	} else {
		here = inLane(here, p.start, now.latches, run)
	}
	wishes := []sat.Lit{p.quiet}
	for _, i := range p.rng.Perm(len(p.meets))[:p.rng.IntN(len(p.meets)+1)] {
		wishes = append(wishes, p.meets[i])
	}
	// The later a change, the sooner it is allowed.
	frames := p.window.frames
	for step := range frames {
		for _, i := range p.rng.Perm(p.inputs) {
			wishes = append(wishes, c.held[i*len(frames)+step])
		}
	}
	before := p.work
	granted := p.grant(ctx, here, wishes)
	if c.work += p.work - before; !granted {
		c.alive &^= run
		return
	}
	enc := p.window.enc
	for i := 0; c.step == 0 && i < len(p.start); i++ {
		now.latches[i] = now.latches[i]&^run | netlist.Spread(enc.Solver.Value(p.start[i]))&run
	}
	last := slices.Clone(now.inputs)
	for k, frame := range frames {
		if c.flips[c.step+k] == nil {
			c.flips[c.step+k] = make([]uint64, p.inputs)
		}
		flips := c.flips[c.step+k]
		for i := range flips {
			value := netlist.Spread(enc.Value(frame.Lit(p.window.goal.Netlist.Inputs[i].Lit)))
			flips[i], last[i] = flips[i]&^run|(value^last[i])&run, value
		}
	}
}

// inLane appends the assumptions that give lits the values that one run has.
func inLane(assumptions, lits []sat.Lit, values []uint64, run uint64) []sat.Lit {
	for i, l := range lits {
		assumptions = append(assumptions, l.NotIf(values[i]&run == 0))
	}
	return assumptions
}

// settle looks at a step that can no longer change. It returns a lasso that closes before it. A run
// that closes any other loop ends.
func (c *coaster) settle(step int) *netlist.Trace {
	now := c.at(step)
	for k := range c.homes {
		back := c.alive
		for i := 0; back != 0 && i < len(now.latches); i++ {
			back &^= now.latches[i] ^ c.homes[k].latches[i]
		}
		if c.alive &^= back; back == 0 {
			continue
		}
		if refuting := back & c.refuting(c.homes[k:]); refuting != 0 {
			return c.lasso(refuting&-refuting, 1<<k>>1, step)
		}
	}
	if step&(step-1) == 0 {
		c.homes = append(c.homes, moment{latches: slices.Clone(now.latches), fair: make([]uint64, len(now.fair))})
	}
	home := &c.homes[len(c.homes)-1]
	home.good |= now.good
	for i, runs := range now.fair {
		home.fair[i] |= runs
	}
	return nil
}

// refuting returns the runs that have been fair, and never good, since the first of homes.
func (c *coaster) refuting(homes []moment) uint64 {
	runs, fair := ^uint64(0), make([]uint64, len(c.start.fair))
	for _, home := range homes {
		runs &^= home.good
		for i := range fair {
			fair[i] |= home.fair[i]
		}
	}
	for _, seen := range fair {
		runs &= seen
	}
	return runs
}

// lasso returns the first steps of a run, which then go on from loop.
func (c *coaster) lasso(run uint64, loop, steps int) *netlist.Trace {
	n := c.pilot.window.goal.Netlist
	values := func(all []uint64, width int) []bool {
		return append(logic.Map(all, func(runs uint64) bool { return runs&run != 0 }), make([]bool, width-len(all))...)
	}
	t := &netlist.Trace{Init: values(c.start.latches, len(n.Latches)), Loop: loop}
	row := values(c.start.inputs, len(n.Inputs))
	for step := range steps {
		if flips := c.flips[step]; flips != nil {
			row = slices.Clone(row)
			for i, runs := range flips {
				row[i] = row[i] != (runs&run != 0)
			}
		}
		t.Inputs = append(t.Inputs, row)
	}
	return t
}

// promising reports whether some run has long been fair, and never good, with little help.
func (c *coaster) promising() bool {
	return !c.over() && c.step > calmSteps && c.alive&c.refuting(c.homes[len(c.homes)-2:]) != 0
}

// coast is cheap while its runs need the solver seldom, and dearer with each voyage. While they are
// promising it is free, for a time, and asks the other engines to give way too.
func (r *Refuter) coast(ctx context.Context) (t *netlist.Trace, work, price int64) {
	if r.windowed == nil {
		return r.slide(ctx)
	}
	if r.coaster == nil {
		r.coaster = newCoaster(r.windowed)
	}
	c := r.coaster
	if c.over() {
		r.voyages++
		c.launch()
	}
	before := c.work
	t = c.run(ctx, workPerTurn)
	if price = min(coastingPrice*r.voyages, futilePrice); c.step > calmSteps {
		price = (price + 3) / 4
	}
	free := c.promising() && c.work < mostFreeWork
	if pace.Favour(ctx, free || t != nil); free {
		price = 0
	}
	return t, c.work - before, price
}
