// Package shorten makes a proof easier to read, by proving again with less.
//
// It tries two forms. In one, nodes have only the terms that they were split by, as
// refinement leaves them. In the other, the paper's, all nodes have all terms and no lemma
// was learnt; that one is preferred if it is about as short. A trial is a whole proof, and
// replaces the best only when it is finished, so shortening can be cut short anywhere.
package shorten

import (
	"context"
	"slices"
	"time"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/refine"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/wfo"
)

// Origin says how a proof came about.
type Origin struct {
	// Terms and Invariant were there before refinement.
	Terms, Invariant []term.Term
	// About lists terms whose values decide the lemmas that came later.
	About     []term.Term
	Registers []structure.Register
	MaxNodes  int
	// Budget is that of the search.
	Budget *graph.Budget
}

// outline is what a proof is made from.
type outline struct{ terms, measures []term.Term }

// shortener holds the shortest proof so far of one form.
type shortener struct {
	ctx    context.Context
	budget graph.Budget
	cut    bool // a trial was cut short, as all later ones would be
	origin Origin
	steps  *graph.Steps
	pool   *sample.Pool
	// uniform says that all nodes have all terms.
	uniform bool

	best     *graph.Ranking
	outline  outline
	maxNodes int
	survey   *sample.Survey // of best, since the last trial
}

// Proof returns a proof with no more than it needs, and with true arcs. The pool is the
// finder of proof. It fails only if the search's own budget or ctx ends before it has the arcs.
func Proof(ctx context.Context, proof *graph.Ranking, pool *sample.Pool, o Origin) (*graph.Ranking, error) {
	// A shorter proof must not cost the one at hand, which has yet to be checked.
	shortening := ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		shortening, cancel = context.WithTimeout(ctx, time.Until(deadline)/tuning.DeadlineShare)
		defer cancel()
	}
	// Both forms borrow the solver, which has proved these measures once and remembers how.
	budget := graph.Budget{Limit: tuning.LeastShortening + min(o.Budget.Spent, tuning.MostShortening)}
	blank := shortener{ctx: shortening, budget: budget, origin: o, steps: proof.Steps, pool: pool}

	split := blank
	split.best, split.outline, split.maxNodes = proof, outline{proof.Terms, usedMeasures(proof)}, min(proof.Size, o.MaxNodes)
	split.groupBits()
	split.dropMeasures()
	split.dropTerms()
	split.dropMeasures()

	uniform := blank
	uniform.uniform, uniform.maxNodes = true, min(int(float64(split.maxNodes)*tuning.UniformGrowth)+tuning.UniformSpare, o.MaxNodes)
	if len(proof.Steps.Invariant) > len(o.Invariant) {
		uniform.steps = graph.NewSteps(proof.Steps.Goal, proof.Steps.Meter, o.Invariant)
		defer uniform.steps.Close()
		uniform.pool = sample.NewPool(uniform.steps)
		uniform.maxNodes = min(int(float64(split.maxNodes)*tuning.LemmaFreeGrowth)+tuning.LemmaFreeSpare, o.MaxNodes)
	}
	if uniform.try(split.outline) || uniform.tryWithLemmaTerms(split.outline) {
		uniform.dropTerms()
		uniform.coarsen()
		uniform.dropMeasures()
		uniform.useAliases()
		return uniform.best, nil
	}
	split.useAliases()
	return split.best, proof.Steps.Meter.Run(ctx, o.Budget, split.best.Connect)
}

// usedMeasures returns the measures in the descriptors of r, in the order of preference.
func usedMeasures(r *graph.Ranking) []term.Term {
	var used []wfo.Measure
	for _, d := range wfo.Descriptors(r.Parts) {
		used = append(used, d.Measures...)
	}
	slices.Sort(used)
	return logic.Map(slices.Compact(used), func(m wfo.Measure) term.Term { return r.Measures[m].Term })
}

// try keeps the proof that o gives, if it has no more nodes than the best.
func (s *shortener) try(o outline) bool {
	prove := s.proveBySplits
	if s.uniform {
		prove = s.proveUniformly
	}
	var proof *graph.Ranking
	s.survey = nil
	s.cut = s.cut || s.steps.Meter.Run(s.ctx, &s.budget, func() { proof = prove(o) }) != nil
	if proof != nil {
		s.best, s.outline, s.maxNodes = proof, outline{proof.Terms, o.measures}, proof.Size
	}
	return proof != nil
}

// proveUniformly returns nil if o gives no proof.
func (s *shortener) proveUniformly(o outline) *graph.Ranking {
	measures := s.steps.Measures(o.measures...)
	if s.best != nil && slices.EqualFunc(o.terms, s.best.Terms, term.Term.Same) {
		return graph.RankWholly(s.steps, s.pool, s.best.Graph, measures)
	}
	g, err := graph.Explore(s.steps, o.terms, s.maxNodes)
	if err != nil {
		return nil
	}
	return graph.RankWholly(s.steps, s.pool, g, measures)
}

// proveBySplits starts from the user's terms, and splits by the others where it must.
func (s *shortener) proveBySplits(o outline) *graph.Ranking {
	var given, others []term.Term
	for _, t := range o.terms {
		if slices.ContainsFunc(s.origin.Terms, t.Same) {
			given = append(given, t)
		} else {
			others = append(others, t)
		}
	}
	g, err := graph.Explore(s.steps, given, s.maxNodes)
	if err != nil {
		return nil
	}
	r := graph.Rank(s.steps, s.pool, g, s.steps.Measures(o.measures...))
	if !refine.New(r, s.pool, nil, refine.Options{Registers: s.origin.Registers, MaxNodes: s.origin.MaxNodes}).RunWith(others, s.maxNodes) {
		return nil
	}
	return r
}

// tryIfPlausible tries o, which has no new measures, if it ranks a sample of the best proof's
// steps. That is much cheaper to find out.
func (s *shortener) tryIfPlausible(o outline) {
	if s.cut {
		return
	}
	if s.survey == nil {
		s.survey = s.pool.Survey(s.best, s.best.Whole())
	}
	if s.survey.Suffice(o.terms, o.measures) {
		s.try(o)
	}
}
