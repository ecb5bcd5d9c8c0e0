package bmc

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// In a large circuit, the loop at first closes on no latch, so that only the cones of the
// goal's signals are unrolled. Such a loop often becomes a real one when its inputs are
// repeated. Where it does not, it must from then on close on some latches that differed.
const (
	// mostTiedAtOnce is the number of latches up to which the loop closes on all from the start.
	mostTiedAtOnce = 512
	leastTies      = 32
	// repeatWork bounds the gate evaluations of repeating a loop, beyond leastRounds.
	repeatWork              = 1 << 22
	leastRounds, mostRounds = 4, 64
)

// tie makes the loop close on a latch.
func (s *Search) tie(latch int) {
	s.tied = append(s.tied, latch)
	s.home[latch] = s.u.Netlist.AddInput("")
	for step := range s.starts {
		s.tieAt(step, latch)
	}
}

func (s *Search) tieAt(step, latch int) {
	starts, home, value := s.starts[step], s.home[latch], s.frames[step].Lit(s.latches[latch].Lit)
	s.enc.Assert(starts.Not(), home.Not(), value)
	s.enc.Assert(starts.Not(), home, value.Not())
}

// closed returns a refuting lasso that begins as t does, or else nil, and ties more latches.
func (s *Search) closed(ctx context.Context, t *netlist.Trace) *netlist.Trace {
	n := s.goal.Netlist
	if t.Loop == netlist.NoLoop || len(s.tied) == len(s.latches) {
		return t
	}
	home, differs := make([]bool, len(s.latches)), make([]bool, len(s.latches))
	err := n.Replay(t, func(step int, sim *netlist.Sim) error {
		for i := 0; step == t.Loop && i < len(home); i++ {
			home[i] = sim.Bit(s.latches[i].Lit)
		}
		for i := 0; step == len(t.Inputs)-1 && i < len(home); i++ {
			differs[i] = home[i] != sim.Bit(s.latches[i].Next)
		}
		return ctx.Err()
	})
	if err != nil {
		return nil
	}
	if !slices.Contains(differs, true) {
		return t
	}
	stem, loop := t.Inputs[:t.Loop], t.Inputs[t.Loop:]
	rounds := min(max(repeatWork/(len(loop)*n.NumVars()), leastRounds), mostRounds)
	long := &netlist.Trace{Init: t.Init, Inputs: slices.Concat(stem, slices.Repeat(loop, rounds)), Loop: netlist.NoLoop}
	if found := FirstLasso(ctx, s.goal, long); found != nil || ctx.Err() != nil {
		return found
	}
	most := len(s.tied) + max(leastTies, len(s.tied)/2)
	for _, i := range nearestLatches(s.goal) {
		if i < len(differs) && differs[i] && len(s.tied) < most && ctx.Err() == nil {
			s.tie(i)
		}
	}
	return nil
}

// nearestLatches lists all latches, in the order of the steps that they take to influence g.
func nearestLatches(g *netlist.Goal) (order []int) {
	n, walk := g.Netlist, logic.NewWalk(g.Netlist)
	for layer := slices.Concat(g.Constraints, []netlist.Lit{g.Good}, logic.Fair(g)); len(layer) > 0; {
		var next []netlist.Lit
		for _, v := range walk.Below(layer) {
			if n.Kind(v) == netlist.KindLatch {
				order, next = append(order, n.Position(v)), append(next, n.Latch(v.Lit()).Next)
			}
		}
		layer = next
	}
	for i, l := range n.Latches {
		if !walk.Seen[l.Lit.Var()] {
			order = append(order, i)
		}
	}
	return order
}
