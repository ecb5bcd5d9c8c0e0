// Package tuning holds every number that steers the ranking engine. None can make a proof
// wrong: they decide what is tried, in what order and for how long.
//
// Each has its reason beside it. "By trial" marks a value of which no more is known than
// that it served on the examples and the published benchmarks; none was fitted on, or
// checked against, a held-out set.
package tuning

// What is proposed. Registers come nearest first, so the far ones go without.
const (
	// NarrowWidth is the widest register whose every value may become a node. 64 values
	// hold the state of most controllers.
	NarrowWidth = 6
	// MaxValues is the most values that a wider register may have, to be such a term: as
	// many as a narrow one, and a margin that is by trial.
	MaxValues = 70
	// It is looked into if the design asks for DecodedValues of them. One is only a limit.
	DecodedValues = 2
	// TinyWidth is the widest register that gets no distances to constants and no thresholds
	// from the solver: splitting by its four values is as cheap. SmallWidth is the same for
	// the threshold just past a compared constant, by trial.
	TinyWidth, SmallWidth = 2, 3

	// A measure costs a comparison of samples, a split a prediction, and a word its derived
	// terms. So ever fewer registers give them; how many is by trial.
	MeasureRegisters, SplitRegisters, WordRegisters = 1500, 150, 16
	// PairedWords is how many words are subtracted from each other unasked, which is quadratic.
	PairedWords = 6
	// A register that is compared with more than MaxLimits constants is a state and no
	// counter. Of the others, the first DistanceLimits constants give distances. By trial.
	MaxLimits, DistanceLimits = 6, 4

	// ThresholdRegisters is how many moving words get thresholds at a time. Each threshold
	// costs up to a query for each bit.
	ThresholdRegisters = 4
	// Thresholds whose difference fits in NeighbourBits may be one step of a counter apart. A
	// chain of more than MaxChain such is counting, which never ends on a wide word. By trial.
	NeighbourBits, MaxChain = 3, 4
	// Thresholds and lemmas are sought on so many arcs of a cycle, fairness signals and
	// promising measures. Each is a search of its own. By trial.
	CycleArcs, FairSignals, PromisingMeasures = 6, 3, 3
)

// Sampling.
const (
	// The pool stops growing at so many batches of 64 steps, or bytes: each question
	// evaluates all of it.
	PoolBatches, PoolBytes = 32, 32 << 20
	// KeptNeighbours is how many neighbours of a model are kept for having struck out a
	// measure. More would crowd the models out of the pool. By trial.
	KeptNeighbours = 3
	// Of a measure wider than RoughWidth, MayRise is asked before Less, whose refutation
	// runs along the whole word. The width is by trial.
	RoughWidth = 8
	// A survey starts from up to SurveySeeds steps. They are spread over about SeedBatches
	// batches, MinBatchSeeds to MaxBatchSeeds in each, so that at least half of a batch is
	// neighbours. Each batch is run on for FollowUps steps. By trial.
	SurveySeeds, SeedBatches, MinBatchSeeds, MaxBatchSeeds, FollowUps = 256, 3, 2, 32, 2
	// One in 2^NeighbourRarity bits of a seed is flipped in a far neighbour, and the square
	// of that share in a near one. One in 2^InputRarity inputs changes from a step to its
	// follow-up. By trial.
	NeighbourRarity, InputRarity = 2, 3
	// Advice names up to AwaitedInputs inputs, so as to stay short. It judges each arc by
	// AwaitedSeeds steps, which leaves seven neighbours for each.
	AwaitedInputs, AwaitedSeeds = 4, 8
)

// Distances says how far the 64 lanes of a batch stray from a model in lane 0. A bit is
// flipped with chance 1/2, halved for each of these masks that lacks its lane: near
// neighbours stay in the component, and far ones meet other cases. By trial.
var Distances = [...]uint64{0xff << 56, 0xffffff << 40, 0xffffffffff << 24, 0xffffffffffff << 16}

