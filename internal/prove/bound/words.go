package bound

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// monitorOf returns the wait that the claim of g is about, if that is a file's property with Yosys's monitor.
func monitorOf(g *goal.Goal, names *naming.Names) (naming.Wait, bool) {
	i, err := strconv.Atoi(strings.TrimPrefix(goal.IDOf(g.Design, g.Claim), "j"))
	if err != nil || goal.PropertyOf(g.Design, g.Claim) != nil {
		return naming.Wait{}, false
	}
	return names.Claim(i)
}

// Words speaks of the waits of one claim.
type Words struct {
	Unit result.Unit
	// lasts continues with a length, and round says what one is.
	lasts, round string
}

// AnyWords fit every claim.
var AnyWords = Words{Unit: result.Rounds, lasts: "each wait lasts"}

// WordsOf returns those for a goal with waits, to which it may add gates.
func WordsOf(g *goal.Goal, names *naming.Names) Words {
	wait, p := g.Wait(), g.Claim
	w := Words{Unit: result.Steps, lasts: "an attempt waits"}
	var needs []string
	if wait.Justice > 0 {
		needs = append(needs, "each signal of the property")
	}
	if len(wait.Signals) > wait.Justice {
		needs = append(needs, "each fairness assumption")
	}
	if needs != nil {
		w.Unit, w.round = result.Rounds, "; a round ends once "+naming.List(needs, "and")+" has held"
	}
	switch monitor, isMonitor := monitorOf(g, names); {
	case p.Kind == claim.Responds:
		w.lasts = fmt.Sprintf("a step with %s waits for %s", p.When.Value, p.Subject.Value)
	case p.Kind == claim.Often:
		w.lasts = "each wait for " + p.Subject.Value + " lasts"
	case p.Kind == claim.Reaches && p.Reset.Value != "":
		w.lasts = "the wait for " + p.Subject.Value + " after the reset lasts"
	case p.Kind == claim.Reaches:
		w.lasts = "the wait for " + p.Subject.Value + " lasts"
	case isMonitor && monitor.Trigger != netlist.True:
		w.lasts = fmt.Sprintf("a step with %s waits for %s", names.Phrase(monitor.Trigger), names.Phrase(monitor.Goal))
	case isMonitor:
		w.lasts = "each wait for " + names.Phrase(monitor.Goal) + " lasts"
	case goal.PropertyOf(g.Design, p) == nil && (wait.Justice > 0 || g.Justice == 0):
		w.lasts = "a run has"
	}
	if strings.Contains(w.lasts, " waits for ") {
		w.lasts += " for"
	}
	return w
}

// AtMost says that no wait is longer than a decimal number.
func (w Words) AtMost(most string) string {
	return w.lasts + " at most " + w.Unit.Count(most) + w.round
}

// Bound returns the result for a bound that the kernel has checked.
func (w Words) Bound(most string) *result.Bound {
	return &result.Bound{Most: most, Unit: w.Unit, Text: w.AtMost(most)}
}

// Found returns the result for a wait that a trace shows. Most is the bound, or nil if the wait refutes a claim.
func (w Words) Found(f Found, most *big.Int) *result.Wait {
	r := &result.Wait{Length: f.Length, Unit: w.Unit, From: f.From, To: f.To}
	r.Longest = most != nil && most.Cmp(big.NewInt(int64(f.Length))) == 0
	length := w.Unit.Count(strconv.Itoa(f.Length))
	if f.Length > 0 {
		length += fmt.Sprintf(", from step %d to step %d of the waveform", f.From, f.To)
	}
	switch {
	case most == nil:
		r.Text = "one is not over after " + length
	case r.Longest:
		r.Text = "the longest has " + length
	default:
		r.Text = "the longest found has " + length + "; a longer one is not ruled out"
	}
	return r
}
