package spec

import (
	"time"

	"github.com/headway-hw/headway/internal/kernel/caveat"
)

// Format is the newest version of spec files, and the one that [Write] writes.
const Format = 1

// Text is an expression and where it was written.
type Text struct {
	Value string
	// Place is such as "x.headway.toml:7:11" or "--reaches".
	Place string
}

// Expectation is the verdict that leaves a run passing.
type Expectation string

// The expectations. None means Pass.
const (
	Pass Expectation = "pass"
	Fail Expectation = "fail"
)

// Settings are the assumptions, hints and limits of a check. A field's zero
// value means that it is not set.
type Settings struct {
	Assume, Fair, Abstract, Measure []Text
	// Invariant lists guesses, which are used as far as they can be proved.
	Invariant []Text

	Reset       Text
	ResetCycles int
	NoRefine    bool
	Timeout     time.Duration
	MaxNodes    int
	Memory      Size
	Expect      Expectation
	// Accept lists the kinds of caveat that do not fail a strict run.
	Accept []caveat.Kind
}

// With returns s with the lists of more appended and the other fields that more
// sets replaced. The result shares no memory with either.
func (s Settings) With(more Settings) Settings {
	others := more.keys()
	for i, k := range s.keys() {
		k.field.merge(others[i].field)
	}
	return s
}

// Property is one claim about a design. It has exactly one of Reaches, Often,
// Always, WellFounded and Builtin.
type Property struct {
	Name        string
	Design, Map string

	// When goes with Reaches only.
	Reaches, When, Often, Always Text
	// WellFounded is a relation between two steps, a and b.
	WellFounded Text
	// Builtin is a property of the design's file: "j0", "b1" or its name there.
	Builtin string
	// Uses names always properties of the same file, to be granted once they are proved.
	Uses []Text
	// Released asks for the meaning under which certificates of formats 1 and 2 were made:
	// the steps of the reset count, it lasts for steps and not for ticks, and every signal
	// is unsigned and selected by position. No spec file can set it.
	Released bool

	Settings
}

// Title returns the property's name, or else its claim, such as "reaches done".
func (p Property) Title() string {
	switch {
	case p.Name != "":
		return p.Name
	case p.When.Value != "":
		return "when " + p.When.Value + " reaches " + p.Reaches.Value
	case p.Reaches.Value != "":
		return "reaches " + p.Reaches.Value
	case p.Often.Value != "":
		return "often " + p.Often.Value
	case p.Always.Value != "":
		return "always " + p.Always.Value
	case p.WellFounded.Value != "":
		return "well-founded " + p.WellFounded.Value
	}
	return p.Builtin
}

// File is a spec file. Its paths, and those of its properties, are absolute or
// relative to the working directory, no longer to the file.
type File struct {
	Path string
	// Design is empty if every property names its own.
	Design, Map string
	// Settings hold for all properties: use f.Settings.With(p.Settings).
	Settings
	// Properties is empty to check the design's own.
	Properties []Property
}
