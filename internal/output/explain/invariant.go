package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
)

// longestExpression is the most characters of one that stands in a sentence.
const longestExpression = 84

// expression returns text as code, or else as such a thing over the signals that it reads.
func (a *arguer) expression(text, thing string) string {
	if a.whole || len(text) <= longestExpression {
		return "`" + Printable(text) + "`"
	}
	a.cut = true
	return thing + " over " + a.registers(text)
}

// ghosts tells the first few names that the proof adds to those of the design, and its lemmas.
func (a *arguer) ghosts(p *result.Property, most int) (lines []string) {
	for _, g := range p.Ghosts {
		first := cmp.Or(g.Init, claim.Zero)
		if first == claim.Any {
			first = "any value"
		}
		lines = append(lines, fmt.Sprintf("The ghost register %s starts at %s, and then takes %s.", a.code(g.Name), first, a.expression(g.Next, "a value")))
	}
	for _, d := range p.Definitions {
		lines = append(lines, fmt.Sprintf("%s stands for %s.", a.code(d.Name), a.expression(d.Value, "a value")))
	}
	lines = logic.Map(families(lines, 2, false), func(f family) string {
		if f.indices == nil {
			return f.text
		}
		return strings.TrimSuffix(f.text, ".") + ", for each " + f.each(false) + "."
	})
	if len(lines) > most+1 && !a.whole {
		lines, a.cut = append(lines[:most], "The proof has more such names."), true
	}
	isUsed := func(title string) bool {
		return slices.ContainsFunc(p.Ranking, func(r cert.Rank) bool { return slices.Contains(r.Descriptor, cert.Entry{Name: goal.MetName(title)}) })
	}
	if p.Text != "" && len(p.Lemmas) > 0 || slices.ContainsFunc(p.Lemmas, isUsed) {
		lines = append(lines, "The proof builds on what is proved already: "+a.clip(strings.Join(p.Lemmas, ", "), 2*lineWidth)+".")
	}
	return lines
}

// Condition returns one of the invariant of a [Readable] property, and the steps in which it holds.
func Condition(text string) (condition, when string) {
	if condition, ok := strings.CutSuffix(text, duringAWait); ok {
		return condition, "during a wait"
	}
	return text, "at every step"
}

// isClause reports whether a condition only says that one of some bits is set.
func isClause(text string) bool {
	condition, _ := Condition(text)
	return strings.Contains(condition, " || ") && !strings.Contains(strings.ReplaceAll(condition, " || ", ""), " ")
}

// hasMadeUp reports whether text has a name that the argument does not explain, or words for a monitor.
func (a *arguer) hasMadeUp(text string) bool {
	for start, end := range naming.Internal(text) {
		if _, madeUp := a.behind[text[start:end]]; madeUp {
			return true
		}
	}
	return hasWords(text)
}

func hasWords(text string) bool {
	return slices.ContainsFunc(signalName().FindAllString(text, -1), func(name string) bool { return name[0] == '<' })
}

// invariant tells the most conditions that a designer would write, and of the others which registers they relate.
func (a *arguer) invariant(p *result.Property, most int) (lines []string) {
	size := max(p.InvariantSize, len(p.Invariant))
	listed := p.Invariant[:min(len(p.Invariant), mostSiblings)]
	groups := families(listed, 3, false)
	rest := slices.Clone(p.Invariant[len(listed):])
	few := len(groups) <= most && size == len(listed)
	for _, f := range groups {
		condition, when := Condition(f.text)
		if !a.whole && (len(lines) == most || len(condition) > longestExpression || !few && isClause(f.text) || a.hasMadeUp(condition)) {
			rest = append(rest, logic.Map(f.members, func(i int) string { return listed[i] })...)
			continue
		}
		if size -= len(f.members); f.indices != nil {
			when += ", for each " + f.each(false)
		}
		lines = append(lines, fmt.Sprintf("`%s` holds %s.", Printable(condition), when))
	}
	if size == 0 {
		return lines
	}
	a.cut = true
	subject, bits, others := "An invariant of "+Count(size, "condition"), "", ""
	if lines != nil {
		subject = "The rest of the invariant, " + Count(size, "condition") + ","
	}
	if slices.ContainsFunc(rest, isClause) {
		bits = "the bits of "
	}
	rest = logic.Map(rest, func(text string) string { return strings.TrimSuffix(text, duringAWait) })
	if slices.ContainsFunc(rest, hasWords) {
		others = " to how far the claim has come"
	}
	if size > len(rest) {
		others += ", among others"
	}
	if len(a.signalsOf(rest)) == 0 {
		return append(lines, subject+" is in the certificate.")
	}
	return append(lines, fmt.Sprintf("%s relates %s%s%s.", subject, bits, a.registers(rest...), others))
}
