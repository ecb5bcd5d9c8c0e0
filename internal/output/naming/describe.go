package naming

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const atEveryStep, infinitelyOften = " holds at every step", " holds infinitely often"

// Describe says in words what p claims of the design, and under which assumptions. These are: those built
// into the gates, [Names.Constraints], and for liveness the file's fairness signals and those of p.
func (m *Names) Describe(p claim.Claim) (statement string, assumptions []string) {
	d, list := m.d, m.Constraints(p)
	if goal.IsLiveness(d, p) {
		list = append(list, ofFile(d.Netlist.Fairness, d.Source.Fairness, "fairness signal", infinitelyOften, m.fairness)...)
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
	statement, joint := m.claim(p), ", where "
	for _, r := range p.State {
		statement, joint = statement+joint+r.String(), "; "
	}
	return statement, assumptions
}

// Constraints gives a text, and a place in the source if there is one, for each
// constraint that is an assumption of p. They are the first of the goal's Constraints.
func (m *Names) Constraints(p claim.Claim) []design.Statement {
	d := m.d
	list := ofFile(d.Netlist.Constraints, d.Source.Constraints, "constraint", atEveryStep, m.constraint)
	for _, text := range p.Assume {
		if goal.IsTemporal(p, text) {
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

// ofFile words those signals that have no statement: by say, or else by their names or places.
func ofFile(signals []netlist.Signal, statements []design.Statement, what, verb string, say func(int) (string, bool)) []design.Statement {
	list := make([]design.Statement, len(signals))
	copy(list, statements)
	for i, signal := range signals {
		if list[i].Text != "" {
			continue
		}
		text, ok := say(i)
		if !ok {
			text = fmt.Sprintf("the file's %s %s%s", what, cmp.Or(signal.Name, fmt.Sprint(what[:1], i)), verb)
		} else if signal.Name != "" {
			text += " (" + signal.Name + ")"
		}
		list[i].Text = text
	}
	return list
}

func (m *Names) constraint(i int) (string, bool) {
	text, ok := m.Shown(m.n.Constraints[i].Lit)
	return text + atEveryStep, ok
}

func (m *Names) fairness(i int) (string, bool) {
	if w, ok := m.Assumption(i); ok {
		return m.wait(w), true
	}
	text, ok := m.Shown(m.n.Fairness[i].Lit)
	return text + infinitelyOften, ok
}

// wait states w.
func (m *Names) wait(w Wait) string {
	switch {
	case w.Trigger == netlist.True:
		return m.Phrase(w.Goal) + infinitelyOften
	case m.isFirstStep(w.Trigger):
		return m.Phrase(w.Goal) + " holds in some step"
	}
	return fmt.Sprintf("each step with %s is followed by %s", m.Phrase(w.Trigger), m.Phrase(w.Goal))
}

// justice states the file's liveness property i, which has that name.
func (m *Names) justice(i int, name string) string {
	if w, ok := m.Claim(i); ok {
		return "on every fair run, " + m.wait(w)
	}
	const most = 6
	lits := m.n.Justice[i].Lits
	texts := logic.Map(lits[:min(len(lits), most+1)], func(l netlist.Lit) string {
		if text, ok := m.Shown(l); ok {
			return text
		}
		return ""
	})
	switch unnamed := len(lits) > most || slices.Contains(texts, ""); {
	case len(lits) == 0:
		return "there is no fair run"
	case unnamed && len(lits) == 1:
		return fmt.Sprintf("on no fair run does the signal of the file's property %s hold infinitely often", name)
	case unnamed:
		return fmt.Sprintf("on no fair run do all %d signals of the file's property %s hold infinitely often", len(lits), name)
	case len(lits) == 1:
		return "on no fair run does " + texts[0] + " hold infinitely often"
	}
	return "on no fair run does each of " + List(texts, "and") + " hold infinitely often"
}

func resetSpan(d *design.Design, p claim.Claim) string {
	switch ticks := goal.CountsTicks(d, p); {
	case ticks && p.ResetCycles > 1:
		return fmt.Sprintf("until each clock has ticked %d times", p.ResetCycles)
	case ticks:
		return "until each clock has ticked"
	case p.ResetCycles > 1:
		return fmt.Sprintf("in the first %d steps", p.ResetCycles)
	}
	return "in the first step"
}

func (m *Names) claim(p claim.Claim) string {
	d := m.d
	statement, after := goal.StatementOf(d, p), ""
	tree := goal.PropertyOf(d, p)
	if p.Reset.Value != "" && !p.Released && !goal.IsInitial(d.Netlist, statement.Trigger) && (tree == nil || !tree.Initial) {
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
	id := goal.IDOf(d, p)
	index, err := strconv.Atoi(id[min(1, len(id)):])
	switch {
	case goal.DirectiveOf(d, p) == sva.Cover && goal.IsLiveness(d, p):
		return fmt.Sprintf("%s succeeds on no fair run%s", statement.Text, after)
	case goal.DirectiveOf(d, p) == sva.Cover:
		return fmt.Sprintf("%s succeeds in no reachable step%s", statement.Text, after)
	case !goal.IsLiveness(d, p) && statement.Text != "":
		return fmt.Sprintf("%s fails in no reachable step%s", statement.Text, after)
	case statement.Text != "":
		return fmt.Sprintf("%s fails on no fair run%s", statement.Text, after)
	case err != nil:
		return "the file's property " + subject + " holds"
	case goal.IsLiveness(d, p):
		return m.justice(index, id)
	}
	if text, ok := m.Shown(m.n.Bad[index].Lit.Not()); ok {
		return text + " holds at every reachable step" + after
	}
	return fmt.Sprintf("the bad state %s is unreachable%s", id, after)
}
