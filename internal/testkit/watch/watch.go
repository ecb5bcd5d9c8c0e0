// Package watch lets a test count the queries of a search, or end it at one of them.
package watch

import (
	"context"

	"github.com/headway-hw/headway/sat"
)

// Around returns solvers like those of factory, whose every query is made by solve.
func Around(factory sat.Factory, solve func(ctx context.Context, query func() sat.Status) sat.Status) sat.Factory {
	return func() sat.Solver { return intercepted{sat.Structure(factory()), solve} }
}

// Before is like [Around], and calls before ahead of each query.
func Before(factory sat.Factory, before func()) sat.Factory {
	return Around(factory, func(_ context.Context, query func() sat.Status) sat.Status {
		before()
		return query()
	})
}

// Cut returns embedded solvers that count their queries off left. They give up the one that
// takes it to 0, and call cut in its place.
func Cut(left *int, cut func()) sat.Factory {
	return Around(sat.New, func(_ context.Context, query func() sat.Status) sat.Status {
		*left--
		if *left == 0 {
			cut()
			return sat.Unknown
		}
		return query()
	})
}

type intercepted struct {
	sat.Structured
	solve func(context.Context, func() sat.Status) sat.Status
}

func (s intercepted) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	return s.solve(ctx, func() sat.Status { return s.Structured.Solve(ctx, budget, assumptions...) })
}
