// Package pace shares a few cores among more engines, by the progress that each makes.
//
// Every engine already polls its context, so that it can be stopped. A [Runner] is a context whose
// Err also waits while it is not the engine's turn; so no engine has to be written in steps. The
// turns go by stride scheduling (Waldspurger and Weihl): the runners that have had the least time
// for their weight go next.
//
// A weight follows what the engine reports. It sinks while [Advance] is not called, or by [Expect], to a
// floor, and is raised by [Favour]. Nothing depends on the time-out, and no engine is ever stopped, so a longer
// run does all that a shorter one does.
package pace

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Turn is how often [Track.Deal] is to be called while the track is crowded.
const Turn = 10 * time.Millisecond

const (
	// A runner has stalled once it has worked for patience, and as long again as it took to reach its
	// last milestone. Its weight then falls in proportion to its time, down to leastWeight.
	patience    = 300 * time.Millisecond
	leastWeight = 0.2
	// favouredWeight leaves the others together about a third of the time.
	favouredWeight = 8
)

// Track is a set of runners, and the cores that they share.
type Track struct {
	mutex   sync.Mutex
	cores   int
	runners []*Runner
	dealt   time.Time
}

// NewTrack returns a track without runners.
func NewTrack(cores int) *Track { return &Track{cores: cores, dealt: time.Now()} }

// Runner is the context of one engine. Contexts that are derived from it do not wait.
type Runner struct {
	context.Context //nolint:containedctx // It is a context.
	halted          atomic.Bool
	resume          chan struct{}
	track           *Track

	// The track's mutex guards the rest.
	weight, odds float64
	favoured     bool
	// left says that it has ended, and gaveUp that its context had not by then.
	left, gaveUp bool
	// pass is the time that it has had, each turn divided by the weight that it had then.
	pass float64
	// used is its time on a core, and advanced what that was at its last milestone.
	used, advanced time.Duration
	reached        int
	unit           string
	// wanted is the lock that it waits for, or nil.
	wanted *Mutex
	// payer is the runner in whose turn this one works, or nil if it is halted.
	payer *Runner
}

// Join adds a runner with a weight, where 1 is usual. It is the next to work.
func (t *Track) Join(ctx context.Context, weight float64) *Runner {
	r := &Runner{Context: ctx, resume: make(chan struct{}, 1), track: t, weight: weight, odds: 1}
	t.change(func() {
		if active := t.active(); len(active) > 0 {
			r.pass = active[0].pass
		}
		t.runners = slices.Insert(t.runners, 0, r)
	})
	return r
}

// Leave gives up the runner's turns for good.
func (r *Runner) Leave() { r.track.change(func() { r.left, r.gaveUp = true, r.Context.Err() == nil }) }

// Crowded reports whether there are more runners than cores.
func (t *Track) Crowded() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return len(t.active()) > t.cores
}

// IsSpokenFor reports whether no core is free, and some runner is favoured.
func (t *Track) IsSpokenFor() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	active := t.active()
	return len(active) >= t.cores && slices.ContainsFunc(active, func(r *Runner) bool { return r.favoured })
}

// Deal ends a turn and begins the next.
func (t *Track) Deal() { t.change(func() {}) }

// change charges the turn so far, applies a change, and gives the cores out anew.
func (t *Track) change(apply func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	now := time.Now()
	for _, r := range t.runners {
		if r.payer != nil {
			r.used += now.Sub(t.dealt)
			r.payer.pass += now.Sub(t.dealt).Seconds() / r.payer.share()
			r.payer = nil
		}
	}
	t.dealt = now
	apply()
	free, active := t.cores, t.active()
	for _, r := range active {
		if worker := r.worker(); free > 0 && worker.payer == nil && !worker.left {
			worker.payer, free = r, free-1
		}
	}
	for _, r := range t.runners {
		if halt := r.payer == nil && !r.left; r.halted.Swap(halt) && !halt {
			select {
			case r.resume <- struct{}{}:
			default:
			}
		}
	}
}

// active returns the runners that have not left, the one with the least pass first.
func (t *Track) active() []*Runner {
	active := slices.DeleteFunc(slices.Clone(t.runners), func(r *Runner) bool { return r.left })
	slices.SortStableFunc(active, func(a, b *Runner) int { return cmp.Compare(a.pass, b.pass) })
	return active
}

func (r *Runner) share() float64 {
	if r.favoured {
		return favouredWeight
	}
	return r.weight * max(r.odds*r.freshness(), leastWeight)
}

// freshness is 1 until the runner stalls, and then falls.
func (r *Runner) freshness() float64 {
	return min(float64(2*r.advanced+patience)/float64(max(r.used, 1)), 1)
}

// Err waits for the runner's turn or the end of its context.
func (r *Runner) Err() error {
	for r.halted.Load() {
		select {
		case <-r.resume:
		case <-r.Done():
			return r.Context.Err()
		}
	}
	return r.Context.Err()
}

type runnerKey struct{}

// Value implements [context.Context].
func (r *Runner) Value(key any) any {
	if key == (runnerKey{}) {
		return r
	}
	return r.Context.Value(key)
}

// update calls f with the runner of ctx under its track's mutex, if there is such a runner.
func update(ctx context.Context, f func(*Runner)) {
	if r, ok := ctx.Value(runnerKey{}).(*Runner); ok {
		r.track.mutex.Lock()
		defer r.track.mutex.Unlock()
		f(r)
	}
}

// Advance reports that the engine of ctx has reached so many of some unit, such as "frames". That
// is a milestone if the count or the unit has changed.
func Advance(ctx context.Context, count int, unit string) {
	update(ctx, func(r *Runner) {
		if count != r.reached || unit != r.unit {
			r.reached, r.unit, r.advanced = count, unit, r.used
		}
	})
}

// Expect gives the engine of ctx only this part of its weight from now on, but no less than the floor.
func Expect(ctx context.Context, odds float64) { update(ctx, func(r *Runner) { r.odds = odds }) }

// Favour says whether the engine of ctx is likely to win.
func Favour(ctx context.Context, likely bool) { update(ctx, func(r *Runner) { r.favoured = likely }) }

// Progress is how far a runner has come.
type Progress struct {
	Used time.Duration
	// Reached and Unit are those of its last milestone.
	Reached int
	Unit    string
	// Advancing says that it has had a milestone, and has neither stalled nor given up since.
	Advancing bool
}

// Progress returns that of r, up to the last turn.
func (r *Runner) Progress() (p Progress) {
	update(r, func(r *Runner) {
		p = Progress{r.used, r.reached, r.unit, r.unit != "" && r.freshness() == 1 && !r.gaveUp}
	})
	return p
}
