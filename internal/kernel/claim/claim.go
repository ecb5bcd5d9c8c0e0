// Package claim holds the one type of what is proved or refuted.
//
// Flags, spec files and certificates all state a [Claim]. It is text and needs no design.
// Package goal gives it its meaning on one.
package claim

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Text is an expression and where it was written.
type Text struct {
	Value string
	// Place is such as "x.headway.toml:7:11" or "--reaches".
	Place string
}

// Kind is what a claim says of its subject. The zero Kind says nothing.
type Kind string

// The kinds.
const (
	// Reaches says that the subject holds in some step of every fair run.
	Reaches Kind = "reaches"
	// Responds says that on every fair run the subject holds in or after each step with When.
	Responds Kind = "responds"
	// Often says that the subject holds infinitely often on every fair run.
	Often Kind = "often"
	// Always says that the subject holds in every reachable step.
	Always Kind = "always"
	// WellFounded says that the subject, a relation between two reachable steps a and b, has no
	// infinite chain.
	WellFounded Kind = "well_founded"
	// Builtin is the property of the design's file that the subject names: "j0", "b1" or its
	// name there.
	Builtin Kind = "builtin"
	// Assert says that no attempt of the subject, a property in SVA, fails.
	Assert Kind = "assert"
	// Cover says that no attempt of it succeeds. The user hopes for a refutation.
	Cover Kind = "cover"
)

// isLiveness reports whether every claim of kind k is about runs. For some kinds the subject decides.
func (k Kind) isLiveness() bool { return k == Reaches || k == Responds || k == Often }

// MayWait reports whether a claim of kind k can have waits that a bound is about.
func (k Kind) MayWait() bool { return k.isLiveness() || k == Builtin || k == Assert }

// Keyed lists the kinds whose names are keys in spec files and certificates.
var Keyed = []Kind{Reaches, Often, Always, WellFounded, Builtin, Assert, Cover}

// Key returns the key under which the subject is written.
func (k Kind) Key() string {
	if k == Responds {
		return string(Reaches)
	}
	return string(k)
}

// Flag returns the name of the flag that gives the subject.
func (k Kind) Flag() string { return strings.ReplaceAll(k.Key(), "_", "-") }

// Assumptions confine a claim to some runs, beyond the constraints and fairness signals of the
// design's file.
type Assumptions struct {
	// Each of Assume, an expression or a property in SVA, holds in every step, and
	// each of Fair infinitely often.
	Assume, Fair []Text
	// Reset, if it has a value, holds for ResetCycles steps, at least one, and never again.
	Reset       Text
	ResetCycles int
}

// Claim is a statement about a design, and everything that it assumes.
type Claim struct {
	Name    string
	Kind    Kind
	Subject Text
	// When is the condition of Responds.
	When Text
	// SVA, if it is set, is the text that the Builtin must have in the design. Certificates have it.
	SVA string
	// State lists registers that the subject, When and the assumptions may read.
	State []Register
	Assumptions
	// Limit, if it is set, makes of a liveness claim the safety claim that no wait is longer than
	// this decimal number. It is how a bound is searched for and checked, and no file states it.
	Limit string
	// Released asks for the meaning under which certificates of formats 1 and 2 were made:
	// the steps of the reset count, it lasts for steps and not for ticks, and every signal
	// is unsigned and selected by position. No flag or spec file can set it.
	Released bool
}

// Of returns the claim of that kind about an expression that has no place.
func Of(kind Kind, subject string) Claim { return Claim{Kind: kind, Subject: Text{Value: subject}} }

// After returns c with the condition when, which makes Responds of Reaches unless it is empty.
func (c Claim) After(when Text) Claim {
	if c.When = when; c.Kind == Reaches && when.Value != "" {
		c.Kind = Responds
	}
	return c
}

// Validate returns an error if the fields of c do not go together.
func (c Claim) Validate() error {
	if !slices.Contains(Keyed, Kind(c.Kind.Key())) || c.Subject.Value == "" || (c.Kind == Responds) != (c.When.Value != "") {
		return errors.New("a property needs exactly one of reaches, often, always, well_founded, builtin, assert and cover; when goes with reaches")
	}
	for _, r := range c.State {
		if c.Released || !registerName.MatchString(r.Name) {
			return fmt.Errorf("a register of a claim needs format 3 and a name such as $mark, not %.40q", r.Name)
		}
	}
	return nil
}

// Builtin returns the name of the file's property that c is, or "".
func (c Claim) Builtin() string {
	if c.Kind != Builtin {
		return ""
	}
	return c.Subject.Value
}

// Title returns the claim's name, or else its statement, such as "reaches done".
func (c Claim) Title() string {
	if c.Name != "" {
		return c.Name
	}
	switch c.Kind {
	case Responds:
		return "when " + c.When.Value + " reaches " + c.Subject.Value
	case Reaches, Often, Always, WellFounded, Assert, Cover:
		return c.Kind.Flag() + " " + c.Subject.Value
	default:
		return c.Subject.Value
	}
}

// At returns a copy of c in which every text has that place.
func (c Claim) At(place string) Claim {
	c.Assume, c.Fair, c.State = slices.Clone(c.Assume), slices.Clone(c.Fair), slices.Clone(c.State)
	texts := []*Text{&c.Subject, &c.When, &c.Reset}
	for _, list := range [][]Text{c.Assume, c.Fair} {
		for i := range list {
			texts = append(texts, &list[i])
		}
	}
	for i := range c.State {
		texts = append(texts, &c.State[i].Next)
	}
	for _, t := range texts {
		t.Place = place
	}
	return c
}

// Values returns the expressions of texts.
func Values(texts []Text) (values []string) {
	for _, t := range texts {
		values = append(values, t.Value)
	}
	return values
}

// MayUse returns nil if the text of used speaks of every path or run that c speaks of. An
// error continues a sentence that begins with the used property.
func (c Claim) MayUse(used Claim) error {
	if used.Kind == WellFounded {
		return errors.New("is about a relation, and says nothing of runs")
	}
	if used.Kind.isLiveness() && (c.Kind == Always || c.Kind == WellFounded) {
		return errors.New("is no always property, and liveness cannot help a claim about steps")
	}
	for _, fair := range used.Fair {
		if used.Kind.isLiveness() && !slices.Contains(Values(c.Fair), fair.Value) {
			return fmt.Errorf("has the fairness signal %q, and its user does not", fair.Value)
		}
	}
	for _, r := range used.State {
		if !slices.ContainsFunc(c.State, r.same) {
			return fmt.Errorf("has the register %s, and its user does not have the same", r.Name)
		}
	}
	assumed := Values(c.Assume)
	for _, assumption := range used.Assume {
		if !slices.Contains(assumed, assumption.Value) {
			return fmt.Errorf("assumes %q, and its user does not", assumption.Value)
		}
	}
	if reset := used.Reset.Value; reset != "" && (reset != c.Reset.Value || max(used.ResetCycles, 1) != max(c.ResetCycles, 1)) {
		return fmt.Errorf("assumes the reset %q, and its user does not, or not for as many cycles", reset)
	}
	return nil
}
