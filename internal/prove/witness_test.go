package prove_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
)

func TestLogicOutsideTheConeIsSimulatedOnlyForAWitnessOrIfItIsSmall(t *testing.T) {
	const small, large = "x:4; y:4 <= x * y", "x:160; y:160 <= x * y"
	for _, c := range []struct {
		outside   string
		noWitness bool
		want      string
	}{{small, true, "all"}, {large, false, "all"}, {large, true, "cone"}} {
		d := sketch.Design(t, c.outside+"; n:7 <= n == 100 ? n : n + 1")
		r := decide(t, d, randprop.Stating("often", "n == 0"), prove.Options{Engine: "bmc", NoWitness: c.noWitness}).Result
		if r.LoopClosesOn != c.want {
			t.Errorf("%+v: %s, and the loop closes on %q", c, r.Verdict, r.LoopClosesOn)
		}
	}
}
