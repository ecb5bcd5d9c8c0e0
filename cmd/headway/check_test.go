package main

import (
	"testing"

	"github.com/headway-hw/headway/internal/output/result"
)

func TestStatusPrecedence(t *testing.T) {
	with := func(v result.Verdict) result.Design {
		return result.Design{Properties: []result.Property{{Verdict: v}}}
	}
	designs := []result.Design{with(result.Proved), with(result.Undecided), with(result.Refuted), {Error: "cut"}}
	for i, want := range []status{0, 3, 1, 2} {
		if got := tallyOf(&result.Run{Designs: designs[:i+1]}).status(); got != want {
			t.Errorf("the first %d designs give %v, want %v", i+1, got, want)
		}
	}
}

func tallyOf(results *result.Run) tally {
	var t tally
	for i := range results.Designs {
		t.add(&results.Designs[i])
	}
	return t
}
