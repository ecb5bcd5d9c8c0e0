// Package deadend looks for a reachable step after which no inputs keep the constraints.
//
// "No inputs" is a quantifier, so the search guesses and corrects. It keeps some answers,
// each a choice of inputs for any state, and asks for a step after which all of them fail. A
// solver then either finds that no inputs will do there, or gives a further answer. If no
// such step is left, every path goes on. Constraints that share no input are answered apart.
//
// The work is small and counted, so a deep dead end may be missed.
package deadend

import (
	"context"
	"errors"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// The limits of the search.
const (
	maxRounds = 32
	// The refuter works for a short time before IC3, and for longer after it.
	shortWork, longWork = 1 << 21, 1 << 25
	ic3Calls            = 3000
)

// Path is a path from reset that cannot go on.
type Path struct {
	Steps int
	// Constraint indexes one of those that no further step can keep together.
	Constraint int
}

// Find returns a path of n that keeps the constraints and has no next step that does. If it
// finds none, it reports whether that is sure. It only reads n.
func Find(ctx context.Context, n *netlist.Netlist, constraints []netlist.Lit, solver sat.Factory) (found *Path, none bool) {
	cone := netlist.NewCone(n)
	s := &search{n: cone.Netlist, constraints: logic.Map(constraints, cone.Import), solver: solver}
	s.enc = bmc.NewEncoder(s.n, solver())
	defer s.enc.Solver.Close()
	s.divide()

	// Most constraints can be kept in any state, and that takes no search for paths.
	for range maxRounds {
		step, status := s.anyStep(ctx)
		if status != sat.Sat {
			return nil, status == sat.Unsat
		}
		if _, status = s.answer(ctx, step); status != sat.Sat {
			break
		}
	}
	for range maxRounds {
		t, none := s.reach(ctx)
		if t == nil {
			return nil, none
		}
		if constraint, status := s.answer(ctx, s.lastStep(t)); status == sat.Unsat {
			return &Path{len(t.Inputs), constraint}, false
		}
	}
	return nil, false
}

type search struct {
	n           *netlist.Netlist
	constraints []netlist.Lit
	solver      sat.Factory
	// enc encodes one step of n.
	enc *bmc.Encoder

	groups []*group
	// state lists the latches that the constraints read.
	state []netlist.Lit
	// later has, for each variable that the constraints read, its value in the next step.
	// Where that depends on inputs, it is under the latest answer.
	later []netlist.Lit
}

// stuck holds in the steps after which all answers of some group fail.
func (s *search) stuck() (l netlist.Lit) {
	for _, g := range s.groups {
		l = s.n.Or(l, g.stuck)
	}
	return l
}

func (s *search) solve(ctx context.Context, lits []netlist.Lit) sat.Status {
	return s.enc.Solver.Solve(ctx, sat.Unlimited, logic.Map(lits, s.enc.Lit)...)
}

// anyStep looks for a stuck step, reachable or not.
func (s *search) anyStep(ctx context.Context) (*netlist.Sim, sat.Status) {
	if status := s.solve(ctx, append(slices.Clip(s.constraints), s.stuck())); status != sat.Sat {
		return nil, status
	}
	return logic.Evaluate(s.n, s.enc.Value), sat.Sat
}

// reach looks for a path to a stuck step, or reports whether it is sure that there is none.
func (s *search) reach(ctx context.Context) (t *netlist.Trace, none bool) {
	g := &netlist.Goal{Netlist: s.n, Constraints: s.constraints, Good: netlist.True, Bad: s.stuck()}
	r := bmc.NewRefuter(g, s.solver())
	defer r.Close()
	refute := func(work int64) {
		for t == nil && ctx.Err() == nil && !r.Exhausted() && r.Work() < work {
			t = r.Turn(ctx)
		}
	}
	if refute(shortWork); t != nil {
		return t, false
	}
	e := ic3.New(s.n, s.constraints, s.solver)
	defer e.Close()
	switch e.Check(ctx, g.Bad, ic3Calls) {
	case ic3.Safe:
		return nil, true
	case ic3.Unsafe:
		return e.Trace(), false
	}
	refute(longWork)
	return t, t == nil && r.Exhausted()
}

// lastStep replays t.
func (s *search) lastStep(t *netlist.Trace) (last *netlist.Sim) {
	err := s.n.Replay(t, func(_ int, sim *netlist.Sim) error {
		if last = sim; slices.ContainsFunc(s.constraints, func(l netlist.Lit) bool { return !sim.Bit(l) }) {
			return errors.New("it breaks a constraint")
		}
		return nil
	})
	if err != nil {
		panic("deadend: a path does not replay: " + err.Error())
	}
	return last
}

// answer finds inputs for the step after the given one, for each group that is stuck. It
// is Unsat, and names a constraint, if there are none.
func (s *search) answer(ctx context.Context, step *netlist.Sim) (constraint int, status sat.Status) {
	stuck := slices.DeleteFunc(slices.Clone(s.groups), func(g *group) bool { return !step.Bit(g.stuck) })
	step.Advance()
	step.Eval()
	for _, g := range stuck {
		var given []netlist.Lit
		for _, l := range s.state {
			given = append(given, l.NotIf(!step.Bit(l)))
		}
		for _, i := range g.constraints {
			given = append(given, s.constraints[i])
		}
		switch s.solve(ctx, given) {
		case sat.Unsat:
			failed := slices.IndexFunc(g.constraints, func(i int) bool { return s.enc.Solver.Failed(s.enc.Lit(s.constraints[i])) })
			return g.constraints[max(failed, 0)], sat.Unsat
		case sat.Sat:
			s.learn(g, step)
		default:
			return 0, sat.Unknown
		}
	}
	return 0, sat.Sat
}
