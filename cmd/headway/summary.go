package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
)

// summary gathers what is said at the end of a check or a merge.
type summary struct {
	tally
	// The lists name the properties that call for a look.
	broken, fixed, newCaveats, grown, surprises []string
}

func nameOf(d *result.Design, p *result.Property) string {
	return source.Name(d.Path) + ": " + printable(p.Name)
}

func (s *summary) note(d *result.Design) {
	s.add(d)
	for i := range d.Properties {
		p := d.Standing(&d.Properties[i])
		change := fmt.Sprintf("%s: %s, was %s", nameOf(d, p), explain.Verdict(p), printable(string(p.Was)))
		switch {
		case p.ExpectedToFail && p.Verdict == result.Proved:
			s.surprises = append(s.surprises, nameOf(d, p))
		case p.News() == result.Fixed:
			s.fixed = append(s.fixed, change)
		case p.News() == result.Broken:
			s.broken = append(s.broken, change)
		}
		if growth := p.Bound.Growth(); growth != "" {
			s.grown = append(s.grown, nameOf(d, p)+": "+printable(growth))
		}
		for _, c := range p.NewCaveats {
			s.newCaveats = append(s.newCaveats, nameOf(d, p)+": "+explain.Printable(explain.Caveat(c)))
		}
	}
}

// lists writes the news, each kind after an empty line.
func (s *summary) lists(w io.Writer, head *result.Run) {
	list := func(heading string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(w, "\n%s:\n  %s\n", heading, strings.Join(lines, "\n  "))
		}
	}
	var vanished []string
	for _, v := range head.Vanished {
		vanished = append(vanished, printable(v.String()))
	}
	list("Newly broken", s.broken)
	list("Newly fixed", s.fixed)
	list("New caveats", s.newCaveats)
	list("Bounds that have grown", s.grown)
	list("Vanished since the baseline", vanished)
	list("Proved, but expected to fail", s.surprises)
}

// status is that of the whole run.
func (s *summary) status(head *result.Run) status {
	switch worst := s.tally.status(); {
	case len(head.MissingShards) > 0:
		return statusBadInput
	case worst == statusOK && head.Interrupted:
		return statusUndecided
	default:
		return worst
	}
}

// complainOf tells of a design's error, and of each fault that showed on the way.
func complainOf(stderr io.Writer, d *result.Design) {
	for i := range d.Properties {
		for _, fault := range d.Properties[i].Faults {
			complain(stderr, fmt.Sprintf("%s: internal error, which no verdict rests on; please report it: %s", nameOf(d, &d.Properties[i]), fault))
		}
	}
	if d.Error != "" {
		complain(stderr, d.Error)
	}
}

// tally counts properties by verdict, and the files with an error.
type tally struct {
	proved, refuted, undecided, faulty int
	// Of the properties that should fail, expected are refuted and unexpected proved.
	expected, unexpected int
	// caveats counts the verdicts with any, and open those with one that is not accepted.
	caveats, open int
	faults        int
	strict        bool
}

func (t tally) isEmpty() bool { return t.proved+t.refuted+t.undecided+t.faulty == 0 }

func (t *tally) add(d *result.Design) {
	if d.Error != "" {
		t.faulty++
	}
	for i := range d.Properties {
		p := d.Standing(&d.Properties[i])
		t.caveats += min(len(p.Caveats), 1)
		t.open += min(len(caveat.Open(p.Caveats)), 1)
		t.faults += len(p.Faults)
		switch p.Verdict {
		case result.Proved:
			if t.proved++; p.ExpectedToFail {
				t.unexpected++
			}
		case result.Refuted:
			if t.refuted++; p.ExpectedToFail {
				t.expected++
			}
		default:
			t.undecided++
		}
	}
}

func (t tally) status() status {
	switch {
	case t.faulty > 0:
		return statusBadInput
	case t.refuted > t.expected || t.unexpected > 0:
		return statusRefuted
	case t.undecided > 0, t.strict && t.open > 0:
		return statusUndecided
	}
	return statusOK
}

// evidence names the files that go with the verdicts.
func (t tally) evidence() string {
	const proof, hang = `a certificate of each proof, for "headway verify"`, "a waveform and a witness of each refutation"
	switch {
	case t.refuted == 0:
		return proof
	case t.proved == 0:
		return hang
	}
	return hang + ",\nand " + proof
}

func (t tally) String() string {
	text := fmt.Sprintf("%d proved, %d refuted", t.proved, t.refuted)
	if t.expected > 0 {
		text += fmt.Sprintf(" (%d as expected)", t.expected)
	}
	text += fmt.Sprintf(", %d undecided", t.undecided)
	if t.caveats > 0 {
		text += fmt.Sprintf("; %d with caveats", t.caveats)
	}
	if accepted := t.caveats - t.open; accepted > 0 {
		text += fmt.Sprintf(" (%d accepted)", accepted)
	}
	if t.strict && t.open > 0 {
		text += "; not accepted under --strict"
	}
	if t.faults > 0 {
		text += "; " + explain.Count(t.faults, "fault") + " in Headway"
	}
	if t.faulty > 0 {
		text += "; " + explain.Count(t.faulty, "file") + " with errors"
	}
	return text
}
