package bmc

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// windowed looks for a long lasso with short queries. It extends a path from reset by a
// few steps at a time, and the solver keeps these within the constraints, where random
// inputs would not. From each end of the path it tries to close a loop.
//
// The queries are about a window: a few steps that start in any state.
type windowed struct {
	window *Search
	sim    *netlist.Sim
	rng    *rand.Rand

	// These are the solver's literals.
	atReset    sat.Lit
	start, end []sat.Lit // by latch: its value before the window, and after a stride
	lasso      sat.Lit   // the window holds a refuting loop
	quiet      sat.Lit   // no step of the stride is good
	meets      []sat.Lit // by fairness signal: it holds in the stride

	route
	style  style
	held   [][2]int   // by latch and value: the strides that ended so
	marks  [][2]route // and one of their paths, drawn evenly
	hops   int        // left before the path is given up
	paths  uint
	stride int
	inputs int // the netlist may gain more
	work   int64
}

// route is a path from reset. Routes share steps, so one is clipped before it is kept or cut.
type route struct {
	path []waypoint
	last state // after the path
}

// style is how one path is steered. No style suits every circuit, so each path draws its own.
type style struct {
	wishes int // the most latch values to ask for in a hop
	// restless asks latches to change, in place of taking the value that they seldom had.
	restless bool
	// One hop in caution asks for a change that cannot be undone. The others avoid all such.
	caution int
	// careless has a bit for each such change, modulo 64, that is left to chance.
	careless uint64
}

const mostWishes = 64

// waypoint is a step of a path.
type waypoint struct {
	state  state
	inputs []bool
	fair   []bool
	good   bool
}

// state has a bit for each latch.
type state []uint64

func (s state) bit(i int) bool { return s[i/64]>>(i%64)&1 == 1 }

func (s state) distance(other state) (d int) {
	for i, word := range s {
		d += bits.OnesCount64(word ^ other[i])
	}
	return d
}

const (
	// lookahead is the part of a window that is not taken: it shows that the path can go on.
	lookahead = 2
	// A stride has about so many gates, and at most so many steps.
	strideGates   = 40_000
	longestStride = 8
	// A path is given up after at least so many hops.
	shortestPath = 40
	hopConflicts = 30
	// A path is resumed where it gave the rarest of so many latches its rare value, if it has
	// at most so many steps.
	rivals, longestResumed = 9, 2048
)

// newWindowed returns a windowed search for the goal of s.
func newWindowed(ctx context.Context, s *Search) *windowed {
	stride := min(max(strideGates/s.goal.Netlist.NumVars(), 2), longestStride)
	w := newSearch(s.goal, s.latches, s.traps.sharpened(ctx, s.goal, len(s.latches)), len(s.latches), sat.New())
	w.first = w.u.Free()
	for range stride + lookahead {
		w.addStep()
	}
	n, out, enc := s.goal.Netlist, w.u.Netlist, w.enc
	r := &windowed{window: w, stride: stride, inputs: len(n.Inputs), rng: rand.New(rand.NewPCG(0, 1)), held: make([][2]int, len(s.latches))}
	r.sim, r.marks = logic.NewSim(n), make([][2]route, len(s.latches))
	atReset, quiet := out.AddInput(""), netlist.True
	r.atReset, r.lasso = enc.Lit(atReset), enc.Lit(w.target())
	for _, l := range s.latches {
		value, init := w.first.Lit(l.Lit), w.first.Lit(l.Init)
		enc.Assert(atReset.Not(), value.Not(), init)
		enc.Assert(atReset.Not(), value, init.Not())
		r.start, r.end = append(r.start, enc.Lit(value)), append(r.end, enc.Lit(w.frames[stride].Lit(l.Lit)))
	}
	meets := make([]netlist.Lit, len(s.goal.Fair))
	for _, frame := range w.frames[:stride] {
		quiet = out.And(quiet, frame.Lit(s.goal.Good).Not())
		for i, f := range s.goal.Fair {
			meets[i] = out.Or(meets[i], frame.Lit(f.Lit))
		}
	}
	r.quiet, r.meets = enc.Lit(quiet), logic.Map(meets, enc.Lit)
	r.work = int64(w.Size())*workPerUnrolled + int64(min(len(s.latches)*n.NumVars(), trapWork))*8
	return r
}

