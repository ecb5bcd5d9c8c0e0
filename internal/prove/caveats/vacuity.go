package caveats

import (
	"context"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// vacuity says whether a proof speaks of any run: an infinite one, fair if the claim is
// about liveness, in which the trigger holds after the reset.
type vacuity struct {
	finding result.Vacuity
	why     caveat.Caveat // if it is Empty
}

// premise is what a claim needs to say anything.
type premise struct {
	// design has the assertion's trigger as an output, and no fairness for a safety claim.
	design *design.Design
	// assumed has the assumptions, and no claim.
	assumed spec.Property
	// trigger is an expression, or else antecedent. Lack tells the user that it never holds.
	trigger, lack string
	// unmatched and unanswered are, for an antecedent, what never and noRun claim of it.
	unmatched, unanswered claim.Claim
	// waits says that an assumption in SVA adds fairness, and onlyFair has those of the source that do no more.
	waits    bool
	onlyFair []int
}

const always, antecedent = "1", "|->"

// premise returns that of the claim, whose goal is g.
func (s Search) premise(g *goal.Goal) premise {
	p, d := s.Property, variant(s.Design)
	m := premise{design: d, trigger: always, assumed: spec.Property{Claim: claim.Claim{State: p.State, Assumptions: p.Assumptions, Released: p.Released}}}
	_, fair := g.Assumed()
	m.waits, m.onlyFair = len(g.Temporal) > 0 && len(fair) > g.Justice, onlyFair(g)
	if s.Kind() != result.Liveness {
		m = m.unfair()
	}
	n, trigger := m.design.Netlist, goal.StatementOf(d, p.Claim).Trigger
	switch a, isAssertion := s.assertion(); {
	case isAssertion && a.lack() != "":
		m.trigger, m.lack = antecedent, a.lack()
		m.unmatched = claim.Of(a.instead(m.design, impossible, a.Disable))
		m.unanswered = claim.Of(a.instead(m.design, endless, nil))
	case p.Kind == claim.Responds:
		m.trigger, m.lack = p.When.Value, "the condition "+p.When.Value+" never holds"
	case trigger == netlist.True:
	case p.Reset.Value != "" && goal.IsInitial(n, trigger): // It is made during the reset.
	default:
		m.trigger, m.lack = fmt.Sprintf("$o%d", len(n.Outputs)), "the condition of the assertion never holds"
		n.Outputs = append(slices.Clip(n.Outputs), netlist.Signal{Lit: trigger})
	}
	return m
}

// unfair returns m without its fairness.
func (m premise) unfair() premise {
	m.design = without(m.design, m.onlyFair)
	m.design.Netlist.Fairness, m.assumed.Fair, m.waits = nil, nil, false
	return m
}

func (m premise) hasFairness() bool {
	return m.waits || len(m.design.Netlist.Fairness)+len(m.assumed.Fair) > 0
}

// never claims that no path has the condition after the reset.
func (m premise) never(condition string) spec.Property {
	m.assumed.Kind, m.assumed.Subject.Value = claim.Always, negation(condition)
	if condition == antecedent {
		m.assumed.Kind, m.assumed.Subject = m.unmatched.Kind, m.unmatched.Subject
	}
	return m.assumed
}

// noRun claims that no fair run has the condition after the reset.
func (m premise) noRun(condition string) spec.Property {
	m.assumed.Kind, m.assumed.Subject.Value = claim.Often, "0"
	if condition == antecedent {
		m.assumed.Kind, m.assumed.Subject = m.unanswered.Kind, m.unanswered.Subject
	} else if condition != always {
		m.assumed.Kind, m.assumed.When.Value = claim.Responds, condition
	}
	return m.assumed
}

// negation has a line end, which ends a comment or an escaped name.
func negation(condition string) string { return "!(" + condition + "\n)" }

// vacuity examines proof. Endless says that every path is known to go on.
func (s Search) vacuity(ctx context.Context, proof *cert.Certificate, endless bool) vacuity {
	g := s.plain(ctx)
	if g == nil {
		return vacuity{finding: result.Unsettled}
	}
	m, witnessed := s.premise(g), vacuity{finding: result.Witnessed}
	anyPathDoes := endless && !m.hasFairness()
	if anyPathDoes && m.trigger == always && len(naming.Of(m.design).Constraints(m.assumed.Claim)) == 0 {
		return witnessed // Any inputs make such a run.
	}
	path := s.ask(ctx, m.design, m.never(m.trigger), proof)
	if path.Hang != nil && (anyPathDoes || s.goesOn(ctx, m, path.Hang)) {
		return witnessed
	}
	run := path
	if path.Certificate == nil && !anyPathDoes {
		if run = s.ask(ctx, m.design, m.noRun(m.trigger), proof); run.Hang != nil {
			return witnessed
		}
	}

	// The most basic cause comes first.
	holds := func(m premise, p spec.Property) bool { return s.ask(ctx, m.design, p, proof).Certificate != nil }
	why, plain := caveat.Caveat{Kind: caveat.Vacuous}, m.unfair()
	isEmpty, after := run.Certificate != nil, ""
	if m.assumed.Reset.Value != "" && !m.assumed.Released {
		after = " after the reset"
	}
	switch {
	case goal.CountsTicks(m.design, m.assumed.Claim) && holds(m, m.never(always)):
		why.Kind, why.Message = caveat.EndlessReset, "no run gets past the reset, which lasts until each clock has ticked"
	case (isEmpty || m.trigger != always || m.hasFairness()) && holds(plain, plain.noRun(always)):
		why.Message = "the assumptions leave no run from reset"
	case m.hasFairness() && (m.trigger == always && isEmpty || m.trigger != always && holds(m, m.noRun(always))):
		why.Message = "the assumptions leave no fair run"
	case !isEmpty:
		return vacuity{finding: result.Unsettled}
	case m.trigger == always:
		why.Message = "the assumptions leave no run from reset"
	default:
		why.Message, why.Source = m.lack+after, goal.StatementOf(s.Design, s.Property.Claim).Place
		if path.Certificate == nil {
			why.Message += " on a run that is infinite and fair"
		}
	}
	return vacuity{result.Empty, why}
}

// goesOn reports whether a fair run continues a path that has left the reset. Its loop has
// to repeat only what the assumptions read, and so none of the counters that the trigger does.
func (s Search) goesOn(ctx context.Context, m premise, path *hang.Hang) bool {
	remembers := func(t *goal.Temporal) bool {
		return t.Initial || t.Body.Op != sva.Boolean && (t.Body.Op != sva.SEventually || t.Body.X.Op != sva.Boolean)
	}
	if len(m.assumed.State) > 0 || slices.ContainsFunc(path.Goal.Temporal, remembers) { // They would start again.
		return false
	}
	m.design = variant(m.design)
	n := m.design.Netlist
	n.Latches = slices.Clone(n.Latches)
	var fair []netlist.Lit
	for _, f := range n.Fairness {
		fair = append(fair, f.Lit)
	}
	err := path.ReplayCone(ctx, fair, func(step int, design, _ *netlist.Sim) error {
		for i := 0; step == len(path.Trace.Inputs)-1 && i < len(n.Latches); i++ {
			n.Latches[i].Init = netlist.False.NotIf(design.Bit(n.Latches[i].Next))
		}
		return nil
	})
	if err != nil {
		return false
	}
	if p := &m.assumed; p.Reset.Value != "" {
		if p.Released { // The path may end within the reset.
			return false
		}
		p.Assume, p.Reset = append(slices.Clip(p.Assume), claim.Text{Value: negation(p.Reset.Value)}), claim.Text{}
	}
	q := s.newQuestion(ctx, m.design, m.noRun(always))
	if q == nil {
		return false
	}
	defer q.close()
	return q.judge(ctx, q.localise(ctx, slightEffort)).Hang != nil || q.judge(ctx, q.search(ctx, fullEffort)).Hang != nil
}
