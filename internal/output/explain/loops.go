package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/structure/logic"
)

// mostSiblings bounds the loops of one level that are told apart.
const mostSiblings = 200

// loops returns the sentences about siblings, which lie among the rows around, and about as many levels
// within them as depth says. Those that are told in the same words, or the same but for an index, are told once.
func (a *arguer) loops(siblings []*component, around []int, depth int) (lines []string) {
	type told struct {
		rows  []int
		count int
		lines []string
	}
	var all []*told
	byText := map[string]*told{}
	for _, c := range siblings {
		body := a.loop(c, depth)
		text := strings.Join(body, "\n")
		if byText[text] == nil {
			all = append(all, &told{lines: body})
			byText[text] = all[len(all)-1]
		}
		byText[text].rows = append(byText[text].rows, c.rows...)
		byText[text].count++
	}
	texts := logic.Map(all, func(t *told) string {
		return cmp.Or(a.place(t.rows, around, t.count), a.everywhere) + ", " + strings.Join(t.lines, "\n")
	})
	for _, f := range families(texts, 2, false) {
		if f.indices != nil {
			f.text = "for each " + f.each(false) + ", " + f.text
		}
		lines = append(lines, strings.Split(strings.ToUpper(f.text[:1])+f.text[1:], "\n")...)
	}
	return lines
}

// loop says why no run stays in c. The first line continues a sentence.
func (a *arguer) loop(c *component, depth int) []string {
	if c.isUnfair() {
		return []string{"a run can stay only if " + a.lapses([]*component{c}) + "."}
	}
	measures := []string{c.name}
	for len(c.parts) == 1 && c.parts[0].parts != nil {
		c = c.parts[0]
		measures = append(measures, c.name)
	}
	text, inner := a.chain(measures)+" never rises", loopsOf(c.parts)
	if len(measures) > 1 {
		text += " lexicographically"
	}
	switch {
	case len(inner) == 0 && len(c.parts) == 1:
		return []string{strings.Replace(text, " never rises", " falls", 1) + " on every step."}
	case len(inner) == 0:
		return []string{text + ", and keeps falling."}
	case !slices.ContainsFunc(inner, func(part *component) bool { return !part.isUnfair() }):
		return []string{text + ". It can stand still forever only if " + a.lapses(inner) + "."}
	case depth == 0 || len(inner) > mostSiblings:
		return []string{text + ". It can stand still forever only in " + a.summary(inner)}
	}
	lines := []string{text + ". While it stands still:"}
	for _, line := range a.loops(inner, c.rows, depth-1) {
		lines = append(lines, "  "+line)
	}
	return lines
}

// chain writes measures as one tuple.
func (a *arguer) chain(measures []string) string {
	const most = 8
	var items []string
	groups := families(measures, 3, true)
	for i, f := range groups {
		switch {
		case i == most && len(groups) > most+1 && !a.whole:
			a.cut = true
			return "(" + strings.Join(items, ", ") + ", and " + Count(len(measures)-f.members[0], "more measure") + ")"
		case f.indices != nil:
			items = append(items, a.expression(f.text, "a measure")+" for each "+f.each(true))
		default:
			items = append(items, a.expression(f.text, "a measure"))
		}
	}
	if len(measures) == 1 {
		return items[0]
	}
	separator := ", "
	if slices.ContainsFunc(items, func(item string) bool { return !strings.HasSuffix(item, "`") || item[0] != '`' }) {
		separator = "; "
	}
	return "(" + strings.Join(items, separator) + ")"
}

const staysFalse = " stays false"

// lapses says what must happen for a run to stay in one of loops, which end in signals.
func (a *arguer) lapses(loops []*component) string {
	const most = 4
	var texts []string
	forbidder := "run"
	for _, c := range loops {
		s, known := a.signals[c.name]
		if text := cmp.Or(s.Lapse, "`"+c.name+"`"+staysFalse); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
		if known && !s.Assumed {
			forbidder = "hang"
		}
	}
	texts = logic.Map(families(texts, 3, false), func(f family) string {
		if f.indices != nil {
			f.text += " for some " + f.each(false)
		}
		return a.clip(f.text, 2*lineWidth)
	})
	if len(texts) > most && !a.whole {
		texts, a.cut = append(texts[:most-1], "another signal"+staysFalse), true
	}
	for i := range len(texts) - 1 { // One verb is enough.
		if strings.HasSuffix(texts[i+1], staysFalse) {
			texts[i] = strings.TrimSuffix(texts[i], staysFalse)
		}
	}
	return naming.List(texts, "or") + ", which no fair " + forbidder + " allows"
}

// summary ends a sentence about loops that are not told one by one.
func (a *arguer) summary(loops []*component) string {
	var measures []string
	var unfair []*component
	a.cut = true
	eachLoop(loops, func(c *component) {
		if c.isUnfair() {
			unfair = append(unfair, c)
		} else {
			measures = append(measures, c.name)
		}
	})
	text := Count(len(loops), "loop") + ". There, "
	switch {
	case measures == nil:
		return text + "a run can stay only if " + a.lapses(unfair) + "."
	case unfair == nil:
		return text + "a measure over " + a.registers(measures...) + " keeps falling."
	}
	return fmt.Sprintf("%sa measure over %s keeps falling, unless %s.", text, a.registers(measures...), a.lapses(unfair))
}

// place says where so many loops with these rows lie among those around them, or returns "" if one has them all.
func (a *arguer) place(rows, around []int, loops int) string {
	if len(rows) == len(around) && loops == 1 {
		return ""
	}
	ranks := func(rows []int) []cert.Rank { return logic.Map(rows, func(row int) cert.Rank { return a.ranks[row] }) }
	var words []string
	region := a.region(ranks(rows), ranks(around))
	switch {
	case loops > 1:
		words = append(words, "in each of "+Count(loops, "loop"))
	case len(rows) > 1:
		words = append(words, "in the loop of "+Count(len(rows), "node"))
	case region == "":
		return "in one node"
	}
	if region != "" {
		words = append(words, "where "+region)
	}
	return strings.Join(words, " ")
}
