package prove

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/induct"
	"github.com/headway-hw/headway/internal/engine/klive"
	"github.com/headway-hw/headway/internal/engine/l2s"
	"github.com/headway-hw/headway/internal/engine/local"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/output/result"
)

// portfolio is the table of engines. No row depends on the design or the time-out: from their
// starts on, package pace shares the cores among them by their weights and their progress.
//
// The ranking engine starts alone: most of its proofs take less than 100 ms, and so pay nothing
// for the others. The refuter comes before any other engine that refutes, so that a short trace is
// always its own. K-induction comes after IC3, whose proofs are easier to read. The weights are those
// of engines that have no reason to expect a win; the ranking engine is favoured where it has one.
var portfolio = []entry{
	{ranking.Engine{}, allKinds, leader, 0, 0.5},
	{refute.Engine{}, allKinds, refuter, 100 * time.Millisecond, 1},
	{safety.Engine{}, []result.Kind{result.Safety}, prover, 200 * time.Millisecond, 2},
	{induct.Engine{}, []result.Kind{result.Safety}, prover, 500 * time.Millisecond, 1},
	{klive.Engine{}, []result.Kind{result.Liveness}, prover, 300 * time.Millisecond, 0.75},
	{rlive.Engine{}, []result.Kind{result.Liveness}, prover, 200 * time.Millisecond, 1.5},
	{l2s.Engine{}, []result.Kind{result.Liveness}, prover, time.Second, 0.5},
	{localised, []result.Kind{result.Safety, result.Liveness}, prover, 150 * time.Millisecond, 0.75},
}

var localised = local.Engine{
	Safety:   []engine.Engine{safety.Engine{}, ranking.Engine{}},
	Liveness: []engine.Engine{ranking.Engine{}, rlive.Engine{}, klive.Engine{}},
}

// recallStart is when the invariants of earlier proofs are tried, for the provers that follow.
const recallStart = 120 * time.Millisecond

var allKinds = []result.Kind{result.Safety, result.Liveness, result.WellFounded}

// entry is an engine, the claims that it decides, and its place in the schedule.
type entry struct {
	engine.Engine
	kinds  []result.Kind
	role   role
	start  time.Duration
	weight float64
}

// role says when an engine runs.
type role int

const (
	// The leader always does.
	leader role = iota
	// A refuter goes on while any other engine does.
	refuter
	// A prover works on single bits, and is left out if the property forbids refinement.
	prover
)

const auto = "auto"

// Engines lists the values of Options.Engine.
var Engines = engineNames()

func engineNames() []string {
	names := []string{auto}
	for _, e := range portfolio {
		names = append(names, e.Name())
	}
	return names
}

// runEngines runs those that suit the property, or the chosen one.
func (j job) runEngines(ctx context.Context) *Outcome {
	suited := slices.DeleteFunc(slices.Clone(portfolio), func(e entry) bool { return !slices.Contains(e.kinds, j.problem.Kind()) })
	if j.chosen == "" || j.chosen == auto {
		return j.race(ctx, j.schedule(suited)...)
	}
	i := slices.IndexFunc(suited, func(e entry) bool { return e.Name() == j.chosen })
	if i < 0 { // The provers are all built on IC3, and stand in for each other.
		i = slices.IndexFunc(suited, func(e entry) bool { return e.role == prover })
	}
	if i < 0 {
		return undecided(result.Property{Engine: j.chosen}, fmt.Sprintf("the engine %s does not decide relations", j.chosen))
	}
	return j.race(ctx, entrant{name: j.chosen, run: func(ctx context.Context) *Outcome {
		nothing := undecided(result.Property{Engine: j.chosen}, fmt.Sprintf("the engine %s found no verdict", j.chosen))
		return cmp.Or(j.accept(ctx, engine.Run(ctx, suited[i], j.problem)), nothing)
	}})
}

// accept returns the outcome of an answer, or nil. That the kernel refuses it is a fault.
func (j job) accept(ctx context.Context, a engine.Answer) *Outcome {
	pace.Favour(ctx, true) // Nothing is as likely to win as evidence that only needs its check.
	o, err := certify(ctx, j.problem, a, j.audience())
	j.faults.Add(err)
	return o
}

// provers counts the engines that look for a proof or have yet to start.
type provers struct{ atomic.Int32 }

// Provers implements [engine.Race].
func (p *provers) Provers() int { return int(p.Load()) }

// schedule returns the entrants in the order of their starts.
func (j job) schedule(entries []entry) (entrants []entrant) {
	if j.problem.Property.NoRefine {
		entries = slices.DeleteFunc(entries, func(e entry) bool { return e.role == prover })
	}
	left, racing := &provers{}, *j.problem
	racing.Race, j.problem = left, &racing
	for _, e := range entries {
		if e.role != refuter {
			left.Add(1)
		}
		run := func(ctx context.Context) *Outcome {
			if e.role != refuter {
				defer left.Add(-1)
			}
			return j.accept(ctx, engine.Run(ctx, e, j.problem))
		}
		entrants = append(entrants, entrant{name: e.Name(), run: run, delay: e.start, weight: e.weight, patient: e.role == prover})
	}
	if conditions := j.options.lore.all(); len(conditions) > 0 && slices.ContainsFunc(entries, func(e entry) bool { return e.role == prover }) {
		run := func(ctx context.Context) *Outcome {
			recall(ctx, j.problem, conditions)
			return nil
		}
		entrants = append(entrants, entrant{run: run, delay: recallStart})
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int { return cmp.Compare(a.delay, b.delay) })
	return entrants
}
