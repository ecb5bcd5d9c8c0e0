package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/result"
)

// Unsettled is what to say of a search for vacuity that timed out.
const Unsettled = "not known: time ran out in the search for a run that shows the claim to matter"

// Verdict returns the verdict of p, and that there is more to know.
func Verdict(p *result.Property) string {
	verdict := Printable(string(p.Verdict))
	switch p.Cover {
	case result.Reached:
		verdict = "covered"
	case result.Unreachable:
		verdict = "not covered"
	default:
	}
	switch {
	case p.Vacuous != "":
		return verdict + ", but VACUOUS"
	case len(caveat.Open(p.Caveats)) > 0:
		return verdict + ", with " + Count(len(p.Caveats), "caveat")
	case len(p.Caveats) > 0:
		return verdict + ", with " + Count(len(p.Caveats), "accepted caveat")
	}
	return verdict
}

// Caveat returns c as one sentence.
func Caveat(c caveat.Caveat) string {
	if c.Accepted {
		return c.String() + " (accepted)"
	}
	return c.String()
}

// Assertion names the statement of the design that p checks, or is empty.
func Assertion(p *result.Property) string {
	if p.Label != "" && p.Source != "" {
		return p.Label + " at " + p.Source
	}
	if _, scope, nested := strings.Cut(p.Path, "."); nested {
		return "in " + scope + " at " + p.Source
	}
	return p.Label + p.Source
}

// Assumptions returns those of p, with one line for all the instances of a statement, and one for statements
// that differ only in an index. It marks those that the proof does not need.
func Assumptions(p *result.Property) (lines []string) {
	var texts []string
	notNeeded := " [not needed]"
	if p.Bound != nil { // which may rest on all of them
		notNeeded = " [not needed for progress]"
	}
	for i := 0; i < len(p.Assumptions); {
		n, unneeded := 0, 0
		for ; i+n < len(p.Assumptions) && p.Assumptions[i+n] == p.Assumptions[i]; n++ {
			if i+n < len(p.Needs) && p.Needs[i+n] == result.Unneeded {
				unneeded++
			}
		}
		text := p.Assumptions[i]
		if n > 1 {
			text += " (" + Count(n, "instance") + ")"
		}
		if unneeded == n {
			text += notNeeded
		} else if unneeded > 0 {
			text += fmt.Sprintf(" [%d not needed]", unneeded)
		}
		texts, i = append(texts, text), i+n
	}
	for _, f := range families(texts, 3, true) {
		if f.indices == nil {
			lines = append(lines, f.text)
		} else if text, unneeded := strings.CutSuffix(f.text, notNeeded); !strings.Contains(text, "[i]") { // The numbers are no indices.
			lines = append(lines, texts[f.members[0]:][:len(f.members)]...)
		} else if lines = append(lines, text+", for each "+f.each(false)); unneeded {
			lines[len(lines)-1] += notNeeded
		}
	}
	return lines
}

// Needs says how many of its assumptions the proof of p needs, or is empty.
func Needs(p *result.Property) string {
	if slices.Contains(p.Needs, result.Unneeded) && p.Bound != nil {
		return needs(p) + "; the bound may rest on any"
	}
	return needs(p)
}

func needs(p *result.Property) string {
	counts := map[result.Need]int{}
	for _, need := range p.Needs {
		counts[need]++
	}
	all, needed, untested := len(p.Needs), counts[result.Needed], counts[result.Untested]
	switch {
	case untested == all:
		return ""
	case all == 1 && needed == 1:
		return "the proof needs this assumption"
	case all == 2 && needed == 2:
		return "the proof needs both assumptions"
	case needed == all:
		return fmt.Sprintf("the proof needs all %d assumptions", all)
	case needed+untested == 0:
		return "the proof needs no assumption"
	case untested == 0:
		return fmt.Sprintf("the proof needs %d of the %d assumptions, and holds without those marked", needed, all)
	}
	return fmt.Sprintf("the proof needs %d of the %d assumptions; of %d that was not tested", needed, all, untested)
}

// Terms returns the part of [Text] that says what the verdict of p is about, and on what terms.
func Terms(p *result.Property) string {
	var out page
	out.terms(p)
	return out.text.String()
}

func (out *page) terms(p *result.Property) {
	whole := func(label, value string) { out.labelled(label, Printable(value)) }
	isReason := func(c caveat.Caveat) bool { return c.Message == p.Vacuous }
	if !slices.ContainsFunc(p.Caveats, isReason) {
		whole("Vacuous:", p.Vacuous)
	}
	for _, c := range p.Caveats {
		if isReason(c) {
			whole("Vacuous:", Caveat(c))
		} else {
			whole("Caveat:", Caveat(c))
		}
	}
	if p.Vacuity == result.Unsettled {
		whole("Vacuity:", Unsettled)
	}
	for _, fault := range p.Faults {
		first, _, _ := strings.Cut(fault, "\n") // a stack may follow
		out.field("Fault:", first)
	}
	whole("Source:", Assertion(p))
	out.field("Claim:", p.Claim)
	for _, assumption := range Assumptions(p) {
		whole("Assuming:", assumption)
	}
	out.field("Needed:", Needs(p))
	if p.Bound != nil {
		out.field("Bound:", p.Bound.Text)
	}
	if p.Wait != nil {
		out.field("Wait:", p.Wait.Text)
	}
}
