package runner

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/headway-hw/headway/internal/output/result"
)

// attempt is the one try at a property that others need, made by whoever needs it first.
//
// Nothing can deadlock: an attempt begins only with a slot, and only once all that it
// needs has ended, so whoever waits for it waits for work that is under way.
type attempt struct {
	once   sync.Once
	ended  atomic.Bool
	answer *answer
}

// prepare sets up an attempt for each property that others need.
func (r *run) prepare() {
	r.attempts = map[*link]*attempt{}
	for i, job := range r.plan.Jobs {
		for _, task := range job.Tasks {
			if l := task.link; l.ranked || l.used {
				r.attempts[l], r.jobs[i].needed = &attempt{}, true
			}
		}
	}
}

// await returns when all that l needs has ended. The caller holds no slot.
func (r *run) await(ctx context.Context, l *link) {
	for _, n := range l.needs {
		if r.attempts[n.link].ended.Load() {
			continue
		}
		r.await(ctx, n.link)
		r.slots <- struct{}{}
		r.share(ctx, n.link)
		<-r.slots
	}
}

// share makes or joins the attempt at l, which others need. The caller holds a slot,
// and has awaited l.
func (r *run) share(ctx context.Context, l *link) *answer {
	a := r.attempts[l]
	a.once.Do(func() {
		defer a.ended.Store(true)
		job := r.open(ctx, l.job)
		if i := slices.Index(job.links, l); i >= 0 {
			a.answer = r.decide(ctx, job, l, job.properties[i].Title(), job.places[i])
		} else if job.fault == "" {
			a.answer = r.decide(ctx, job, l, l.property.Title(), evidence{})
		} else {
			a.answer = &answer{Err: job.fault}
		}
	})
	return a.answer
}

// addChain gives q the invariants and rankings that l needs, or says that one is not proved.
func (r *run) addChain(q *request, l *link) error {
	for _, n := range l.needs {
		const blocked = "it needs the property %q, which is not proved: it %s"
		switch a := r.attempts[n.link].answer; {
		case a.Err != "": // the needed property reports its own error
			q.Blocked = fmt.Sprintf(blocked, n.property.Title(), "could not be checked")
			return nil
		case a.Result.Cover != "":
			return fmt.Errorf("%s: the property %q is a cover, on which no proof can build", n.place, n.property.Title())
		case a.Result.Verdict != result.Proved:
			q.Blocked = fmt.Sprintf(blocked, n.property.Title(), "is "+a.Result.Verdict)
			return nil
		case n.invariant:
			q.Options.Chain.AddUse(a.Certificate)
		case a.Unfit != "":
			return fmt.Errorf("%s: the property %q cannot rank an instance: %s", n.place, n.property.Title(), a.Unfit)
		default:
			q.Options.Chain.AddModule(a.Module, a.Certificate)
		}
	}
	return nil
}
