package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
)

const (
	// A verdict has screenLines, of which closingLines are for what follows a refutation, and
	// tableLines for a table beside its rows.
	screenLines, closingLines, tableLines = 40, 5, 3
	// Links of a cause are left out to give the table fewestRows. It has mostStepRows, at the most, for steps and gaps.
	mostLinks, fewestRows, mostStepRows = 12, 5, 24
	// narrow is the greatest width at which a change is an event, not data.
	narrow = 8
	// skipped stands for steps that are not in the table.
	skipped = "..."
)

// refutation retells the run that breaks p. The table has what the rest leaves of the screen.
func (out *page) refutation(p *result.Property) {
	out.heading(out.opening(p))
	room := screenLines - out.lineCount() - closingLines - tableLines
	rest := out.blank()
	for links := mostLinks; links == mostLinks || links >= 0 && room-rest.lineCount() < fewestRows && !out.whole; links-- {
		rest = out.blank()
		facts := rest.facts(p, links)
		if len(facts) > 0 {
			rest.heading("In the loop:")
		}
		for _, fact := range facts {
			rest.wrap(margin+margin+"- ", fact)
		}
		rest.writeRemedy(rest.remedy(p.Trace))
	}
	if room -= rest.lineCount(); out.whole {
		room = 2 * len(p.Trace.Shown)
	}
	out.steps(p.Trace, room)
	out.text.WriteString(rest.text.String())
	out.cut = out.cut || rest.cut
}

func (out *page) lineCount() int { return strings.Count(out.text.String(), "\n") }

// opening says how the trace of p meets its cover, or goes wrong.
func (out *page) opening(p *result.Property) string {
	t, attempt := p.Trace, "an attempt"
	if t.Attempt != nil {
		attempt = fmt.Sprintf("the attempt that begins in step %d", t.Attempt.Start)
	}
	switch {
	case p.Cover == result.Reached && t.Loop < 0:
		return fmt.Sprintf("How it is covered: %s succeeds in step %d, counting from 0 at reset.", attempt, t.Steps-1)
	case p.Cover == result.Reached:
		return fmt.Sprintf("How it is covered: %s succeeds, for a loop of %s (%s) repeats forever.", attempt, Count(t.Steps-t.Loop, "step"), span(t.Loop, t.Steps-1))
	case p.Wait != nil && p.Verdict == result.Refuted && t.Loop < 0:
		return fmt.Sprintf("How it fails: the wait that begins in step %d is not over in step %d, counting from 0 at reset.", p.Wait.From, p.Wait.To)
	case t.Attempt == nil:
		return out.failure(t)
	case t.Loop < 0:
		return fmt.Sprintf("How it fails: %s fails in step %d, counting from 0 at reset. It %s.", attempt, t.Steps-1, out.lack(t.Attempt))
	}
	return fmt.Sprintf("%s The attempt that begins in step %d %s.", out.failure(t), t.Attempt.Start, out.lack(t.Attempt))
}

// lack says what a failing attempt goes without.
func (out *page) lack(a *result.Attempt) string {
	since := ""
	if a.Since != a.Start {
		since = fmt.Sprintf(" from step %d on", a.Since)
	}
	switch {
	case a.Endless:
		return "waits forever for " + out.code(a.Waits) + since
	case a.Part != a.Waits:
		return fmt.Sprintf("needs %s%s, and does not get %s", out.code(a.Part), since, out.code(a.Waits))
	}
	return fmt.Sprintf("needs %s in step %d", out.code(a.Waits), a.Since)
}

// failure says in one sentence how the run t goes wrong.
func (out *page) failure(t *result.Trace) string {
	if t.Loop < 0 {
		what := "a bad state holds"
		if t.Violated != "" {
			what = out.code(t.Violated) + " is false"
		}
		return fmt.Sprintf("How it fails: %s in step %d, counting from 0 at reset.", what, t.Steps-1)
	}
	loop := fmt.Sprintf("a loop of %s (%s) repeats forever", Count(t.Steps-t.Loop, "step"), span(t.Loop, t.Steps-1))
	if t.Loop > 0 {
		return fmt.Sprintf("How it hangs: after a stem of %s (%s), %s.", Count(t.Loop, "step"), span(0, t.Loop-1), loop)
	}
	return "How it hangs: from reset, " + loop + "."
}

// hangFacts says what holds in the loop of p's trace, if it has one.
func (out *page) hangFacts(p *result.Property) []string { return out.facts(p, mostLinks) }

// facts is hangFacts with no more than so many links of the cause.
func (out *page) facts(p *result.Property, most int) (facts []string) {
	t := p.Trace
	if t.Loop < 0 {
		return nil
	}
	if first := strings.TrimSpace(out.never(t) + " " + out.because(t)); first != "" {
		facts = append(facts, first)
	}
	whole, links := out.causeFacts(t)
	if len(links) > most {
		links, out.cut = links[:most], true
	}
	if facts = slices.Concat(facts, links, whole); t.Cause == nil || len(t.Cause.Links) == 0 {
		facts = append(facts, out.steadyFacts(t)...)
	}
	if len(t.Recurring) > 0 {
		facts = append(facts, "These fairness signals hold in every round: "+out.codes(t.Recurring)+".")
	}
	if len(t.Rare) > 0 {
		facts = append(facts, "These are proved to recur, though not in every round: "+out.codes(t.Rare)+".")
	}
	rejected := ""
	if p.Witness != "" {
		rejected = " A tool that wants every latch to repeat will reject the witness."
	}
	switch {
	case t.Steered:
		facts = append(facts, "Later rounds differ from this one: some inputs follow a register that never repeats, such as a counter."+rejected)
	case t.Drifts:
		facts = append(facts, "Later rounds have these inputs, and other values in a counter or the like, none of which ends the hang."+rejected)
	case p.LoopClosesOn == "cone":
		facts = append(facts, "Only the latches that can influence the property and its assumptions repeat, which is enough."+rejected)
	}
	return facts
}

