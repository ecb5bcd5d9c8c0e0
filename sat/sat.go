package sat

import "context"

// Var is a variable. A solver hands them out from 0 upwards.
type Var uint32

// Lit is a variable or its negation: twice the variable, plus one if negated.
type Lit uint32

// Lit returns the positive literal of v.
func (v Var) Lit() Lit { return Lit(v << 1) }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 == 1 }

// NotIf negates l when c is true.
func (l Lit) NotIf(c bool) Lit {
	if c {
		return l ^ 1
	}
	return l
}

// Dimacs returns l as DIMACS and IPASIR write it: variable 0 is 1 or -1.
func (l Lit) Dimacs() int {
	if l.Negated() {
		return -int(l.Var()) - 1
	}
	return int(l.Var()) + 1
}

// Status is the answer to a query.
type Status uint8

// The answers. Unknown means that the context ended or the budget ran out.
const (
	Unknown Status = iota
	Sat
	Unsat
)

// String returns "unknown", "sat" or "unsat".
func (s Status) String() string { return [...]string{"unknown", "sat", "unsat"}[s] }

// Budget limits one query to about that many conflicts.
type Budget int64

// Unlimited is the budget that never runs out.
const Unlimited Budget = 0

// Solver is an incremental SAT solver in the shape of IPASIR. One goroutine
// uses it at a time. It keeps no slice that it is given.
type Solver interface {
	// NewVar returns a variable that no clause mentions.
	NewVar() Var
	// AddClause adds the disjunction of lits for good.
	AddClause(lits ...Lit)
	// Solve decides the clauses under assumptions that hold for this query only.
	Solve(ctx context.Context, budget Budget, assumptions ...Lit) Status
	// Value returns the value of l in the model of the last query, which was
	// Sat. It is good until the next call that is neither Value nor NewVar.
	Value(l Lit) bool
	// Failed reports whether the assumption l is among those that made the last
	// query Unsat. It is good until the next call that is neither Failed nor
	// NewVar.
	Failed(l Lit) bool
	// Close frees the solver.
	Close()
}

// Factory makes an empty solver. Every engine takes one.
type Factory func() Solver

// Structured is a Solver that can use the structure of a circuit to leave out
// of each query the part that does not matter to it. Implementing it is
// optional: [Structure] adapts any Solver.
//
// The cone of a query holds the variables of its assumptions and of all clauses
// from AddClause, and, with each variable, those of the clauses that define it.
// After Sat, Value is exact on the cone. Elsewhere it is exact for a variable
// without a definition, and arbitrary for a defined one.
type Structured interface {
	Solver
	// Define adds a clause that contains a literal of v, as part of the
	// definition of v. The caller promises that definitions form no cycle, and
	// that for any values of the other variables some value of v satisfies all
	// of v's definition. A gate's clauses qualify. So do clauses that all hold
	// the negation of v, which makes v a switch to assume; these may be added
	// at any time.
	Define(v Var, lits ...Lit)
	// Release turns the switch v off for good. No clause but those of its own
	// definition may mention v. NewVar may hand it out again.
	Release(v Var)
}

// Structure returns s itself if it is Structured, or else an adapter that adds
// definitions as plain clauses.
func Structure(s Solver) Structured {
	if structured, ok := s.(Structured); ok {
		return structured
	}
	return flat{s}
}

type flat struct{ Solver }

func (f flat) Define(_ Var, lits ...Lit) { f.AddClause(lits...) }

func (f flat) Release(v Var) { f.AddClause(v.Lit().Not()) }