// hop tries to close a loop, and else extends the path or takes some of it back.
func (r *windowed) hop(ctx context.Context) *netlist.Trace {
	if r.hops--; r.hops < 0 {
		r.paths++
		r.route, r.hops = r.outset(), shortestPath<<min(bits.TrailingZeros(r.paths)/2, 4)
		r.style = style{wishes: mostWishes >> r.rng.IntN(3), restless: r.rng.IntN(2) == 0, caution: 8 << (2 * r.rng.IntN(3))}
		if r.rng.IntN(2) == 0 {
			half := r.rng.Uint64()
			r.style.careless = half & r.rng.Uint64()
		}
	}
	here := []sat.Lit{r.atReset}
	if len(r.path) > 0 {
		here = fix(nil, r.start, r.last)
	}
	if r.solve(ctx, append(here, r.lasso)) == sat.Sat {
		loop := len(r.path) + slices.IndexFunc(r.window.starts, r.window.enc.Value)
		r.follow(len(r.window.frames))
		return r.trace(loop)
	}
	until, starved := r.fairUntil()
	if loop, ok := r.aim(until); ok && r.solve(ctx, fix(append(here, r.quiet), r.end, r.path[loop].state)) == sat.Sat {
		r.follow(r.stride)
		return r.trace(loop)
	}
	if r.grant(ctx, here, r.wishes(starved)) {
		r.follow(r.stride)
		for i := range r.end {
			value := r.last[i/64] >> (i % 64) & 1
			if r.held[i][value]++; len(r.path) <= longestResumed && r.rng.IntN(r.held[i][value]) == 0 {
				r.marks[i][value] = route{slices.Clip(r.path), r.last}
			}
		}
	} else if len(r.path) > 0 {
		back := max(0, len(r.path)-r.stride<<bits.TrailingZeros32(r.rng.Uint32()|16))
		r.path, r.last = r.path[:back:back], r.path[back].state
	}
	return nil
}

// outset returns where a new path begins: at reset, or as often where an earlier one did something rare.
func (r *windowed) outset() route {
	if len(r.end) == 0 || r.rng.IntN(2) == 0 {
		return route{}
	}
	i := r.rare(rivals)
	if r.held[i][1] < r.held[i][0] {
		return r.marks[i][1]
	}
	return r.marks[i][0]
}

// rare returns the rarest of so many latches.
func (r *windowed) rare(among int) int {
	latch := r.rng.IntN(len(r.end))
	for range among - 1 {
		if other := r.rng.IntN(len(r.end)); r.rarity(other) < r.rarity(latch) {
			latch = other
		}
	}
	return latch
}

// fix appends the assumptions that give lits the values of s.
func fix(assumptions, lits []sat.Lit, s state) []sat.Lit {
	for i, l := range lits {
		assumptions = append(assumptions, l.NotIf(!s.bit(i)))
	}
	return assumptions
}

func (r *windowed) solve(ctx context.Context, assumptions []sat.Lit) sat.Status {
	status := r.window.enc.Solver.Solve(ctx, hopConflicts, assumptions...)
	switch size := int64(r.window.Size()); status {
	case sat.Unsat:
		r.work += 4 * size
	case sat.Sat:
		r.work += 60 * size
	default:
		r.work += hopConflicts * (workPerConflict + 2*size)
	}
	return status
}

// fairUntil returns the last step since which every fairness signal has held, or -1, and
// the signals in the order of how long they have not held, the longest first.
func (r *windowed) fairUntil() (until int, starved []int) {
	last := make([]int, len(r.meets))
	starved, until = r.rng.Perm(len(last)), len(r.path)-1
	for i := range last {
		for last[i] = len(r.path) - 1; last[i] >= 0 && !r.path[last[i]].fair[i]; {
			last[i]--
		}
		until = min(until, last[i])
	}
	slices.SortStableFunc(starved, func(a, b int) int { return last[a] - last[b] })
	return until, starved
}

// aim returns a step, up to until, that would start a refuting loop if the next stride
// led to its state. It takes the one that came a stride after the state most like now.
func (r *windowed) aim(until int) (loop int, ok bool) {
	least := len(r.start) + 1
	for step := len(r.path) - 1; step >= r.stride && !r.path[step].good; step-- {
		if d := r.last.distance(r.path[step-r.stride].state); step <= until && d < least {
			loop, least, ok = step, d, true
		}
	}
	return loop, ok
}

