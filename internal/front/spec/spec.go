package spec

import (
	"time"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
)

// Format is the newest version of spec files, and the one that [Write] writes.
const Format = 1

// DefaultTimeout holds for check where neither a flag nor a spec file sets one.
const DefaultTimeout = 10 * time.Second

// Expectation is the verdict that leaves a run passing.
type Expectation string

// The expectations. None means Pass.
const (
	Pass Expectation = "pass"
	Fail Expectation = "fail"
)

// Options are the hints and limits of a check, and what is expected of it. None but Within is part of
// the claim. A field's zero value means that it is not set.
type Options struct {
	Abstract, Measure []claim.Text
	// Invariant lists guesses, which are used as far as they can be proved.
	Invariant []claim.Text
	// Cut lists signals that a proof is expected not to need.
	Cut []claim.Text
	// Ghost declares registers, and Let names expressions. See [Property.Resolved] for those
	// that the claim reads.
	Ghost, Let []claim.Text

	// Within is the most steps, or fair rounds, that a wait of a liveness claim may last, in decimal.
	Within    string
	WorstCase bool

	NoRefine bool
	Timeout  time.Duration
	MaxNodes int
	Memory   Size
	Expect   Expectation
	// Accept lists the kinds of caveat that do not fail a strict run.
	Accept []caveat.Kind
}

// Settings are what a file or a command line gives to all its properties.
type Settings struct {
	claim.Assumptions
	Options
}

// With returns s with the lists of more appended and the other fields that more
// sets replaced. The result shares no memory with either.
func (s Settings) With(more Settings) Settings {
	s.Table().Merge(more.Table())
	return s
}

// Property is one claim about a design, and how to check it.
type Property struct {
	claim.Claim
	Design, Map string
	// Verilog adds to the file's, and counts if there is no Design: see [File.Points].
	Verilog Verilog
	// Uses names properties of the same file, to be granted once they are proved.
	Uses []claim.Text
	Options
}

// Settings returns the assumptions and the options of p.
func (p Property) Settings() Settings { return Settings{p.Assumptions, p.Options} }

// Under returns p with s in place of its settings.
func (p Property) Under(s Settings) Property {
	p.Assumptions, p.Options = s.Assumptions, s.Options
	return p
}

// File is a spec file. Its paths, and those of its properties, are absolute or
// relative to the working directory, no longer to the file.
type File struct {
	Path string
	// Design is empty if every property names its own, or the design is in Verilog.
	Design, Map string
	Verilog     Verilog
	// Settings hold for all properties: use p.Under(f.With(p.Settings())).
	Settings
	// Properties is empty to check the design's own.
	Properties []Property
}
