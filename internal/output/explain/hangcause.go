package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
)

// Remedy says what would end a hang, for a caller that lays it out.
type Remedy struct {
	// Fate and Result are sentences. Result is that of the assumptions that were tried, if any.
	Fate, Result string
	Pastes       []Paste
}

// Paste is text to be copied as it is, and where it goes.
type Paste struct{ Label, Text string }

// RemedyOf returns that of the hang of p, or nil.
func RemedyOf(p *result.Property) *Remedy { return new(page).remedy(p.Trace) }

func (out *page) remedy(t *result.Trace) *Remedy {
	if t == nil || t.Cause == nil {
		return nil
	}
	r, s := &Remedy{Fate: out.fate(t)}, t.Cause.Suggestion
	switch {
	case s == nil && len(t.Cause.Refuted) > 0 && t.Cause.LeavesDead:
		r.Result = fmt.Sprintf("There is more: with %s, which restricts the environment, another hang remains, and that one is dead.",
			out.code(t.Cause.Refuted[len(t.Cause.Refuted)-1]))
		return r
	case s == nil && len(t.Cause.Refuted) > 1:
		r.Result = fmt.Sprintf("No assumption on inputs was found that removes every hang: each of the %d that were tried leaves another.", len(t.Cause.Refuted))
		return r
	case s == nil && len(t.Cause.Refuted) > 0:
		r.Result = fmt.Sprintf("No assumption on inputs was found that removes every hang: with %s, which restricts the environment, another remains.",
			out.code(t.Cause.Refuted[0]))
		return r
	case s == nil:
		return r
	case s.Verdict == result.Proved:
		r.Result = "With the assumption below it is proved, and not vacuously."
	default:
		r.Result = "The assumption below removes this hang and leaves fair runs. It is undecided: a short try found no other hang, and no proof."
	}
	r.Result += " " + Printable(s.Restricts)
	r.Pastes = []Paste{{"Flags", Printable(s.Flags)}}
	for _, line := range s.Spec {
		r.Pastes = append(r.Pastes, Paste{"Spec file", Printable(line)})
	}
	for _, line := range s.SVA {
		r.Pastes = append(r.Pastes, Paste{"In top", Printable(line)})
	}
	return r
}

func (out *page) fate(t *result.Trace) string {
	switch c := t.Cause; {
	case c.Fate == result.Dead:
		inputs, unless := "inputs", ""
		if c.Assumed {
			inputs = "inputs within the assumptions"
		}
		if c.Unless != "" {
			unless = ", short of the reset " + out.code(c.Unless)
		}
		return fmt.Sprintf("Dead: from step %d on, it is proved that no %s end the wait%s.", t.Loop, inputs, unless)
	case c.Fate == result.Starved && c.Escape == 1:
		return fmt.Sprintf("Starved, not dead: other inputs in step %d would end the wait at once.", t.Loop)
	case c.Fate == result.Starved && c.Escape > 0:
		return fmt.Sprintf("Starved, not dead: other inputs from step %d on would end the wait by step %d.", t.Loop, t.Loop+c.Escape-1)
	case c.Fate == result.Starved:
		return "Starved: it hangs only on inputs that break what is assumed below."
	}
	return "It is not known whether other inputs would end the wait."
}

// writeRemedy neither cuts nor wraps what is to be pasted. Of a screen's worth it keeps the flags.
func (out *page) writeRemedy(r *Remedy) {
	const mostPastes = 5
	if r == nil {
		return
	}
	out.heading(r.Fate)
	if r.Result != "" {
		out.wrap(margin, r.Result)
	}
	pastes := r.Pastes
	if len(pastes) > mostPastes && !out.whole {
		pastes, out.cut = pastes[:1], true
	}
	for _, paste := range pastes {
		fmt.Fprintf(&out.text, "%s%-10s %s\n", margin+margin, paste.Label+":", paste.Text)
	}
}

