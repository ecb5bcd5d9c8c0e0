package ranking

import (
	"context"
	"errors"
	"iter"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
)

// errProved ends one search when the other has a proof.
var errProved = errors.New("the other search has a proof")

// detour is the search by runs as a coroutine, so that it takes turns with the plain one by counted work.
type detour struct {
	next func() (struct{}, bool)
	stop func()
	// proof is nil unless the search has ended with one.
	proof *Graph
}

func newDetour(ctx context.Context, p *engine.Problem, o rank.Options) *detour {
	d := new(detour)
	d.next, d.stop = iter.Pull(func(yield func(struct{}) bool) {
		o.Detour = func() error {
			if !yield(struct{}{}) {
				return errProved
			}
			return nil
		}
		d.proof = byRuns(ctx, p, o)
	})
	return d
}

// turn goes on with the search, if that has not ended.
func (d *detour) turn() error {
	if d.next(); d.proof != nil {
		return errProved
	}
	return nil
}

// finish takes all the turns that are left.
func (d *detour) finish() {
	for _, more := d.next(); more; {
		_, more = d.next()
	}
}

// reporter returns a [rank.Options.Progress] for each of two searches. The engine is favoured while
// either is promising.
func reporter(ctx context.Context) (plain, guided func(int, bool)) {
	var promising [2]bool
	most := 0
	report := func(search int) func(int, bool) {
		return func(measures int, likely bool) {
			if measures > most {
				most = measures
				pace.Advance(ctx, most, "measures found")
			}
			if likely != promising[search] {
				promising[search] = likely
				pace.Favour(ctx, promising[0] || promising[1])
			}
		}
	}
	return report(0), report(1)
}

// byRuns returns the graph of [rank.ProveByRuns] if that is a proof. Otherwise it posts what
// invariant it has found.
func byRuns(ctx context.Context, p *engine.Problem, o rank.Options) (proof *Graph) {
	if p.Hinted().Goal.Netlist.NumGates() > tuning.MostGates {
		return nil
	}
	// The check of a proof is as good a bet as its search.
	defer func() {
		if o.Progress != nil {
			o.Progress(0, proof != nil)
		}
	}()
	defer deadline.Catch(new(error))
	g, o, err := prepare(ctx, p, o)
	if err != nil {
		return nil
	}
	var proved bool
	if g.Result, proved = rank.ProveByRuns(ctx, g.Goal, o); proved {
		return g
	}
	if g.Result != nil && structure.Needed(g.Goal.Netlist, g.Ghosts, g.Invariant) == nil && term.Definitions(g.Invariant...) == nil {
		p.Board.PostInvariant(g.Invariant)
	}
	return nil
}
