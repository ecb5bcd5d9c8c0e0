package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/prove/caveats"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/netlist"
)

// internalError is the reason for a verdict that a fault has cost.
const internalError = "an internal error, please report it"

// audience says what becomes of a trace.
type audience int

const (
	unshown audience = iota
	// A trace that is told has its values, and its loop is closed on every latch if that is cheap.
	told
	// One that is shown goes into a witness too, for tools that want every latch to repeat.
	shown
)

func (j job) audience() audience {
	if j.options.NoWitness {
		return told
	}
	return shown
}

// isDearToClose reports whether the lasso t would be replayed on much logic that the claim cannot see.
func isDearToClose(p *engine.Problem, t *netlist.Trace) bool {
	const cheapWork = 1 << 23 // gate evaluations
	whole, cone := p.Design.Netlist, p.Plain().Netlist
	return t.Loop != netlist.NoLoop && len(whole.Latches) > len(cone.Latches) && (whole.NumVars()-cone.NumVars())*len(t.Inputs) > cheapWork
}

func confirmOnCone(ctx context.Context, d *design.Design, c claim.Claim, t *netlist.Trace) (*hang.Hang, error) {
	h, err := hang.Check(ctx, d, c, t)
	if err == nil {
		h.ClosesOnCone = true
	}
	return h, err
}

// certify has the kernel judge an answer. The outcome is nil if there is nothing to say, and an
// error says that the evidence was refused.
func certify(ctx context.Context, p *engine.Problem, a engine.Answer, to audience) (*Outcome, error) {
	switch {
	case a.Proof != nil:
		return check(ctx, p, a)
	case a.Traces != nil:
		return replay(ctx, p, a, to)
	case a.Report.Reason != "":
		return undecided(a.Report, a.Report.Reason), nil
	}
	return nil, nil //nolint:nilnil // no outcome, and no fault
}

// judge is certify for the questions behind caveats.
func judge(ctx context.Context, p *engine.Problem, a engine.Answer) (caveats.Evidence, error) {
	o, err := certify(ctx, p, a, unshown)
	if o == nil || !o.isReal(ctx, p.Design) {
		return caveats.Evidence{}, err
	}
	return o.evidence(), err
}

func (o *Outcome) evidence() caveats.Evidence {
	return caveats.Evidence{Certificate: o.Certificate, Hang: o.Hang, Cycle: o.Cycle}
}

func undecided(r result.Property, reason string) *Outcome {
	r.Verdict, r.Reason = result.Undecided, reason
	r.Invariant, r.Ranking, r.Graph = nil, nil, nil
	return &Outcome{Result: r}
}

// proved is the one place that gives this verdict.
func proved(r result.Property, checked cert.Checked) *Outcome {
	if checked.Certificate() == nil {
		return undecided(r, "no certificate was accepted")
	}
	r.Verdict = result.Proved
	return &Outcome{Result: r, Certificate: checked.Certificate(), checked: checked}
}

// check takes of a proof the monitors, the definitions, the invariant and the ranking alone. The
// claim, its meaning and the chain are those of p.
func check(ctx context.Context, p *engine.Problem, a engine.Answer) (*Outcome, error) {
	c := withGhosts(a.Proof, p.Property)
	c.State(p.Design, p.Property.Claim, p.Chain)
	checked, err := cert.Check(ctx, p.Design, c, p.Solver)
	switch {
	case err == nil:
		o := proved(a.Report, checked)
		o.Result.Ghosts, o.Result.Definitions, o.Result.Lemmas = c.Monitors, c.Definitions, c.Lemmas
		o.goal, o.solver = p.Granted(), p.Solver
		return o, nil
	case ctx.Err() != nil && errors.Is(err, context.Cause(ctx)):
		return undecided(a.Report, fmt.Sprintf("%v, while the proof was being checked", context.Cause(ctx))), nil
	case p.Design.IsOutline() && len(p.Chain.Uses) > 0: // The proof of a lemma may need the arrays.
		endStage(ctx)
		return nil, nil //nolint:nilnil // no outcome, and no fault
	}
	return undecided(a.Report, internalError), fmt.Errorf("the checker refused the proof of the engine %s: %w", a.Report.Engine, err)
}

// replay returns "refuted" if the traces replay on the design. It is no fault that time runs out,
// or that a loop which closes on a simplified circuit cannot be closed on the design. Nor
// is a false trace of a stage.
func replay(ctx context.Context, p *engine.Problem, a engine.Answer, to audience) (*Outcome, error) {
	if p.Design.IsOutline() && to != unshown && (p.Design.Source.Memories == nil || p.Property.Kind == claim.WellFounded) {
		endStage(ctx)
		return nil, nil //nolint:nilnil // no outcome, and no fault
	}
	o, err := confirm(ctx, p, a.Traces, to)
	if errors.Is(err, hang.ErrOpenLoop) && a.Closed != nil {
		if t := a.Closed(ctx); t != nil {
			o, err = confirm(ctx, p, []*netlist.Trace{t}, to)
		} else {
			return nil, nil //nolint:nilnil // no outcome, and no fault
		}
	}
	switch {
	case err == nil:
		o.Result.Engine, o.Result.Verdict = a.Report.Engine, result.Refuted
		return o, nil
	case errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)):
		return nil, nil //nolint:nilnil // no outcome, and no fault
	case p.IsLocalised() || errors.Is(err, errFalseTrace):
		endStage(ctx)
		return nil, nil //nolint:nilnil // no outcome, and no fault
	}
	return nil, fmt.Errorf("the trace of the engine %s does not replay: %w", a.Report.Engine, err)
}

// confirm returns the evidence that traces of the plain goal are, and its gist.
func confirm(ctx context.Context, p *engine.Problem, small []*netlist.Trace, to audience) (o *Outcome, err error) {
	traces := make([]*netlist.Trace, len(small))
	for i, t := range small {
		if traces[i], err = cex.Lift(p.Plain(), t); err != nil {
			return nil, err
		}
	}
	o = &Outcome{}
	d, c, r := p.Design, p.Property.Claim, &o.Result
	confirm := cex.Confirm
	switch {
	case c.Kind == claim.WellFounded:
		if o.Cycle, err = hang.ConfirmCycle(d, c, traces); err == nil {
			r.Signals, r.States, err = wave.States(o.Cycle)
		}
		return o, err
	case to == unshown:
		confirm = hang.Check
	case to == told && isDearToClose(p, traces[0]):
		confirm = confirmOnCone
	}
	if o.Hang, err = confirm(ctx, d, c, traces[0]); errors.Is(err, hang.ErrOpenLoop) {
		o.Hang, err = cex.ConfirmOpen(ctx, p.Plain(), small[0], p.Solver)
	}
	if err != nil || to == unshown {
		return o, err
	}
	if d.IsOutline() {
		if o.Hang = cex.Ground(ctx, o.Hang); o.Hang == nil {
			return nil, cmp.Or(ctx.Err(), errFalseTrace)
		}
	}
	if o.Hang.ClosesOnCone {
		r.LoopClosesOn = "cone"
	} else if traces[0].Loop != netlist.NoLoop {
		r.LoopClosesOn = "all"
	}
	r.Trace, err = wave.Summary(ctx, o.Hang)
	return o, err
}
