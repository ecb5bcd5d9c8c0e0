package sat

import (
	"context"
	"math/rand/v2"
)

// restless does clean-up at random before each query, due or not, so that small
// formulas reach the code that otherwise only long runs do.
type restless struct {
	*solver
	rng *rand.Rand
}

// NewRestless returns an embedded solver that cleans up all the time.
func NewRestless(seed uint64) Solver {
	return restless{New().(*solver), rand.New(rand.NewPCG(seed, 4))}
}

func (r restless) Solve(ctx context.Context, budget Budget, assumptions ...Lit) Status {
	r.assume(assumptions)
	for range r.rng.IntN(4) {
		switch r.rng.IntN(8) {
		case 0:
			r.reduce()
		case 1:
			r.retract()
			r.compact()
		case 2:
			r.retract()
			r.query.ctx, r.query.cancelled, r.upkeep.lastVivify = ctx, false, r.ticks-sweepInterval
			r.vivify()
		case 3, 4:
			if len(r.upkeep.released) > 0 {
				r.sweep()
			}
		default:
			for l := range r.values {
				r.parkList(Lit(l))
			}
		}
	}
	return r.solver.Solve(ctx, budget, assumptions...)
}
