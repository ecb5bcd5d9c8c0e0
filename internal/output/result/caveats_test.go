package result

import (
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/caveat"
)

func TestEachProofAcceptsTheDesignsCaveatsForItself(t *testing.T) {
	hidden := []caveat.Kind{caveat.HiddenCheck}
	d := Design{
		Caveats:    []caveat.Caveat{{Kind: caveat.HiddenCheck}},
		Properties: []Property{{Verdict: Proved, Accept: hidden}, {Verdict: Proved}, {Verdict: Refuted}, {Verdict: Undecided}},
	}
	open := func() (counts []int) {
		for i := range d.Properties {
			counts = append(counts, len(caveat.Open(d.Standing(&d.Properties[i]).Caveats)))
		}
		return counts
	}
	if d.Accept(nil); !slices.Equal(open(), []int{0, 1, 0, 0}) || d.Caveats[0].Accepted {
		t.Errorf("open: %v, in %+v", open(), d)
	}
	if d.Accept(hidden); slices.Max(open()) > 0 || !d.Caveats[0].Accepted {
		t.Errorf("open: %v, in %+v", open(), d)
	}
}
