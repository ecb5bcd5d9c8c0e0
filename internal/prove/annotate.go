package prove

import (
	"context"
	"time"

	"github.com/headway-hw/headway/internal/output/advice"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/fault"
)

// annotate adds to a result what its reader needs beside the evidence. It never changes the verdict: what
// panics or takes too long is left out.
func (j job) annotate(ctx context.Context, o *Outcome) {
	r := o.Result
	// Where no engine has run, there may be no goal.
	if r.Verdict == result.Refuted || r.Verdict == result.Proved && r.Engine == "" || r.Verdict == result.Undecided && r.Tried == nil {
		return
	}
	ctx, cancel := j.limit(ctx, overtime)
	defer cancel()
	o.Result = fault.Guard(ctx, j.faults, annotating, r, func() result.Property {
		r := r
		if len(r.Ranking)+len(r.Cycle) > 0 {
			r.Glossary = j.names.Glossary(j.problem.Granted(), &r)
		}
		if r.Verdict == result.Undecided {
			r.LongestWait = advice.Explored(j.names, j.problem.Plain(), j.problem.Board.LongestWait())
			advice.Add(j.names, j.problem.Plain(), j.given, &r)
		} else if r.Within == "" { // A bound may need more than the ranking does.
			r.Needs = needs(ctx, j.names, o.checked.Proof(), j.problem.Solver, time.Since(j.began))
		}
		return r
	})
}

// annotating is how long that may go on after all else has had to end.
const annotating = 200 * time.Millisecond
