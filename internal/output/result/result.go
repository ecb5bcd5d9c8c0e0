// Package result holds what a run found, in the shape of results.json.
//
// The JSON field names are a promise to users' scripts: add fields, but never
// rename one or change its meaning.
package result

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/cert"
)

// Format is the newest version of results.json, and the one that is written.
const Format = 1

// Verdict is the answer for one property.
type Verdict string

// The verdicts.
const (
	// Proved has a certificate that was checked.
	Proved Verdict = "proved"
	// Refuted has a trace that was replayed on the design as read.
	Refuted Verdict = "refuted"
	// Undecided has a reason.
	Undecided Verdict = "undecided"
)

// Kind is the sort of claim that a property makes.
type Kind string

// The kinds. A result without one is read as Liveness.
const (
	// Liveness is about infinite runs.
	Liveness Kind = "liveness"
	// Safety is about each reachable step.
	Safety Kind = "safety"
	// WellFounded is about chains of related steps.
	WellFounded Kind = "well_founded"
)

// Cover is what is known of a cover. Its verdict is Proved unless that is Open.
type Cover string

// The answers.
const (
	// Reached has a trace that was replayed, and no certificate.
	Reached Cover = "reached"
	// Unreachable has a certificate that was checked, and a caveat.
	Unreachable Cover = "unreachable"
	// Open is undecided.
	Open Cover = "undecided"
)

// Vacuity is what the search for an example run has found out about a proof.
type Vacuity string

// The findings.
const (
	// Witnessed has a run in which the trigger holds and the fairness is met.
	Witnessed Vacuity = "witnessed"
	// Empty has no such run, and a caveat that says why.
	Empty Vacuity = "vacuous"
	// Unsettled ran out of time before either was known.
	Unsettled Vacuity = "timed_out"
)

// Run is the result of one command.
type Run struct {
	Format int `json:"format"`
	// Shard is set if the run is one of several that share the work.
	Shard *Shard `json:"shard,omitempty"`
	// MissingShards lists, in merged results, the shards that were not there or not whole.
	MissingShards []int `json:"missing_shards,omitempty"`
	// Interrupted says that the run ended before all its work was done.
	Interrupted bool `json:"interrupted,omitempty"`
	// Strict says that a caveat which is not accepted fails the run.
	Strict bool `json:"strict,omitempty"`
	// Vanished lists what the baseline has and this run does not.
	Vanished []Vanished `json:"vanished,omitempty"`
	Designs  []Design   `json:"designs"`
}

// Shard is part Index of Count, counted from 1.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
	// Plan is a digest of the work that was split. The shards of one run share it.
	Plan string `json:"plan,omitempty"`
	// Unmatched lists the names given to --property that the shard did not find. The merge
	// refuses one that no shard found.
	Unmatched []string `json:"unmatched,omitempty"`
}

// Design holds the properties of one design file.
type Design struct {
	Path string `json:"path"`
	// Order is, in a shard, the design's place in the whole run, counted from 1.
	Order int `json:"order,omitempty"`
	// Error says why the design, or one of its properties, could not be read.
	Error string `json:"error,omitempty"`
	// Warnings name what the way from Verilog may have got wrong.
	Warnings []string `json:"warnings,omitempty"`
	// Caveats hold for every proof about the design.
	Caveats []caveat.Caveat `json:"caveats,omitempty"`
	// Digest stands for the content of the design and its map.
	Digest string `json:"digest,omitempty"`
	// Model is the file that was made of Verilog, in the output folder.
	Model string `json:"model,omitempty"`
	// ModelReused says that the model is an earlier run's, since none of its inputs has changed.
	ModelReused bool `json:"model_reused,omitempty"`
	// Spec is the file that names the design's Verilog, and Params are those of its top, as NAME=VALUE.
	Spec   string   `json:"spec,omitempty"`
	Params []string `json:"params,omitempty"`
	// Report is the design's page, relative to the output folder.
	Report     string     `json:"report,omitempty"`
	Properties []Property `json:"properties"`
}

// RunPath is the Path of a design that stands for an error of the whole run, so that a
// script which looks at the error of each design finds that too.
const RunPath = "(run)"

// RunError returns such a design.
func RunError(err error) *Design {
	return &Design{Path: RunPath, Error: err.Error(), Properties: []Property{}}
}

