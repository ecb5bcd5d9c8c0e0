//go:build cadical && cgo

package cadical_test

import (
	"testing"

	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/sat/cadical"
	"github.com/headway-hw/headway/sat/sattest"
)

func TestConformance(t *testing.T) { sattest.Run(t, cadical.New) }

func TestNoClauseIsLostBetweenBuffers(t *testing.T) {
	s := cadical.New()
	defer s.Close()
	first := s.NewVar().Lit()
	last := first
	for range 50_000 {
		next := s.NewVar().Lit()
		s.AddClause(last.Not(), next)
		last = next
	}
	if got := s.Solve(t.Context(), sat.Unlimited, first, last.Not()); got != sat.Unsat {
		t.Errorf("breaking a chain of implications is %v", got)
	}
}
