package runner

import (
	"context"
	"slices"
	"sync"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

// Proved assertions help those of their design that are still open. Each has a first try by
// itself, so that its certificate needs no other where it can do without. An open one is tried
// again whenever a round has proved more.

// helping is a try at an assertion with the proofs of others.
type helping struct {
	Proofs []*cert.Certificate
	// Tried says that it has been tried alone, so that there is nothing to do if none of them fits.
	Tried bool
}

// helpsOthers reports whether the i-th property of j is an assertion among several.
func (j *openJob) helpsOthers(i int) bool {
	kind := j.properties[i].Kind
	return len(j.links) > 1 && (kind == claim.Assert || kind == claim.Builtin && j.fromSource)
}

// wasHelped reports whether the baseline's proof of the i-th property of j needed other
// assertions. A try by itself would then only use up its time.
func (r *run) wasHelped(j *openJob, i int) bool {
	was := propertyOf(r.earlier[j.reading.Index], j.properties[i].Title())
	return was != nil && was.Verdict == result.Proved && len(was.Lemmas) > 0 && len(j.links[i].needs) == 0
}

// help decides and announces the assertions of j that wait. One without a verdict has had no try yet.
func (r *run) help(ctx context.Context, j *openJob, answers []answer, waits []bool) {
	var open []int
	for i := range waits {
		if waits[i] {
			open = append(open, i)
		}
	}
	for known := -1; len(open) > 0; {
		var proofs []*cert.Certificate
		for i := range answers {
			if c := answers[i].Certificate; c != nil && j.helpsOthers(i) {
				proofs = append(proofs, c)
			}
		}
		if len(proofs) == known {
			break
		}
		known = len(proofs)
		var provers sync.WaitGroup
		for _, i := range open {
			l, first := *j.links[i], answers[i].Result
			if l.used, l.help = true, (&helping{proofs, first.Verdict != ""}); l.help.Tried && (known == 0 || ctx.Err() != nil) {
				continue
			}
			r.slots <- struct{}{}
			provers.Go(func() {
				defer func() { <-r.slots }()
				a := r.decide(ctx, j, &l, j.properties[i].Title(), j.places[i])
				seconds := first.Seconds + a.Result.Seconds
				if !l.help.Tried || a.Err == "" && a.Result.Verdict != result.Undecided {
					answers[i] = *a
				}
				if answers[i].Result.Seconds = seconds; answers[i].Err == "" && !answers[i].isOpen() {
					r.announce(j, i, &answers[i].Result)
				}
			})
		}
		provers.Wait()
		open = slices.DeleteFunc(open, func(i int) bool { return !answers[i].isOpen() })
	}
	for _, i := range open {
		r.announce(j, i, &answers[i].Result)
	}
}

// addHelp adds to chain the proofs that can help q, and reports whether a try is worth while.
func (q *request) addHelp(ctx context.Context, d *design.Design, chain *cert.Chain) bool {
	proofs := prove.Helpful(ctx, d, *q.Property, q.Help.Proofs)
	chain.Modules, chain.Uses, chain.Lemmas = slices.Clip(chain.Modules), slices.Clip(chain.Uses), slices.Clip(chain.Lemmas)
	for _, proof := range proofs {
		chain.AddUse(proof)
	}
	return len(proofs) > 0 || !q.Help.Tried
}

func (a *answer) isOpen() bool { return a.Err == "" && a.Result.Verdict == result.Undecided }