// Property is the result for one claim.
type Property struct {
	Name    string  `json:"name"`
	Kind    Kind    `json:"kind,omitempty"`
	Verdict Verdict `json:"verdict"`
	// Cover is set if the property is a cover.
	Cover Cover `json:"cover,omitempty"`
	// Engine names the method that gave the verdict, such as "rank".
	Engine  string  `json:"engine,omitempty"`
	Seconds float64 `json:"seconds"`

	// Claim says in words what was checked, and Assumptions under what.
	Claim       string   `json:"claim,omitempty"`
	Assumptions []string `json:"assumptions,omitempty"`
	// Needs says of each assumption whether the proof rests on it.
	Needs []Need `json:"needs,omitempty"`

	// Label and Source are those of an assertion of the design: its name, and "file:line".
	Label  string `json:"label,omitempty"`
	Source string `json:"source,omitempty"`
	// Path names, from the top module on, the instance or the generate block that has it. Text is
	// the assertion as written.
	Path string `json:"path,omitempty"`
	Text string `json:"text,omitempty"`
	// Caveats say why the verdict may not be what was meant.
	Caveats []caveat.Caveat `json:"caveats,omitempty"`
	// Accept lists the kinds that the user accepts here, of the design's caveats too.
	Accept []caveat.Kind `json:"accept,omitempty"`
	// Faults are bugs of Headway that showed on the way, and that no verdict rests on: a
	// proof that the checker refused, a trace that did not replay, an engine's panic.
	Faults []string `json:"faults,omitempty"`

	// Command is a shell command that repeats the result.
	Command string `json:"command,omitempty"`
	// ExpectedToFail says that the spec file expects a refutation.
	ExpectedToFail bool `json:"expected_to_fail,omitempty"`
	// Was is the verdict in the baseline, if that has the property.
	Was Verdict `json:"was,omitempty"`
	// NewCaveats are those, of the design's too, that the baseline did not have here.
	NewCaveats []caveat.Caveat `json:"new_caveats,omitempty"`
	// Reused says what of the baseline gave the verdict: "certificate" or "terms".
	Reused string `json:"reused,omitempty"`

	// Nodes and Arcs give the size of the abstract graph.
	Nodes int `json:"nodes"`
	Arcs  int `json:"arcs"`
	// Terms and Measures are expressions, in the order of their use.
	Terms    []string `json:"terms,omitempty"`
	Measures []string `json:"measures,omitempty"`
	// Enums has, for each term or signal of the proof that is an enum, the name of each value.
	Enums map[string]map[string]string `json:"enums,omitempty"`
	// Glossary has words for what they name by position, and for monitors.
	Glossary *Glossary `json:"glossary,omitempty"`
	// Ghosts are the registers that a proof adds, and Definitions its names for expressions.
	Ghosts      []cert.Monitor    `json:"ghosts,omitempty"`
	Definitions []cert.Definition `json:"definitions,omitempty"`
	// Lemmas names the proved properties that a proof builds on, beside always properties.
	Lemmas []string `json:"lemmas,omitempty"`
	// Invariant lists conditions that hold at every step, and that the ranking needs.
	Invariant []string `json:"invariant,omitempty"`
	// InvariantSize counts them all where the engine found too many to list here.
	InvariantSize int `json:"invariant_size,omitempty"`
	// Ranking gives each node its descriptor, highest rank first.
	Ranking []cert.Rank `json:"ranking,omitempty"`
	// Graph holds each arc as two indices into Ranking: from, to.
	Graph [][2]int `json:"graph,omitempty"`

	// Within is the most that the claim allows a wait, in decimal. Bound is the most that is proved.
	Within string `json:"within,omitempty"`
	Bound  *Bound `json:"bound,omitempty"`
	// Wait is the worst case of a proof, or what refutes Within. Witness and VCD are its files.
	Wait *Wait `json:"wait,omitempty"`

	// Certificate is the file of a proof, relative to the output folder.
	Certificate string `json:"certificate,omitempty"`
	// Vacuous says why a proof is empty, where the search could tell.
	Vacuous string  `json:"vacuous,omitempty"`
	Vacuity Vacuity `json:"vacuity,omitempty"`

	// Witness and VCD are the files of a refutation, relative to the output folder.
	Witness string `json:"witness,omitempty"`
	VCD     string `json:"vcd,omitempty"`
	// LoopClosesOn is "all" if every latch repeats after the loop, and "cone" if only
	// those do that can influence the property and the assumptions.
	LoopClosesOn string `json:"loop_closes_on,omitempty"`
	// Trace is the gist of a refutation.
	Trace *Trace `json:"trace,omitempty"`
	// States refute a relation: each is related, as a, to the next, and the last to the
	// first. Witness and VCD are those of the first. Signals orders their values.
	States  []State  `json:"states,omitempty"`
	Signals []string `json:"signals,omitempty"`

	// Reason says why the property is undecided.
	Reason string `json:"reason,omitempty"`
	// Cycle is a shortest cycle of the abstraction that nothing ranks.
	Cycle []Hop `json:"cycle,omitempty"`
	// Tried lists the engines that ran.
	Tried []Try `json:"tried,omitempty"`
	// Stuck names the registers of that cycle, and then those nearest to the goal.
	Stuck []string `json:"stuck,omitempty"`
	// LongestWait is the longest that the search has come upon.
	LongestWait *Explored `json:"longest_wait,omitempty"`
	// Advice says what to try next. A sentence may end with flags between backquotes, to add to Command.
	Advice []string `json:"advice,omitempty"`
}

// Try is how far an engine came with a property that is undecided.
type Try struct {
	Engine string `json:"engine"`
	// Share is its part of the work, from 0 to 1.
	Share float64 `json:"share"`
	// Reached is its last milestone, such as "40 frames".
	Reached string `json:"reached,omitempty"`
	// Advancing says that it was still reaching new ones when the time ran out.
	Advancing bool `json:"advancing,omitempty"`
}

// Evidence returns the fields of p that name a file.
func (p *Property) Evidence() []*string {
	names := []*string{&p.Certificate, &p.Witness, &p.VCD}
	for i := range p.States {
		names = append(names, &p.States[i].Witness, &p.States[i].VCD)
	}
	return slices.DeleteFunc(names, func(name *string) bool { return *name == "" })
}

// Hop is a node of a cycle, and the arc from it to the next. The arc of the last
// hop leads to the first.
type Hop struct {
	Node cert.Node `json:"node"`
	// Measures says what each measure does on the arc.
	Measures map[string]Change `json:"measures"`
}

// Change is what a measure does on the steps of an arc.
type Change string

// The changes.
const (
	Decreases   Change = "decreases"
	MayDecrease Change = "may decrease" // and never increases
	Unchanged   Change = "unchanged"
	MayIncrease Change = "may increase"
)