// The value of a split is the share of sampled steps that it ranks, over the growth of
// what stays stuck, over its cost. The cost starts at 1. All weights are by trial.
const (
	// FinishedShare stands for the share if nothing stays stuck, which beats any part.
	FinishedShare = 2
	// DistanceCost is added for each register between the split's and the goal: near ones
	// make proofs that a designer knows. A link in a chain of thresholds counts as ChainDistance.
	DistanceCost, ChainDistance = 0.1, 5
	// DoublingCost is added each time that the split doubles the nodes.
	DoublingCost = 0.05
	// ReuseDiscount scales the cost of a term that the proof has anyway.
	ReuseDiscount = 0.8
	// MachineGrowth is the power to which the growth is raised for the state of a state
	// machine, whose many nodes pay off in later splits.
	MachineGrowth = 0.5

	// A GoodSplit is taken at once; a worse one, only if no lemma is found.
	GoodSplit = 0.2
	// A choice ends with the first split that has KeptPromise of its predicted value, or
	// after MaxTrials.
	KeptPromise, MaxTrials = 0.7, 16
	// A trial is dropped at ArcGrowth times the arcs, and SpareArcs more. A term of two bits
	// can make sixteen arcs of one; the spare ones let a state machine into a single node.
	ArcGrowth, SpareArcs = 16, 4 * MaxValues
)

// The policy. All values are by trial.
const (
	// ManySplits, each a little help, are the mark of a missing invariant.
	ManySplits = 4
	// SmallComponent is the most nodes that a state machine is tried on unasked, for it
	// multiplies them.
	SmallComponent = 16
	// Lemmas are sought before a good split while they have had less than one query in
	// EarlyLemmaShare, and before a poor one while less than one in LemmaShare.
	EarlyLemmaShare, LemmaShare = 3, 2
	// After HardControl queries, IC3 on latches follows where implicit abstraction runs out.
	HardControl = 3000
	// The stuck nodes are told each time that the work has grown so, which keeps telling cheap.
	TellGrowth = 2
	// The last resort gives IC3 on latches from LeastExact to MostExact queries for each
	// target, ExactGrowth times more in each round, so that no hard target starves an easy one.
	LeastExact, MostExact, ExactGrowth = 2000, 2000 << 8, 4
)

// Effort is the queries that one search for lemmas may make: Base, and Share of all so
// far, so that a search which has been long may look longer.
type Effort struct {
	Base  int
	Share float64
}

// Queries returns the effort after so many queries.
func (e Effort) Queries(spent int) int { return e.Base + int(e.Share*float64(spent)) }

// The fewer moves are left after a search, the more it may cost. All are by trial.
var (
	EarlyLemma = Effort{300, 1.0 / 8}
	QuickLemma = Effort{300, 1.0 / 16}
	LongLemma  = Effort{3000, 1.0 / 4}
	// Only a lemma can rid a component of a step that changes nothing.
	QuickStandstill = Effort{Base: 3000}
	LongStandstill  = Effort{Base: 30000}
)

// Shortening.
const (
	// Each of the two forms of proof has LeastShortening queries, and as many again as the
	// search took, up to MostShortening: a quick proof stays quick. By trial.
	LeastShortening, MostShortening = 1500, 3000
	// Shortening has one in DeadlineShare of the time to a deadline. The rest is for the check.
	DeadlineShare = 4
	// A proof in which all nodes have all terms is easier to read, and to give as hints. It
	// may have UniformGrowth times the nodes and UniformSpare more; or, if it also does without
	// lemmas, LemmaFreeGrowth times and LemmaFreeSpare more, and LemmaTerms more terms. By taste.
	UniformGrowth, UniformSpare                 = 1.25, 1
	LemmaFreeGrowth, LemmaFreeSpare, LemmaTerms = 1.5, 4, 3
	// ShortestRun is the fewest measures of one bit that read better as one word. By taste.
	ShortestRun = 8
)
