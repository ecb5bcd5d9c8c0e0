package report

import (
	"testing"

	"github.com/headway-hw/headway/internal/output/result"
)

func TestTheCauseInChromium(t *testing.T) {
	d := example(t, "hang")
	trace := d.Properties[0].Trace
	first, second := trace.Signals[0].Name, trace.Signals[1].Name
	trace.Cause = &result.Cause{
		Because: []string{first}, Fate: result.Starved, Escape: 2,
		Links: []result.Link{{Signal: first, Because: []string{second}}, {Signal: second, Input: true, Steady: true, Value: "0"}},
		Suggestion: &result.Suggestion{
			Flags: "--fair 'a < b'", Spec: []string{`fair = ["a < b"]`}, Verdict: result.Proved, Restricts: "This restricts the environment.",
		},
	}
	b := newTab(t)
	b.open(writeAll(b, result.Run{}, d), "hang", indexFile)
	b.shows("h3", "How it hangs", "In the loop", "What would end it")
	b.shows(".fate", "Starved, not dead: other inputs from step 3 on would end the wait by step 4.")
	b.shows(".fate + p", "With the assumption below it is proved, and not vacuously. This restricts the environment.")
	b.shows(".suggestion pre", "--fair 'a < b'", `fair = ["a < b"]`)
	b.counts(".suggestion .copy:not([hidden])", 2)
	if list, _ := b.log.take(); len(list) > 0 {
		t.Errorf("the page has the complaints %q", list)
	}
}
