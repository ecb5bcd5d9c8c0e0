package refine

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/propose"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// move is one thing to do about a stuck component. Due only looks. Do reports whether it
// made progress, which ends the turn.
type move struct {
	name    string
	due, do func(*turn) bool
}

// The opening is cheap, and all that most components need.
var opening = []move{
	{"rank again, with what has been learnt since", always, (*turn).rerank},
	{"weigh the known splits", always, (*turn).weighSplits},
	{"seek a lemma, where splits pile up", (*turn).splitsPileUp, excludeSuspects(tuning.EarlyLemma)},
	{"take a good split", (*turn).hasGoodSplit, (*turn).takeBest},
	{"add the rare proposals", (*turn).lacksRare, (*turn).addRare},
}

// No split can rank a step that changes nothing, so it must be shown unreachable.
var againstStandstill = []move{
	{"exclude the standstill", always, excludeStandstill(tuning.QuickStandstill)},
	{"find thresholds, for lemmas to speak of", always, (*turn).addThresholds},
	{"learn the values of words that stand", always, (*turn).learnValues},
	{"exclude the standstill, at length", always, excludeStandstill(tuning.LongStandstill)},
	{"exclude the standstill by single latches", always, (*turn).excludeAnyStandstill},
}

// Otherwise splits and lemmas alternate, each time less promising or more costly.
var againstCycle = []move{
	{"weigh again, with the values that the samples lacked", always, (*turn).weighMissed},
	{"weigh new thresholds", always, (*turn).weighThresholds},
	{"take a good split after all", (*turn).hasGoodSplit, (*turn).takeBest},
	{"split by a state machine", (*turn).isSmall, splitBlindly(isMachine, moves)},
	{"learn the values of words", always, (*turn).learnValues},
	{"seek a lemma", (*turn).lemmasAreCheap, excludeSuspects(tuning.QuickLemma)},
	{"take a poor split that does not count", (*turn).hasUnchainedSplit, (*turn).takeBest},
	{"split by anything that moves", always, splitBlindly(isUnchained, moves)},
	{"seek a lemma, at length", always, excludeSuspects(tuning.LongLemma)},
	{"take a poor split that counts", (*turn).hasSplit, (*turn).takeBest},
	{"split by anything", always, splitBlindly(isUnchained, anything)},
	{"seek a lemma over single latches", always, (*turn).excludeByLatches},
}

// splitsOnly is the policy of [Refiner.RunWith].
var splitsOnly = []move{
	{"weigh the given terms", always, (*turn).weighSplits},
	{"take the best of them", (*turn).hasSplit, (*turn).takeBest},
	{"take any of them", always, splitBlindly(anything, anything)},
}

// turn is one attempt to do something about the stuck component c.
type turn struct {
	r *Refiner
	c *wfo.Component
	// best is the best split that has been weighed, and still the question for a standstill.
	best  offer
	still []netlist.Lit
}

// advance reports whether a move made progress.
func (t *turn) advance() bool {
	if t.play(opening) {
		return true
	}
	if t.r.options.Quick {
		return false
	}
	t.r.tell()
	t.still = append(t.r.ranking.Within(t.c), t.r.standstill())
	if graph.Exists(t.r.pool, t.still) {
		return t.play(againstStandstill)
	}
	return t.play(againstCycle)
}

func (t *turn) play(policy []move) bool {
	return slices.ContainsFunc(policy, func(m move) bool { return m.due(t) && m.do(t) })
}

func always(*turn) bool                 { return true }
func (t *turn) hasSplit() bool          { return t.best.split != nil }
func (t *turn) hasGoodSplit() bool      { return t.best.value >= tuning.GoodSplit }
func (t *turn) hasUnchainedSplit() bool { return t.hasSplit() && isUnchained(t, t.best.by) }
func (t *turn) lacksRare() bool         { return !t.r.hasRare && !t.r.options.Quick }
func (t *turn) isSmall() bool           { return len(t.c.Nodes) <= tuning.SmallComponent }
func (t *turn) lemmasAreCheap() bool    { return t.r.lemmaQueries < t.r.spent()/tuning.LemmaShare }

// splitsPileUp reports whether the best split would be one more of many, and not the last.
func (t *turn) splitsPileUp() bool {
	r := t.r
	many := len(r.ranking.Nodes[t.c.Nodes[0]].Facts) >= r.givenTerms+tuning.ManySplits
	return many && t.hasGoodSplit() && t.best.effect.StuckNodes > 0 && !r.options.Quick && r.lemmaQueries < r.spent()/tuning.EarlyLemmaShare
}

func (t *turn) survey() *sample.Survey { return t.r.pool.Survey(t.r.ranking, t.c) }

// rerank also refills the pool with steps of the component.
func (t *turn) rerank() bool { return t.r.ranking.Rerank(t.c) }

func (t *turn) addRare() bool {
	t.r.hasRare = true
	t.r.addMeasures(propose.Rare)
	t.r.addSplits(propose.Rare, nil)
	return true
}

func (t *turn) addThresholds() bool {
	t.r.addSplits(propose.Tailored, t.survey())
	return false
}

func (t *turn) weighThresholds() bool {
	t.choose(t.r.addSplits(propose.Tailored, t.survey()))
	return false
}

// weighMissed is for a term that only changes along with others, so that no neighbour of a sample has its
// other value.
func (t *turn) weighMissed() bool {
	var flags netlist.Vec
	for _, by := range t.r.source.Splits {
		if by.Term.Width() == 1 {
			flags = append(flags, by.Term.Lit())
		}
	}
	if t.survey().Complete(flags) {
		t.choose(t.r.source.Splits)
	}
	return false
}

// weighSplits may learn the values of a register on its way. With no good split, that is
// the turn's progress.
func (t *turn) weighSplits() bool {
	lemmas := len(t.r.steps.Invariant)
	t.choose(t.r.source.Splits)
	return len(t.r.steps.Invariant) > lemmas && !t.hasGoodSplit()
}

func (t *turn) takeBest() bool {
	t.commit(t.best.by, t.best.split)
	return true
}
