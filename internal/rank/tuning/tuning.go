// Package tuning holds every number that steers the ranking engine. None can make a proof
// wrong: they decide what is tried, in what order and for how long.
//
// A reason says why there is such a number, and which way it pulls. Unless it derives the
// value, that was found by trial on the examples and the published benchmarks, and was
// never checked against a held-out set, but for those of guess.go.
package tuning

// Which registers are split by each value, and which by comparisons.
const (
	NarrowWidth   = 6  // the widest that is split by value unasked; 64 values hold the state of most controllers
	MaxValues     = 70 // a wider one may have as many values as a narrow one, and a margin
	DecodedValues = 2  // the design must ask for so many of them; a single one is a limit and no state
	TinyWidth     = 2  // up to this no distances or thresholds, for a split by four values is as cheap
	SmallWidth    = 3  // up to this no threshold just past a compared constant, for the same reason
)

// How many of the nearest registers give proposals. The dearer a kind, the fewer.
const (
	MeasureRegisters   = 1500 // each costs a comparison of samples
	SplitRegisters     = 150  // each costs a prediction in every turn
	WordRegisters      = 16   // each has many derived measures
	PairedWords        = 6    // their differences are quadratic
	ThresholdRegisters = 4    // each threshold costs up to a query for each bit
)

// What is proposed for one register, or one stuck component.
const (
	MaxLimits         = 6 // a register that is compared with more constants is a state, and gets no distances
	DistanceLimits    = 4 // of the others' constants, so many give distances, which are two subtractions each
	GreatestShift     = 2 // one word of a sum may count pairs or fours of what the other does
	NeighbourBits     = 3 // thresholds whose difference fits in so many bits may be one step of a counter apart
	MaxChain          = 4 // a longer chain of such neighbours is counting, which never ends on a wide word
	CycleArcs         = 6 // thresholds and lemmas are sought on so many arcs of a cycle, each a search of its own
	FairSignals       = 3 // likewise where a fairness signal holds
	PromisingMeasures = 3 // likewise lemmas, where a measure that mostly falls rises
)

// Sampling, in batches of 64 steps.
const (
	PoolBatches     = 32       // each question evaluates the whole pool
	PoolBytes       = 32 << 20 // a large circuit gets fewer batches
	KeptNeighbours  = 3        // of a model, for having struck out a measure; more would crowd out the models
	RoughWidth      = 8        // of a wider measure it is first asked whether a latch of it moves, for its carries cost conflicts
	SurveySeeds     = 256      // the steps of the pool that a survey starts from; every prediction pays for each
	SeedBatches     = 3        // they are spread over about so many batches, so that few seeds still give many samples
	MinBatchSeeds   = 2        // but a batch does not hang on one seed
	MaxBatchSeeds   = 32       // and at least half of it is neighbours
	FollowUps       = 2        // each batch is run on for so many steps, which joins samples into paths
	NeighbourRarity = 2        // one in 2^this bits of a seed is flipped in a far neighbour, and the square in a near one
	InputRarity     = 3        // one in 2^this inputs changes in a follow-up, so that most stay in the component
	AwaitedInputs   = 4        // advice names no more, so as to stay short
	AwaitedSeeds    = 8        // it judges an arc by so many steps, which leaves seven neighbours for each
)

// Distances says how far the 64 lanes of a batch stray from a model in lane 0. A bit is
// flipped with chance 1/2, halved for each of these masks that lacks its lane: near
// neighbours stay in the component, and far ones meet other cases.
var Distances = [...]uint64{0xff << 56, 0xffffff << 40, 0xffffffffff << 24, 0xffffffffffff << 16}

// The value of a split is the share of sampled steps that it ranks, over the growth of
// what stays stuck, over its cost. The cost starts at 1. No weight has a derivation.
const (
	FinishedShare = 2    // stands for the share if nothing stays stuck, which beats any part
	DistanceCost  = 0.1  // for each register on the way to the goal; near ones make proofs that a designer knows
	ChainDistance = 5    // a link in a chain of thresholds counts as so many registers
	DoublingCost  = 0.05 // for each doubling of the nodes, which the reader and the checker pay for
	ReuseDiscount = 0.8  // scales the cost of a term that the proof has anyway
	CaseGrowth    = 0.1  // the power of the growth for a register that stands still, whose cases are ranked apart
	MachineGrowth = 0.5  // the power of the growth for a state machine, whose many nodes pay off in later splits
)

// Trying splits in truth.
const (
	GoodSplit   = 0.2           // a split of this value is taken at once; a worse one, only if no lemma is found
	KeptPromise = 0.7           // a choice ends at a split with this share of its predicted value
	MaxTrials   = 16            // or after so many, since the survey is then a poor guide
	ArcGrowth   = 16            // a trial is dropped at so many times the arcs, which a term of two bits can make
	SpareArcs   = 4 * MaxValues // and so many more, which let a state machine into a single node
)

// The policy.
const (
	ManySplits      = 4         // so many, each a little help, are the mark of a missing invariant
	SmallComponent  = 16        // the most nodes that a state machine is tried on unasked, for it multiplies them
	EarlyLemmaShare = 3         // lemmas go before a good split while they have had under one query in so many
	LemmaShare      = 2         // and before a poor one while under one in so many, lest they starve the splits
	HardControl     = 3000      // after so many queries, IC3 on latches follows where implicit abstraction runs out
	LeastExact      = 2000      // the last resort gives IC3 on latches so many queries for each target
	ExactGrowth     = 4         // and so many times more in each round, so that no hard target starves an easy one
	MostExact       = 2000 << 8 // after five rounds refinement gives up
	TellGrowth      = 2         // the stuck nodes are told each time that the work has grown so, which keeps that cheap
)

// When the search asks for most of the time.
const (
	WideCounter  = 8       // an engine on single bits is slow to count through so many
	FewRegisters = 120     // among more, the proof is mostly about control
	Patience     = 100_000 // queries without a new measure, after which it asks no longer; about two seconds
)

// Effort is the queries that one search for lemmas may make: Base, and Share of all so
// far, so that a search which has been long may look longer.
type Effort struct {
	Base  int
	Share float64
}

// Queries returns the effort after so many queries.
func (e Effort) Queries(spent int) int { return e.Base + int(e.Share*float64(spent)) }

// The fewer moves are left after a search for lemmas, the more it may cost.
var (
	EarlyLemma      = Effort{300, 1.0 / 8}  // a good split is at hand
	QuickLemma      = Effort{300, 1.0 / 16} // poor splits are at hand, and this comes before each
	LongLemma       = Effort{3000, 1.0 / 4} // only splits that count, or that stand still, are left
	QuickStandstill = Effort{Base: 3000}    // nothing but a lemma can help
	LongStandstill  = Effort{Base: 30000}   // and only single latches are left
)

// Shortening. A uniform proof, in which all nodes have all terms, is easier to read and to
// give as hints. How much longer it may be is a matter of taste.
const (
	LeastShortening = 1500 // each form of proof has so many queries
	MostShortening  = 3000 // and as many again as the search took, up to this; a quick proof stays quick
	DeadlineShare   = 4    // shortening has one part in so many of the time left; the rest is for the check
	UniformGrowth   = 1.25 // a uniform proof may have so many times the nodes
	UniformSpare    = 1    // and so many more
	LemmaFreeGrowth = 1.5  // or so many times, if it also does without the lemmas
	LemmaFreeSpare  = 4    // and so many more
	LemmaTerms      = 3    // in the lemmas' place it may have so many of their terms
	ShortestRun     = 8    // the fewest measures of one bit that read better as one word
)
