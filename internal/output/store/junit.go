package store

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
)

type testSuite struct {
	XMLName xml.Name `xml:"testsuite"`
	Name    string   `xml:"name,attr"`
	totals
	Cases []testCase `xml:"testcase"`
}

type totals struct {
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Skipped  int     `xml:"skipped,attr"`
	Time     seconds `xml:"time,attr"`
}

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	Time    seconds  `xml:"time,attr"`
	Failure *finding `xml:"failure"`
	Error   *finding `xml:"error"`
	Skipped *finding `xml:"skipped"`
	// Out has the terms of a verdict that is no finding, and Err the faults.
	Out string `xml:"system-out,omitempty"`
	Err string `xml:"system-err,omitempty"`
}

type finding struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

// seconds is written without an exponent, which JUnit's schema does not allow.
type seconds float64

func (s seconds) MarshalText() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(s), 'f', 3, 64), nil
}

func (t *totals) add(cases []testCase) {
	for _, c := range cases {
		t.Tests++
		t.Time += c.Time
		switch {
		case c.Failure != nil:
			t.Failures++
		case c.Error != nil:
			t.Errors++
		case c.Skipped != nil:
			t.Skipped++
		}
	}
}

// writeJUnit runs designs twice, for the totals come first. It keeps to the schema of
// Jenkins's xUnit plugin, junit-10.xsd, which counts skipped cases in a suite only.
func writeJUnit(w io.Writer, head result.Run, designs iter.Seq2[*result.Design, error]) error {
	var all totals
	if err := eachSuite(head, designs, func(s testSuite) error { all.add(s.Cases); return nil }); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w, `%s<testsuites name="headway" tests="%d" failures="%d" errors="%d" time="%.3f">`+"\n",
		xml.Header, all.Tests, all.Failures, all.Errors, all.Time); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("  ", "  ")
	if err := eachSuite(head, designs, func(s testSuite) error { s.add(s.Cases); return encoder.Encode(s) }); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n</testsuites>\n")
	return err
}

// eachSuite visits a suite for what the run lacks, if anything, and one for each design.
func eachSuite(head result.Run, designs iter.Seq2[*result.Design, error], visit func(testSuite) error) error {
	if s := gapsOf(head); len(s.Cases) > 0 {
		if err := visit(s); err != nil {
			return err
		}
	}
	for d, err := range designs {
		if err != nil {
			return err
		}
		if err := visit(suiteOf(d, head.Strict)); err != nil {
			return err
		}
	}
	return nil
}

func gapsOf(head result.Run) testSuite {
	s := testSuite{Name: "headway"}
	for _, index := range head.MissingShards {
		name := fmt.Sprintf("shard %d", index)
		s.Cases = append(s.Cases, testCase{Name: name, Class: s.Name, Error: &finding{Type: "missing", Message: name + " is missing or not whole"}})
	}
	if head.Interrupted {
		s.Cases = append(s.Cases, testCase{Name: "run", Class: s.Name, Error: &finding{Type: "interrupted", Message: "the run was interrupted"}})
	}
	for _, v := range head.Vanished {
		s.Cases = append(s.Cases, testCase{Name: visible(cmp.Or(v.Property, "design")), Class: visible(v.Path),
			Skipped: &finding{Type: "vanished", Message: "no longer checked: " + visible(v.String())}})
	}
	return s
}

func suiteOf(d *result.Design, strict bool) testSuite {
	s := testSuite{Name: visible(d.Path)}
	if d.Error != "" {
		text := visibleLines(d.Error)
		first, _, _ := strings.Cut(text, "\n")
		s.Cases = append(s.Cases, testCase{Name: "read", Class: s.Name,
			Error: &finding{Type: "unreadable", Message: first, Text: text}})
	}
	for i := range d.Properties {
		s.Cases = append(s.Cases, caseOf(d, d.Standing(&d.Properties[i]), strict))
	}
	return s
}

func caseOf(d *result.Design, p *result.Property, strict bool) testCase {
	c := testCase{Name: visible(p.Name), Class: visible(d.Path), Time: seconds(p.Seconds), Err: visibleLines(strings.Join(p.Faults, "\n"))}
	switch open := caveat.Open(p.Caveats); {
	case p.Verdict == result.Proved && p.ExpectedToFail:
		c.Failure = &finding{Type: "unexpected proof", Message: "proved, but expected to fail", Text: account(d, p)}
	case p.Verdict == result.Refuted && !p.ExpectedToFail:
		c.Failure = &finding{Type: "refuted", Message: "refuted: " + visible(cmp.Or(p.Claim, p.Name)), Text: account(d, p)}
	case p.Verdict != result.Proved && p.Verdict != result.Refuted:
		c.Error = &finding{Type: "undecided", Message: "undecided: " + visible(p.Reason), Text: account(d, p)}
	case strict && len(open) > 0:
		c.Error = &finding{Type: "caveat", Message: visible(fmt.Sprintf("%s, with a caveat that is not accepted: %s", p.Verdict, caveat.Join(open, ", "))), Text: account(d, p)}
	case p.Verdict == result.Refuted:
		c.Skipped, c.Out = &finding{Message: "refuted, as expected"}, explain.Terms(p)
	default:
		c.Out = explain.Terms(p)
	}
	return c
}

// account is what the terminal shows for p, and where to go from there.
func account(d *result.Design, p *result.Property) string {
	var text strings.Builder
	_ = explain.Text(&text, p) // a Builder never fails
	if d.Report != "" {
		fmt.Fprintf(&text, "\nReport: %s", visible(d.Report))
	}
	if p.Command != "" {
		fmt.Fprintf(&text, "\nRepeat: %s", visible(p.Command))
	}
	return text.String()
}

// visible spells out, as Go does, what XML cannot hold or a reader cannot see.
// Package xml would put one and the same mark for each.
func visible(text string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			out.WriteString(text[:size])
		} else {
			out.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return out.String()
}

// visibleLines is like visible, but keeps line breaks.
func visibleLines(text string) string {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = visible(lines[i])
	}
	return strings.Join(lines, "\n")
}
