package prove

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/headway-hw/headway/internal/result"
)

// engine decides a property, or gives up with nil or an undecided outcome.
type engine func(context.Context) *Outcome

// headStart is how long the first engine runs alone. Most proofs take less, and so pay
// nothing for the other engines.
const headStart = 60 * time.Millisecond

// race returns the first verdict of any engine, or else the outcome of first, which
// must not be nil. The others start when first gives up or its head start is over. All
// have ended when race returns.
func race(ctx context.Context, first engine, others ...engine) *Outcome {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		once    sync.Once
		winner  *Outcome
		crash   error
		running sync.WaitGroup
	)
	run := func(e engine) (outcome *Outcome) {
		defer func() {
			if cause := recover(); cause != nil {
				once.Do(func() { crash = fmt.Errorf("%v\n%s", cause, debug.Stack()); cancel() })
			}
		}()
		if outcome = e(ctx); outcome != nil && outcome.Result.Verdict != result.Undecided {
			once.Do(func() { winner = outcome; cancel() })
		}
		return outcome
	}
	startOthers := func() {
		for _, e := range others {
			if ctx.Err() == nil {
				running.Go(func() { run(e) })
			}
		}
		running.Done()
	}
	running.Add(1)
	timer := time.AfterFunc(headStart, startOthers)
	fallback := run(first)
	if timer.Stop() {
		startOthers()
	}
	running.Wait()
	if crash != nil {
		panic(crash) // in the caller's goroutine, where it can be caught
	}
	if winner != nil {
		return winner
	}
	return fallback
}
