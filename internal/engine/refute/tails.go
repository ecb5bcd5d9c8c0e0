package refute

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/engine/recur"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/netlist"
)

const (
	// A tail has so many steps, which empty a deep queue. It is judged by its second half.
	tailSteps = 256
	// Tails begin in one row in so many.
	tailStride = 8
	// triedTails bounds those of one row that are followed up.
	triedTails = 2
	// unfairPrice is a surcharge on a row in which all held inputs starve one signal, as under a tableau.
	unfairPrice = 4
)

var runSize = runs.Size{Work: 4 << 20, LeastRows: 128, MostRows: 1024}

// tails looks for hangs that a busy run prepares and a quiet one shows, as when a full queue loses a
// word. It takes states from the runs of package runs, and holds the inputs from there on.
type tails struct {
	goal *goal.Goal
	wait structure.Wait
	rng  *rand.Rand
	runs *runs.Runs
	row  int
	// work is counted in gate evaluations.
	work int64
	// search closes the loops, and unclosed counts those that stayed in no cube.
	search   recur.Search
	unclosed uint
}

func newTails(g *goal.Goal, search recur.Search) *tails {
	poll := g.Netlist.Poll
	g = g.Clone()
	g.Netlist.Poll = poll
	return &tails{goal: g, wait: structure.FindWait(g), rng: rand.New(rand.NewPCG(1, 5)), search: search}
}

// turn tries the tails of one row, and returns a lasso or nil.
func (t *tails) turn(ctx context.Context) *netlist.Trace {
	n := t.goal.Netlist
	if t.row += tailStride; t.runs == nil || t.row >= len(t.runs.Valid) {
		t.runs, t.row = runs.Simulate(&t.goal.Goal, t.wait, nil, runSize, t.rng.Uint64()), tailStride
		t.work += int64(2 * len(t.runs.Valid) * n.NumVars())
	}
	sim := logic.NewSim(n)
	for _, l := range n.Latches {
		sim.Set(l.Lit, t.runs.Stored(l.Lit.Var())[t.row])
	}
	// Half of the lanes keep the inputs that they had, which met the constraints.
	kept := t.rng.Uint64()
	for _, input := range n.Inputs {
		sim.Set(input.Lit, t.runs.Stored(input.Lit.Var())[t.row]&kept|t.rng.Uint64()&^kept)
	}
	alive, seen := t.runs.Valid[t.row], make([]uint64, len(t.goal.Fair))
	for step := 0; step < tailSteps && alive != 0; step++ {
		sim.Eval()
		t.work += int64(n.NumVars())
		alive &= logic.All(sim, t.goal.Constraints) &^ sim.Value(t.wait.Over)
		if late := 2*step >= tailSteps; late || t.goal.Once {
			alive &^= sim.Value(t.goal.Good)
		}
		for i := 0; 2*step >= tailSteps && i < len(seen); i++ {
			seen[i] |= sim.Value(t.goal.Fair[i].Lit)
		}
		sim.Advance()
	}
	if alive != 0 && slices.Contains(seen, 0) {
		t.work += unfairPrice * tailSteps * int64(n.NumVars())
	}
	for _, lanes := range seen {
		alive &= lanes
	}
	for tried := 0; alive != 0 && tried < triedTails; alive, tried = alive&(alive-1), tried+1 {
		lane := bits.TrailingZeros64(alive)
		held := logic.Map(n.Inputs, func(input netlist.Signal) bool { return sim.Value(input.Lit)>>lane&1 == 1 })
		if lasso := t.close(ctx, t.stem(lane), held); lasso != nil {
			return lasso
		}
	}
	return nil
}

// stem returns the steps of a lane from its reset up to the row.
func (t *tails) stem(lane int) *netlist.Trace {
	n := t.goal.Netlist
	value := func(l netlist.Lit, row int) bool { return t.runs.Stored(l.Var()).Has(runs.Sample(64*row + lane)) }
	// Before its monitor was cleared, the run must choose no wait. That changes nothing else.
	others := slices.Clone(t.goal.Constraints)
	for _, l := range n.Latches {
		if !t.wait.Watches(l.Lit) {
			others = append(others, l.Next)
		}
	}
	matters, _ := logic.Support(n, others)
	trace, first, cleared := new(netlist.Trace), t.row, false
	for ; first > 0 && t.runs.Unbroken.Has(runs.Sample(64*(first-1)+lane)); first-- {
		cleared = cleared || !t.runs.Steps.Has(runs.Sample(64*(first-1)+lane))
		trace.Inputs = append(trace.Inputs, logic.Map(n.Inputs, func(input netlist.Signal) bool {
			return value(input.Lit, first-1) && (!cleared || matters[input.Lit.Var()])
		}))
	}
	slices.Reverse(trace.Inputs)
	trace.Init = logic.Map(n.Latches, func(l netlist.Latch) bool { return value(l.Lit, first) })
	return trace
}
