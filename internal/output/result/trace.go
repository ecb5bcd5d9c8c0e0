package result

import "github.com/headway-hw/headway/internal/kernel/cert"

// Trace is the gist of a run that refutes a property. Its size is bounded,
// however long the run and however large the design.
type Trace struct {
	// Steps is the length of the run.
	Steps int `json:"steps"`
	// Loop is the step that follows the last, or -1 if the run ends in a bad step.
	Loop int `json:"loop"`
	// Drifts says that the loop repeats its inputs, but that some latches which can influence the
	// property differ from round to round.
	Drifts bool `json:"drifts,omitempty"`
	// Steered says that some inputs do not repeat either, but follow such latches.
	Steered bool `json:"steered,omitempty"`

	// Shown holds, in rising order, the steps for which Signals have values.
	Shown []int `json:"shown,omitempty"`
	// Signals are those that matter most: the links of the cause, and then the nearest to the goal.
	Signals []Signal `json:"signals,omitempty"`

	// Never is the goal, which holds in no step from Since on, and so in none of
	// the loop. It is empty where it has no short name, and without a loop.
	Never string `json:"never,omitempty"`
	Since int    `json:"since,omitempty"`
	// AfterReset says that the goal was not looked for during the reset.
	AfterReset bool `json:"after_reset,omitempty"`
	// Condition is that of --when. It holds in step Since.
	Condition string `json:"condition,omitempty"`
	// Recurring names the first few fairness and justice signals. Each holds in
	// some step of the loop. Those of Rare recur too, but not in every round.
	Recurring []string `json:"recurring,omitempty"`
	Rare      []string `json:"rare,omitempty"`
	// Violated is the expression of --always, which is false in the last step.
	Violated string `json:"violated,omitempty"`
	// Attempt is set for a property in SVA.
	Attempt *Attempt `json:"attempt,omitempty"`
	// Cause is set for a loop that has been explained.
	Cause *Cause `json:"cause,omitempty"`
}

// Gist returns t with the signals of its cause, and a few others if those are very few.
func (t *Trace) Gist() *Trace {
	const fewest = 4
	if t == nil || t.Cause == nil || len(t.Cause.Links) == 0 {
		return t
	}
	gist := *t
	gist.Signals = t.Signals[:min(len(t.Signals), max(len(t.Cause.Links)+1, fewest))]
	return &gist
}

// Attempt is the first that fails an assertion, or that meets a cover.
type Attempt struct {
	// Start is the step in which it begins.
	Start int `json:"start"`
	// Part is the innermost part of the property that fails. It has to hold from the step Since
	// on, which may lie in a later round of the loop. A cover has none.
	Part  string `json:"part,omitempty"`
	Since int    `json:"since"`
	// Waits is what that part waits for in vain if Endless, and else what it needs and does not get.
	Waits   string `json:"waits_for,omitempty"`
	Endless bool   `json:"endless,omitempty"`
}

// Signal is a word of the design along a [Trace].
type Signal struct {
	Name  string `json:"name"`
	Width int    `json:"width"`
	// Values holds an unsigned decimal for each step of Shown. A word that lacks
	// bits is in binary, such as 'b1x0.
	Values []string `json:"values"`
	// Names has the name of each of those values that an enum gives one.
	Names map[string]string `json:"names,omitempty"`
	// Steady says that the value is the same in all steps of the loop, shown or not.
	Steady bool `json:"steady,omitempty"`
}

// Spelled returns the value in a step of Shown, by its name if it has one.
func (s Signal) Spelled(row int) string {
	if name := s.Names[s.Values[row]]; name != "" {
		return name
	}
	return s.Values[row]
}

// State is a step of a cycle that refutes a relation.
type State struct {
	// Step is its place in its own trace from reset, of which it is the last.
	Step int `json:"step"`
	// Values holds the signals that the relation reads, as in [Signal].
	Values cert.Node `json:"values"`
	// Witness and VCD are the files of its trace, relative to the output folder.
	Witness string `json:"witness,omitempty"`
	VCD     string `json:"vcd,omitempty"`
}
