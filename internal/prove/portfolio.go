package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/output/result"
)

// The engines.
const (
	engineAuto  = "auto"
	engineRank  = "rank"
	engineBMC   = "bmc"
	engineIC3   = "ic3"
	engineKLive = "klive"
	engineRLive = "rlive"
)

// Engines lists the values of Options.Engine.
var Engines = []string{engineAuto, engineRank, engineBMC, engineIC3, engineKLive, engineRLive}

// The schedule of the portfolio.
const (
	// headStart is how long the ranking engine runs alone. Most of its proofs take less,
	// and so pay nothing for the other engines.
	headStart = 100 * time.Millisecond
	// Where the design has a wide counter, which the other provers seldom get past, they
	// wait for this part of the time-out, or for counterWait if there is none.
	counterShare = 3
	counterWait  = 10 * time.Second
	// lateStart is the delay of k-liveness, which seldom wins.
	lateStart = time.Second
	// rankShare is the part of the time-out that the ranking engine has, at least
	// rankTime, where no wide counter speaks for it.
	rankShare = 5
	rankTime  = 2 * time.Second
)

// portfolio runs the engines that suit the property, or the chosen one.
func (j job) portfolio(ctx context.Context, ranker *ranker) *Outcome {
	alone := j.klive
	switch chosen := j.Engine; {
	case chosen == "" || chosen == engineAuto:
		return j.race(ctx, j.entrants(ranker)...)
	case chosen == engineRank:
		alone = ranker.run
	case chosen == engineBMC:
		alone = j.refute
	case j.property.Kind == claim.WellFounded:
		return undecided(result.Property{Engine: chosen}, fmt.Sprintf("the engine %s does not decide relations", chosen))
	case j.safety:
		alone = j.ic3 // which both liveness engines are built on
	case chosen == engineRLive:
		alone = j.rlive
	}
	j.leads.provers.Add(1)
	return j.race(ctx, entrant{run: func(ctx context.Context) *Outcome {
		outcome := alone(ctx)
		if outcome == nil {
			outcome = undecided(result.Property{Engine: j.Engine}, fmt.Sprintf("the engine %s found no verdict", j.Engine))
		}
		return outcome
	}})
}

// entrants returns the default portfolio.
func (j job) entrants(ranker *ranker) []entrant {
	refuter := entrant{j.refute, headStart}
	if j.property.NoRefine || j.property.Kind == claim.WellFounded {
		return []entrant{{run: j.prover(ranker.run)}, refuter}
	}
	if j.safety {
		return []entrant{{run: j.prover(j.limited(ranker))}, refuter, {j.prover(j.ic3), 2 * headStart}}
	}
	return []entrant{
		{run: j.prover(j.limited(ranker))}, refuter,
		{j.prover(j.afterCounters(j.rlive)), 2 * headStart}, {j.prover(j.afterCounters(j.klive)), lateStart},
	}
}

// afterCounters makes e wait longer for the ranking engine if there is a wide counter.
func (j job) afterCounters(e engine) engine {
	return func(ctx context.Context) *Outcome {
		j.leads.giveWay(ctx, min(cmp.Or(j.property.Timeout/counterShare, counterWait), counterWait))
		if ctx.Err() != nil {
			return nil
		}
		return e(ctx)
	}
}

// giveWay waits for up to so long while the ranking engine works on a wide counter.
func (l *leads) giveWay(ctx context.Context, most time.Duration) {
	if l.leading.Load() && l.rankEnded != nil {
		select {
		case <-ctx.Done():
		case <-l.rankEnded:
		case <-time.After(most):
		}
	}
}

// errShare ends the ranking engine, to leave the rest of the time to the others.
var errShare = errors.New("the ranking engine has had its share of the time")

// limited returns the ranking engine, with its share of the time.
func (j job) limited(ranker *ranker) engine {
	j.leads.rankEnded = make(chan struct{})
	hinted := len(j.property.Abstract)+len(j.property.Measure)+len(j.property.Invariant) > 0
	return func(ctx context.Context) *Outcome {
		defer close(j.leads.rankEnded)
		searching, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		if j.property.Timeout > 0 && !hinted {
			defer time.AfterFunc(max(j.property.Timeout/rankShare, rankTime), func() {
				if !j.leads.hasCounter.Load() {
					stop(errShare)
				}
			}).Stop()
		}
		return ranker.runWithin(ctx, searching)
	}
}

// prover makes the refuter go on for as long as e does.
func (j job) prover(e engine) engine {
	j.leads.provers.Add(1)
	return func(ctx context.Context) *Outcome {
		defer j.leads.provers.Add(-1)
		return e(ctx)
	}
}
