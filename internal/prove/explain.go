package prove

import (
	"context"
	"time"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/advice"
	"github.com/headway-hw/headway/internal/prove/fault"
)

// explain adds to a result what its reader needs beside the evidence. It never changes the verdict: what
// panics or takes too long is left out.
func (j job) explain(ctx context.Context, o *Outcome) {
	r, p := o.Result, o.checked.Proof()
	if r.Verdict == result.Refuted || p == nil && len(r.Tried) == 0 { // in which case there may be no goal
		return
	}
	ctx, cancel := j.limit(ctx, overtime)
	defer cancel()
	o.Result = fault.Guard(ctx, j.faults, explaining, r, func() result.Property {
		r := r
		if len(r.Ranking)+len(r.Cycle) > 0 {
			r.Glossary = j.names.Glossary(j.problem.Granted(), &r)
		}
		if p == nil {
			advice.Add(j.names, j.problem.Plain(), j.given, &r)
		} else if r.Within == "" { // A bound may need more than the ranking does.
			r.Needs = needs(ctx, j.names, p, j.problem.Solver, time.Since(j.began))
		}
		return r
	})
}

// explaining is how long that may go on after all else has had to end.
const explaining = 200 * time.Millisecond