func (out *page) codes(texts []string) string {
	return strings.Join(logic.Map(texts, out.code), ", ")
}

// never says since when the goal has not held, if it has a name.
func (out *page) never(t *result.Trace) string {
	switch {
	case t.Never == "":
		return ""
	case t.Condition != "":
		return fmt.Sprintf("%s never holds, though %s has waited for it since step %d.", out.code(t.Never), out.code(t.Condition), t.Since)
	case t.Since > 0:
		return fmt.Sprintf("%s never holds. It last held in step %d.", out.code(t.Never), t.Since-1)
	case t.AfterReset:
		return out.code(t.Never) + " never holds, nor has it since the reset."
	}
	return out.code(t.Never) + " never holds, nor did it before."
}

func (out *page) steadyFacts(t *result.Trace) []string {
	var steady []string
	for _, s := range t.Signals {
		if s.Steady && len(s.Values) > 0 {
			steady = append(steady, out.code(s.Name)+" = "+out.clip(s.Spelled(len(s.Values)-1), longestCell))
		}
	}
	switch {
	case len(steady) == 0:
		return nil
	case t.Drifts:
		return []string{"These do not change in this round: " + strings.Join(steady, ", ") + "."}
	}
	return []string{"These never change: " + strings.Join(steady, ", ") + "."}
}

func span(first, last int) string {
	if first == last {
		return strconv.Itoa(first)
	}
	return fmt.Sprintf("%d..%d", first, last)
}

// steps writes so many rows of telling steps, and as many signals as fit a line.
func (out *page) steps(t *result.Trace, room int) {
	if len(t.Shown) == 0 || len(t.Signals) == 0 {
		return
	}
	if !out.whole {
		t, room = t.Gist(), min(room, mostStepRows)
	}
	if room < 3 {
		out.cut = true
		return
	}
	rows := tellingRows(t, room)
	for count := room - 1; len(rows) > room; count-- {
		rows = tellingRows(t, count)
	}
	parts, numbers := column{cells: []string{""}}, column{[]string{"step"}, true}
	for _, row := range rows {
		part, number := "", skipped
		if row >= 0 {
			part, number = partAt(t, t.Shown[row]), strconv.Itoa(t.Shown[row])
		}
		parts.cells, numbers.cells = append(parts.cells, part), append(numbers.cells, number)
	}
	columns := []column{parts, numbers}
	width, hidden := len(margin)+parts.width()+numbers.width()+2*len(margin), 0
	for i, s := range t.Signals {
		c := column{[]string{out.clip(s.Name, longestCell)}, true}
		for _, row := range rows {
			c.cells = append(c.cells, out.clip(valueAt(s, row), longestCell))
		}
		if width += len(margin) + c.width(); width > lineWidth && i > 0 {
			hidden = len(t.Signals) - i
			break
		}
		columns = append(columns, c)
	}
	out.text.WriteByte('\n')
	out.table(columns)
	out.omit(hidden, "more signal")
}

// partAt labels the step with which a part of the run begins.
func partAt(t *result.Trace, step int) string {
	part := ""
	switch {
	case step == t.Loop:
		part = "loop"
	case t.Loop < 0 && step == t.Steps-1 && t.Attempt != nil && t.Attempt.Part == "":
		part = "met"
	case t.Loop < 0 && step == t.Steps-1:
		part = "bad"
	case t.Loop > 0 && step == 0:
		part = "stem"
	}
	if t.Attempt != nil && step == t.Attempt.Start {
		return strings.TrimSpace(part + " start")
	}
	return part
}

func valueAt(s result.Signal, row int) string {
	if row < 0 || row >= len(s.Values) {
		return ""
	}
	return s.Spelled(row)
}

// tellingRows returns so many indices into t.Shown, with -1 for each gap. It prefers the
// ends of the stem and the loop, and then the changes of narrow signals.
func tellingRows(t *result.Trace, count int) []int {
	worth, order := make([]int, len(t.Shown)), make([]int, len(t.Shown))
	for row, step := range t.Shown {
		order[row] = row
		if slices.Contains([]int{0, 1, t.Since, t.Loop - 1, t.Loop, t.Loop + 1, t.Steps - 2, t.Steps - 1}, step) || t.Attempt != nil && step == t.Attempt.Start {
			if worth[row] = len(t.Signals) + 1; step == t.Loop || step == t.Steps-1 || step == 0 {
				worth[row]++
			}
			continue
		}
		for _, s := range t.Signals {
			if s.Width <= narrow && valueAt(s, row) != valueAt(s, row-1) {
				worth[row]++
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return worth[b] - worth[a] })
	order = order[:min(len(order), count)]
	slices.Sort(order)
	var rows []int
	for i, row := range order {
		if i > 0 && t.Shown[row] > t.Shown[order[i-1]]+1 {
			rows = append(rows, -1)
		}
		rows = append(rows, row)
	}
	return rows
}

// files names the evidence. A path is neither cut nor wrapped, so that it can be
// copied.
func (out *page) files(p *result.Property) {
	if len(p.States) > 1 && p.Witness != "" {
		out.stateFiles(p.States)
		return
	}
	gap := "\n"
	for _, file := range [][2]string{{"Certificate:", p.Certificate}, {"Witness:", p.Witness}, {"Waveform:", p.VCD}} {
		if label, path := file[0], file[1]; path != "" {
			fmt.Fprintf(&out.text, "%s%s%-9s %s\n", gap, margin, label, Printable(path))
			gap = ""
		}
	}
}
