package bmc

import (
	"context"
	"math/bits"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Refuter looks for a trace that refutes a goal, by several methods in turn. Turns go by
// counted work, so the same goal gives the same trace.
type Refuter struct {
	*Search
	methods []method
	work    int64
	longest Wait

	tries    int   // at this depth
	stalls   int64 // queries of the unrolling that used up a whole turn
	walks    uint64
	menus    uint64
	explorer *explorer
	windowed *windowed
	coaster  *coaster
	voyages  int64
}

// method is one way to look for a trace.
type method struct {
	// turn returns its work, and a price for each unit of that, which rises where the
	// method does badly.
	turn func(context.Context) (t *netlist.Trace, work, price int64)
	// spent grows with the priced work. The method that has spent least goes next.
	spent int64
}

// These put solving on the scale of simulation.
const (
	easyConflicts    = 40
	conflictsPerTurn = 500
	workPerConflict  = 5_000
	workPerUnrolled  = 300
	// workPerTurn is the length of a turn, for the methods that can stop at any time.
	workPerTurn = 1 << 20
)

// The prices of work. Unrolling is cheap and starts first, for its traces are the shortest.
const (
	unrollingPrice  = 2
	simulatingPrice = 6
	exploringPrice  = 12
	windowPrice     = 2
	coastingPrice   = 4
	// futilePrice is for work on inputs that the constraints soon rule out.
	futilePrice = 64
)

// A walk has 2^shortestWalk to 2^longestWalk steps.
const shortestWalk, longestWalk = 7, 19

// mostVarsForStates keeps the methods that copy whole states away from large circuits.
const mostVarsForStates = 50_000

// NewRefuter returns a refuter that has done no work. See [NewSearch]. Its small side
// queries go to the embedded solver.
func NewRefuter(g *netlist.Goal, solver sat.Solver) *Refuter {
	r := &Refuter{Search: NewSearch(g, solver)}
	r.methods = []method{{turn: r.unroll}, {turn: r.simulate, spent: 2 * workPerTurn}}
	if size := int64(g.Netlist.NumVars()); g.Bad == netlist.False && size <= mostVarsForStates {
		r.methods = append(r.methods, method{turn: r.slide, spent: 32*workPerTurn + 20_000*size}, method{turn: r.coast, spent: 48*workPerTurn + 40_000*size})
		if len(g.Fair) <= mostFair {
			r.methods = append(r.methods, method{turn: r.explore, spent: 32 * workPerTurn})
		}
	}
	return r
}

// Work returns the work done so far, in about the time of one gate's evaluation.
func (r *Refuter) Work() int64 { return r.work }

// LongestWait returns the longest wait that simulation has met, to within a quarter. It has no
// trace if there was none.
func (r *Refuter) LongestWait() Wait { return r.longest }

// Exhausted reports whether there is nothing left to find: no path is that long, or the
// circuit has so few states that a shortest trace would have been found.
func (r *Refuter) Exhausted() bool {
	return r.Dead() || len(r.latches) < 20 && r.searched >= (len(r.goal.Fair)+2)<<len(r.latches)
}

// Turn does a little more work, and returns a refuting trace if that finds one.
func (r *Refuter) Turn(ctx context.Context) *netlist.Trace {
	next := &r.methods[0]
	for i := 1; i < len(r.methods); i++ {
		if m := &r.methods[i]; m.spent < next.spent || i == 1 && r.Size() >= r.maxSize() {
			next = m
		}
	}
	t, work, price := next.turn(ctx)
	r.work += work
	next.spent += work * price
	if t == nil {
		return nil
	}
	return shorten(ctx, r.goal, t)
}

// maxSize bounds the memory of the unrolling, which is about 500 bytes a gate. Memory
// is granted for work that has not found the trace more cheaply.
func (r *Refuter) maxSize() int {
	size := r.goal.Netlist.NumVars()
	return min(20*size+30_000+int(r.Work()>>15), max(100*size, 200_000), 1_000_000)
}

func (r *Refuter) unroll(ctx context.Context) (t *netlist.Trace, work, price int64) {
	// A solver does not tell its conflicts, so growing budgets tell easy from hard.
	before, budget := r.Size(), min(int64(easyConflicts)<<min(2*r.tries, 8), conflictsPerTurn)
	t, status := r.Deepen(ctx, sat.Budget(budget))
	work = int64(r.Size()-before)*workPerUnrolled + int64(r.Size())*workPerUnrolled/8 + workPerConflict
	conflictWork := budget * (min(workPerConflict, 2*int64(r.Size())) + int64(r.Size())/2)
	switch {
	case status == sat.Unknown:
		if work += conflictWork; budget == conflictsPerTurn && len(r.methods) > 2 {
			r.stalls++
		}
		r.tries++
	case r.tries > 0:
		work, r.tries = work+conflictWork/2, 0
	}
	return t, work, unrollingPrice * min(1+r.stalls, 4)
}

// simulate makes many short walks and ever rarer long ones. None takes much longer than
// all the work before it.
func (r *Refuter) simulate(ctx context.Context) (t *netlist.Trace, work, price int64) {
	r.walks++
	n := r.goal.Netlist
	perStep := int64(n.NumVars() + 4*len(n.Latches) + 16*len(n.Inputs) + 16)
	affordable := max(shortestWalk, bits.Len64(uint64((r.work+32*workPerTurn)/perStep)))
	steps := 1 << min(shortestWalk+2*bits.TrailingZeros64(r.walks), longestWalk, affordable)
	t, evaluations, lasted := simulate(ctx, r.goal, r.traps, r.walks, steps, &r.longest)
	if price = simulatingPrice; lasted < 1<<shortestWalk/4 {
		price = futilePrice
	}
	return t, int64(evaluations+4) * perStep, price
}

// explore tries many menus briefly, and ever fewer at length.
func (r *Refuter) explore(context.Context) (t *netlist.Trace, work, price int64) {
	const leastBytes, mostDoublings = 1 << 19, 6
	if e := r.explorer; e == nil || e.done() || e.size > leastBytes<<min(bits.TrailingZeros64(r.menus), mostDoublings) {
		r.menus++
		r.explorer = newExplorer(r.goal, r.traps, r.menus)
	}
	before := r.explorer.work
	t = r.explorer.run(workPerTurn)
	if price = exploringPrice * r.plainness(); r.explorer.done() {
		price = futilePrice
	}
	return t, 2*(r.explorer.work-before) + 8*int64(r.goal.Netlist.NumVars()), price
}

func (r *Refuter) slide(ctx context.Context) (t *netlist.Trace, work, price int64) {
	if r.windowed == nil {
		r.windowed = newWindowed(ctx, r.Search)
		return nil, r.windowed.work, windowPrice
	}
	before := r.windowed.work
	t = r.windowed.hop(ctx)
	return t, r.windowed.work - before, windowPrice * r.plainness()
}

// plainness is a surcharge on windows and exploring for a goal that asks nothing of a run
// but to avoid good steps, which simulation does well.
func (r *Refuter) plainness() int64 {
	if len(r.goal.Constraints)+len(r.goal.Fair) == 0 {
		return 4
	}
	return 1
}
