package refine

import (
	"math"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/invariant"
	"github.com/headway-hw/headway/internal/rank/propose"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// ExcludeBad tries to learn lemmas that, with the nodes, rule out the goal's bad steps.
func (r *Refiner) ExcludeBad() {
	r.addSplits(propose.Common, nil)
	region := r.ranking.Region(r.ranking.Whole().Nodes)
	bad := r.steps.Now.Vec(netlist.Vec{region, r.steps.Goal.Bad})
	if r.steps.FindAny(bad) != nil {
		r.prover.Confine(region)
		r.prover.ByAtoms(bad, r.atoms(), math.MaxInt/2)
	}
}

// atoms returns what lemmas may speak of: the bits of narrow registers, and the comparisons
// of wide ones.
func (r *Refiner) atoms() (atoms []invariant.Atom) {
	for _, by := range r.source.Splits {
		w := r.options.Registers[by.Register]
		if narrow := w.Width() <= tuning.NarrowWidth; narrow && by.Whole {
			for i := range w.Width() {
				atoms = append(atoms, invariant.Atom{Condition: w.Bit(i), About: w.Term})
			}
		} else if !narrow && !by.Whole {
			atoms = append(atoms, invariant.Atom{Condition: by.Term, About: by.Term})
		}
	}
	return atoms
}

// exclude tries to learn lemmas over atoms that rule out the steps with all of where.
func (r *Refiner) exclude(where []netlist.Lit, queries int) bool {
	return graph.Exists(r.pool, where) && r.onLemmas(func() bool {
		return r.prover.ByAtoms(append(slices.Clip(where), r.steps.NeedsRank), r.atoms(), queries)
	})
}

// excludeExactly is like exclude, over single latches.
func (r *Refiner) excludeExactly(where []netlist.Lit, queries int) bool {
	return graph.Exists(r.pool, where) && r.prover.ByLatches(append(slices.Clip(where), r.steps.NeedsRank), queries)
}

// onLemmas runs a search, and counts its queries as spent on lemmas.
func (r *Refiner) onLemmas(search func() bool) bool {
	before := r.spent()
	found := search()
	r.lemmaQueries += r.spent() - before
	return found
}

// standstill returns the literal for a fair step that changes no latch.
func (r *Refiner) standstill() netlist.Lit {
	s, still := r.steps, netlist.True
	for _, w := range r.options.Registers {
		still = s.Out.And(still, s.Measures(w.Term)[0].Stays())
	}
	for _, f := range s.Goal.Fair {
		still = s.Out.And(still, s.Now.Lit(f.Lit))
	}
	return still
}

// excludeAnyStandstill looks beyond the component, for none can be reached if the goal holds, and one
// proof then serves them all.
func (t *turn) excludeAnyStandstill() bool {
	return t.r.excludeExactly([]netlist.Lit{t.r.standstill()}, 2*tuning.MostExact)
}

func excludeStandstill(effort tuning.Effort) func(*turn) bool {
	return func(t *turn) bool { return t.r.exclude(t.still, effort.Queries(t.r.spent())) }
}

// Promising returns the proposed measures that mostly fall on the steps of a survey, best
// first; and those worth a closer look, which are the given ones and the best of these.
func (r *Refiner) Promising(v *sample.Survey) (promising, notable []wfo.Measure) {
	promising = slices.DeleteFunc(v.Promising(), func(m wfo.Measure) bool { return int(m) < r.givenMeasures })
	for m := range wfo.Measure(r.givenMeasures) {
		notable = append(notable, m)
	}
	return promising, append(notable, promising[:min(len(promising), tuning.PromisingMeasures)]...)
}

// suspects lists sets of steps of the component that it would help to be rid of: those on
// which a notable measure rises, those at its bottlenecks, and all.
func (t *turn) suspects() (targets [][]netlist.Lit) {
	v := t.survey()
	_, notable := t.r.Promising(v)
	for _, m := range notable {
		targets = append(targets, []netlist.Lit{t.r.ranking.Measures[m].Rises()})
	}
	targets = append(append(targets, v.Bottlenecks()...), nil)
	for i, target := range targets {
		targets[i] = append(t.r.ranking.Within(t.c), target...)
	}
	return targets
}

func excludeSuspects(effort tuning.Effort) func(*turn) bool {
	return func(t *turn) bool {
		r, queries := t.r, effort.Queries(t.r.spent())
		return slices.ContainsFunc(t.suspects(), func(target []netlist.Lit) bool {
			before := r.spent()
			if r.exclude(target, queries) {
				return true
			}
			// If the abstraction gave no path either, its control is hard. IC3 on latches
			// copes better.
			hard := r.spent()-before >= queries && r.spent() >= tuning.HardControl
			return hard && r.onLemmas(func() bool { return r.excludeExactly(target, queries) })
		})
	}
}

// excludeByLatches is the last resort.
func (t *turn) excludeByLatches() bool {
	for queries := tuning.LeastExact; queries <= tuning.MostExact; queries *= tuning.ExactGrowth {
		for _, target := range t.suspects() {
			if t.r.excludeExactly(target, queries) {
				return true
			}
		}
	}
	return false
}

// isAffordable reports whether a proposal makes few enough nodes. To find that out for a
// whole register, it learns the register's values.
func (r *Refiner) isAffordable(by *propose.Split) bool {
	if !by.Whole || by.Term.Width() == 1 {
		return true
	}
	if _, known := r.fewValues[by.Register]; !known {
		r.fewValues[by.Register] = r.prover.ByValues(by.Term, tuning.MaxValues)
	}
	return r.fewValues[by.Register]
}

// learnValues looks once at each word. One that has few values can then be split by.
func (t *turn) learnValues() bool {
	r, lemmas := t.r, len(t.r.steps.Invariant)
	for i, w := range r.source.Words() {
		whole := &propose.Split{Term: w.Term, Register: i, Whole: true}
		proposed := slices.ContainsFunc(r.source.Splits, func(by *propose.Split) bool { return by.Whole && by.Register == i })
		if r.isAffordable(whole) && !proposed {
			r.source.Splits = append(r.source.Splits, whole)
		}
	}
	return len(r.steps.Invariant) > lemmas
}
