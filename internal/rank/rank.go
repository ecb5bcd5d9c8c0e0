// Package rank proves a goal by ranking an abstract graph of the circuit. Start with [Prove].
//
//	graph      the method of the paper: enumerate the graph, rank it, split a component
//	sample     steps that are simulated, to spare queries and to predict
//	propose    measures and splits, made from the registers
//	invariant  lemmas that exclude steps
//	refine     the policy: what to do about a stuck component
//	guess      another policy, which follows simulated runs: see [ProveByRuns]
//	shorten    the same proof with less
//	tuning     every number that steers the others
//
// That a result is a proof rests on graph, on the lemmas of invariant, and on the pool of
// sample asking the solver before it says "none". The rest only chooses.
package rank

import (
	"cmp"
	"context"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/invariant"
	"github.com/headway-hw/headway/internal/rank/refine"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/shorten"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// DefaultMaxNodes is the node limit where [Options] sets none.
const DefaultMaxNodes = 10000

// Options guide a proof.
type Options struct {
	// Terms make the nodes. Measures count down, and earlier ones are preferred.
	Terms, Measures []term.Term
	// Guesses are conditions that may hold in every step. The largest set of them that is
	// inductive becomes part of the invariant.
	Guesses []term.Term
	// Inductive says that the caller has proved all Guesses.
	Inductive bool
	// Refine lets the search add terms, measures and lemmas, which it makes from
	// Registers. These come nearest first, and should hold every latch of the goal.
	Refine    bool
	Registers []structure.Register
	// Quick ends refinement at the first component that no split clearly helps.
	Quick bool
	// MaxNodes bounds the graph, and MaxQueries, unless it is 0, the search's calls of the solver.
	MaxNodes, MaxQueries int
	// Stuck, unless it is nil, is told now and then of the nodes that are not ranked
	// yet. The loop of any hang lies in them.
	Stuck func([]graph.Node)
	// Learnt, unless it is nil, is told of the invariant now and then, if that has grown.
	Learnt func([]term.Term)
	// Progress, unless it is nil, is told how many measures have ranked some steps, and whether the
	// search is likely to end in a proof that an engine on single bits would not find.
	Progress func(measures int, promising bool)
	// Detour, unless it is nil, gives another search a turn. It is called again and again once refinement
	// takes long. An error ends the search.
	Detour func() error
	// Solver makes the solvers. The default is the embedded one.
	Solver sat.Factory
}

// search is one call of Prove.
type search struct {
	ctx     context.Context
	meter   graph.Meter
	budget  graph.Budget
	ranking *graph.Ranking
	pool    *sample.Pool
}

func newSearch(ctx context.Context, o Options) *search {
	s := &search{ctx: ctx, meter: graph.Meter{NewSolver: o.Solver}, budget: graph.Budget{Limit: o.MaxQueries}}
	if o.Solver == nil {
		s.meter.NewSolver = sat.New
	}
	return s
}

func (s *search) run(work func()) error { return s.meter.Run(s.ctx, &s.budget, work) }

// Prove builds and ranks the abstract graph of g. It adds gates to g's netlist. It fails
// with a [*graph.LimitError], with [graph.ErrBudget], or with the cause of the end of ctx.
// Refinement that is cut short still returns how far it came, with a cycle without labels.
// No result that comes with an error is [Result.Proved].
func Prove(ctx context.Context, g *netlist.Goal, o Options) (*Result, error) {
	o.MaxNodes = cmp.Or(o.MaxNodes, DefaultMaxNodes)
	s := newSearch(ctx, o)
	guessed, err := s.guessed(g, o)
	if err != nil {
		return nil, err
	}
	var steps *graph.Steps
	if o.Refine || guessed == nil {
		steps = graph.NewSteps(g, &s.meter, guessed)
	} else { // This may be a saved proof, which was found so.
		steps = graph.NewRewrittenSteps(g, &s.meter, guessed, lifted)
	}
	defer steps.Close()
	if err := s.start(steps, o); err != nil {
		return nil, err
	}
	given := make([]wfo.Measure, len(o.Measures))
	for m := range given {
		given[m] = wfo.Measure(m)
	}
	if !o.Refine || g.Bad == netlist.False && wfo.Unranked(s.ranking.Parts) == nil {
		return s.result(given, nil, nil)
	}

	prover := invariant.New(steps, o.Registers)
	defer prover.Close()
	refiner := refine.New(s.ranking, s.pool, prover, refine.Options{Registers: o.Registers, Quick: o.Quick, MaxNodes: o.MaxNodes, Stuck: o.Stuck, Learnt: o.Learnt})
	if g.Bad != netlist.False {
		return s.result(given, nil, s.run(refiner.ExcludeBad))
	}
	if err := s.refine(refiner, o, narrowedGates(g.Netlist, o.Registers)); err != nil || refiner.Culprit != nil {
		return s.unfinished(refiner, err)
	}
	origin := shorten.Origin{Terms: o.Terms, Invariant: guessed, About: prover.About, Registers: o.Registers, MaxNodes: o.MaxNodes, Budget: &s.budget}
	short, err := shorten.Proof(ctx, s.ranking, s.pool, origin)
	if err != nil {
		return nil, err
	}
	s.ranking = short
	return s.result(nil, nil, nil)
}

// guessed returns the guesses that are invariants.
func (s *search) guessed(g *netlist.Goal, o Options) (kept []term.Term, err error) {
	if o.Inductive {
		return o.Guesses, nil
	}
	err = s.run(func() { kept = invariant.Houdini(g, &s.meter, o.Guesses) })
	return kept, err
}

// narrowedGates estimates the gates that n would have if its numbers were narrow.
func narrowedGates(n *netlist.Netlist, registers []structure.Register) int {
	latches := len(n.Latches)
	for _, r := range registers {
		if r.Width() > tuning.CountedWidth && r.IsNumber(n) {
			latches -= r.Width() - tuning.CountedWidth
		}
	}
	return n.NumGates() * (latches + 1) / (len(n.Latches) + 1)
}

// refine runs r, on a circuit of so many gates.
func (s *search) refine(r *refine.Refiner, o Options, gates int) error {
	turn := tuning.QueriesBeforeRuns(gates)
	detour, measures, advanced := s.budget.Spent+turn, 0, s.budget.Spent
	s.budget.Tick = func() error {
		spent := s.budget.Spent
		if len(r.Used) > measures {
			measures, advanced = len(r.Used), spent
		}
		if o.Progress != nil {
			o.Progress(measures, (r.Counts || len(o.Measures) > 0) && spent-advanced < tuning.Patience)
		}
		if o.Detour == nil || spent < detour {
			return nil
		}
		detour = spent + turn
		return o.Detour()
	}
	err := s.run(r.Run)
	if s.budget.Tick = nil; o.Progress != nil {
		o.Progress(len(r.Used), err == nil && r.Culprit == nil)
	}
	return err
}

// start is the method of the paper, with the given terms and measures.
func (s *search) start(steps *graph.Steps, o Options) error {
	s.pool = sample.NewPool(steps)
	var tooLarge error
	cut := s.run(func() {
		var g graph.Graph
		g, tooLarge = graph.Explore(steps, o.Terms, o.MaxNodes)
		if tooLarge == nil {
			s.ranking = graph.Rank(steps, s.pool, g, steps.Measures(o.Measures...))
		}
	})
	return cmp.Or(cut, tooLarge)
}
