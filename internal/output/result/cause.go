package result

// Cause says why the loop of a [Trace] hangs, and what would remove it. No verdict rests on it.
type Cause struct {
	// Because names the signals that keep the goal from holding, and Links has each of those, and then the
	// ones that keep them as they are. They are the first of the trace's Signals.
	Because []string `json:"because,omitempty"`
	Links   []Link   `json:"links,omitempty"`
	// Circle lists registers of which each waits on the next, and the last on the first.
	Circle []string `json:"circle,omitempty"`
	// Reset is set if the claim leaves the design's reset free, and the trace makes use of that.
	Reset *Reset `json:"reset,omitempty"`

	Fate Fate `json:"fate"`
	// Escape counts the steps of a replayed path from the start of the loop to the goal, with both ends.
	Escape int `json:"escape,omitempty"`
	// Unless is a reset that was kept off in the proof that the design is dead.
	Unless string `json:"unless,omitempty"`
	// Assumed says that this proof is only about the inputs that assumptions allow, beside the claim's reset.
	Assumed bool `json:"assumed,omitempty"`

	Suggestion *Suggestion `json:"suggestion,omitempty"`
	// Refuted has the flags of each assumption that removes this hang, and leaves another that was replayed.
	// LeavesDead says that the design is dead in the hang that the last one leaves.
	Refuted    []string `json:"refuted,omitempty"`
	LeavesDead bool     `json:"leaves_dead,omitempty"`
}

// Link is a register or an input that has a part in a hang.
type Link struct {
	Signal string `json:"signal"`
	Input  bool   `json:"input,omitempty"`
	// Value is the one that it has all through the loop if it is Steady, and else in each step in which it
	// matters. It is empty if there is none.
	Value  string `json:"value,omitempty"`
	Steady bool   `json:"steady,omitempty"`
	// Since is the step from which a steady register has had the value. Unset says that this is a
	// first value which the design leaves open.
	Since int  `json:"since,omitempty"`
	Unset bool `json:"unset,omitempty"`
	// Constant says that the register changes on no run.
	Constant bool `json:"constant,omitempty"`
	// Because names the links that keep it so, and More counts such signals that have none. Through
	// counts the registers between it and the first of Because, if a long chain was cut short.
	Because []string `json:"because,omitempty"`
	More    int      `json:"more,omitempty"`
	Through int      `json:"through,omitempty"`
}

// Reset is the part that a reset has in a hang.
type Reset struct {
	Condition string `json:"condition"`
	// Step is the last in which it holds, or -1 if it never does.
	Step int `json:"step"`
}

// Fate says whether other inputs could end a hang.
type Fate string

// The fates.
const (
	// Dead has a checked proof that no inputs lead from the loop to the goal.
	Dead Fate = "dead"
	// Starved has a replayed path to the goal, or a suggestion that is proved.
	Starved Fate = "starved"
	// Unknown has neither.
	Unknown Fate = "unknown"
)

// Suggestion is an assumption on inputs that removes the hang, and the result of trying it: Proved
// or Undecided. It leaves a fair run in which the claim's condition holds, and that run was replayed.
type Suggestion struct {
	Fair  []string `json:"fair,omitempty"`
	Reset string   `json:"reset,omitempty"`
	// Flags is quoted for a shell. Spec has lines for a claim of a spec file, and SVA for one of the source.
	Flags string   `json:"flags"`
	Spec  []string `json:"spec,omitempty"`
	SVA   []string `json:"sva,omitempty"`

	Verdict Verdict `json:"verdict"`
	// Restricts says that this restricts the environment, and how.
	Restricts string `json:"restricts"`
}