// wishes returns what the next stride should do, the most important first: avoid good
// steps, serve fairness, keep one-way doors open, and move latches.
func (r *windowed) wishes(starved []int) (wishes []sat.Lit) {
	if r.rng.IntN(8) > 0 {
		wishes = append(wishes, r.quiet)
	}
	for _, i := range starved[:min(len(starved), r.rng.IntN(4))] {
		wishes = append(wishes, r.meets[i])
	}
	var doors []sat.Lit
	for k, l := range r.window.traps.lasting {
		if r.style.careless>>(k%64)&1 == 1 {
			continue
		}
		if i := r.window.goal.Netlist.Position(l.Var()); len(r.path) == 0 || r.last.bit(i) == l.Negated() {
			doors = append(doors, r.end[i].NotIf(!l.Negated()))
		}
	}
	r.rng.Shuffle(len(doors), func(i, j int) { doors[i], doors[j] = doors[j], doors[i] })
	if len(doors) > 0 && r.rng.IntN(r.style.caution) == 0 {
		doors[0] = doors[0].Not()
	}
	wishes = append(wishes, doors[:min(len(doors), mostWishes)]...)
	for n := r.rng.IntN(r.style.wishes) + 1; n > 0 && len(r.end) > 0; n-- {
		i := r.rare(2)
		zeros, ones := r.held[i][0], r.held[i][1]
		value := r.rng.IntN(zeros+ones+2) <= zeros
		if r.style.restless && len(r.path) > 0 {
			value = !r.last.bit(i)
		}
		wishes = append(wishes, r.end[i].NotIf(!value))
	}
	return wishes
}

// rarity is how often a latch has had its rarer value. One that has never changed may
// well be constant, and counts as common.
func (r *windowed) rarity(latch int) uint { return uint(min(r.held[latch][0], r.held[latch][1]) - 1) }

// grant looks for a window that starts here, and drops the wishes that stand in its way.
func (r *windowed) grant(ctx context.Context, here, wishes []sat.Lit) bool {
	for {
		status := r.solve(ctx, append(here, wishes...))
		if status == sat.Sat {
			return true
		}
		drop := len(wishes) - 1
		for status == sat.Unsat && drop >= 0 && !r.window.enc.Solver.Failed(wishes[drop]) {
			drop--
		}
		if drop < 0 || ctx.Err() != nil {
			return false
		}
		wishes = slices.Delete(wishes, drop, drop+1)
	}
}

// follow adds the first steps of the solver's model to the path.
func (r *windowed) follow(steps int) {
	w := r.window
	g, n := w.goal, w.goal.Netlist
	for _, l := range w.latches {
		r.sim.Set(l.Lit, netlist.Spread(w.enc.Value(w.first.Lit(l.Lit))))
	}
	r.last = r.state()
	for _, frame := range w.frames[:steps] {
		p := waypoint{state: r.last, inputs: make([]bool, r.inputs), fair: make([]bool, len(g.Fair))}
		for i, input := range n.Inputs[:r.inputs] {
			l, used := frame.Find(input.Lit)
			p.inputs[i] = used && w.enc.Value(l)
			r.sim.Set(input.Lit, netlist.Spread(p.inputs[i]))
		}
		r.sim.Eval()
		for i, f := range g.Fair {
			p.fair[i] = r.sim.Bit(f.Lit)
		}
		p.good = r.sim.Bit(g.Good)
		r.sim.Advance()
		r.path, r.last = append(r.path, p), r.state()
	}
}

func (r *windowed) state() state {
	s := make(state, (len(r.start)+63)/64)
	for i, l := range r.window.latches {
		s[i/64] |= r.sim.Value(l.Lit) & 1 << (i % 64)
	}
	return s
}

func (r *windowed) trace(loop int) *netlist.Trace {
	n := r.window.goal.Netlist
	t := &netlist.Trace{Init: make([]bool, len(n.Latches)), Loop: loop}
	for i := range r.start {
		t.Init[i] = r.path[0].state.bit(i)
	}
	for _, p := range r.path {
		t.Inputs = append(t.Inputs, append(p.inputs, make([]bool, len(n.Inputs)-r.inputs)...))
	}
	return t
}
