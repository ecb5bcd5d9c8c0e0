// Package ration bounds a side question by counted work, where its engines would go on until their
// context ends.
//
// Every prover works through its solvers, so the solvers keep the count: of variables, of calls and of
// conflicts, in the refuter's unit, which is about the time of one gate's evaluation.
package ration

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/sat"
)

// ErrSpent is the cause of the end of a ration that is used up.
var ErrSpent = errors.New("the work that was set aside for it is spent")

const (
	workPerVar = 1_000
	// A call costs workPerCall, and workPerKnown for each variable of its solver. A conflict costs
	// workPerConflict, and 1 for each.
	workPerCall, workPerKnown, workPerConflict = 16_000, 16, 5_000
	// A solver does not tell its conflicts, so a query is made in parts that double from firstPart.
	firstPart = 64
)

// Ration is a context that ends once its solvers have done so much work.
type Ration struct {
	context.Context                 //nolint:containedctx // It is a context.
	outer           context.Context //nolint:containedctx // Its Err may wait for a turn.
	cancel          context.CancelCauseFunc
	detach          func() bool
	solver          sat.Factory
	spent           atomic.Int64
	most            int64
}

// New returns a ration that also ends with ctx. It has none of the values of ctx, so the progress of
// its engines is not taken for the caller's. Call Close.
func New(ctx context.Context, solver sat.Factory, work int64) *Ration {
	r := &Ration{outer: ctx, solver: solver, most: work}
	r.Context, r.cancel = context.WithCancelCause(context.Background())
	r.detach = context.AfterFunc(ctx, func() { r.cancel(context.Cause(ctx)) })
	return r
}

// Run is like [engine.Run], within a ration of its own. It returns the work that was done too.
func Run(ctx context.Context, e engine.Engine, p *engine.Problem, work int64) (engine.Answer, int64) {
	r, rationed := New(ctx, p.Solver, work), *p
	defer r.Close()
	rationed.Solver = r.Solver
	a := engine.Run(r, e, &rationed)
	return a, r.Spent()
}

// Err polls the outer context too.
func (r *Ration) Err() error {
	if r.outer.Err() != nil {
		r.cancel(context.Cause(r.outer))
	}
	return r.Context.Err()
}

// Close ends the ration.
func (r *Ration) Close() {
	r.detach()
	r.cancel(nil)
}

// Spent returns the work so far.
func (r *Ration) Spent() int64 { return r.spent.Load() }

func (r *Ration) spend(work int64) {
	if r.spent.Add(work) > r.most {
		r.cancel(ErrSpent)
	}
}

// Solver is a [sat.Factory] whose solvers draw on r.
func (r *Ration) Solver() sat.Solver {
	return &metered{Structured: sat.Structure(r.solver()), ration: r}
}

type metered struct {
	sat.Structured
	ration *Ration
	vars   int64
}

func (m *metered) NewVar() sat.Var {
	v := m.Structured.NewVar()
	m.vars = max(m.vars, int64(v))
	m.ration.spend(workPerVar)
	return v
}

func (m *metered) Solve(ctx context.Context, budget sat.Budget, assumptions ...sat.Lit) sat.Status {
	for part := sat.Budget(firstPart); ; part *= 2 {
		if budget != sat.Unlimited {
			part = min(part, budget)
		}
		m.ration.spend(workPerCall + workPerKnown*m.vars)
		status := m.Structured.Solve(ctx, part, assumptions...)
		if status != sat.Unknown || ctx.Err() != nil {
			return status
		}
		if m.ration.spend(int64(part) * (workPerConflict + m.vars)); part == budget || m.ration.Err() != nil {
			return sat.Unknown
		}
		if budget != sat.Unlimited {
			budget -= part
		}
	}
}
