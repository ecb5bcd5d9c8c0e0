// Package abstract proves a goal by ranking an abstract graph of the circuit.
//
// A node is a value for each of some terms, and stands for all steps in which the
// terms have those values. The graph is enumerated with an incremental solver, from
// the nodes of the first step on. Package wfo then ranks it, and asks the solver what
// measures and fairness signals do inside each component. The method is from Rob
// Sumners, "Computing and Proving Well-founded Orderings through Finite Abstractions".
//
// Every step of the circuit maps to an arc, so a ranking of the graph is a proof for
// the circuit. A cycle of the graph proves nothing: it may join steps that cannot
// follow each other.
//
// With [Options.Refine], terms, measures and invariants are added where the ranking is
// stuck, and the finished proof is shortened.
//
// Start with [Prove]. The engine itself is in internal/rank.
package abstract

import (
	"math/big"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// DefaultMaxNodes is the node limit where [Options] sets none.
const DefaultMaxNodes = 10000

// Term is an unsigned value that is computed from the latches and inputs of a step.
type Term struct {
	// Name is an expression for the value.
	Name string
	Bits netlist.Vec
}

// Register is a word of latches, and what is known of how the design uses it.
// Refinement takes its terms and measures from registers.
type Register struct {
	// Term has a Name that can be an operand without brackets.
	Term
	// BitNames has an expression for each bit, least significant first.
	BitNames []string
	// Distance is 0 if the goal or a fairness signal reads the register, and else 1
	// more than that of the nearest register that reads it.
	Distance int
	// Equals lists the constants k for which the design asks "register == k", and
	// Bounds those for which it asks "register >= k".
	Equals, Bounds []*big.Int
	// Peers lists the registers, by index, that the design compares with this one or
	// subtracts from it.
	Peers []int
	// Aliases are the design's own wires that equal the register in most steps.
	Aliases []Term
}

// Options guide a proof.
type Options struct {
	// Terms make the nodes. Measures count down, and earlier ones are preferred.
	Terms, Measures []Term
	// Guesses are conditions of one bit that may hold in every step. The largest set of
	// them that is inductive becomes part of the invariant.
	Guesses []Term
	// Refine lets the search add terms, measures and invariants, which it makes from
	// Registers. These come nearest first, and should hold every latch of the goal.
	Refine    bool
	Registers []Register
	// Quick ends refinement at the first component that no split clearly helps.
	Quick bool
	// MaxNodes bounds the graph.
	MaxNodes int
	// MaxQueries, unless it is 0, bounds the calls of the solver.
	MaxQueries int
	// Stuck, unless it is nil, is told now and then of the nodes that are not ranked
	// yet. The loop of any hang lies in them.
	Stuck func([]Node)
	// Solver makes the solvers. The default is the embedded one.
	Solver sat.Factory
}

// Fact says that a term has a value.
type Fact struct {
	Term  Term
	Value *big.Int
}

// Node stands for the steps in which all its facts hold.
type Node struct {
	Facts []Fact
	// Lit holds in exactly these steps.
	Lit netlist.Lit
	// Descriptor is the node's rank. Its measures index [Result.Measures], and
	// its signal the goal's Fair.
	Descriptor wfo.Descriptor
}

// Result is an abstract graph, ranked as far as was possible.
type Result struct {
	// Invariant lists conditions that hold in all steps of interest.
	Invariant []Term
	// Nodes are disjoint, and cover all steps of interest. Higher ranks come first.
	Nodes    []Node
	Arcs     []wfo.Arc
	Measures []Term
	// Cycle is a cycle that nothing ranks, or nil. Awaited lists literals of inputs
	// that it seems to wait for.
	Cycle   []Hop
	Awaited []netlist.Lit
	// Promising lists measures that mostly fall in the cycle's component, best first.
	Promising []Term
	// Unsafe lists nodes that hold a step in which the goal's Bad is true.
	Unsafe []wfo.Node
}

// Proved reports whether r proves its goal.
func (r *Result) Proved() bool { return r.Cycle == nil && r.Unsafe == nil }

// Hop is a node of a cycle, and what is true on the arc to the next.
type Hop struct {
	Node wfo.Node
	// Labels has a tag for each of [Result.Measures].
	wfo.Labels
}

// ErrBudget says that Options.MaxQueries were not enough.
var ErrBudget = graph.ErrBudget

// LimitError says that the graph outgrew Options.MaxNodes.
type LimitError struct {
	MaxNodes int
	// Term is the term that had most values by then.
	Term   string
	Values int
}

func (e *LimitError) Error() string {
	return (&graph.LimitError{MaxNodes: e.MaxNodes, Term: term.Named(e.Term, nil), Values: e.Values}).Error()
}
