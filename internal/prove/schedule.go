package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/klive"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure"
)

// portfolio is the table of engines.
//
// The ranking engine starts alone: most of its proofs take less than 100 ms, and so pay nothing
// for the others. The refuter comes before any other engine that refutes, so that a short trace is
// always its own. K-liveness seldom wins, and comes last.
var portfolio = []entry{
	{ranking.Engine{}, allKinds, leader, 0},
	{refute.Engine{}, allKinds, refuter, 100 * time.Millisecond},
	{safety.Engine{}, []result.Kind{result.Safety}, prover, 200 * time.Millisecond},
	{klive.Engine{}, []result.Kind{result.Liveness}, lateProver, time.Second},
	{rlive.Engine{}, []result.Kind{result.Liveness}, lateProver, 200 * time.Millisecond},
}

var allKinds = []result.Kind{result.Safety, result.Liveness, result.WellFounded}

// entry is an engine, the claims that it decides, and its place in the schedule.
type entry struct {
	engine.Engine
	kinds []result.Kind
	role  role
	start time.Duration
}

// role says how an engine shares the time.
type role int

const (
	// The leader has a share of the time-out, or all of it if there are hints or a wide counter.
	leader role = iota
	// A refuter goes on while any other engine does, and pauses while the leader is the best bet.
	refuter
	// A prover works on single bits, and is left out if the property forbids refinement.
	prover
	// A lateProver also starts later where the leader is the best bet, or is favoured.
	lateProver
)

const (
	// The leader's share is this part of the time-out, and at least leastShare.
	leaderShare, leastShare = 5, 2 * time.Second

	// A counter of counterWidth bits among the nearRegisters nearest is too wide for the other
	// provers to count through. The leader gets no further with it in a cone of over mostGates.
	counterWidth, nearRegisters, mostGates = 12, 60, 150_000
	// With such a counter and at most fewRegisters, the leader is by far the best bet.
	fewRegisters = 120
	// A late prover then waits for this part of the time-out, and at most longestWait.
	waitShare, longestWait = 3, 10 * time.Second
	// The refuter then sits out so many turns for each that it takes.
	idleTurns = 4
	// While the leader is favoured, the provers sit out so many, and the refuter fewer, for a claim
	// that fails deep in a queue looks just as promising.
	yieldedTurns, pausedTurns = 8, 2
	// Whether it is, is looked at so often.
	tick = 100 * time.Millisecond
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
		i = slices.IndexFunc(suited, func(e entry) bool { return e.role >= prover })
	}
	if i < 0 {
		return undecided(result.Property{Engine: j.chosen}, fmt.Sprintf("the engine %s does not decide relations", j.chosen))
	}
	return j.race(ctx, entrant{run: func(ctx context.Context) *Outcome {
		nothing := undecided(result.Property{Engine: j.chosen}, fmt.Sprintf("the engine %s found no verdict", j.chosen))
		return cmp.Or(j.accept(ctx, engine.Run(ctx, suited[i], j.problem)), nothing)
	}})
}

// accept returns the outcome of an answer, or nil. That the kernel refuses it is a fault.
func (j job) accept(ctx context.Context, a engine.Answer) *Outcome {
	o, err := certify(ctx, j.problem, a, shown)
	j.faults.Add(err)
	return o
}

// schedule is the state of a race of the portfolio.
type schedule struct {
	job
	provers atomic.Int32
	// contested says that the leader has other provers beside it.
	contested bool
	// hasCounter and bestBet are known once surveyed is closed. Led is closed when the leader ends.
	hasCounter, bestBet atomic.Bool
	favoured            atomic.Bool
	surveyed, led       chan struct{}
}

// schedule returns the entrants in the order of their starts.
func (j job) schedule(entries []entry) (entrants []entrant) {
	if j.problem.Property.NoRefine {
		entries = slices.DeleteFunc(entries, func(e entry) bool { return e.role >= prover })
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.start, b.start) })
	s := &schedule{job: j, surveyed: make(chan struct{}), led: make(chan struct{})}
	racing := *j.problem
	racing.Race, s.problem = s, &racing
	for _, e := range entries {
		if e.role != refuter {
			s.provers.Add(1)
		}
		s.contested = s.contested || e.role >= prover
		entrants = append(entrants, entrant{func(ctx context.Context) *Outcome { return s.run(ctx, e) }, e.start})
	}
	return entrants
}

