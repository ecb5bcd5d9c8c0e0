package prove

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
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
	j := newJob(d, p, o)
	outcome, g, err := j.recheck(ctx, e)
	if outcome == nil && g != nil && !p.NoRefine {
		outcome = j.retry(ctx, g, e)
	}
	if outcome == nil && err == nil {
		outcome, err = j.next(d, p).decide(ctx)
	}
	if err != nil {
		return nil, err
	}
	outcome.property = p
	outcome.Result.Seconds = time.Since(j.began).Round(time.Microsecond).Seconds()
	return outcome, nil
}

// Recheck returns "proved" if the checker accepts the earlier certificate for p, and else
// nil. The caveats and the vacuity are found anew.
func Recheck(ctx context.Context, d *design.Design, p spec.Property, o Options, e Earlier) (*Outcome, error) {
	outcome, _, err := newJob(d, p, o).recheck(ctx, e)
	return outcome, err
}

// recheck returns "proved" or nil, and the goal if there was time to compile it. Of the
// certificate it takes the monitors, the invariant and the ranking alone: the claim, its
// meaning and the chain are today's. So a refusal is no fault.
func (j job) recheck(ctx context.Context, e Earlier) (*Outcome, *goal.Goal, error) {
	checking, cancel := j.limit(ctx, 0)
	defer cancel()
	ranker, err := j.prepare(checking)
	if ranker == nil || err != nil {
		return nil, nil, err
	}
	old := e.Certificate
	if old == nil {
		return nil, ranker.goal, nil
	}
	checked := guarded(checking, j.faults, grace, cert.Checked{}, func() cert.Checked {
		checked, _ := j.check(checking, &cert.Certificate{Monitors: old.Monitors, Invariant: old.Invariant, Ranking: old.Ranking})
		return checked
	})
	outcome := proved(e.describe(), checked)
	if outcome.Result.Verdict != result.Proved {
		return nil, ranker.goal, nil
	}
	outcome.Result.Reused = "certificate"
	return j.finish(ctx, outcome), ranker.goal, nil
}

// describe returns the result that the certificate stands for. A certificate has no
// arcs, so they are those of the run that found it.
func (e Earlier) describe() result.Property {
	c, old := e.Certificate, &e.Result
	r := result.Property{
		Engine: cmp.Or(old.Engine, engineRank), Nodes: len(c.Ranking),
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

// retry returns a verdict or nil. It leaves out the hints that no longer compile on g.
func (j job) retry(ctx context.Context, g *goal.Goal, e Earlier) *Outcome {
	fitting := func(values []string) []claim.Text {
		return slices.DeleteFunc(hints(values), func(t claim.Text) bool {
			_, err := g.Expression(t)
			return err != nil
		})
	}
	old := e.Result
	if e.Certificate != nil {
		old.Ranking = e.Certificate.Ranking
	}
	more := spec.Settings{Options: spec.Options{Measure: fitting(old.Measures), Invariant: fitting(old.Invariant), Timeout: j.property.Timeout / hintShare}}
	if !mayExplode(&old) {
		more.Abstract = fitting(old.Terms)
	}
	if len(more.Abstract)+len(more.Measure)+len(more.Invariant) == 0 {
		return nil
	}
	p := j.property
	p = p.Under(p.Settings().With(more))
	outcome, err := j.next(j.design, p).decide(ctx)
	if err != nil || outcome.Result.Verdict == result.Undecided {
		return nil
	}
	if outcome.Result.Verdict == result.Proved {
		outcome.Result.Reused = "terms"
	}
	return outcome
}
