package explain

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/output/result"
)

const (
	margin    = "  "
	lineWidth = 100
	// A heading and the last note each take a blank line too.
	headingLines, noteLines = 2, 2
)

// Text writes p for a terminal: a line with the verdict, and indented below it the claim and the
// evidence. It fits a screen, for what is too long is summed up or cut, and a note says so; but never
// an assumption or a caveat. For those of the design, pass [result.Design.Standing].
func Text(w io.Writer, p *result.Property) error { return new(page).write(w, p) }

// Whole is like [Text], and is as long as it takes.
func Whole(w io.Writer, p *result.Property) error {
	return (&page{clipper: clipper{whole: true}}).write(w, p)
}

func (out *page) write(w io.Writer, p *result.Property) error {
	out.verdict(p)
	out.terms(p)
	out.field("Reason:", p.Reason)
	out.search(p)
	end := out.blank()
	end.advice(p)
	end.files(p)
	room := func() int { return screenLines - out.lineCount() - end.lineCount() - noteLines }
	if lines := argue(p, &out.clipper, min(room()-headingLines, screenful)); lines != nil {
		out.heading(wordingOf(p).why)
		out.points(lines)
		out.ranking(p, room())
	}
	if p.Trace != nil {
		out.refutation(p)
	}
	if len(p.States) > 0 {
		out.states(p)
	}
	if len(p.Cycle) > 0 {
		out.cycle(p, room())
	}
	out.text.WriteString(end.text.String())
	if out.cut || end.cut {
		out.heading(out.note())
	}
	_, err := io.WriteString(w, out.text.String())
	return err
}

func (out *page) note() string {
	if out.whole {
		return "Some of this was cut short; the evidence has all of it."
	}
	return "Some of this was cut short; --full or --json has all of it."
}

// page gathers the text for one property.
type page struct {
	clipper
	text strings.Builder
}

// blank returns an empty page with the limits of out.
func (out *page) blank() *page { return &page{clipper: clipper{whole: out.whole}} }

// points writes a list, in which a sentence that begins with spaces is indented by them.
func (out *page) points(lines []string) {
	for _, line := range lines {
		sentence := strings.TrimLeft(line, " ")
		out.wrap(margin+margin+line[:len(line)-len(sentence)]+"- ", sentence)
	}
}

func (out *page) verdict(p *result.Property) {
	facts := Duration(p.Seconds)
	if p.Arcs > 0 { // Not every engine has any, and a search that is cut short has not listed them.
		facts = Count(p.Arcs, "arc") + ", " + facts
	}
	if p.Nodes > 0 {
		facts = Count(p.Nodes, "node") + ", " + facts
	}
	fmt.Fprintf(&out.text, "%s: %s (%s)\n", out.clip(p.Name, lineWidth), Verdict(p), facts)
}

func (out *page) field(label, value string) { out.labelled(label, out.clip(value, longestSentence)) }

func (out *page) labelled(label, value string) {
	if value != "" {
		out.wrap(fmt.Sprintf("%s%-10s", margin, label), value)
	}
}

func (out *page) heading(title string) {
	out.text.WriteByte('\n')
	out.wrap(margin, title)
}

// wrap writes lead and then sentence, whose further lines align with its first.
// It breaks no line inside backquotes, so that an expression can be copied.
func (out *page) wrap(lead, sentence string) {
	var words []string
	for word := range strings.FieldsSeq(sentence) {
		if last := len(words) - 1; last >= 0 && strings.Count(words[last], "`")%2 == 1 {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
	}
	line := lead
	for i, word := range words {
		switch {
		case i == 0:
		case utf8.RuneCountInString(line+word) < lineWidth:
			line += " "
		default:
			out.text.WriteString(line + "\n")
			line = strings.Repeat(" ", len(lead))
		}
		line += word
	}
	out.text.WriteString(line + "\n")
}
