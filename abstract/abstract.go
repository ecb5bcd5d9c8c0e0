package abstract

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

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
var ErrBudget = errors.New("the budget of solver calls is spent")

// LimitError says that the graph outgrew Options.MaxNodes.
type LimitError struct {
	MaxNodes int
	// Term is the term that had most values by then.
	Term   string
	Values int
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("the abstraction has more than %d nodes; the term with most values is %s (%d so far)", e.MaxNodes, e.Term, e.Values)
}

// Prove builds and ranks the abstract graph of g. It adds gates to g's netlist. It
// fails with a [*LimitError], with [ErrBudget], or with the cause of the end of ctx.
// Refinement that is cut short still returns how far it came, with a cycle without labels.
// No result that comes with an error is [Result.Proved].
func Prove(ctx context.Context, g *netlist.Goal, o Options) (*Result, error) {
	o.MaxNodes = cmp.Or(o.MaxNodes, DefaultMaxNodes)
	if o.Solver == nil {
		o.Solver = sat.New
	}
	s := &search{ctx: ctx, goal: g, n: g.Netlist, options: o}
	s.lemmas = s.inductive(o.Guesses)
	s.guessed = len(s.lemmas)
	s.steps = s.newSteps()
	defer s.steps.close()
	a, err := s.rank(o.Terms, s.newMeasures(o.Measures), o.MaxNodes)
	if err != nil {
		return nil, err
	}
	if o.Refine && g.Bad == netlist.False && wfo.Unranked(a.parts) != nil {
		return refine(a)
	}
	if o.Refine && g.Bad != netlist.False {
		excludeBad(a)
	}
	return a.result(a.given())
}

// search is what the attempts at one goal share.
type search struct {
	ctx     context.Context
	goal    *netlist.Goal
	n       *netlist.Netlist
	options Options
	steps   *steps
	// lemmas begins with so many that were guessed.
	lemmas  []lemma
	guessed int

	// err is set once a query has been cut short. Later queries then answer
	// "no" at once, so nothing may be concluded from them without a look here.
	err     error
	queries int
}

// granted returns what holds in every step: the constraints and the lemmas.
func (s *search) granted() netlist.Vec {
	lits := slices.Clone(s.goal.Constraints)
	for _, l := range s.lemmas {
		lits = append(lits, l.Bits[0])
	}
	return lits
}

func (s *search) solve(solver sat.Solver, assumptions []sat.Lit) bool {
	if s.err != nil {
		return false
	}
	if s.queries++; s.options.MaxQueries > 0 && s.queries > s.options.MaxQueries {
		s.err = ErrBudget
		return false
	}
	status := solver.Solve(s.ctx, sat.Unlimited, assumptions...)
	if status == sat.Unknown || s.ctx.Err() != nil {
		s.err = cmp.Or(context.Cause(s.ctx), context.Canceled)
	}
	return status == sat.Sat
}

// attempt is one graph and its ranking.
type attempt struct {
	*search
	nodes    []node // by wfo.Node
	arcs     []wfo.Arc
	measures []*measure // by wfo.Measure
	parts    []*wfo.Component
	// culprit is the stuck component that refinement failed on.
	culprit *wfo.Component
	// hasty makes the first stuck component an error.
	hasty bool
}

var errStuck = errors.New("a component is stuck")

type node struct {
	facts []Fact
	lit   netlist.Lit
}

// rank enumerates the graph of terms and ranks it with measures.
func (s *search) rank(terms []Term, measures []*measure, maxNodes int) (*attempt, error) {
	a := &attempt{search: s, measures: measures}
	if err := a.explore(terms, maxNodes); err != nil {
		return nil, err
	}
	return a, a.order()
}

func (a *attempt) allNodes() []wfo.Node {
	all := make([]wfo.Node, len(a.nodes))
	for i := range all {
		all[i] = wfo.Node(i)
	}
	return all
}

// order ranks the graph.
func (a *attempt) order() error {
	all := a.allNodes()
	if a.goal.Relation != nil {
		a.relate(all)
	}
	// The arcs include steps to and from good ones, which need no rank. They keep
	// their place in the order, unless they close a cycle.
	a.parts = wfo.Components(all, a.arcs)
	for _, c := range a.parts {
		arcs, err := a.Remaining(c.Arcs, nil)
		if err == nil {
			c.Outcome = wfo.Replaced
			c.Parts, err = wfo.Decompose(a, c.Nodes, arcs, nil)
		}
		if err != nil {
			return err
		}
	}
	return a.err
}

// relate replaces the arcs by those of the goal's relation between nodes.
func (a *attempt) relate(nodes []wfo.Node) {
	t := a.steps
	targets := make(netlist.Vec, len(nodes))
	for i, v := range nodes {
		targets[i] = t.next.Lit(a.nodes[v].lit)
	}
	a.arcs = nil
	for _, from := range nodes {
		for where := []netlist.Lit{t.out.Any(targets...), t.now.Lit(a.nodes[from].lit)}; t.sample(where); {
			i := slices.IndexFunc(targets, seed{t.evaluate(t.latest()), (t.count - 1) % 64}.value)
			a.arcs, where = append(a.arcs, wfo.Arc{From: from, To: nodes[i]}), append(where, targets[i].Not())
		}
	}
}
