package prove_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
)

func TestRliveAgreesWithExplicitSearch(t *testing.T) {
	counts := map[result.Verdict]int{}
	for seed := range uint64(4500) {
		c := randprop.New(seed, explicit.MaxLatches(4+int(seed%7)))
		r := decide(t, c.Design, c.Property, prove.Options{Engine: "rlive"}).Result
		want := result.Refuted
		if c.Holds(c.Design.Netlist) {
			want = result.Proved
		}
		if r.Verdict != want {
			t.Fatalf("seed %d: %s (%s), want %s", seed, r.Verdict, r.Reason, want)
		}
		if r.Engine == "rlive" {
			counts[r.Verdict]++
		}
	}
	if counts[result.Proved] < 1000 || counts[result.Refuted] < 1000 {
		t.Errorf("the verdicts are lopsided: %v", counts)
	}
}
