package explain

import (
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

// Assumptions returns those of p, with one line for all the instances of a statement.
func Assumptions(p *result.Property) (lines []string) {
	for rest := p.Assumptions; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[0] {
			n++
		}
		if lines = append(lines, rest[0]); n > 1 {
			lines[len(lines)-1] += " (" + Count(n, "instance") + ")"
		}
		rest = rest[n:]
	}
	return lines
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
}
