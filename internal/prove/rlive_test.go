package prove_test

import (
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/explicit"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/randprop"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/netlist"
)

func TestRliveAgreesWithExplicitSearch(t *testing.T) {
	counts := map[result.Verdict]int{}
	for seed := range uint64(5000) {
		c := randprop.New(seed, explicit.MaxLatches(4+int(seed%7)))
		r := decide(t, c.Design, c.Property, prove.Options{Engine: "rlive"}).Result
		computed := slices.ContainsFunc(c.Design.Netlist.Latches, func(l netlist.Latch) bool { return l.Init > netlist.True && l.Init != l.Lit })
		want := result.Refuted
		if c.Holds(c.Design.Netlist) {
			want = result.Proved
		}
		// A reset value that reads an input can leave IC3 without an answer.
		if r.Verdict != want && (r.Verdict != result.Undecided || !computed) {
			t.Fatalf("seed %d: %s (%s), want %s", seed, r.Verdict, r.Reason, want)
		}
		if r.Engine == "rlive" {
			counts[r.Verdict]++
		}
	}
	if counts[result.Proved] < 1000 || counts[result.Refuted] < 1000 || counts[result.Undecided] > 75 {
		t.Errorf("the verdicts are lopsided: %v", counts)
	}
	t.Log(counts)
}
