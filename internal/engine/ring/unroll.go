package ring

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// These put solving on the scale of simulation.
const (
	conflictsPerTurn = 500
	workPerConflict  = 5_000
	workPerUnrolled  = 300
)

// mostUnrolled bounds the memory: gates, at about 500 bytes each.
const mostUnrolled = 500_000

// unroller asks one solver for cycles of each size in turn.
type unroller struct {
	goal      *netlist.Goal
	relation  *relation
	unrolling *bmc.Unrolling
	encoder   *bmc.Encoder
	paths     []*path
	sizes     []*size
	frames    int
	work      int64
}

// path is a copy of the design that leads from reset to one step of the cycle.
type path struct {
	view   netlist.Vec // free, and tied to some frame by within
	frames []*bmc.Frame
	legal  netlist.Lit // the constraints hold in all frames so far
	// ends[i] says that frame i is reached and has the view; within[i], that one up to i is.
	ends, within netlist.Vec
}

// size is the search for cycles of one number of steps.
type size struct {
	steps int
	depth int // the last frame that the next query may use
	work  int64
}

func newUnroller(g *netlist.Goal, r *relation, solver sat.Solver) *unroller {
	u := bmc.Unroll(g.Netlist)
	return &unroller{goal: g, relation: r, unrolling: u, encoder: bmc.NewEncoder(u.Netlist, solver)}
}

// unrolled counts a frame's table too, which costs memory even where its gates fold.
func (u *unroller) unrolled() int {
	return u.unrolling.Netlist.NumVars() + u.frames*(1+u.goal.Netlist.NumVars()/100)
}

// choose returns the size whose turn it is, or nil if the memory is used up. Cycles of
// k steps get a share of the work that is in proportion to 1/k².
func (u *unroller) choose() *size {
	if u.unrolled() > mostUnrolled {
		return nil
	}
	if len(u.sizes) == 0 || u.sizes[len(u.sizes)-1].depth > 0 {
		steps := len(u.sizes) + 1
		u.sizes = append(u.sizes, &size{steps: steps, work: int64(steps) * workPerConflict})
	}
	due := func(s *size) int64 { return s.work * int64(max(s.steps*s.steps, 4)) }
	best := u.sizes[0]
	for _, s := range u.sizes {
		if due(s) < due(best) {
			best = s
		}
	}
	return best
}

func (u *unroller) turn(ctx context.Context, s *size) []*netlist.Trace {
	n, before := u.unrolling.Netlist, u.unrolled()
	for len(u.paths) < s.steps {
		u.paths = append(u.paths, &path{view: freeVec(n, len(u.relation.view)), legal: netlist.True})
	}
	paths := u.paths[:s.steps]
	var assumptions []sat.Lit
	for i, p := range paths {
		for len(p.frames) <= s.depth {
			u.extend(p)
		}
		related := u.relation.apply(n, p.view, paths[(i+1)%len(paths)].view)
		assumptions = append(assumptions, u.encoder.Lit(related), u.encoder.Lit(p.within[s.depth]))
	}
	status := u.encoder.Solver.Solve(ctx, conflictsPerTurn, assumptions...)
	queried := int64(u.unrolled()) * int64(s.steps*(s.depth+1)) / int64(u.frames)
	work := int64(u.unrolled()-before)*workPerUnrolled + queried*workPerUnrolled/8 + workPerConflict
	switch status {
	case sat.Sat:
		return u.traces(paths, s.depth)
	case sat.Unsat:
		s.depth += 1 + s.depth/4
	case sat.Unknown:
		work += conflictsPerTurn * (workPerConflict + queried/2)
	}
	s.work, u.work = s.work+work, u.work+work
	return nil
}

func (u *unroller) extend(p *path) {
	n, frame, earlier := u.unrolling.Netlist, u.unrolling.Reset(), netlist.False
	if last := len(p.frames) - 1; last >= 0 {
		frame, earlier = p.frames[last].Next(), p.within[last]
	}
	p.legal = n.And(p.legal, n.All(frame.Vec(u.goal.Constraints)...))
	ends := n.And(p.legal, n.Equal(p.view, frame.Vec(u.relation.view)))
	p.frames, p.ends, p.within = append(p.frames, frame), append(p.ends, ends), append(p.within, n.Or(earlier, ends))
	u.frames++
}

// traces reads the model.
func (u *unroller) traces(paths []*path, depth int) []*netlist.Trace {
	return logic.Map(paths, func(p *path) *netlist.Trace {
		t, sim := logic.Path(u.goal.Netlist, u.unrolling.Netlist, p.frames[:depth+1], u.encoder.Value)
		t.Inputs = t.Inputs[:1+slices.IndexFunc(p.ends, sim.Bit)]
		return t
	})
}
