package local

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// turnConflicts is the budget of a query after which the inner engines get their turn, and
	// briefConflicts that of a query whose answer can be done without.
	turnConflicts, briefConflicts = 2000, 100
	// untiedRounds is how long a latch on trial need not close the loop.
	untiedRounds = 3
	// After patientRounds, a trial grows by at least one in trialShare.
	patientRounds, trialShare = 12, 4
	// mostShrunk is the largest core that is made minimal.
	mostShrunk = 200
	// mostDepth is the deepest search. Longer traces are left to the inner engines.
	mostDepth = 256
	// mostCells bounds an unrolling's steps times the size of one, and mostGates what is left of them
	// once constants are folded. Together they take under half a gigabyte.
	mostCells, mostGates = 1 << 23, 600_000
)

// refiner grows the part until it has no false trace up to some depth.
type refiner struct {
	part   *part
	solver sat.Factory
	// search is the unrolling at depth, or nil if that is to be made anew.
	search *unrolling
	// depth is that of the next query, and grewAt that at which the part last grew.
	depth, grewAt int
	// slow says that a query has outlasted its budget since then.
	slow bool
	// full says that an unrolling has outgrown its bounds.
	full bool
	// real refutes the whole goal, once it is set.
	real  *netlist.Trace
	cells []cell
}

func (r *refiner) close() {
	if r.search != nil {
		r.search.encoder.Solver.Close()
		r.search = nil
	}
}

// settled reports whether the part has stopped growing for long enough to try a proof.
func (r *refiner) settled() bool {
	return !r.inTrial() && (r.slow || r.depth > 2*r.grewAt+4 || r.exhausted())
}

// inTrial reports whether the search has points on trial. The part then has a trace, and so no proof.
func (r *refiner) inTrial() bool {
	return r.search != nil && slices.ContainsFunc(r.search.leaves, func(x *leaf) bool { return x.onTrial })
}

func (r *refiner) exhausted() bool {
	return r.depth > mostDepth || r.full
}

// isFull reports whether u has outgrown its bounds.
func (u *unrolling) isFull() bool {
	return len(u.frames)*u.step.NumVars() > mostCells || u.unrolled.Netlist.NumVars() > mostGates
}

// deepen works on the traces of the present depth, and moves on if there is none.
func (r *refiner) deepen(ctx context.Context) {
	u, before, whole := r.search, r.part.size, false
	if u == nil {
		u = newUnrolling(r.part, r.solver())
	}
	r.search = u
	defer func() {
		if !whole || r.full { // The end of ctx may have left it half made.
			r.close()
		}
	}()
	u.unrolled.Netlist.Poll = deadline.Watch(ctx)
	for u.depth() < r.depth {
		u.addFrame()
	}
	status := r.decide(ctx, u, turnConflicts, u.target())
	r.slow, whole = r.slow || status == sat.Unknown && !r.inTrial(), true
	if r.part.size > before {
		r.grewAt, r.slow = r.depth, false
	}
	if status == sat.Unsat {
		pace.Advance(ctx, r.depth, "steps deep")
		// A lasso can be made longer by starting its loop later, so depths may be skipped.
		if r.depth++; u.wantsLoop() {
			r.depth += r.depth / 4
		}
		// Points that have been on trial stay in an unrolling, and slow it down.
		if _, size := r.part.frontier(); u.step.NumVars() > 2*size {
			r.close()
		}
	}
}

// follow looks for a real trace in which the kept latches do as in t, a trace of small.
func (r *refiner) follow(ctx context.Context, small *goal.Goal, t *netlist.Trace) {
	if len(t.Inputs)*small.Netlist.NumVars() > mostCells {
		return
	}
	u := newUnrolling(r.part, r.solver())
	defer u.encoder.Solver.Close()
	u.unrolled.Netlist.Poll = deadline.Watch(ctx)
	for u.depth() < len(t.Inputs) {
		u.addFrame()
	}
	// Replay fails only on a trace that is no run, which then guides less.
	_ = small.Netlist.Replay(t, func(step int, sim *netlist.Sim) error {
		for _, latch := range small.Netlist.Latches {
			origin, ok := small.Cone.Origin(latch.Lit)
			if !ok {
				continue
			}
			if l, found := r.part.goal.Cone.Find(origin); found && u.leafOf(l.Var()) != nil {
				u.encoder.Assert(u.frames[step].Lit(u.copy(l)).NotIf(!sim.Bit(latch.Lit)))
			}
		}
		u.encoder.Assert(u.atHome[step].NotIf(step != t.Loop))
		return nil
	})
	before := r.part.size
	if r.decide(ctx, u, sat.Unlimited, u.target()); r.part.size > before {
		r.slow = false
	}
}

