package goal

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

const atEveryStep, infinitelyOften = " holds at every step", " holds infinitely often"

// Describe says in words what p claims of d, and under which assumptions.
func Describe(d *design.Design, p claim.Claim) (statement string, assumptions []string) {
	list := DescribeConstraints(d, p)
	if IsLiveness(d, p) {
		list = append(list, ofFile(d.Netlist.Fairness, d.Source.Fairness, "fairness signal", "f", infinitelyOften)...)
		for _, text := range p.Fair {
			list = append(list, design.Statement{Text: text.Value + infinitelyOften})
		}
	}
	assumptions = slices.Clone(d.Source.Assumptions)
	for _, s := range list {
		if s.Place != "" {
			s.Text = s.Place + ": " + s.Text
		}
		assumptions = append(assumptions, s.Text)
	}
	statement, joint := describeClaim(d, p), ", where "
	for _, r := range p.State {
		statement, joint = statement+joint+r.String(), "; "
	}
	return statement, assumptions
}

// DescribeConstraints gives a text, and a place in the source if there is one, for each
// constraint that is an assumption of p. They are the first of the goal's Constraints.
func DescribeConstraints(d *design.Design, p claim.Claim) []design.Statement {
	list := ofFile(d.Netlist.Constraints, d.Source.Constraints, "constraint", "c", atEveryStep)
	for _, text := range p.Assume {
		if IsTemporal(p, text) {
			list = append(list, design.Statement{Text: "no attempt of " + text.Value + " fails"})
		} else {
			list = append(list, design.Statement{Text: text.Value + atEveryStep})
		}
	}
	if p.Reset.Value != "" {
		list = append(list, design.Statement{Text: fmt.Sprintf("%s holds %s and never again", p.Reset.Value, resetSpan(d, p))})
	}
	return list
}

// ofFile words those signals that have no statement.
func ofFile(signals []netlist.Signal, statements []design.Statement, what, letter, verb string) (list []design.Statement) {
	for i, signal := range signals {
		s := statementAt(statements, i)
		s.Text = cmp.Or(s.Text, fmt.Sprintf("the file's %s %s%s", what, cmp.Or(signal.Name, fmt.Sprint(letter, i)), verb))
		list = append(list, s)
	}
	return list
}

func resetSpan(d *design.Design, p claim.Claim) string {
	switch ticks := CountsTicks(d, p); {
	case ticks && p.ResetCycles > 1:
		return fmt.Sprintf("until each clock has ticked %d times", p.ResetCycles)
	case ticks:
		return "until each clock has ticked"
	case p.ResetCycles > 1:
		return fmt.Sprintf("in the first %d steps", p.ResetCycles)
	}
	return "in the first step"
}

func describeClaim(d *design.Design, p claim.Claim) string {
	statement, after := StatementOf(d, p), ""
	tree := PropertyOf(d, p)
	if p.Reset.Value != "" && !p.Released && !IsInitial(d.Netlist, statement.Trigger) && (tree == nil || !tree.Initial) {
		after = " after the reset"
	}
	subject := p.Subject.Value
	switch p.Kind {
	case claim.Responds:
		return fmt.Sprintf("on every fair run, each step%s with %s is followed by %s", after, p.When.Value, subject)
	case claim.Reaches:
		return "every fair run reaches " + subject + after
	case claim.Often:
		return fmt.Sprintf("on every fair run, %s holds infinitely often", subject)
	case claim.Always:
		return subject + " holds at every reachable step" + after
	case claim.Assert, claim.Cover:
		statement.Text = subject
	case claim.WellFounded:
		return fmt.Sprintf("no infinite chain of reachable steps%s has each step a related to the next, b, by %s", after, subject)
	}
	b, _ := findBuiltin(d, subject)
	name := cmp.Or(b.label(), subject)
	switch {
	case DirectiveOf(d, p) == sva.Cover && IsLiveness(d, p):
		return fmt.Sprintf("%s succeeds on no fair run%s", statement.Text, after)
	case DirectiveOf(d, p) == sva.Cover:
		return fmt.Sprintf("%s succeeds in no reachable step%s", statement.Text, after)
	case !IsLiveness(d, p) && statement.Text != "":
		return fmt.Sprintf("%s fails in no reachable step%s", statement.Text, after)
	case b.bad:
		return fmt.Sprintf("the bad state %s is unreachable%s", name, after)
	case statement.Text != "":
		return fmt.Sprintf("%s fails on no fair run%s", statement.Text, after)
	}
	return fmt.Sprintf("no fair run has all of the justice set %s true infinitely often", name)
}
