package explain

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/result"
)

func TestTheTermsOfAVerdictAreWhole(t *testing.T) {
	long := strings.Repeat("x", 2*longestSentence)
	p := &result.Property{
		Name: "b0", Verdict: result.Proved, Label: "fits", Source: "a.sv:9", Vacuity: result.Unsettled, Claim: "c",
		Caveats:     []caveat.Caveat{{Kind: caveat.DeadEnd, Message: long, Source: "a.sv:3"}, {Kind: caveat.Reading, Message: "m", Accepted: true}},
		Faults:      []string{"a panic\nits stack"},
		Assumptions: []string{long, "b\x1b"},
	}
	want := "b0: proved, with 2 caveats (<1 ms) Caveat: a.sv:3: " + long + " [dead-end] Caveat: m [reading] (accepted) Vacuity: " + Unsettled +
		" Fault: a panic Source: fits at a.sv:9 Claim: c Assuming: " + long + ` Assuming: b\x1b`
	var text strings.Builder
	if err := Text(&text, p); err != nil || strings.Join(strings.Fields(text.String()), " ") != want {
		t.Errorf("%v\n%s", err, &text)
	}
}
