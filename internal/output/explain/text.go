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
)

// Text writes p for a terminal: a line with the verdict, and indented below it
// the claim and the evidence. What is too long is cut, and a note says so; but never
// an assumption or a caveat. For those of the design, pass [result.Design.Standing].
func Text(w io.Writer, p *result.Property) error {
	var out page
	out.verdict(p)
	out.terms(p)
	out.field("Reason:", p.Reason)
	if lines := argue(p, &out.clipper); lines != nil {
		out.heading(wordingOf(p).why)
		for _, line := range lines {
			sentence := strings.TrimLeft(line, " ")
			out.wrap(margin+margin+line[:len(line)-len(sentence)]+"- ", sentence)
		}
		out.ranking(p)
	}
	if p.Trace != nil {
		out.refutation(p)
	}
	if len(p.States) > 0 {
		out.states(p)
	}
	if len(p.Cycle) > 0 {
		out.cycle(p)
	}
	if len(p.Advice) > 0 {
		out.heading("What to try:")
		for _, advice := range p.Advice {
			out.wrap(margin+margin+"- ", out.clip(advice, longestSentence))
		}
	}
	out.files(p)
	if out.cut {
		out.heading("Some of this was cut short; --json has all of it.")
	}
	_, err := io.WriteString(w, out.text.String())
	return err
}

// page gathers the text for one property.
type page struct {
	clipper
	text strings.Builder
	// whole lifts the limit of one screen.
	whole bool
}

func (out *page) verdict(p *result.Property) {
	facts := Duration(p.Seconds)
	if p.Nodes > 0 {
		facts = Count(p.Nodes, "node") + ", " + Count(p.Arcs, "arc") + ", " + facts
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
