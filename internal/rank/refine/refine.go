// Package refine finds the terms, measures and lemmas that a stuck ranking lacks.
//
// It works on one stuck component at a time, and leaves the finished ones alone. Each turn
// makes the first move of the policy that is due and succeeds: read policy.go first. Splits
// are chosen by what they do to samples (choose.go). Steps that no split ranks may be
// unreachable (exclude.go).
//
// Refinement does not count, and is not complete: it may give up on a goal that holds.
package refine

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/invariant"
	"github.com/headway-hw/headway/internal/rank/propose"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/wfo"
)

// Options guide refinement.
type Options struct {
	// Registers come nearest first.
	Registers []structure.Register
	// Quick gives up at the first component that no split clearly helps.
	Quick    bool
	MaxNodes int
	// Stuck, unless it is nil, is told of the nodes that are not ranked yet, now and then.
	Stuck func([]graph.Node)
	// Learnt, unless it is nil, is then told of the invariant too, if that has grown.
	Learnt func([]term.Term)
}

// Refiner changes a ranking in place. It queries, so it runs under the ranking's meter.
type Refiner struct {
	// Culprit is the stuck component that it is working on, or has failed on.
	Culprit *wfo.Component
	// Used has the measures that have ranked steps of its culprits, and Counts says that the design
	// has few registers, and near the goal a number that is too wide to count through.
	Used   map[wfo.Measure]bool
	Counts bool

	options Options
	ranking *graph.Ranking
	steps   *graph.Steps
	pool    *sample.Pool
	prover  *invariant.Prover
	source  propose.Source
	// The ranking came with so many terms and measures.
	givenTerms, givenMeasures int

	// fewValues says of each register that was looked at whether its values may become nodes.
	fewValues map[int]bool
	hasRare   bool
	// lemmaQueries counts the queries that went into lemmas, and told all until Stuck was last told.
	lemmaQueries, told int
	// toldLemmas counts those that Learnt knows of.
	toldLemmas int
}

// New returns a refiner of r. The pool is r's finder, and the prover that of r's steps.
func New(r *graph.Ranking, pool *sample.Pool, prover *invariant.Prover, o Options) *Refiner {
	return &Refiner{
		options: o, ranking: r, steps: r.Steps, pool: pool, prover: prover,
		source:     propose.Source{Build: term.On(r.Steps.Goal.Netlist), Registers: o.Registers},
		givenTerms: len(r.Terms), givenMeasures: len(r.Measures), fewValues: map[int]bool{}, Used: map[wfo.Measure]bool{},
		toldLemmas: len(r.Steps.Invariant),
	}
}

// Run ranks every component, or else leaves a Culprit.
func (r *Refiner) Run() {
	for _, w := range r.source.Words() {
		r.Counts = r.Counts || len(r.options.Registers) <= tuning.FewRegisters && w.Width() >= tuning.WideCounter && w.IsNumber(r.steps.Goal.Netlist)
	}
	r.addSplits(propose.Common, nil)
	r.addMeasures(propose.Common)
	r.each((*turn).advance)
}

// RunWith is like Run, but only splits by terms, and gives up beyond maxNodes. It needs no
// prover, and reports whether it has ranked every component.
func (r *Refiner) RunWith(terms []term.Term, maxNodes int) bool {
	for _, t := range terms {
		r.source.Splits = append(r.source.Splits, &propose.Split{Term: t})
	}
	return r.each(func(t *turn) bool { return t.play(splitsOnly) && r.ranking.Size <= maxNodes })
}

// each gives turns to the stuck components, highest first, until none is left or one fails.
func (r *Refiner) each(advance func(*turn) bool) bool {
	for stuck := wfo.Unranked(r.ranking.Parts); len(stuck) > 0; {
		last := len(stuck) - 1
		r.Culprit = stuck[last]
		for _, m := range r.Culprit.Held {
			r.Used[m] = true
		}
		if !advance(&turn{r: r, c: r.Culprit}) {
			return false
		}
		stuck = append(stuck[:last], wfo.Unranked(stuck[last:])...)
	}
	r.Culprit = nil
	return true
}

func (r *Refiner) addMeasures(stage propose.Stage) {
	given := r.ranking.Measures[:r.givenMeasures]
	terms := slices.DeleteFunc(r.source.Measures(stage), func(t term.Term) bool {
		return slices.ContainsFunc(given, func(m *graph.Measure) bool { return slices.Equal(m.Term.Bits(), t.Bits()) })
	})
	r.ranking.Measures = append(r.ranking.Measures, r.steps.Measures(terms...)...)
}

// addSplits returns the new ones.
func (r *Refiner) addSplits(stage propose.Stage, stuck *sample.Survey) []*propose.Split {
	r.source.Stuck = stuck
	splits := r.source.NewSplits(stage)
	r.source.Splits = append(r.source.Splits, splits...)
	return splits
}

func (r *Refiner) spent() int { return r.steps.Meter.Spent() }

// tell calls Options.Stuck, if that is due.
func (r *Refiner) tell() {
	if r.options.Stuck == nil || r.spent() < tuning.TellGrowth*r.told {
		return
	}
	r.told = r.spent()
	if invariant := r.steps.Invariant; len(invariant) > r.toldLemmas && r.options.Learnt != nil {
		r.toldLemmas = len(invariant)
		r.options.Learnt(slices.Clip(invariant))
	}
	var nodes []graph.Node
	for _, c := range wfo.Unranked(r.ranking.Parts) {
		for _, v := range c.Nodes {
			nodes = append(nodes, r.ranking.Nodes[v])
		}
	}
	r.options.Stuck(nodes)
}
