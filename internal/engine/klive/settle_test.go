package klive

import (
	"context"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/sat"
)

func compile(t *testing.T, d *design.Design, claim spec.Property, solver sat.Factory) *engine.Problem {
	t.Helper()
	p := engine.NewProblem(d, claim, cert.Chain{}, solver, simplify.Options{})
	if err := p.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	return p
}

func refusal(ctx context.Context, p *engine.Problem, proof *cert.Certificate) error {
	proof.State(p.Design, p.Property.Claim, p.Chain)
	_, err := cert.Check(ctx, p.Design, proof, sat.New)
	return err
}

// With an empty first turn the chain is as deep as it gets before any round is counted.
func TestDeepChainsAgreeWithExplicitSearch(t *testing.T) {
	deeper := 0
	for seed := range uint64(1500) {
		c := randprop.New(seed, explicit.MaxLatches(8))
		p := compile(t, c.Design, c.Property, sat.New)
		if p.Kind() != result.Liveness {
			continue
		}
		a, holds := run(t.Context(), p, 0), c.Holds(c.Design.Netlist)
		if (a.Proof != nil) != holds || (a.Traces != nil) == holds {
			t.Fatalf("seed %d: the answer is %+v, and the claim %v", seed, a, holds)
		}
		if !holds {
			continue
		}
		if err := refusal(t.Context(), p, a.Proof); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		plain := run(t.Context(), compile(t, c.Design, c.Property, sat.New), firstTurn)
		if len(a.Proof.Definitions) > len(plain.Proof.Definitions) {
			deeper++
		}
	}
	if deeper < 50 {
		t.Errorf("only %d chains were deepened", deeper)
	}
}

// The seven bits of a timer are stabilising constraints only once it is known that they are never
// loaded again. Counting would take 127 rounds.
func TestAConstraintMayRestOnAnInvariant(t *testing.T) {
	const enough = 20_000
	for load, holds := range map[string]bool{"ring == 3": true, "ring == 4": false} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		solver := watch.Before(sat.New, func() {
			if calls++; calls == enough {
				cancel()
			}
		})
		d := sketch.Design(t, "ring:3 = 1 <= {ring[1:0], ring[2]}; left:7 = 127 <= "+load+" ? 127 : left - 1")
		p := compile(t, d, randprop.Stating("often", "left == 0"), solver)
		a := run(ctx, p, 0)
		cancel()
		if (a.Proof != nil) != holds || holds && refusal(t.Context(), p, a.Proof) != nil {
			t.Errorf("loaded when %s: the proof is %v after %d calls", load, a.Proof, calls)
		}
	}
}
