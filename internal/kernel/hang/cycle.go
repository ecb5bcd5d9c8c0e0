package hang

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// Cycle is a confirmed refutation of a relation. The last step of each path is related,
// as a, to that of the next, and the last path's to the first's.
type Cycle []*Hang

// ConfirmCycle returns the cycle in which traces of d end, or says why they do not
// refute p.
func ConfirmCycle(d *design.Design, p claim.Claim, traces []*netlist.Trace) (Cycle, error) {
	g, err := goal.Compile(d, p)
	if err != nil {
		return nil, err
	}
	if g.Relation == nil || len(traces) == 0 {
		return nil, errors.New("there is no relation, or no state")
	}
	cycle, asB := make(Cycle, len(traces)), make([][]bool, len(traces))
	for i, t := range traces {
		if cycle[i], err = unconfirmed(g, t); err != nil {
			return nil, fmt.Errorf("state %d: %w", i+1, err)
		}
		err := cycle[i].atEnd(func(last *netlist.Sim) {
			for _, m := range g.Relation.Mirrors {
				asB[i] = append(asB[i], last.Bit(m.Signal))
			}
		})
		if err == nil {
			err = cycle[i].checkAttempts(context.Background())
		}
		if err != nil {
			return nil, fmt.Errorf("state %d: %w", i+1, err)
		}
	}
	for i, h := range cycle {
		next, related := (i+1)%len(cycle), false
		err := h.atEnd(func(last *netlist.Sim) {
			for k, m := range g.Relation.Mirrors {
				last.Set(m.Input, netlist.Spread(asB[next][k]))
			}
			last.Eval()
			related = last.Bit(g.Relation.Holds)
		})
		if err != nil {
			return nil, err
		}
		if !related {
			return nil, fmt.Errorf("state %d is not related to state %d", i+1, next+1)
		}
	}
	return cycle, nil
}

// atEnd replays a finite path within the assumptions, and shows its last step on the
// goal's netlist to visit.
func (h *Hang) atEnd(visit func(last *netlist.Sim)) error {
	if len(h.Trace.Inputs) == 0 || h.Trace.Loop != netlist.NoLoop {
		return errors.New("the trace has no steps, or a loop")
	}
	return h.Replay(func(step int, _, goal *netlist.Sim) error {
		if slices.ContainsFunc(h.Goal.Constraints, func(l netlist.Lit) bool { return !goal.Bit(l) }) {
			return fmt.Errorf("step %d breaks an assumption", step)
		}
		if step == len(h.Trace.Inputs)-1 {
			visit(goal)
		}
		return nil
	})
}
