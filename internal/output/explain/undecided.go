package explain

import (
	"fmt"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure/logic"
)

// mostAdvice bounds the next steps on a screen.
const mostAdvice = 7

// Stuck names the registers at which the search for p is stuck, or is empty.
func Stuck(p *result.Property) string {
	if len(p.Stuck) == 0 {
		return ""
	}
	return "at " + (&arguer{clipper: new(clipper)}).registers(logic.Map(p.Stuck, expr.Quote)...)
}

// Try says how much of the work an engine had, and how far it came.
func Try(t result.Try) string {
	facts := []string{fmt.Sprintf("%.0f%% of the work", 100*t.Share)}
	if t.Reached != "" {
		facts = append(facts, t.Reached)
	}
	if t.Advancing {
		facts = append(facts, "still advancing")
	}
	return strings.Join(facts, ", ")
}

// Explored tells of the longest wait that was seen, or is empty.
func Explored(p *result.Property) string {
	if p.LongestWait == nil {
		return ""
	}
	return "the longest wait that was found lasts " + p.LongestWait.Unit.Count(fmt.Sprint(p.LongestWait.Length))
}

// Step takes advice apart into its sentence and the flags with which it ends, if any.
func Step(advice string) (why, flags string) {
	if i := strings.LastIndex(advice, ": `--"); i >= 0 && strings.HasSuffix(advice, "`") {
		return advice[:i+1], advice[i+len(": `") : len(advice)-1]
	}
	return advice, ""
}

// search says where the engines stood when p was left undecided.
func (out *page) search(p *result.Property) {
	out.field("Stuck:", Stuck(p))
	out.field("Tried:", strings.Join(logic.Map(p.Tried, func(t result.Try) string { return t.Engine + " (" + Try(t) + ")" }), "; "))
	out.field("Explored:", Explored(p))
}

// advice lists the next steps. Their flags are never cut, so that they can be pasted.
func (out *page) advice(p *result.Property) {
	steps := p.Advice
	if len(steps) > mostAdvice && !out.whole {
		steps, out.cut = steps[:mostAdvice], true
	}
	if len(steps) > 0 {
		out.heading("What to try:")
		out.points(logic.Map(steps, Printable))
	}
}
