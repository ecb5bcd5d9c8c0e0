package sattest

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/headway-hw/headway/sat"
)

// Run tests that the solvers from newSolver keep the promises of [sat.Solver]
// and [sat.Structured].
func Run(t *testing.T, newSolver sat.Factory) {
	t.Helper()
	for _, test := range []struct {
		name   string
		rounds uint64
		play   func(*game)
	}{
		{"Corners", 1, playCorners},
		{"EmptyClause", 1, playEmptyClause},
		{"Clauses", 400, playClauses},
		{"Circuits", 200, playCircuit},
		{"Budget", 1, playBudget},
		{"Cancelled", 1, playCancelled},
		{"CancelledMidway", 1, playCancelledMidway},
	} {
		t.Run(test.name, func(t *testing.T) {
			for seed := range test.rounds {
				s := sat.Structure(newSolver())
				test.play(&game{
					t: t, s: s, seed: seed,
					rng:  rand.New(rand.NewPCG(seed, 1)), //nolint:gosec // Tests must repeat.
					vars: map[sat.Var]*variable{}, allowed: everyRow(),
				})
				s.Close()
			}
		})
	}
}

func playCorners(g *game) {
	g.solve()
	a, b, c, unused := g.newInput(), g.newInput(), g.newInput(), g.newInput()
	g.solve(unused)
	g.solve(unused.Not(), unused.Not())
	g.solve(a, unused, unused.Not())
	g.addClause(a, a.Not())
	g.addClause(a, b, a, b)
	g.solve(a.Not(), c, b.Not())
	g.solve(a.Not(), a.Not(), c)
	g.addClause(c, c)
	g.solve(a, c.Not())
	g.solve(c, c, b.Not())

	empty, refuted, satisfied := g.newSwitch(), g.newSwitch(), g.newSwitch()
	g.guard(empty)
	g.guard(refuted, c.Not())
	g.guard(satisfied, c, g.and(a.Not(), unused.Not()))
	for _, s := range []sat.Lit{empty, refuted, satisfied} {
		g.solve(s)
		g.solve(s.Not())
		g.release(s)
		g.solve(a.Not())
	}
	g.solve(g.and(), g.and(c, unused))
	g.solve(g.and(a, a.Not()))
	g.addClause(c.Not())
	g.solve()
	g.solve(a)
}

func playEmptyClause(g *game) {
	a := g.newInput()
	g.addClause()
	g.solve()
	g.addClause(a)
	g.solve(a)
}

func playClauses(g *game) {
	g.newInput()
	for range 1 + g.rng.IntN(maxInputs) {
		if g.inputs < maxInputs {
			g.newInput()
		}
	}
	for range 60 {
		switch n := g.rng.IntN(40); {
		case n == 0:
			g.addClause(g.pick(1)...)
		case n == 1 && g.inputs < maxInputs:
			g.newInput()
		case n < 25:
			g.addClause(g.pick(2 + g.rng.IntN(4))...)
		default:
			g.solve(g.pick(g.rng.IntN(6))...)
		}
	}
}

// playCircuit grows a circuit between queries, while switches come and go.
func playCircuit(g *game) {
	for range 3 + g.rng.IntN(maxInputs-2) {
		g.newInput()
	}
	switches := []sat.Lit{g.newSwitch(), g.newSwitch(), g.newSwitch()}
	var assumptions []sat.Lit
	for range 300 {
		s := &switches[g.rng.IntN(len(switches))]
		switch n := g.rng.IntN(100); {
		case n < 1:
			g.addClause(g.pick(1 + g.rng.IntN(4))...)
		case n < 15:
			g.randomGate()
		case n < 40:
			g.guard(*s, g.pick(1+g.rng.IntN(4))...)
		case n < 60:
			g.release(*s)
			*s, assumptions = g.newSwitch(), nil
		default:
			// Queries often begin alike, which a solver may make use of.
			assumptions = append(assumptions[:g.rng.IntN(len(assumptions)+1)], g.pick(g.rng.IntN(3))...)
			if n < 85 {
				assumptions = append(assumptions, s.NotIf(n == 60))
			}
			g.solve(assumptions...)
		}
	}
}

// pigeons adds a formula that no solver refutes soon, and returns the assumption
// that turns it on: 21 pigeons sit in 20 holes, each alone.
func pigeons(s sat.Solver) sat.Lit {
	const holes = 20
	on := s.NewVar().Lit()
	var sits [holes + 1][holes]sat.Lit
	for p := range sits {
		for h := range holes {
			sits[p][h] = s.NewVar().Lit()
			for q := range p {
				s.AddClause(sits[p][h].Not(), sits[q][h].Not())
			}
		}
		s.AddClause(append(sits[p][:], on.Not())...)
	}
	return on
}

// expectStop checks that the hard query ends undecided, and that neither its
// assumption nor its limits outlast it.
func (g *game) expectStop(ctx context.Context, budget sat.Budget, hard sat.Lit) {
	if got := g.s.Solve(ctx, budget, hard); got != sat.Unknown {
		g.failf("a stopped query is %v, want unknown", got)
	}
	if got := g.s.Solve(g.t.Context(), sat.Unlimited, hard.Not()); got != sat.Sat || g.s.Value(hard) {
		g.failf("after a stopped query: %v, want sat with the assumption true", got)
	}
}

func playBudget(g *game) {
	hard := pigeons(g.s)
	for _, budget := range []sat.Budget{1, 100, 2000} {
		g.expectStop(g.t.Context(), budget, hard)
	}
	if got := g.s.Solve(g.t.Context(), 1000, hard.Not()); got != sat.Sat {
		g.failf("an easy query within a fresh budget is %v, want sat", got)
	}
}

func playCancelled(g *game) {
	ctx, cancel := context.WithCancel(g.t.Context())
	cancel()
	g.expectStop(ctx, sat.Unlimited, pigeons(g.s))
}

func playCancelledMidway(g *game) {
	hard := pigeons(g.s)
	for range 3 {
		ctx, cancel := context.WithTimeout(g.t.Context(), 10*time.Millisecond)
		g.expectStop(ctx, sat.Unlimited, hard)
		cancel()
	}
}
