package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Status is the answer of [Engine.Check].
type Status uint8

// The answers. Unknown means that the context ended or the budget ran out; see
// also [TieResets].
const (
	Unknown Status = iota
	Safe
	Unsafe
)

// String returns "unknown", "safe" or "unsafe".
func (s Status) String() string { return [...]string{"unknown", "safe", "unsafe"}[s] }

// Clause is a disjunction of latch literals.
type Clause []netlist.Lit

// Engine answers questions of reachability about one circuit. Between calls the
// circuit may gain gates, inputs and latches, but a latch that a question has
// depended on must keep its Init and Next. The engine never changes the circuit.
type Engine struct {
	n           *netlist.Netlist
	factory     sat.Factory
	constraints []netlist.Lit
	assumed     []netlist.Lit

	state  state
	start  start
	frames frames
	oracle oracle
	lifter lifter

	bad     netlist.Lit
	phase   phase
	queue   queue
	pushing cursor
	trace   *netlist.Trace
	proof   []*lemma
	calls   int // of solvers, so far
}

// phase says what the next step of a check is.
type phase uint8

const (
	opening  phase = iota // see whether the invariant excludes bad already
	blocking              // rid the top frame of bad states
	pushing               // move lemmas up to a new top frame
	proved
	refuted
	undecidable // see TieResets
)

// New returns an engine for the paths of n from reset on which the constraints
// hold in every step, the last included. If a reset value of n reads an input,
// see [TieResets].
func New(n *netlist.Netlist, constraints []netlist.Lit, solver sat.Factory) *Engine {
	e := &Engine{n: n, factory: solver, constraints: slices.Clone(constraints), bad: netlist.Missing}
	e.frames.levels = make([][]*lemma, 2)
	return e
}

// NewFrom is like [New] for the paths from any state in which all of the latch
// literals in start hold. They must not contradict each other. The Init of a
// trace is then such a state.
func NewFrom(n *netlist.Netlist, constraints, start []netlist.Lit, solver sat.Factory) *Engine {
	e := New(n, constraints, solver)
	e.start.given = make(map[netlist.Var]netlist.Lit, len(start))
	for _, l := range start {
		e.start.given[l.Var()] = netlist.True.NotIf(l.Negated())
	}
	return e
}

// Check decides whether bad, which may read inputs, holds in the last step of
// some path. It gives up after budget calls of the solver, unless that is 0, but
// first finishes the lemma at hand. The next call with the same bad goes on where
// this one stopped, and one with another keeps all lemmas.
func (e *Engine) Check(ctx context.Context, bad netlist.Lit, budget int) Status {
	if bad != e.bad {
		e.bad = bad
		e.reopen()
	}
	for limit := e.calls + budget; e.phase < proved && ctx.Err() == nil && (budget == 0 || e.calls < limit); {
		e.refresh()
		switch e.phase {
		case opening:
			e.open(ctx)
		case blocking:
			e.block(ctx)
		default:
			e.push(ctx)
		}
	}
	switch e.phase {
	case proved:
		return Safe
	case refuted:
		return Unsafe
	default:
		return Unknown
	}
}

func (e *Engine) reopen() { e.phase, e.queue, e.trace, e.proof = opening, queue{}, nil, nil }

func (e *Engine) open(ctx context.Context) {
	switch e.findBad(ctx, forever) {
	case sat.Unsat:
		e.prove(ctx)
	case sat.Sat:
		e.phase = blocking
	}
}

// Calls counts the calls of its solvers so far.
func (e *Engine) Calls() int { return e.calls }

// Frames counts the frames that it has open.
func (e *Engine) Frames() int { return e.frames.top() }

// Trace returns, after Unsafe, a path whose last step is bad. It need not be the
// shortest.
func (e *Engine) Trace() *netlist.Trace { return e.trace }

// Grant adds a constraint for all later checks.
func (e *Engine) Grant(l netlist.Lit) {
	e.constraints = append(e.constraints, l)
	e.require(l)
}

// Assume is like Grant for l that holds anyway on every path to a bad step. No cube then has to imply it.
func (e *Engine) Assume(l netlist.Lit) {
	e.assumed = append(e.assumed, l)
	e.require(l)
}

func (e *Engine) require(l netlist.Lit) {
	if e.oracle.enc != nil {
		e.oracle.enc.Assert(e.meet(l))
	}
	e.frames.forgetWitnesses()
	e.reopen()
}

// Close frees the solvers.
func (e *Engine) Close() {
	e.oracle.close()
	e.start.close()
}
