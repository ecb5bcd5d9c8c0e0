package bmc

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Search unrolls a goal ever deeper in one solver, to find a trace that refutes it: a
// fair lasso whose loop has no good step or, if the goal has a Bad, a path to that.
//
// One guessed state stands for the start of the loop, so each step adds clauses in
// proportion to the circuit only.
type Search struct {
	goal    *netlist.Goal
	latches []netlist.Latch // those on which the loop must close
	u       *Unrolling
	enc     *Encoder
	first   *Frame
	frames  []*Frame
	traps   traps

	home   netlist.Vec   // the state at the start of the loop; False for a latch that is not tied
	tied   []int         // the latches on which the solver closes the loop
	starts []netlist.Lit // by step: the loop starts here
	inLoop []netlist.Lit // by step
	seen   []netlist.Lit // by fairness signal: it held in the loop so far
	region netlist.Lit

	depth    int // of the next query
	searched int // the depth of the last that was Unsat
	dead     bool
}

// NewSearch returns a search at depth 1. Gates may be added to the goal's netlist
// meanwhile; latches that are added play no part.
func NewSearch(g *netlist.Goal, solver sat.Solver) *Search {
	s := newSearch(g, g.Netlist.Latches, findTraps(g), mostTiedAtOnce, solver)
	s.first = s.u.Reset()
	return s
}

func newSearch(g *netlist.Goal, latches []netlist.Latch, t traps, tieUpTo int, solver sat.Solver) *Search {
	s := &Search{goal: g, latches: latches, u: Unroll(g.Netlist), region: netlist.True, depth: 1, traps: t}
	s.enc = NewEncoder(s.u.Netlist, solver)
	s.seen = make([]netlist.Lit, len(g.Fair))
	s.home = make(netlist.Vec, len(latches))
	for i := 0; len(latches) <= tieUpTo && i < len(latches); i++ {
		s.tie(i)
	}
	return s
}

// Close frees the solver.
func (s *Search) Close() { s.enc.Solver.Close() }

// Depth returns the length of the traces that the next query looks for.
func (s *Search) Depth() int { return s.depth }

// Size returns the memory in use, counted in unrolled gates. A step costs some even
// where all its gates fold to constants.
func (s *Search) Size() int {
	return s.u.Netlist.NumVars() + len(s.frames)*(len(s.tied)/2+s.goal.Netlist.NumVars()/64)
}

// Dead reports whether the search has found that no path which could refute the goal
// is as long as its depth. There is then nothing more to find.
func (s *Search) Dead() bool { return s.dead }

// Steer confines the loop to steps in which region holds. Of several regions, each must
// hold the loop of every lasso.
func (s *Search) Steer(region netlist.Lit) {
	s.region = region
	for step, inLoop := range s.inLoop {
		s.enc.Assert(inLoop.Not(), s.frames[step].Lit(region))
	}
}

// Deepen makes one query. It returns a trace if that is Sat, and moves to a greater
// depth if it is Unsat. A query that is Unknown goes on in the next call.
func (s *Search) Deepen(ctx context.Context, budget sat.Budget) (*netlist.Trace, sat.Status) {
	for len(s.frames) < s.depth {
		if ctx.Err() != nil {
			return nil, sat.Unknown
		}
		s.addStep()
	}
	target := s.enc.Lit(s.target())
	status := s.enc.Solver.Solve(ctx, budget, target)
	switch status {
	case sat.Sat:
		if t := s.closed(ctx, s.trace()); t != nil {
			return t, status
		}
		return nil, sat.Unknown
	case sat.Unsat:
		s.searched, s.dead = s.depth, !s.enc.Solver.Failed(target)
		// A lasso can be made longer by starting its loop later, so depths may be skipped.
		if s.depth++; s.goal.Bad == netlist.False {
			s.depth += s.depth / 8
		}
	}
	return nil, status
}

func (s *Search) addStep() {
	out, step := s.u.Netlist, len(s.frames)
	frame, before := s.first, netlist.False
	if step > 0 {
		frame = s.frames[step-1].Next()
	}
	s.frames = append(s.frames, frame)
	for _, l := range s.goal.Constraints {
		s.enc.Assert(frame.Lit(l))
	}
	if s.goal.Bad != netlist.False {
		return
	}
	for _, l := range s.traps.avoid {
		if step >= s.traps.from {
			s.enc.Assert(frame.Lit(l))
			frame.Bind(l, netlist.True)
		}
	}
	if step > 0 {
		before = s.inLoop[step-1]
	}
	starts := out.AddInput("")
	inLoop := out.Or(before, starts)
	s.starts, s.inLoop = append(s.starts, starts), append(s.inLoop, inLoop)
	s.enc.Assert(starts.Not(), before.Not())
	for _, i := range s.tied {
		s.tieAt(step, i)
	}
	for _, l := range s.traps.lasting {
		home := s.home[s.goal.Netlist.Position(l.Var())]
		if home == netlist.False {
			continue
		}
		s.enc.Assert(inLoop.Not(), home.Not(), frame.Lit(l.Var().Lit()))
		s.enc.Assert(inLoop.Not(), home, frame.Lit(l.Var().Lit()).Not())
	}
	if s.goal.Once {
		s.enc.Assert(frame.Lit(s.goal.Good).Not())
	}
	s.enc.Assert(inLoop.Not(), frame.Lit(s.goal.Good).Not())
	s.enc.Assert(inLoop.Not(), frame.Lit(s.region))
	for i, f := range s.goal.Fair {
		s.seen[i] = out.Or(s.seen[i], out.And(inLoop, frame.Lit(f.Lit)))
	}
}

// target returns the literal for "the steps so far refute the goal".
func (s *Search) target() netlist.Lit {
	out, last := s.u.Netlist, s.frames[len(s.frames)-1]
	if s.goal.Bad != netlist.False {
		return last.Lit(s.goal.Bad)
	}
	next := make(netlist.Vec, len(s.latches))
	for _, i := range s.tied {
		next[i] = last.Lit(s.latches[i].Next)
	}
	return out.All(out.Equal(next, s.home), out.All(s.seen...), s.inLoop[len(s.inLoop)-1])
}

// trace reads the model.
func (s *Search) trace() *netlist.Trace {
	t, sim := logic.Path(s.goal.Netlist, s.u.Netlist, s.frames, s.enc.Value)
	if step := slices.IndexFunc(s.inLoop, sim.Bit); step >= 0 {
		t.Loop = step
	}
	return t
}
