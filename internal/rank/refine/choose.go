package refine

import (
	"cmp"
	"math"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/propose"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
)

// offer is a proposal and what it achieves on a survey: in truth if it has a split, else by
// prediction.
type offer struct {
	by     *propose.Split
	split  *graph.Split
	survey *sample.Survey
	effect sample.Effect
	value  float64
}

// appraise returns the offer of a proposal. The split may be nil.
func (t *turn) appraise(by *propose.Split, split *graph.Split, v *sample.Survey) offer {
	o, nodes := offer{by: by, split: split, survey: v}, float64(len(t.c.Nodes))
	if split != nil {
		o.effect = v.Assess(split)
	} else {
		o.effect = v.Predict(by.Term)
	}
	ranked := 1 - float64(o.effect.StuckSamples)/float64(max(v.Size(), 1))
	if o.effect.StuckNodes == 0 {
		ranked = tuning.FinishedShare
	}
	growth := max(1, float64(o.effect.StuckNodes)/nodes)
	if by.Whole && v.Stands(by.Term) {
		growth = math.Pow(growth, tuning.CaseGrowth)
	} else if isMachine(t, by) {
		growth = math.Pow(growth, tuning.MachineGrowth)
	}
	distance := t.r.options.Registers[by.Register].Distance + tuning.ChainDistance*by.Chain
	cost := 1 + tuning.DistanceCost*float64(distance) + tuning.DoublingCost*math.Log2(max(1, float64(o.effect.Nodes)/nodes))
	if by.Used {
		cost *= tuning.ReuseDiscount
	}
	if split == nil {
		cost *= float64(1 + by.Misses)
	}
	o.value = ranked / growth / cost
	return o
}

// choose makes the best of proposals the turn's best, if it is better. It tries them in the
// order of their promise, and each miss improves the survey.
func (t *turn) choose(proposals []*propose.Split) {
	v := t.survey()
	var offers []offer
	predict := func(by *propose.Split) {
		t.r.steps.Meter.Poll()
		if o := t.appraise(by, nil, v); o.value > 0 && o.effect.Nodes > len(t.c.Nodes) {
			offers = append(offers, o)
		}
	}
	for _, by := range proposals {
		if few, known := t.r.fewValues[by.Register]; !by.Whole || few || !known {
			predict(by)
		}
	}
	for trials := 0; trials < tuning.MaxTrials && len(offers) > 0; {
		slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.value, a.value) })
		hoped := offers[0]
		offers = offers[1:]
		if hoped.value <= t.best.value {
			return
		}
		if hoped.survey != v {
			predict(hoped.by)
			continue
		}
		if !t.r.isAffordable(hoped.by) {
			continue
		}
		trials++
		if split := t.try(hoped.by); split != nil {
			o := t.appraise(hoped.by, split, v)
			if o.value > t.best.value {
				t.best = o
			}
			if o.value >= tuning.KeptPromise*hoped.value {
				return
			}
		}
		hoped.by.Misses++
		v = t.survey()
	}
}

// try returns nil if the split is too large.
func (t *turn) try(by *propose.Split) *graph.Split {
	return t.r.ranking.Split(t.c, by.Term, t.r.options.MaxNodes, tuning.ArcGrowth*len(t.c.Arcs)+tuning.SpareArcs)
}

func (t *turn) commit(by *propose.Split, s *graph.Split) {
	t.r.ranking.Commit(s)
	by.Used, by.Misses = true, 0
}

// filter says whether a proposal is wanted.
type filter func(*turn, *propose.Split) bool

// splitBlindly takes the nearest proposal of a kind that divides the component and acts as
// wanted there, in the hope that it will help together with later ones.
func splitBlindly(kind, acts filter) func(*turn) bool {
	return func(t *turn) bool {
		v := t.survey()
		for _, by := range t.r.source.Splits {
			if !kind(t, by) || v.Predict(by.Term).Nodes <= len(t.c.Nodes) || !acts(t, by) || !t.r.isAffordable(by) {
				continue
			}
			if s := t.try(by); s != nil && len(s.Nodes) > len(t.c.Nodes) {
				t.commit(by, s)
				return true
			}
		}
		return false
	}
}

func isMachine(t *turn, by *propose.Split) bool {
	return by.Whole && t.r.options.Registers[by.Register].IsMachine()
}

func anything(*turn, *propose.Split) bool         { return true }
func isUnchained(_ *turn, by *propose.Split) bool { return by.Chain == 0 }

// moves reports whether the term changes on some step of the component.
func moves(t *turn, by *propose.Split) bool {
	return graph.Exists(t.r.pool, t.r.ranking.Within(t.c), t.r.steps.Measures(by.Term)[0].Stays().Not())
}
