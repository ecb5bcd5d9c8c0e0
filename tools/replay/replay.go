// Package replay records the calls that an engine makes on its SAT solvers, and
// makes them again on another solver.
//
// An engine's next query depends on the last model, so two solvers that drive it
// are soon asked different things. A replay asks both the same, which makes their
// times comparable and lets each check the other's answers.
package replay

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/sat"
)

type method uint8

const (
	newVar method = iota
	addClause
	define
	release
	solve
	value
	failed
)

// call is one call of a solver.
type call struct {
	method method
	status sat.Status // the answer to solve
	v      sat.Var    // of newVar, define and release
	size   uint32     // how many of the stream's literals it takes
}

// Stream is the calls that one solver received.
type Stream struct {
	calls   []call
	lits    []sat.Lit
	budgets []sat.Budget // by query
	vars    int
}

// Queries returns the number of queries in s.
func (s *Stream) Queries() int { return len(s.budgets) }

// Play makes the calls of s on a new solver. It is an error if that contradicts
// a recorded answer, or if ctx ends. A query may run out of its budget.
func (s *Stream) Play(ctx context.Context, factory sat.Factory) error {
	solver := sat.Structure(factory())
	defer solver.Close()
	// Solvers differ in which released variables they hand out again.
	renamed := make([]sat.Var, s.vars)
	var lits []sat.Lit
	var status sat.Status
	rest, query := s.lits, 0
	for _, c := range s.calls {
		lits = lits[:0]
		for _, l := range rest[:c.size] {
			lits = append(lits, renamed[l.Var()].Lit().NotIf(l.Negated()))
		}
		rest = rest[c.size:]
		switch c.method {
		case newVar:
			renamed[c.v] = solver.NewVar()
		case addClause:
			solver.AddClause(lits...)
		case define:
			solver.Define(renamed[c.v], lits...)
		case release:
			solver.Release(renamed[c.v])
		case solve:
			status = solver.Solve(ctx, s.budgets[query], lits...)
			query++
			if status == sat.Unknown && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if status != c.status && status != sat.Unknown && c.status != sat.Unknown {
				return fmt.Errorf("query %d is %v, but was recorded as %v", query, status, c.status)
			}
		case value:
			for i := 0; status == sat.Sat && i < len(lits); i++ {
				solver.Value(lits[i])
			}
		case failed:
			for i := 0; status == sat.Unsat && i < len(lits); i++ {
				solver.Failed(lits[i])
			}
		}
	}
	return nil
}
