package sat_test

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/sat"
)

func Example() {
	s := sat.New()
	defer s.Close()
	a, b, c := s.NewVar().Lit(), s.NewVar().Lit(), s.NewVar().Lit()
	s.AddClause(a.Not(), b) // a implies b

	fmt.Println(s.Solve(context.Background(), sat.Unlimited, a), s.Value(b))
	fmt.Println(s.Solve(context.Background(), sat.Unlimited, a, c, b.Not()), s.Failed(a), s.Failed(c))
	// Output:
	// sat true
	// unsat true false
}

// A switch guards the blocking clauses of an enumeration, and takes them away
// afterwards.
func ExampleStructured() {
	ctx := context.Background()
	s := sat.Structure(sat.New())
	defer s.Close()
	a, b, both := s.NewVar().Lit(), s.NewVar().Lit(), s.NewVar().Lit()
	s.Define(both.Var(), both.Not(), a)
	s.Define(both.Var(), both.Not(), b)
	s.Define(both.Var(), both, a.Not(), b.Not())

	on, models := s.NewVar(), 0
	for s.Solve(ctx, sat.Unlimited, on.Lit(), both.Not()) == sat.Sat {
		models++
		s.Define(on, on.Lit().Not(), a.NotIf(s.Value(a)), b.NotIf(s.Value(b)))
	}
	s.Release(on)
	fmt.Println(models, s.Solve(ctx, sat.Unlimited, both.Not()))
	// Output: 3 sat
}
