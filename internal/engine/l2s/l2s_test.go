package l2s_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/l2s"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/sat"
)

// No bit of a congruential generator settles, so the shadow has to tell its states apart.
func TestGeneratorsAgreeWithExplicitSearch(t *testing.T) {
	shadowed, refuted := 0, 0
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		d := sketch.Design(t, fmt.Sprintf("go; flip; noise <= noise ^ flip; x:4 <= go ? x * %d + %d : x", 1+4*rng.IntN(4), 1+rng.IntN(15)))
		goal := fmt.Sprint("x == ", rng.IntN(16), " || noise && x == ", rng.IntN(16))
		p := engine.NewProblem(d, randprop.Stating("often", goal, "fair", "go", "fair", "flip"), cert.Chain{}, sat.New, simplify.Default())
		question := explicit.Question{Fair: slices.Concat(d.Signals("go")[0].Bits, d.Signals("flip")[0].Bits)}
		holds := explicit.Often(d.Netlist, question, sketch.Condition(t, d.Netlist, goal))
		if err := p.Compile(t.Context()); err != nil {
			t.Fatal(err)
		}
		a := l2s.Engine{}.Run(t.Context(), p)
		if (a.Proof != nil) != holds || (a.Traces != nil) == holds {
			t.Fatalf("seed %d: the answer is %+v, and the claim %v", seed, a, holds)
		}
		if !holds {
			refuted++
			continue
		}
		a.Proof.State(d, p.Property.Claim, p.Chain)
		if _, err := cert.Check(t.Context(), d, a.Proof, sat.New); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if slices.ContainsFunc(a.Proof.Monitors, func(m cert.Monitor) bool { return m.Name == "$visited" && m.Width >= 8 }) {
			shadowed++
		}
	}
	if shadowed < 20 || refuted < 20 {
		t.Errorf("only %d proofs had a shadow of three latches, and %d claims failed", shadowed, refuted)
	}
}