// decide puts points on trial until a trace is real, or there is none. It then keeps those that
// rule the traces out. If it is Unknown, the next call goes on.
func (r *refiner) decide(ctx context.Context, u *unrolling, budget sat.Budget, target []sat.Lit) sat.Status {
	for {
		if u.define(); u.isFull() {
			r.full = true
			return sat.Unknown
		}
		trial := slices.DeleteFunc(slices.Clone(u.leaves), func(x *leaf) bool { return !x.onTrial })
		// The same inputs are tried first, so that what went on trial for them is not in vain.
		status := sat.Unknown
		if u.pins != nil {
			status = u.solve(ctx, briefConflicts, slices.Concat(target, u.pins), trial)
		}
		if status != sat.Sat {
			status = u.solve(ctx, budget, target, trial)
		}
		switch status {
		case sat.Unknown:
			return status
		case sat.Unsat:
			var core []netlist.Var
			for _, x := range u.shrink(ctx, target, trial) {
				core, r.part.tied[x.source] = append(core, x.source), x.home != netlist.False
			}
			r.part.grow(core)
			u.round, u.pins = 0, nil
			for _, x := range trial {
				x.onTrial = false
			}
			return status
		case sat.Sat:
		}
		run := u.simulate(r.cells)
		run.justify()
		r.cells, u.pins = run.cells, run.inputs
		if run.free == nil && run.open == nil {
			r.real = run.trace()
			return sat.Sat
		}
		u.narrow(run.free, run.open, len(trial))
		if u == r.search && len(trial) == 0 && r.inTrial() { // which ends an attempt
			return sat.Unknown
		}
	}
}

// narrow takes the cheapest measures against a false trace. Free latches go on trial at once. An open
// one is tied only after some rounds on trial, since any counter would rule the loop out and so hide
// the true cause. Gates come last, for much logic is behind them.
func (u *unrolling) narrow(free, open []*leaf, trial int) {
	u.round++
	isGate := func(x *leaf) bool { return !u.isLatch(x) }
	if latches := slices.DeleteFunc(slices.Clone(free), isGate); len(latches) > 0 {
		free = latches
		open = slices.DeleteFunc(open, func(x *leaf) bool { return x.onTrial && u.round-x.since < untiedRounds })
	} else if open != nil {
		free = nil
	}
	for _, x := range open {
		u.tie(x)
	}
	if slices.ContainsFunc(open, func(x *leaf) bool { return !x.onTrial }) {
		return
	}
	for _, x := range free {
		x.onTrial, x.since = true, u.round
	}
	// The solver may go on finding one more free point among many alike, such as the words of a
	// memory. A trial that has lasted long therefore grows by a share in each round.
	extra := trial/trialShare - len(free)
	for i := 0; i < len(u.leaves) && extra > 0 && free != nil && u.round > patientRounds; i++ {
		if x := u.leaves[i]; u.point[x.source] && !u.isActive(x) && u.isLatch(x) == u.isLatch(free[0]) {
			x.onTrial, x.since, extra = true, u.round, extra-1
		}
	}
}

func (u *unrolling) solve(ctx context.Context, budget sat.Budget, target []sat.Lit, points []*leaf) sat.Status {
	assumed := slices.Clone(target)
	for _, x := range points {
		assumed = append(assumed, x.on.Lit())
	}
	return u.encoder.Solver.Solve(ctx, budget, assumed...)
}

// shrink returns few of the points of a query that was Unsat, with which it still is. It tries first
// to do without those that are farthest from the goal.
func (u *unrolling) shrink(ctx context.Context, target []sat.Lit, points []*leaf) []*leaf {
	failed := func(points []*leaf) []*leaf {
		return slices.DeleteFunc(slices.Clone(points), func(x *leaf) bool { return !u.encoder.Solver.Failed(x.on.Lit()) })
	}
	core := failed(points)
	if len(core) > mostShrunk {
		return core
	}
	for _, x := range slices.Backward(slices.Clone(core)) {
		rest := slices.DeleteFunc(slices.Clone(core), func(y *leaf) bool { return y == x })
		if len(rest) < len(core) && u.solve(ctx, briefConflicts, target, rest) == sat.Unsat {
			core = failed(rest)
		}
	}
	return core
}