// because ends the sentence that the goal never holds.
func (out *page) because(t *result.Trace) string {
	awaited := t.Never
	if t.Attempt != nil {
		awaited = t.Attempt.Waits
	}
	if t.Cause == nil || len(t.Cause.Because) == 0 || slices.Equal(t.Cause.Because, []string{strings.TrimPrefix(awaited, "!")}) {
		return ""
	}
	if t.Never == "" {
		return "The wait never ends, because " + out.reasons(t, t.Cause.Because, 0) + "."
	}
	return "That is because " + out.reasons(t, t.Cause.Because, 0) + "."
}

// causeFacts returns the reset and the circle of a hang, and a sentence for each register of its cause.
func (out *page) causeFacts(t *result.Trace) (whole, links []string) {
	c := t.Cause
	if c == nil {
		return nil, nil
	}
	// That a register changes because others do says nothing.
	says := func(name string) bool {
		return slices.ContainsFunc(c.Links, func(l result.Link) bool { return l.Signal == name && l.Value != "" })
	}
	for _, link := range c.Links {
		if link.Input || link.Constant || !says(link.Signal) && !slices.ContainsFunc(link.Because, says) {
			continue
		}
		sentence := out.does(t, link)
		switch {
		case link.Unset:
			sentence += ", a first value that no reset has set"
		case link.Steady && link.Since > 0:
			sentence += fmt.Sprintf(" from step %d on", link.Since)
		}
		switch {
		case link.Through > 0:
			sentence += fmt.Sprintf(", by way of %s, because %s", Count(link.Through, "register"), out.reasons(t, link.Because, link.More))
		case len(link.Because) > 0:
			sentence += ", because " + out.reasons(t, link.Because, link.More)
		case link.More == 0 && link.Steady && strings.HasSuffix(link.Signal, "]"): // Its other bits may have a part.
			sentence += ", and " + out.code(link.Signal[:max(strings.LastIndex(link.Signal, "["), 0)]) + " holds itself so"
		case link.More == 0 && link.Steady:
			sentence += ", and holds itself so"
		case !link.Unset:
			continue
		}
		links = append(links, sentence+".")
	}
	if r := c.Reset; r != nil && r.Step >= 0 {
		whole = append(whole, fmt.Sprintf("The reset %s is on in step %d, for the claim leaves it free.", out.code(r.Condition), r.Step))
	} else if r != nil {
		whole = append(whole, fmt.Sprintf("The reset %s is never on, for the claim leaves it free.", out.code(r.Condition)))
	}
	if len(c.Circle) > 0 {
		var names []string
		for _, name := range append(slices.Clip(c.Circle), c.Circle[0]) {
			names = append(names, out.code(name))
		}
		const ends = 5
		if len(names) > 2*ends+1 && !out.whole {
			names, out.cut = slices.Replace(names, ends, len(names)-ends, skipped), true
		}
		verb := "keep each other as they are,"
		if c.Fate == result.Dead {
			verb = "wait on each other"
		}
		whole = append(whole, "These "+verb+" in a circle: "+strings.Join(names, " -> ")+".")
	}
	return whole, links
}

// reasons says what the links of these names do, and counts so many others.
func (out *page) reasons(t *result.Trace, names []string, more int) string {
	const most = 3
	var clauses []string
	for _, name := range names {
		i := slices.IndexFunc(t.Cause.Links, func(l result.Link) bool { return l.Signal == name })
		if i < 0 || len(clauses) == most && !out.whole {
			more++
		} else {
			clauses = append(clauses, out.does(t, t.Cause.Links[i]))
		}
	}
	text := naming.List(clauses, "and")
	if more > 0 {
		text += fmt.Sprintf(" (and %d more)", more)
	}
	return text
}

// does says what a signal does in the loop. Of a loop that drifts, only one round is known.
func (out *page) does(t *result.Trace, link result.Link) string {
	name, value := out.code(link.Signal), out.clip(link.Value, longestCell)
	if link.Input {
		name = "the input " + name
	}
	switch {
	case value == "":
		return name + " keeps changing"
	case link.Constant:
		return "the constant " + name + " is " + value
	case !link.Steady:
		return name + " is " + value + " whenever it matters"
	case t.Drifts && !link.Input:
		return name + " is " + value
	}
	return name + " stays " + value
}
