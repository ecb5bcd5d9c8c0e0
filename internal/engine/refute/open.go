package refute

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/engine/recur"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// The search ends at so many steps, or so many unrolled gates.
	deepestOpen, largestOpen = 200, 400_000
	// A depth is given up after so many queries, or one with so many conflicts for each step.
	openQueries, openConflicts = 48, 100
	// The prices of a gate that is unrolled, and of one in a query.
	workPerUnrolled, workPerQueried = 300, 60
	// A counter of wide bits may take too long to repeat, and so may any named register of half as many more.
	wide = 8
)

// openLoops looks for lassos that repeat as many registers as can be repeated at their length, and asks
// package recur whether the others matter.
//
// At first a loop is tied to no register. One that is no hang ties those that it did not repeat. Where
// the ties leave no loop, one in the solver's core is eased, for this depth, to fewer low bits.
type openLoops struct {
	recur.Search
	unrolled *bmc.Unrolling
	encoder  *bmc.Encoder
	meter    *ration.Ration
	// mayDrift says that there is such a register.
	mayDrift bool
	// all has the frames of a lasso and then a few more, which show what its last inputs lead to.
	all, frames []*bmc.Frame
	ties        []*tie // the nearest to the goal first

	// These are about the present depth.
	inLoop  netlist.Vec
	avoids  netlist.Lit
	seen    netlist.Vec // by fairness signal; True for one that is left to recur
	last    *recur.Lasso
	queries int
}

// tie is a register, and how much of it the loop has to repeat.
type tie struct {
	latches netlist.Vec
	// width counts the low bits that are tied. Needed says that some loop did not repeat it, and
	// eased that some depth could not.
	width         int
	needed, eased bool
	// repeats has, for the present depth, whether the bits up to each repeat.
	repeats netlist.Vec
}

func newOpenLoops(ctx context.Context, s recur.Search, registers []structure.Register) *openLoops {
	n := s.Goal.Netlist
	o := &openLoops{Search: s, unrolled: bmc.Unroll(n), meter: ration.New(ctx, s.Solver, math.MaxInt64)}
	o.encoder = bmc.NewEncoder(o.unrolled.Netlist, o.meter.Solver())
	isOther := func(l netlist.Lit) bool { return int(l.Var()) >= n.NumVars() || n.Kind(l.Var()) != netlist.KindLatch }
	for _, r := range registers {
		if latches := slices.DeleteFunc(slices.Clone(r.Bits()), isOther); len(latches) > 0 {
			o.ties = append(o.ties, &tie{latches: latches})
			o.mayDrift = o.mayDrift || len(latches) == r.Width() && (r.Width() >= wide*3/2 && !r.Nameless || r.Width() >= wide && r.IsCounter(n))
		}
	}
	return o
}

func (o *openLoops) close() {
	o.encoder.Solver.Close()
	o.meter.Close()
}

// exhausted reports whether there is nothing more to try.
func (o *openLoops) exhausted() bool {
	return !o.mayDrift || len(o.frames) > deepestOpen || o.unrolled.Netlist.NumVars() > largestOpen
}

// turn makes one query, and returns a lasso that refutes the goal or nil.
func (o *openLoops) turn(ctx context.Context) *netlist.Trace {
	size, spent := o.unrolled.Netlist.NumVars(), o.meter.Spent()
	if o.inLoop == nil {
		o.deepen()
	}
	assumed := slices.Concat(netlist.Vec{o.avoids}, o.seen)
	for _, t := range o.ties {
		assumed = append(assumed, o.holds(t))
	}
	status := o.encoder.Solver.Solve(ctx, sat.Budget(openConflicts*len(o.frames)), logic.Map(assumed, o.encoder.Lit)...)
	grown := o.unrolled.Netlist.NumVars()
	o.Work += int64((grown-size)*workPerUnrolled+grown*workPerQueried) + o.meter.Spent() - spent
	goesOn := false
	switch status {
	case sat.Sat:
		t, sim := logic.Path(o.Goal.Netlist, o.unrolled.Netlist, o.frames, o.encoder.Value)
		t.Loop = slices.IndexFunc(o.inLoop, sim.Bit)
		if o.last = o.Follow(ctx, t); o.last != nil && o.StaysInCube(o.last.Start, t.Inputs[t.Loop:]) {
			return t
		}
		goesOn = o.last != nil && o.tighten(o.last)
	case sat.Unsat:
		goesOn = o.ease()
	case sat.Unknown:
	}
	if o.queries++; goesOn && o.queries < openQueries {
		return nil
	}
	o.inLoop = nil
	if o.last != nil && o.Close(ctx, o.last, min(int64(len(o.frames))*recur.LeastEffort, recur.MostEffort)) != nil {
		return o.last.Trace
	}
	return nil
}

