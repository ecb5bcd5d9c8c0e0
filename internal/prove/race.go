package prove

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/output/result"
)

// entrant is an engine with its checks, and how long it waits while the first is at work. It
// decides a property, or gives up with nil or an undecided outcome.
type entrant struct {
	// name is empty if it only helps the others.
	name  string
	run   func(context.Context) *Outcome
	delay time.Duration
	// weight is its share of the time, where 1 is usual. So is 0.
	weight float64
	// patient says that it starts later while another engine is favoured, and no core is free.
	patient bool
}

const longestPostponement = time.Second

// race returns the first verdict of any entrant, or else the outcome of the first. One that
// panics has given up. The entrants come in the order of their delays.
//
// It waits for those that it cancels, so that none runs on into the next property. Only once ctx
// has ended does it wait no longer than the grace.
func (j job) race(ctx context.Context, entrants ...entrant) *Outcome {
	racing, cancel := context.WithCancel(ctx)
	defer cancel()
	type report struct {
		first   bool
		outcome *Outcome
	}
	reports := make(chan report, len(entrants))
	started, running, began := 0, 0, time.Now()
	track := pace.NewTrack(runtime.GOMAXPROCS(0))
	var runners []*pace.Runner
	start := func() {
		e, r := entrants[started], report{first: started == 0}
		started, running = started+1, running+1
		runner := track.Join(racing, cmp.Or(e.weight, 1))
		runners = append(runners, runner)
		go func() {
			defer func() { reports <- r }()
			defer runner.Leave()
			defer j.faults.Catch()
			r.outcome = e.run(runner)
		}()
	}
	mayStart := func() bool { return started < len(entrants) && racing.Err() == nil }

	var verdict, fallback *Outcome
	var postponed time.Duration
	var late <-chan time.Time
	ended := ctx.Done()
	for start(); running > 0; {
		var due, turn <-chan time.Time
		if mayStart() {
			due = time.After(entrants[started].delay - time.Since(began))
		}
		if track.Crowded() && racing.Err() == nil {
			turn = time.After(pace.Turn)
		}
		select {
		case <-turn:
			track.Deal()
		case <-due:
			if entrants[started].patient && postponed < longestPostponement && track.IsSpokenFor() {
				began, postponed = began.Add(pace.Turn), postponed+pace.Turn
			} else {
				start()
			}
		case <-ended:
			ended, late = nil, time.After(grace)
		case <-late:
			running = 0
		case r := <-reports:
			running--
			if verdict == nil && r.outcome != nil && r.outcome.Result.Verdict != result.Undecided {
				verdict = r.outcome
				cancel()
			}
			if r.first {
				fallback = r.outcome
			}
			// The rest of the schedule moves up, and keeps its gaps: the same engine
			// then finds a short trace every time.
			if (r.first && started == 1 || running == 0) && mayStart() {
				began = time.Now().Add(-entrants[started].delay)
				start()
			}
		}
	}
	if verdict != nil {
		return verdict
	}
	track.Deal()
	o := orTimedOut(ctx, fallback)
	o.Result.Tried = tried(entrants, runners)
	return o
}

// tried says how far each entrant came that has started.
func tried(entrants []entrant, runners []*pace.Runner) (list []result.Try) {
	var total time.Duration
	for _, r := range runners {
		total += r.Progress().Used
	}
	for i, r := range runners {
		p := r.Progress()
		try := result.Try{Engine: entrants[i].name, Advancing: p.Advancing}
		try.Share = math.Round(100*float64(p.Used)/float64(max(total, 1))) / 100
		if p.Unit != "" {
			try.Reached = counted(p.Reached, p.Unit)
		}
		if try.Engine != "" {
			list = append(list, try)
		}
	}
	return list
}

// counted returns such as "2 steps deep". The first word of unit is a regular plural.
func counted(count int, unit string) string {
	if noun, rest, _ := strings.Cut(unit, " "); count == 1 {
		unit = strings.TrimSpace(strings.TrimSuffix(noun, "s") + " " + rest)
	}
	return fmt.Sprint(count, " ", unit)
}

// orTimedOut makes sure that an undecided outcome tells of the end of ctx.
func orTimedOut(ctx context.Context, o *Outcome) *Outcome {
	if o == nil && ctx.Err() == nil {
		return undecided(result.Property{}, internalError)
	} else if o == nil {
		return undecided(result.Property{}, context.Cause(ctx).Error())
	}
	if cause := context.Cause(ctx); cause != nil && !strings.HasPrefix(o.Result.Reason, cause.Error()) {
		o.Result.Reason = cause.Error() + "; " + o.Result.Reason
	}
	return o
}
