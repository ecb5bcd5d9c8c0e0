package cert_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// lopsided is a solver that leaves the diagrams each question that it may, or none.
type lopsided struct {
	sat.Structured
	yields bool
}

func (s lopsided) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	if s.yields && budget != sat.Unlimited {
		return sat.Unknown
	}
	return s.Structured.Solve(ctx, sat.Unlimited, assumptions...)
}

// chase has a pointer catch up with another, which is loaded once they are equal.
func chase(width int) *block {
	b := newBlock("often", "wr == rd", "fair", "ready")
	wr, rd := b.register("wr", width, 0), b.register("rd", width, 0)
	b.drive(wr, b.Select(b.Equal(wr, rd), b.input("in", width), wr))
	b.drive(rd, b.Select(b.And(b.input("ready", 1)[0], b.Equal(wr, rd).Not()), b.Add(rd, netlist.Uint(1, width)), rd))
	b.ranks(cert.Node{}, "wr - rd", "ready")
	return b
}

// Most faults here show in a few states only, which no sample would find.
func TestDiagramsAndTheSolverRefuseTheSameTamperedDesigns(t *testing.T) {
	const width, rounds = 26, 60
	refused := 0
	for seed := range uint64(rounds) {
		b, rng := chase(width), rand.New(rand.NewPCG(seed, 0))
		rarely := netlist.True
		for range seed % 6 {
			rarely = b.And(rarely, netlist.Lit(rng.IntN(2*b.NumVars())))
		}
		if wire := &pick(rng, b.Latches).Next; seed > 0 {
			*wire = b.Xor(*wire, rarely)
		}
		var fails [2]bool
		for i := range fails {
			solver := func() sat.Solver { return lopsided{sat.Structure(sat.New()), i == 0} }
			_, err := cert.Check(t.Context(), &design.Design{Path: "chase", Netlist: b.Netlist}, &b.Certificate, solver)
			if fails[i] = errors.As(err, new(*cert.Failure)); err != nil && (!fails[i] || seed == 0) {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		if fails[0] != fails[1] {
			t.Errorf("seed %d: the diagrams refuse it: %v, and the solver: %v", seed, fails[0], fails[1])
		} else if fails[0] {
			refused++
		}
	}
	if refused < rounds/3 || refused > rounds-5 {
		t.Errorf("%d of %d were refused", refused, rounds)
	}
}
