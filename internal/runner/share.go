package runner

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/headway-hw/headway/internal/cert"
	"github.com/headway-hw/headway/internal/design"
	"github.com/headway-hw/headway/internal/goal"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/source"
)

// attempt is the one try at a property, made by whoever needs it first.
//
// Nothing can deadlock: an attempt begins only with a slot, and only once all that it
// needs has ended, so whoever waits for it waits for work that is under way.
type attempt struct {
	once  sync.Once
	ended atomic.Bool

	outcome *prove.Outcome
	err     error
	// module is the ranking of a proved property that others rank by, or else
	// unfit says why they cannot.
	module cert.Module
	unfit  error
}

// prepare sets up an attempt for each property that others need. Its design is read
// once, and kept until the run ends.
func (r *run) prepare() {
	r.attempts, r.designs = map[*link]*attempt{}, make([]func() (*design.Design, error), len(r.plan.Jobs))
	for i, job := range r.plan.Jobs {
		load := func() (d *design.Design, err error) {
			err = guard(source.Name(job.Path), func() error {
				d, err = design.Load(job.Path, job.Map)
				return err
			})
			return d, err
		}
		r.designs[i] = load
		for _, task := range job.Tasks {
			if l := task.link; l.ranked || l.used {
				r.attempts[l], r.designs[i] = &attempt{}, sync.OnceValues(load)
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
func (r *run) share(ctx context.Context, l *link) *attempt {
	a := r.attempts[l]
	a.once.Do(func() {
		defer a.ended.Store(true)
		a.err = guard(l.property.Title(), func() error {
			d, err := r.designs[l.job]()
			if err != nil {
				return err
			}
			if a.outcome, err = r.proveOn(ctx, d, l); err == nil && l.ranked && a.outcome.Certificate != nil {
				a.module, a.unfit = cert.ModuleOf(d, a.outcome.Certificate, l.property.Title())
			}
			return err
		})
	})
	return a
}

// outcome decides l, unless that has been done. The outcome is the caller's own.
func (r *run) outcome(ctx context.Context, d *design.Design, l *link) (*prove.Outcome, error) {
	if r.attempts[l] == nil {
		return r.proveOn(ctx, d, l)
	}
	a := r.share(ctx, l)
	if a.err != nil {
		return nil, a.err
	}
	own := *a.outcome
	return &own, nil
}

// proveOn decides l on the strength of the properties that it needs.
func (r *run) proveOn(ctx context.Context, d *design.Design, l *link) (*prove.Outcome, error) {
	o := prove.Options{Solver: r.Solver}
	for _, n := range l.needs {
		switch a := r.attempts[n.link]; {
		case a.err != nil:
			return unfounded(d, n, l, "could not be checked"), nil //nolint:nilerr // the needed property reports its own error
		case a.outcome.Result.Verdict != result.Proved:
			return unfounded(d, n, l, "is "+string(a.outcome.Result.Verdict)), nil
		case n.invariant:
			o.Chain.AddUse(a.outcome.Certificate)
		case a.unfit != nil:
			return nil, fmt.Errorf("%s: the property %q cannot rank an instance: %w", n.place, n.property.Title(), a.unfit)
		default:
			o.Chain.AddModule(a.module, a.outcome.Certificate)
		}
	}
	return r.prove(ctx, d, l.property, o)
}

// unfounded is the outcome of l if it needs a property that is not proved.
func unfounded(d *design.Design, n need, l *link, state string) *prove.Outcome {
	verdict := result.Property{
		Name: l.property.Title(), Verdict: result.Undecided,
		Reason: fmt.Sprintf("it needs the property %q, which is not proved: it %s", n.property.Title(), state),
	}
	verdict.Claim, verdict.Assumptions = goal.Describe(d, l.property)
	return &prove.Outcome{Result: verdict}
}
