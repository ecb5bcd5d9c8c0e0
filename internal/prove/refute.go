package prove

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/netlist"
)

// The refuter's work is counted in gate evaluations; 2^30 take about a second.
const (
	// unsteeredWork is done before any steering, so that short traces never depend on
	// when the steering arrives.
	unsteeredWork = 1 << 25
	// Once no engine looks for a proof, the refuter stops after so much work for each
	// gate and latch squared, and at most maxLastWork.
	lastWorkFactor = 1 << 12
	maxLastWork    = 1 << 29
)

func lastWork(g *goal.Goal) int64 {
	latches := int64(len(g.Netlist.Latches))
	return min(int64(g.Netlist.NumVars())*min(latches*latches+1, 1<<20)*lastWorkFactor, maxLastWork)
}

// idleTurns is how many turns the refuter sits out for each that it takes, while the
// ranking engine works on a wide counter.
const idleTurns = 4

// leads is what the ranking engine tells the refuter while both run.
type leads struct {
	// stuck is an expression that holds all along the loop of any hang.
	stuck atomic.Pointer[string]
	// provers counts the engines that still look for a proof.
	provers atomic.Int32
	// hasCounter says that a wide counter lies near the goal.
	// leading says that the other engines should give way to the ranking engine.
	hasCounter, leading atomic.Bool
	// rankEnded is closed when the ranking engine returns.
	rankEnded chan struct{}
}

func (l *leads) setStuck(nodes []abstract.Node) {
	const most = 500
	if len(nodes) == 0 || len(nodes) > most {
		return
	}
	conditions := make([]string, len(nodes))
	for i, n := range nodes {
		conditions[i] = condition(n)
	}
	stuck := strings.Join(conditions, " || ")
	l.stuck.Store(&stuck)
}

// refute is the engine that unrolls and simulates.
func (j job) refute(ctx context.Context) *Outcome {
	g, err := j.compile()
	if err != nil {
		return nil // the ranking engine has compiled the same
	}
	if g.Relation != nil {
		return j.refuteRelation(ctx, g)
	}
	r := bmc.NewRefuter(&g.Goal, j.Solver())
	defer r.Close()
	var steered *string
	last := lastWork(g)
	for ctx.Err() == nil && !r.Exhausted() && (r.Work() < last || j.leads.provers.Load() > 0) {
		if stuck := j.leads.stuck.Load(); stuck != steered && r.Work() > unsteeredWork {
			steered = stuck
			j.steer(r, g, *stuck)
		}
		began := time.Now()
		if t := r.Turn(ctx); t != nil {
			return j.confirm(ctx, engineBMC, g, t)
		}
		if r.Work() > unsteeredWork {
			j.leads.giveWay(ctx, idleTurns*time.Since(began))
		}
	}
	return nil
}

// steer ignores a region that reads more than the goal's cone: a loop that closes on the
// cone alone need not stay in it.
func (j job) steer(r *bmc.Refuter, g *goal.Goal, stuck string) {
	trial, err := j.compile()
	if err != nil {
		return
	}
	if _, err = trial.Condition(claim.Text{Value: stuck}); err != nil || len(trial.Netlist.Latches) > len(g.Netlist.Latches) {
		return
	}
	if region, err := g.Condition(claim.Text{Value: stuck}); err == nil {
		r.Steer(region)
	}
}

// confirm returns "refuted" if t, a trace of g's netlist, replays on the design. That
// it does not is a fault.
func (j job) confirm(ctx context.Context, engine string, g *goal.Goal, t *netlist.Trace) *Outcome {
	outcome, err := j.replay(ctx, engine, g, t)
	if err != nil {
		j.faults.add("%v", err)
	}
	return outcome
}

// replay is like confirm, and returns the reason if t does not replay.
func (j job) replay(ctx context.Context, engine string, g *goal.Goal, t *netlist.Trace) (*Outcome, error) {
	r := result.Property{Engine: engine, Verdict: result.Refuted}
	var h *hang.Hang
	t, err := cex.Lift(g, t)
	if err == nil && j.unshown {
		h, err = hang.Check(ctx, j.design, j.property.Claim, t)
	} else if err == nil {
		if h, err = cex.Confirm(ctx, j.design, j.property.Claim, t); err == nil {
			r.Trace, err = wave.SummaryContext(ctx, h)
		}
	}
	if err != nil && errors.Is(err, ctx.Err()) {
		return nil, nil //nolint:nilnil // out of time: no outcome, and no fault
	}
	if err != nil {
		return nil, fmt.Errorf("the trace of the engine %s does not replay: %w", engine, err)
	}
	if h.ClosesOnCone {
		r.LoopClosesOn = "cone"
	} else if t.Loop != netlist.NoLoop {
		r.LoopClosesOn = "all"
	}
	return &Outcome{Result: r, Hang: h}, nil
}
