package prove

// A property is first tried with parts of the design left free: its large arrays, and then the signals
// that the user cuts. A proof of such a stage holds for the design as read. A trace that may be false
// is no verdict: it ends the stage, and the next has the rest of the time.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

var errFalseTrace = errors.New("a trace depends on what was left free")

type stageKey struct{}

// newStage returns a context that [endStage] ends.
func newStage(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, end := context.WithCancelCause(ctx)
	return context.WithValue(ctx, stageKey{}, end), end
}

// endStage ends the innermost stage of ctx.
func endStage(ctx context.Context) {
	if end, ok := ctx.Value(stageKey{}).(context.CancelCauseFunc); ok {
		end(errFalseTrace)
	}
}

// SuitsOutline reports whether c is worth a try on d, an outline. It is not if it names a word of an
// array, or if an assumption depends on one: only the words can show whether that ends a run.
func SuitsOutline(ctx context.Context, d *design.Design, c claim.Claim) bool {
	g, err := goal.CompileContext(ctx, d, c)
	return err == nil && !readsArrays(g, g.Constraints)
}

// readsArrays reports whether one of lits depends on what g reads from the arrays that are left out.
func readsArrays(g *goal.Goal, lits []netlist.Lit) bool {
	cone := netlist.NewCone(g.Netlist)
	for _, l := range lits {
		cone.Import(l)
	}
	return slices.ContainsFunc(g.ArrayReads(), func(l netlist.Lit) bool { _, found := cone.Find(l); return found })
}

// isMisspelt reports whether c has a name that neither the outline d nor its whole knows.
func isMisspelt(ctx context.Context, d *design.Design, c claim.Claim) bool {
	_, err := goal.CompileContext(ctx, d, c)
	fault, ok := errors.AsType[*expr.Error](err)
	return ok && strings.HasPrefix(fault.Cause, "unknown signal")
}

// expanding returns the outcome of try, which may be nil, on the job's design. If that is an outline
// and it comes to no proof in good time, it expands the arrays and tries again. That counts as reading
// the design, and not against the time-out.
func (j job) expanding(ctx context.Context, try func(job, context.Context) (*Outcome, error)) (*Outcome, error) {
	d := j.problem.Design
	if !d.IsOutline() || j.unresolved != nil || isMisspelt(ctx, d, j.given.Claim) {
		return try(j, ctx)
	}
	var first *Outcome
	if SuitsOutline(ctx, d, j.given.Claim) {
		stage, end := newStage(ctx)
		o, err := try(j, stage)
		misled := errors.Is(context.Cause(stage), errFalseTrace)
		end(nil)
		late, cancel := j.limit(ctx, 0)
		defer cancel()
		// A run of the outline may be all that keeps a proof from being vacuous.
		misled = misled || o != nil && o.Certificate != nil && o.Result.Vacuity == result.Unsettled && late.Err() == nil && o.asksOfArrays()
		if first = o; err == nil && o != nil && (o.Certificate == nil && o.Hang != nil || !misled && (o.Certificate != nil || late.Err() != nil)) {
			o.Result.LongestWait = nil // which may be of a false run
			return o, nil
		}
	}
	reading := time.Now()
	whole, err := d.Whole()
	switch {
	case err == nil:
		next := newJob(whole, j.given, j.options)
		next.began, next.faults = j.began.Add(time.Since(reading)), j.faults
		o, err := try(next, ctx)
		if first != nil && first.Certificate != nil && o != nil && o.Result.Verdict == result.Undecided {
			return first, nil
		}
		return o, err
	case first == nil:
		return nil, err
	case first.Certificate != nil: // Only its worst case or its vacuity is missing.
		return first, nil
	}
	return j.finish(ctx, undecided(result.Property{}, fmt.Sprintf("the verdict depends on the words of an array: %v", err))), nil
}

// Design returns the design or the outline on which the proof of o was checked.
func (o *Outcome) Design() *design.Design { return o.checked.Proof().Goal.Design }

// asksOfArrays reports whether the condition or the fairness of the proof o depends on an array that is left out.
func (o *Outcome) asksOfArrays() bool {
	g := o.checked.Proof().Goal
	return readsArrays(g, append(logic.Fair(&g.Goal)[g.Justice:], g.Trigger))
}

// isReal reports whether o, an outcome for d, is one for the whole design too. It gives its hang the true reads if it can.
func (o *Outcome) isReal(ctx context.Context, d *design.Design) bool {
	if !d.IsOutline() || o.Hang == nil {
		return !d.IsOutline() || o.Cycle == nil
	}
	if h := o.Hang.Grounded(ctx); h != nil {
		o.Hang = h
		return true
	}
	return o.Hang.Withstands(ctx, d.ArrayReads())
}

// searchCut is like search, and first leaves out the signals that the user cuts.
func (j job) searchCut(ctx context.Context) *Outcome {
	cut := j.problem.Hinted().Cut
	if len(cut) == 0 {
		return j.search(ctx)
	}
	stage, end := newStage(ctx)
	defer end(nil)
	small, err := j.problem.Localised(ctx, cut)
	if err == nil {
		first := j
		first.problem = small
		if o := first.search(stage); o.Result.Verdict != result.Undecided || ctx.Err() != nil {
			return o
		}
	}
	o := j.search(ctx)
	if o.Result.Verdict == result.Undecided && errors.Is(context.Cause(stage), errFalseTrace) {
		o.Result.Advice = append(o.Result.Advice, "A signal of `--cut` matters: with all of them free the claim fails, so the search went on without the cut. Cut fewer.")
	}
	return o
}
