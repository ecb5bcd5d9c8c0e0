package prove

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/fault"
	"github.com/headway-hw/headway/internal/prove/rehint"
)

// Earlier is a proof from another run. No verdict rests on any of it.
type Earlier struct {
	Result result.Property
	// Certificate is nil if it could not be read.
	Certificate *cert.Certificate
}

// hintShare divides the time-out for the try with earlier terms.
const hintShare = 4

// Again is like [Property], but first checks the earlier ranking against p and d, and
// then searches from its terms. The plain search still gets its whole time-out, so an
// earlier proof never costs a verdict; all three take less than three time-outs.
func Again(ctx context.Context, d *design.Design, p spec.Property, o Options, e Earlier) (*Outcome, error) {
	return newJob(d, p, o).expanding(ctx, func(j job, ctx context.Context) (*Outcome, error) { return j.again(ctx, e) })
}

func (j job) again(ctx context.Context, e Earlier) (*Outcome, error) {
	outcome, compiled, err := j.recheck(ctx, e)
	if outcome == nil && compiled && !j.given.NoRefine {
		outcome = j.retry(ctx, e)
	}
	if outcome == nil && err == nil {
		outcome, err = j.next(j.problem).decide(ctx)
	}
	if err != nil {
		return nil, err
	}
	outcome.Result.Seconds = time.Since(j.began).Round(time.Microsecond).Seconds()
	return outcome, nil
}

// Recheck returns "proved" if the checker accepts the earlier certificate for p, and else
// nil. The caveats, the vacuity and the bound are found anew, so --within may change that verdict.
func Recheck(ctx context.Context, d *design.Design, p spec.Property, o Options, e Earlier) (*Outcome, error) {
	return newJob(d, p, o).expanding(ctx, func(j job, ctx context.Context) (*Outcome, error) {
		outcome, _, err := j.recheck(ctx, e)
		return outcome, err
	})
}

// recheck returns "proved" or nil, and whether there was time to compile the problem. The
// claim, its meaning and the chain are today's, so a refusal is no fault.
func (j job) recheck(ctx context.Context, e Earlier) (outcome *Outcome, compiled bool, err error) {
	checking, cancel := j.limit(ctx, 0)
	defer cancel()
	compiled, err = j.prepare(checking)
	if !compiled || e.Certificate == nil {
		return nil, compiled, err
	}
	outcome = fault.Guard(checking, j.faults, grace, nil, func() *Outcome {
		outcome, _ := certify(checking, j.problem, engine.Answer{Proof: e.Certificate, Report: e.describe()}, shown)
		return outcome
	})
	if outcome == nil || outcome.Certificate == nil {
		return nil, true, nil
	}
	outcome.Result.Reused = "certificate"
	if b := e.Certificate.Bound; b != nil { // which a search for the worst case may have made tight
		outcome.bounds = append(outcome.bounds, *b)
	}
	return j.finish(ctx, j.addBound(ctx, outcome)), true, nil
}

// describe returns the result that the certificate stands for. A certificate has no
// arcs, so they are those of the run that found it.
func (e Earlier) describe() result.Property {
	c, old := e.Certificate, &e.Result
	r := result.Property{
		Engine: cmp.Or(old.Engine, ranking.Name), Nodes: len(c.Ranking),
		Invariant: c.Invariant, Ranking: c.Ranking, Measures: old.Measures,
	}
	terms := map[string]bool{}
	for _, rank := range c.Ranking {
		for term := range rank.Node {
			terms[term] = true
		}
	}
	r.Terms = slices.Sorted(maps.Keys(terms))
	slices.SortStableFunc(r.Terms, func(a, b string) int { return slices.Index(old.Terms, a) - slices.Index(old.Terms, b) })
	stray := func(arc [2]int) bool { return min(arc[0], arc[1]) < 0 || max(arc[0], arc[1]) >= r.Nodes }
	if old.Nodes == r.Nodes && !slices.ContainsFunc(old.Graph, stray) {
		r.Graph, r.Arcs = old.Graph, len(old.Graph)
	}
	return r
}

// retry searches from those terms of the earlier proof that still compile, and returns a
// verdict or nil.
func (j job) retry(ctx context.Context, e Earlier) *Outcome {
	old := e.Result
	if e.Certificate != nil {
		old.Ranking = e.Certificate.Ranking
	}
	more := rehint.Reusable(j.problem.Hinted().Goal, &old, j.given)
	if len(more.Abstract)+len(more.Measure)+len(more.Invariant) == 0 {
		return nil
	}
	more.Timeout = j.given.Timeout / hintShare
	options := j.problem.Property.Settings().With(spec.Settings{Options: more}).Options
	outcome, err := j.next(j.problem.WithOptions(options)).decide(ctx)
	if err != nil || outcome.Result.Verdict == result.Undecided {
		return nil
	}
	if outcome.Result.Verdict == result.Proved {
		outcome.Result.Reused = "terms"
	}
	return outcome
}
