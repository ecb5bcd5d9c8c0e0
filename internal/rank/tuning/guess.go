package tuning

// Guessing from runs. These were chosen on the examples and on the blocks that the ranking engine's
// tests use. The page of benchmarks has the result on other blocks.

// QueriesBeforeRuns returns how long the plain search has a circuit to itself, and how long its
// turns are afterwards. Most of its proofs
// take fewer queries, and these cost about as much as to study the runs.
func QueriesBeforeRuns(gates int) int { return min(max(1_000_000/(gates+1), 30), 1000) }

// A turn of the search by runs has so many queries and polls, or the more if the runs are the best bet.
const (
	GuidedTurn    = 500
	PromisingTurn = 4000
)

// CountedWidth is the width at which a wider counter, or what is compared with one, is taken for that.
// The search then goes the same way at any width.
const CountedWidth = 32

// MostGates bounds the circuits that are simulated. Beyond it the runs alone would take seconds.
const MostGates = 200_000

// The runs, in rows of 64 steps.
const (
	RunWork     = 8 << 20 // evaluations of a gate or a latch, each of 64 steps; some tens of milliseconds
	LeastRows   = 384     // an item must go round a queue of 64 words a few times
	MostRows    = 1024    // each question is a pass over the rows
	FollowRows  = 12      // are added from a state that looks reachable; enough to see what it leads to
	EndingLanes = 16      // the runs are the best bet if a wait ends in so many
	MostControl = 1000    // but not with more latches of control than this, which the atoms cannot cover
	FewAdded    = 60      // after so many such states the runs are no guide
	MostAdded   = 600     // or so many, if they have shown a path or a family; after half, they are no longer the best bet
)

// What lemmas may speak of.
const (
	ValuedWidth   = 7    // up to this a register has an atom for each value; it counts a queue of 64 words
	ValueAtoms    = 600  // but only the nearest have, for most are false in any one state
	MostAtoms     = 3000 // pairs of them are tried for each state
	TripleAtoms   = 400  // and triples of so many
	TellingShare  = 16   // each of which is false in at least one in so many samples
	SupportPerRun = 2    // the samples of one run are much alike, and count for so many at most
	WeakClauses   = 32   // failing that, so many with less are tried, and kept if they are inductive at once
	FirstClauses  = 4    // are conjectured against one state; more would clutter the proof
	MostClauses   = 256  // but twice as many against each further one, up to this, which saves a query for each
	SupportSpread = 4    // but none with so many times less support than the best
)

// LeastSupport says, by the literals of a clause, how many samples should have broken it by chance
// before it is conjectured. There are far more long clauses that hold by accident.
var LeastSupport = [...]float64{1: 0, 2: 6, 3: 48}

// Laws.
const (
	Numbers         = 48   // the nearest are tried as the addresses and the fill of each queue
	OrderedCounts   = 6    // they are compared in pairs
	BoundLanes      = 3    // the greatest value so far is taken for a limit if so many runs reach it
	Pointers        = 12   // their gaps are quadratic
	GapWidth        = 16   // no wider register is taken for a pointer
	Unknowns        = 400  // the bits of a linear equation; solving is cubic
	GreatestWeight  = 1024 // an equation with larger weights is an accident
	ValuesPerMember = 4    // a family has laws for each value, if there are at most so many for each member
	LeastMembers    = 3    // two registers differ too often by chance
	MostMembers     = 128  // they are compared in pairs
)

// Measures and splits.
const (
	TableWidth    = 8    // the widest term whose values are tabled, a byte for each sample
	LeastFalls    = 16   // a measure that falls in so many rows and rises in none is no accident
	TailoredWords = 24   // each costs a pass over the samples at each level of a plan
	TailoredTries = 40   // a table fits any few samples, so only so many may fail for one component
	TailoredParts = 8    // a split into more parts is judged without tables, for the same reason
	FewSplits     = 2    // after more terms than this, runs that show no path or family are no longer the best bet
	BlindSplits   = 3    // after so many that promise nothing, refinement is the better bet
	DeepestSplit  = 8    // a component that needs more splits is left to refinement
	CaseValue     = 0.05 // a split by the item's stage or by a frozen register is worth this even if it ranks nothing
)
