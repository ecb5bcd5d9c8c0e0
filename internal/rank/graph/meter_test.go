package graph_test

import (
	"context"
	"errors"
	"testing"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/sat"
)

// scripted is a solver whose answers come from a function.
type scripted struct {
	sat.Solver
	answer func() sat.Status
}

func (s scripted) Solve(context.Context, sat.Budget, ...sat.Lit) sat.Status { return s.answer() }

func TestAQueryThatIsCutShortDoesNotReturn(t *testing.T) {
	late := errors.New("too late")
	for name, c := range map[string]struct {
		limit  int
		second func(context.CancelCauseFunc) sat.Status
		want   error
	}{
		"over the budget":      {1, func(context.CancelCauseFunc) sat.Status { return sat.Unsat }, graph.ErrBudget},
		"the solver gives up":  {0, func(context.CancelCauseFunc) sat.Status { return sat.Unknown }, context.Canceled},
		"cancelled":            {0, func(cancel context.CancelCauseFunc) sat.Status { cancel(late); return sat.Unknown }, late},
		"cancelled, yet unsat": {0, func(cancel context.CancelCauseFunc) sat.Status { cancel(late); return sat.Unsat }, late},
	} {
		ctx, cancel := context.WithCancelCause(t.Context())
		var m graph.Meter
		answers := 0
		err := m.Run(ctx, &graph.Budget{Limit: c.limit}, func() {
			m.Solve(scripted{answer: func() sat.Status { return sat.Unsat }})
			answers++
			m.Solve(scripted{answer: func() sat.Status { return c.second(cancel) }})
			answers++
		})
		cancel(nil)
		if answers != 1 || !errors.Is(err, c.want) {
			t.Errorf("%s: %d answers and %v, want 1 and %v", name, answers, err, c.want)
		}
	}
}

func TestRunLetsOtherPanicsThrough(t *testing.T) {
	defer func() {
		if p := recover(); p != "a bug" {
			t.Errorf("recovered %v", p)
		}
	}()
	err := new(graph.Meter).Run(t.Context(), &graph.Budget{}, func() { panic("a bug") })
	t.Errorf("Run returned %v", err)
}
