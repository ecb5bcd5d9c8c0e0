package prove_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/randprop"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/spec"
)

// Each engine alone gives no wrong verdict, and gives every verdict that it is meant to.
func TestEachEngineAgreesWithExplicitSearch(t *testing.T) {
	for _, e := range []struct {
		name string
		must result.Verdict // or both
	}{{"rank", result.Proved}, {"bmc", result.Refuted}, {"ic3", ""}, {"klive", ""}, {"rlive", ""}} {
		for _, plain := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/no-simplify=%v", e.name, plain), func(t *testing.T) {
				t.Parallel()
				for seed := range uint64(1000) {
					if plain {
						seed += 1000
					}
					c := randprop.New(seed)
					c.Property.Timeout = 2 * time.Second
					want := verdictOf(c.Holds(c.Design.Netlist))
					r := decide(t, c.Design, c.Property, prove.Options{Engine: e.name, NoSimplify: plain}).Result
					if r.Verdict != want && (r.Verdict != result.Undecided || e.must == "" || e.must == want) {
						t.Fatalf("seed %d: %q is %s (%s), want %s", seed, r.Name, r.Verdict, r.Reason, want)
					}
				}
			})
		}
	}
}

func TestUnknownEngine(t *testing.T) {
	c := randprop.New(0)
	if _, err := prove.Property(t.Context(), c.Design, spec.Property{Often: spec.Text{Value: "p0"}}, prove.Options{Engine: "oracle"}); err == nil {
		t.Error("it was accepted")
	}
}
