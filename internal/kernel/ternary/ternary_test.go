package ternary_test

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

func TestAKnownValueHoldsForEveryChoice(t *testing.T) {
	knownGates := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := explicit.Random(rng)
		sim, err := netlist.NewSim(n)
		if err != nil {
			t.Fatal(err)
		}
		step := make(ternary.Step, n.NumVars())
		step.Eval(n, func(v netlist.Var) ternary.Value {
			if n.Kind(v) == netlist.KindAnd {
				return 0
			}
			value := ternary.Value(1 + rng.IntN(3))
			sim.Set(v.Lit(), [...]uint64{ternary.One: ^uint64(0), ternary.Unknown: rng.Uint64()}[value])
			return value
		})
		sim.Eval()
		for l := range netlist.Lit(2 * n.NumVars()) {
			if step.At(l) == ternary.Unknown {
				continue
			}
			if sim.Value(l) != netlist.Spread(step.At(l) == ternary.One) {
				t.Fatalf("seed %d: literal %d is %d, and simulation gives %x", seed, l, step.At(l), sim.Value(l))
			}
			if n.Kind(l.Var()) == netlist.KindAnd {
				knownGates++
			}
		}
	}
	if knownGates < 1000 {
		t.Errorf("only %d gates were known", knownGates)
	}
}
