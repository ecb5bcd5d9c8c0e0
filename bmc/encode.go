package bmc

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Encoder gives the gates of a netlist to a solver as they are asked for. Inputs
// and latches become free variables. The netlist may grow meanwhile.
//
// Most gates get no variable: the clauses of a gate take in those below it, while that adds
// little (cover.go). So the solver's value of a gate is sure only if a query names it.
type Encoder struct {
	// Solver is the solver that receives the clauses.
	Solver sat.Structured

	n       *netlist.Netlist
	lits    []sat.Lit // by variable: 1 + its literal, or 0
	readers []uint8   // by variable, up to sharedWeight
	cover   cover
	jobs    []encodeJob
	waiting []netlist.Lit // the clauses of the planned jobs, each followed by endOfClause
	clause  []sat.Lit
}

// encodeJob is a variable that is to be encoded.
type encodeJob struct {
	v       netlist.Var
	planned bool
	start   int // of its clauses, if planned
}

const endOfClause = netlist.Missing

// To save a gate's variable, clauses may gain so much weight in one reader, and in all of them.
const privateWeight, sharedWeight = 20, 30

// NewEncoder returns an encoder of n into s. The caller closes s.
func NewEncoder(n *netlist.Netlist, s sat.Solver) *Encoder {
	e := &Encoder{Solver: sat.Structure(s), n: n, readers: []uint8{0}}
	zero := s.NewVar().Lit()
	s.AddClause(zero.Not())
	e.lits = []sat.Lit{zero + 1}
	return e
}

// Find returns the solver's literal for l, if it has one.
func (e *Encoder) Find(l netlist.Lit) (sat.Lit, bool) {
	if v := l.Var(); int(v) < len(e.lits) && e.lits[v] != 0 {
		return (e.lits[v] - 1).NotIf(l.Negated()), true
	}
	return 0, false
}

// Value returns the value of the input or latch l in the solver's model. One that
// the solver has not seen is 0.
func (e *Encoder) Value(l netlist.Lit) bool {
	if s, ok := e.Find(l); ok {
		return e.Solver.Value(s)
	}
	return l.Negated()
}

// Lit returns the solver's literal for l, and encodes its cone if need be.
func (e *Encoder) Lit(l netlist.Lit) sat.Lit {
	if s, ok := e.Find(l); ok {
		return s
	}
	e.countReaders()
	e.jobs = append(e.jobs[:0], encodeJob{v: l.Var()})
	for len(e.jobs) > 0 {
		switch job := &e.jobs[len(e.jobs)-1]; {
		case e.lits[job.v] != 0:
			e.jobs = e.jobs[:len(e.jobs)-1]
		case !job.planned && e.n.Kind(job.v) == netlist.KindAnd:
			e.plan(job)
		default:
			e.define(*job)
		}
	}
	return e.known(l)
}

// Assert adds the disjunction of lits for good. The gates at the top of a single literal get no
// variables: they become clauses, and are constants from then on.
func (e *Encoder) Assert(lits ...netlist.Lit) {
	if len(lits) != 1 {
		e.Solver.AddClause(logic.Map(lits, e.Lit)...)
		return
	}
	e.countReaders()
	for todo := []netlist.Lit{lits[0]}; len(todo) > 0; {
		l := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !e.isOpenGate(l.Var()) {
			e.Solver.AddClause(e.Lit(l))
			continue
		}
		if a, b := e.n.Operands(l.Var()); l.Negated() {
			e.assertEither(a.Not(), b.Not())
		} else {
			todo = append(todo, a, b)
		}
		e.poll()
		e.lits[l.Var()] = e.known(netlist.True.NotIf(l.Negated())) + 1
	}
}

func (e *Encoder) assertEither(a, b netlist.Lit) {
	e.cover.require(a, b)
	start := e.settle()
	for _, l := range e.waiting[start:] {
		if l != endOfClause {
			e.Lit(l)
		}
	}
	e.flush(start, func() { e.Solver.AddClause(e.clause...) })
}

func (e *Encoder) known(l netlist.Lit) sat.Lit { return (e.lits[l.Var()] - 1).NotIf(l.Negated()) }

func (e *Encoder) isOpenGate(v netlist.Var) bool {
	return e.lits[v] == 0 && e.n.Kind(v) == netlist.KindAnd
}

func (e *Encoder) poll() {
	if e.n.Poll != nil {
		e.n.Poll()
	}
}

func (e *Encoder) countReaders() {
	for v := netlist.Var(len(e.lits)); int(v) < e.n.NumVars(); v++ {
		e.lits, e.readers = append(e.lits, 0), append(e.readers, 0)
		if e.n.Kind(v) == netlist.KindAnd {
			a, b := e.n.Operands(v)
			e.readers[a.Var()] = min(e.readers[a.Var()]+1, sharedWeight)
			e.readers[b.Var()] = min(e.readers[b.Var()]+1, sharedWeight)
		}
	}
}

// plan chooses the clauses of a gate, and pushes the jobs of the signals that they read.
func (e *Encoder) plan(job *encodeJob) {
	c := &e.cover
	a, b := e.n.Operands(job.v)
	c.define(job.v, a, b)
	job.planned, job.start = true, e.settle()
	var read clause
	for _, k := range c.clauses {
		read |= k
	}
	for read = (read | read.negated()) & positives &^ defined; read != 0; read &= read - 1 {
		if v := c.first(read).Var(); e.lits[v] == 0 {
			e.jobs = append(e.jobs, encodeJob{v: v})
		}
	}
}

// settle lets the cover take in gates, the nearest first. It adds the clauses to those that wait,
// and returns where they start.
func (e *Encoder) settle() (start int) {
	c := &e.cover
	for i := 1; i < len(c.signals) && len(c.signals)+2 <= maxSignals; i++ {
		if v := c.signals[i]; e.isOpenGate(v) && e.readers[v] < sharedWeight {
			a, b := e.n.Operands(v)
			c.absorb(i, a, b, min(privateWeight, sharedWeight/int(e.readers[v])))
		}
	}
	start = len(e.waiting)
	for _, k := range c.clauses {
		for ; k != 0; k &= k - 1 {
			e.waiting = append(e.waiting, c.first(k))
		}
		e.waiting = append(e.waiting, endOfClause)
	}
	return start
}

// define gives the solver a variable, and for a gate its clauses.
func (e *Encoder) define(job encodeJob) {
	e.poll()
	out := e.Solver.NewVar()
	e.lits[job.v] = out.Lit() + 1
	if job.planned {
		e.flush(job.start, func() { e.Solver.Define(out, e.clause...) })
	}
}

// flush takes the clauses that wait from start on, and calls add with each in e.clause.
func (e *Encoder) flush(start int, add func()) {
	e.clause = e.clause[:0]
	for _, l := range e.waiting[start:] {
		if l != endOfClause {
			e.clause = append(e.clause, e.known(l))
			continue
		}
		add()
		e.clause = e.clause[:0]
	}
	e.waiting = e.waiting[:start]
}
