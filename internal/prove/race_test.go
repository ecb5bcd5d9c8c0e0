package prove

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/output/result"
)

// These tests run on the clock of package synctest, which moves only when all else waits.

func TestTheRaceWaitsForWhatItCancels(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j := stickyJob(t)
		var ended atomic.Bool
		slow := func(ctx context.Context) *Outcome {
			<-ctx.Done()
			time.Sleep(time.Minute)
			ended.Store(true)
			return nil
		}
		winner := func(ctx context.Context) *Outcome { return j.accept(ctx, rlive.Engine{}.Run(ctx, j.problem)) }
		late := func(context.Context) *Outcome { panic("started after the verdict") }
		o := j.race(t.Context(), entrant{run: slow}, entrant{run: winner, delay: time.Second}, entrant{run: late, delay: 2 * time.Second})
		if o.Result.Verdict != result.Proved || !ended.Load() || j.faults.All() != nil {
			t.Errorf("%s, with the faults %q; the loser has ended: %v", o.Result.Verdict, j.faults.All(), ended.Load())
		}
	})
}

func TestTheRaceOutlastsItsDeadlineByTheGraceAtMost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		began := time.Now()
		o := stickyJob(t).race(ctx, entrant{run: func(context.Context) *Outcome { <-t.Context().Done(); return nil }})
		if took := time.Since(began); o.Result.Verdict != result.Undecided || took != time.Second+grace {
			t.Errorf("%s after %v", o.Result.Verdict, took)
		}
	})
}

func TestAProverStartsLaterBesideAFavourite(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const delay = 200 * time.Millisecond
	for favoured, want := range map[bool]time.Duration{false: delay, true: delay + longestPostponement} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			began, waited := time.Now(), time.Duration(0)
			leader := func(ctx context.Context) *Outcome { pace.Favour(ctx, favoured); <-ctx.Done(); return nil }
			prover := func(context.Context) *Outcome { waited = time.Since(began); return nil }
			stickyJob(t).race(ctx, entrant{run: leader}, entrant{run: prover, delay: delay, patient: true})
			if waited != want {
				t.Errorf("favoured %v: it started after %v, want %v", favoured, waited, want)
			}
		})
	}
}
