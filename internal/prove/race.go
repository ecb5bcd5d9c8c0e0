package prove

import (
	"context"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/output/result"
)

// engine decides a property, or gives up with nil or an undecided outcome.
type engine func(context.Context) *Outcome

// entrant is an engine, and how long it waits while the first is at work.
type entrant struct {
	run   engine
	delay time.Duration
}

// grace is how long the first engine may take, once time is up, to say where it was stuck.
const grace = 400 * time.Millisecond

// race returns the first verdict of any engine, or else the outcome of the first. One that
// panics has given up. The entrants come in the order of their delays.
//
// It does not wait for engines that it has cancelled: on a very large design one step of
// theirs may take longer than a time-out may be overrun.
func (j job) race(ctx context.Context, entrants ...entrant) *Outcome {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type report struct {
		first   bool
		outcome *Outcome
	}
	reports := make(chan report, len(entrants))
	started, running, began := 0, 0, time.Now()
	start := func() {
		e, r := entrants[started], report{first: started == 0}
		started, running = started+1, running+1
		go func() {
			defer func() { reports <- r }()
			defer j.faults.catch()
			r.outcome = e.run(ctx)
		}()
	}

	var fallback *Outcome
	var due, givenUp <-chan time.Time
	ended := ctx.Done()
	for start(); ; {
		if due = nil; started < len(entrants) && ended != nil {
			due = time.After(entrants[started].delay - time.Since(began))
		}
		select {
		case <-due:
			start()
		case <-ended:
			ended, givenUp = nil, time.After(grace)
		case <-givenUp:
			return orTimedOut(ctx, fallback)
		case r := <-reports:
			running--
			if r.outcome != nil && r.outcome.Result.Verdict != result.Undecided {
				return r.outcome
			}
			if r.first {
				fallback = r.outcome
			}
			// The rest of the schedule moves up, and keeps its gaps: the same engine
			// then finds a short trace every time.
			if (r.first && started == 1 || running == 0) && started < len(entrants) && ctx.Err() == nil {
				began = time.Now().Add(-entrants[started].delay)
				start()
			}
			if running == 0 {
				return orTimedOut(ctx, fallback)
			}
		}
	}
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
