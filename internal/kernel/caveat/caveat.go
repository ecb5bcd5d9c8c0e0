// Package caveat names the ways in which a true verdict may not be what the user meant.
//
// A caveat never stands for behaviour that the model lacks: that is modelled, or refused.
// The kinds are a promise to users' scripts and spec files: add some, but rename none.
package caveat

import (
	"fmt"
	"slices"
	"strings"
)

// Kind is the stable name by which a caveat is accepted.
type Kind string

// The kinds.
const (
	// Vacuous says that no run is possible or fair, or that the trigger never holds.
	Vacuous Kind = "vacuous"
	// DeadEnd says that the assumptions leave a reachable step no successor.
	DeadEnd Kind = "dead-end"
	// SourceAssumption says that a claim from a flag or a spec file rests on an
	// assumption in the Verilog.
	SourceAssumption Kind = "source-assumption"
	// EndlessReset says that the design stays in reset, as under the wrong polarity.
	EndlessReset Kind = "endless-reset"
	// Reading says that IEEE 1800 gives an expression another value.
	Reading Kind = "reading"
	// Position says that a name such as l0 is no signal, and was taken as a position.
	Position Kind = "position"
	// HiddenCheck says that something such as translate_off hides a check.
	HiddenCheck Kind = "hidden-check"
	// Race says that a simulator may order two blocks so that one sees what the other assigns.
	Race Kind = "race"
	// FreeValue says that a refutation depends on an x, a black box or an undriven wire.
	FreeValue Kind = "free-value"
	// WeakWait says that an assertion waits, in a weak sequence, for something that need never come.
	WeakWait Kind = "weak-wait"
	// NoWait says that --within does not bear on an assertion with a delay, since that is a safety property.
	NoWait Kind = "no-wait"
	// UnreachableCover says that no run meets a cover.
	UnreachableCover Kind = "unreachable-cover"
	// ReleasedModel says that an old certificate fits only the model that was made for it.
	ReleasedModel Kind = "released-model"
)

// Kinds lists them all.
var Kinds = []Kind{Vacuous, DeadEnd, SourceAssumption, EndlessReset, Reading, Position, HiddenCheck, Race, FreeValue, WeakWait, NoWait, UnreachableCover, ReleasedModel}

// Parse returns the kind of that name. Its error lists the kinds.
func Parse(name string) (Kind, error) {
	if !slices.Contains(Kinds, Kind(name)) {
		return "", fmt.Errorf("%.60q is no kind of caveat; the kinds are %s", name, Join(Kinds, ", "))
	}
	return Kind(name), nil
}

// Join lists the names of kinds.
func Join(kinds []Kind, separator string) string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = string(kind)
	}
	return strings.Join(names, separator)
}

// Union returns the kinds, or the texts, in any of lists, each once and in order of appearance.
func Union[K ~string](lists ...[]K) (all []K) {
	for _, kind := range slices.Concat(lists...) {
		if !slices.Contains(all, kind) {
			all = append(all, kind)
		}
	}
	return all
}

// Caveat stands beside a verdict.
type Caveat struct {
	Kind Kind `json:"kind"`
	// Message is one sentence, without its full stop.
	Message string `json:"message"`
	// Source is "file:line", where there is one.
	Source string `json:"source,omitempty"`
	// Accepted says that the user has named the kind, with --accept or in a spec file.
	Accepted bool `json:"accepted,omitempty"`
}

// String gives the place, the sentence and the kind.
func (c Caveat) String() string {
	text := c.Message + " [" + string(c.Kind) + "]"
	if c.Source != "" {
		return c.Source + ": " + text
	}
	return text
}

// Open returns the kinds of the caveats that are not accepted, each once.
func Open(list []Caveat) (kinds []Kind) {
	for _, c := range list {
		if !c.Accepted && !slices.Contains(kinds, c.Kind) {
			kinds = append(kinds, c.Kind)
		}
	}
	return kinds
}
