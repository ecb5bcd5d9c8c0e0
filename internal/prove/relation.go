package prove

import (
	"context"

	"github.com/headway-hw/headway/internal/engine/ring"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/netlist"
)

const engineRing = "ring"

// leastRingWork is for relations that read inputs alone: their cycles may be long,
// however few the latches.
const leastRingWork = 1 << 23

// refuteRelation looks for a cycle of related states.
func (j job) refuteRelation(ctx context.Context, g *goal.Goal) *Outcome {
	s := ring.New(&g.Goal, j.Solver())
	defer s.Close()
	for last := max(lastWork(g), leastRingWork); ctx.Err() == nil && (s.Work() < last || j.leads.provers.Load() > 0); {
		if traces := s.Turn(ctx); traces != nil {
			outcome, err := j.confirmCycle(g, traces)
			if err != nil {
				j.faults.add("the cycle of the engine %s does not replay: %v", engineRing, err)
				return nil
			}
			return outcome
		}
	}
	return nil
}

// confirmCycle returns "refuted" if the traces of g's netlist replay on the design.
func (j job) confirmCycle(g *goal.Goal, traces []*netlist.Trace) (_ *Outcome, err error) {
	for i, t := range traces {
		if traces[i], err = cex.Lift(g, t); err != nil {
			return nil, err
		}
	}
	o := &Outcome{Result: result.Property{Engine: engineRing, Verdict: result.Refuted}}
	if o.Cycle, err = hang.ConfirmCycle(j.design, j.property.Claim, traces); err != nil {
		return nil, err
	}
	o.Result.Signals, o.Result.States, err = wave.States(o.Cycle)
	return o, err
}

// kind says what sort of claim the job is about.
func (j job) kind() result.Kind {
	switch {
	case j.property.Kind == claim.WellFounded:
		return result.WellFounded
	case j.safety:
		return result.Safety
	}
	return result.Liveness
}