func (s *schedule) run(ctx context.Context, e entry) *Outcome {
	if e.role != refuter {
		defer s.provers.Add(-1)
	}
	if e.role == leader && s.contested {
		defer close(s.led)
		defer s.Favour(false)
		return s.accept(ctx, s.lead(ctx, e))
	}
	if e.role == lateProver {
		waiting, cancel := context.WithTimeout(ctx, min(cmp.Or(s.problem.Property.Timeout/waitShare, longestWait), longestWait))
		s.giveWay(waiting, longestWait)
		s.sitOut(waiting, longestWait)
		cancel()
	}
	if ctx.Err() != nil && e.role != leader {
		return nil
	}
	return s.accept(ctx, engine.Run(ctx, e, s.problem))
}

// errShare ends the leader, to leave the rest of the time to the others.
var errShare = errors.New("the ranking engine has had its share of the time")

// lead runs the leader for its share of the time.
func (s *schedule) lead(ctx context.Context, e entry) engine.Answer {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if p := s.problem.Property; p.Timeout > 0 && len(p.Abstract)+len(p.Measure)+len(p.Invariant) == 0 {
		go s.spend(ctx, max(p.Timeout/leaderShare, leastShare), stop)
	}
	s.survey(ctx)
	return engine.Run(ctx, e, s.problem)
}

// spend stops the leader once it has had so much time without being favoured.
func (s *schedule) spend(ctx context.Context, share time.Duration, stop context.CancelCauseFunc) {
	for share > 0 && sleep(ctx, tick) {
		if !s.favoured.Load() {
			share -= tick
		}
	}
	if !s.hasCounter.Load() {
		stop(errShare)
	}
}

// sleep reports whether so much time has passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// survey looks for a wide counter near the goal.
func (s *schedule) survey(ctx context.Context) {
	defer close(s.surveyed)
	n := s.problem.Hinted().Goal.Netlist
	if n.NumGates() > mostGates {
		return
	}
	if registers, err := s.problem.Registers(ctx); err == nil {
		isWide := func(r structure.Register) bool { return r.Width() >= counterWidth && r.IsCounter(n) }
		s.hasCounter.Store(slices.ContainsFunc(registers[:min(len(registers), nearRegisters)], isWide))
		s.bestBet.Store(s.hasCounter.Load() && len(registers) <= fewRegisters)
	}
}

// giveWay waits for up to so long while the leader is the best bet, or may yet turn out to be.
func (s *schedule) giveWay(ctx context.Context, most time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, most)
	defer cancel()
	select {
	case <-ctx.Done():
	case <-s.surveyed:
	}
	if s.bestBet.Load() {
		select {
		case <-ctx.Done():
		case <-s.led:
		}
	}
}

// Provers implements [engine.Race].
func (s *schedule) Provers() int { return int(s.provers.Load()) }

// Pause implements [engine.Race].
func (s *schedule) Pause(ctx context.Context, turn time.Duration) {
	if s.bestBet.Load() && !s.favoured.Load() {
		s.giveWay(ctx, idleTurns*turn)
	}
	s.sitOut(ctx, pausedTurns*turn)
}

// Favour implements [engine.Race].
func (s *schedule) Favour(likely bool) { s.favoured.Store(likely) }

// Yield implements [engine.Race].
func (s *schedule) Yield(ctx context.Context, turn time.Duration) { s.sitOut(ctx, yieldedTurns*turn) }

// sitOut waits for up to so long while the leader is favoured.
func (s *schedule) sitOut(ctx context.Context, left time.Duration) {
	for left > 0 && s.favoured.Load() && sleep(ctx, min(left, tick)) {
		left -= tick
	}
}
