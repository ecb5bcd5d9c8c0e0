package remedy

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/option"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cause"
	"github.com/headway-hw/headway/internal/structure/logic"
)

// spell writes an assumption as flags, and in the form in which the claim was given.
func (s Search) spell(a assumption, verdict result.Verdict) *result.Suggestion {
	out := &result.Suggestion{Fair: logic.Map(a.fair, cause.Lack.Text), Reset: a.reset, Verdict: verdict}
	slices.Sort(out.Fair)
	var flags, promises []string
	if a.reset != "" {
		flags, promises = []string{"--reset", a.reset}, []string{fmt.Sprintf("has `%s` in the first step and never again", a.reset)}
	}
	for _, text := range out.Fair {
		flags = append(flags, "--fair", text)
	}
	if out.Fair != nil {
		promises = append(promises, "gives "+naming.List(logic.Map(out.Fair, func(text string) string { return "`" + text + "`" }), "and")+" again and again")
	}
	out.Flags = option.Shell(flags...)
	out.Restricts = "This restricts the environment, and hides a fault unless the real one " + naming.List(promises, "and") + "."
	if i := slices.IndexFunc(a.fair, func(k cause.Lack) bool { return k.Withdraws }); i >= 0 {
		out.Restricts += fmt.Sprintf(" Note that `%s` withdraws the claim's own condition.", a.fair[i].Text())
	}
	if inSpec(s.Property.Subject) {
		out.Spec = s.specLines(out)
	}
	if goal.StatementOf(s.Design, s.Property.Claim).Place != "" {
		for _, text := range out.Fair {
			out.SVA = append(out.SVA, s.assume(text))
		}
	}
	return out
}

func inSpec(t claim.Text) bool { return t.Place != "" && !strings.HasPrefix(t.Place, "--") }

// specLines returns the keys of the property as they then have to be.
func (s Search) specLines(out *result.Suggestion) (lines []string) {
	if out.Reset != "" {
		lines = append(lines, "reset = "+strconv.Quote(out.Reset))
	}
	if out.Fair != nil {
		given := slices.DeleteFunc(slices.Clone(s.Property.Fair), func(t claim.Text) bool { return !inSpec(t) })
		lines = append(lines, "fair = ["+strings.Join(logic.Map(append(claim.Values(given), out.Fair...), strconv.Quote), ", ")+"]")
	}
	return lines
}

// clocking matches the event of an assertion, up to its signal.
var clocking = regexp.MustCompile(`@\s*\(\s*((?:pos|neg)edge\s+([\w$]+))\s*\)`)

// assume returns an item of the top module, with the clock of the assertion if the top knows that.
func (s Search) assume(text string) string {
	if m := clocking.FindStringSubmatch(goal.StatementOf(s.Design, s.Property.Claim).Text); m != nil && len(s.Design.Signals(m[2])) == 1 {
		return fmt.Sprintf("assume property (@(%s) s_eventually (%s));", m[1], text)
	}
	return fmt.Sprintf("always @* assume property (s_eventually (%s));", text)
}
