//go:build cadical && cgo

package cadical_test

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/sat/cadical"
)

func ExampleNew() {
	s := cadical.New()
	defer s.Close()
	a, b := s.NewVar().Lit(), s.NewVar().Lit()
	s.AddClause(a, b)
	status := s.Solve(context.Background(), sat.Unlimited, a.Not())
	fmt.Println(status == sat.Sat, s.Value(b))
	// Output: true true
}
