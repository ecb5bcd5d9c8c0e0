package bmc

import (
	"context"
	"math/bits"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Refuter looks for a trace that refutes a goal, by unrolling and by simulation in
// turn. Turns go by counted work, so the same goal gives the same trace.
type Refuter struct {
	*Search
	// unrolled and simulated are the work done, each in about the time of a gate's
	// evaluation.
	unrolled, simulated int64
	walks               uint64
}

// These put solving on the scale of simulation.
const (
	conflictsPerTurn = 500
	workPerConflict  = 5_000
	workPerUnrolled  = 300
	// unrollingShare is how many times more work unrolling gets than simulation.
	unrollingShare = 3
)

// A walk has 2^shortestWalk to 2^longestWalk steps.
const shortestWalk, longestWalk = 7, 19

// NewRefuter returns a refuter that has done no work. See [NewSearch].
func NewRefuter(g *netlist.Goal, solver sat.Solver) *Refuter {
	return &Refuter{Search: NewSearch(g, solver)}
}

// Work returns the work done so far, in about the time of one gate's evaluation.
func (r *Refuter) Work() int64 { return r.unrolled + r.simulated }

// Exhausted reports whether there is nothing left to find: no path is that long, or the
// circuit has so few states that a shortest trace would have been found.
func (r *Refuter) Exhausted() bool {
	return r.Dead() || len(r.latches) < 20 && r.searched >= (len(r.goal.Fair)+2)<<len(r.latches)
}

// Turn does a little more work, and returns a refuting trace if that finds one.
func (r *Refuter) Turn(ctx context.Context) (t *netlist.Trace) {
	if r.unrolled <= unrollingShare*r.simulated+firstUnrolling && r.Size() < r.maxSize() {
		t = r.unroll(ctx)
	} else {
		t = r.simulate(ctx)
	}
	if t == nil {
		return nil
	}
	return Shorten(r.goal, t)
}

// firstUnrolling is unrolling's head start, for its traces are the shortest.
const firstUnrolling = 1 << 20

// maxSize bounds the memory of the unrolling, which is about 500 bytes a gate. Memory
// is granted for work that has not found the trace more cheaply.
func (r *Refuter) maxSize() int {
	size := r.goal.Netlist.NumVars()
	return min(20*size+30_000+int(r.Work()>>15), max(100*size, 200_000), 1_000_000)
}

func (r *Refuter) unroll(ctx context.Context) *netlist.Trace {
	before := r.Size()
	t, status := r.Deepen(ctx, conflictsPerTurn)
	r.unrolled += int64(r.Size()-before)*workPerUnrolled + int64(r.Size())*workPerUnrolled/8 + workPerConflict
	if status == sat.Unknown {
		r.unrolled += conflictsPerTurn * (workPerConflict + int64(r.Size())/2)
	}
	return t
}

// simulate makes many short walks and ever rarer long ones.
func (r *Refuter) simulate(ctx context.Context) *netlist.Trace {
	r.walks++
	n := r.goal.Netlist
	length := min(shortestWalk+2*bits.TrailingZeros64(r.walks), longestWalk)
	t, work := Simulate(ctx, r.goal, r.walks, 1<<length)
	r.simulated += int64(work+1) * int64(n.NumVars()+8*len(n.Inputs)+16)
	return t
}
