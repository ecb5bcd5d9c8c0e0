package graph

import (
	"cmp"
	"context"
	"errors"

	"github.com/headway-hw/headway/sat"
)

// ErrBudget says that a [Budget] was not enough.
var ErrBudget = errors.New("the budget of solver calls is spent")

// Budget counts queries, and bounds them unless Limit is 0.
type Budget struct {
	Limit, Spent int
	// Tick, unless it is nil, is called at each query and each poll. An error ends the work.
	Tick func() error
}

// Meter puts queries to solvers, and counts them.
//
// A proof is made of answers "unsatisfiable", so a query that was cut short must never
// pass for one. Here it has no answer that could be misread: it does not return, but
// unwinds to [Meter.Run], as a syntax error does in go/parser. Code that changes what
// outlives Run therefore asks first, and writes afterwards.
type Meter struct {
	// NewSolver makes the solvers.
	NewSolver sat.Factory

	ctx    context.Context
	budget *Budget
}

// interrupt is the panic that carries the cause from a query to Run.
type interrupt struct{ cause error }

// Run calls work, and charges its queries to b. If one is cut short, work ends there, and
// Run fails with [ErrBudget] or the cause of the end of ctx. The other methods may be
// called only from work, and calls of Run do not nest.
func (m *Meter) Run(ctx context.Context, b *Budget, work func()) (err error) {
	m.ctx, m.budget = ctx, b
	defer func() {
		m.ctx, m.budget = nil, nil
		switch p := recover().(type) {
		case nil:
		case interrupt:
			err = p.cause
		default:
			panic(p)
		}
	}()
	work()
	return nil
}

// Solve reports whether the assumptions are satisfiable. False means that they are not.
func (m *Meter) Solve(solver sat.Solver, assumptions ...sat.Lit) bool {
	return m.ask(func(ctx context.Context) sat.Status { return solver.Solve(ctx, sat.Unlimited, assumptions...) })
}

func (m *Meter) ask(query func(context.Context) sat.Status) bool {
	m.charge()
	status := query(m.ctx)
	if status == sat.Unknown || m.ctx.Err() != nil {
		panic(interrupt{cmp.Or(context.Cause(m.ctx), context.Canceled)})
	}
	return status == sat.Sat
}

func (m *Meter) charge() {
	m.Poll()
	m.budget.Spent++
	if m.budget.Limit > 0 && m.budget.Spent > m.budget.Limit {
		panic(interrupt{ErrBudget})
	}
}

// Poll ends the work if its context has ended. It is for long stretches without a query.
func (m *Meter) Poll() {
	if m.ctx.Err() != nil {
		panic(interrupt{context.Cause(m.ctx)})
	}
	if m.budget.Tick != nil {
		if err := m.budget.Tick(); err != nil {
			m.Stop(err)
		}
	}
}

// Stop ends the work, with a cause.
func (m *Meter) Stop(cause error) { panic(interrupt{cause}) }

// Spent returns the queries that the budget has been charged.
func (m *Meter) Spent() int { return m.budget.Spent }

// Context returns that of the work at hand.
func (m *Meter) Context() context.Context { return m.ctx }

// Metered returns a solver for a search that makes its own queries. Each is charged, and
// may end the work.
func (m *Meter) Metered() sat.Solver { return metered{sat.Structure(m.NewSolver()), m} }

type metered struct {
	sat.Structured
	meter *Meter
}

func (s metered) Solve(ctx context.Context, conflicts sat.Budget, assumptions ...sat.Lit) sat.Status {
	s.meter.charge()
	return s.Structured.Solve(ctx, conflicts, assumptions...)
}