// deepen begins a depth. A lasso can be made longer by starting its loop later, so depths are skipped.
func (o *openLoops) deepen() {
	g, out := o.Goal, o.unrolled.Netlist
	depth := len(o.frames)*3/2 + 2
	for len(o.all) < depth+depth/4+2 {
		frame := o.unrolled.Reset()
		if len(o.all) > 0 {
			frame = o.all[len(o.all)-1].Next()
		}
		o.all = append(o.all, frame)
		for _, l := range g.Constraints {
			o.encoder.Assert(frame.Lit(l))
		}
	}
	o.avoids, o.seen, o.last, o.queries = netlist.True, make(netlist.Vec, len(g.Fair)), nil, 0
	o.frames = o.all[:depth]
	for _, frame := range o.all[depth:] {
		o.avoids = out.And(o.avoids, frame.Lit(g.Good).Not())
	}
	inLoop := netlist.False
	for step, frame := range o.frames {
		if inLoop = out.Or(inLoop, out.AddInput("")); step == len(o.frames)-1 {
			inLoop = netlist.True
		}
		o.inLoop = append(o.inLoop, inLoop)
		o.avoids = out.And(o.avoids, out.And(out.Or(inLoop, netlist.False.NotIf(g.Once)), frame.Lit(g.Good)).Not())
		for i, f := range g.Fair {
			o.seen[i] = out.Or(o.seen[i], out.And(inLoop, frame.Lit(f.Lit)))
		}
	}
	for _, t := range o.ties {
		if t.repeats = (netlist.Vec{netlist.True}); t.needed {
			t.width = len(t.latches)
		}
	}
}

// holds returns the condition that the loop keeps t.
func (o *openLoops) holds(t *tie) netlist.Lit {
	out := o.unrolled.Netlist
	for len(t.repeats) <= t.width {
		latch, home := t.latches[len(t.repeats)-1], netlist.False
		for step, frame := range slices.Backward(o.frames) {
			home = out.Mux(o.inLoop[step], frame.Lit(latch), home)
		}
		end := o.frames[len(o.frames)-1].Lit(logic.Next(o.Goal.Netlist, latch))
		t.repeats = append(t.repeats, out.And(t.repeats[len(t.repeats)-1], out.Xor(home, end).Not()))
	}
	return t.repeats[t.width]
}

// tighten ties the nearest registers that l is the first not to repeat, and reports whether there are any.
func (o *openLoops) tighten(l *recur.Lasso) bool {
	const most = 16
	differs := func(latch netlist.Lit) bool {
		i := o.Goal.Netlist.Position(latch.Var())
		return l.Start[i] != l.End[i]
	}
	added := 0
	for _, t := range o.ties {
		if !t.needed && added < most && slices.ContainsFunc(t.latches, differs) {
			t.needed, t.width, added = true, len(t.latches), added+1
		}
	}
	return added > 0
}

// ease gives up some of what made the last query fail, and reports false if nothing can be.
func (o *openLoops) ease() bool {
	failed := func(l netlist.Lit) bool { return l != netlist.True && o.encoder.Solver.Failed(o.encoder.Lit(l)) }
	// A counter is the likeliest to be in the way: it is wide, and has been so before.
	suspicion := func(t *tie) int {
		if t.eased {
			return 2*min(len(t.latches), wide) + 1
		}
		return 2 * min(len(t.latches), wide)
	}
	var core []*tie
	for _, t := range slices.Backward(o.ties) {
		if failed(t.repeats[t.width]) {
			core = append(core, t)
		}
	}
	if core != nil {
		t := slices.MaxFunc(core, func(a, b *tie) int { return cmp.Compare(suspicion(a), suspicion(b)) })
		t.width, t.eased = min(t.width, bits.Len(uint(len(o.frames))))-1, true
		return true
	}
	for i, l := range o.seen {
		if failed(l) && recur.MayBeRare(o.Goal, i) {
			o.seen[i] = netlist.True
			return true
		}
	}
	return false
}
