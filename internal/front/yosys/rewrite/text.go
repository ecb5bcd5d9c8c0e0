package rewrite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// part is something that stands outside all modules.
type part struct {
	// name is that of a module, an interface or a package.
	name             string
	written, changed tokens
	// binds has the first name in the target of each of its binds.
	binds tokens
	// facts are those of a package or the unit.
	facts tokens
}

// Select leaves out, for slang, the modules and packages that top does not lead to: slang would
// report their faults too.
func (s *Source) Select(top string) error {
	defined := map[string][]*part{}
	for _, p := range s.parts {
		defined[p.name] = append(defined[p.name], p)
	}
	kept, reached := map[*part]bool{}, map[string]bool{}
	var queue []*part
	keep := func(p *part) {
		if !kept[p] {
			kept[p], queue = true, append(queue, p)
		}
	}
	reach := func(name string) {
		if !reached[name] {
			reached[name] = true
			for _, p := range defined[name] {
				keep(p)
			}
		}
	}
	applies := func(target verilog.Token) bool { return reached[target.Text] || defined[target.Text] == nil }
	for reach(top); len(queue) > 0; {
		for ; len(queue) > 0; queue = queue[1:] {
			for _, t := range queue[0].written {
				if t.Kind == verilog.Name && defined[plain(t.Text)] != nil {
					reach(plain(t.Text))
				}
			}
		}
		for _, p := range defined[""] {
			if p.binds == nil || slices.ContainsFunc(p.binds, applies) {
				keep(p)
			}
		}
	}
	var facts tokens
	s.tokens = nil
	for _, p := range s.parts {
		if kept[p] {
			s.tokens, facts = append(s.tokens, p.changed...), append(facts, p.facts...)
			for i := len(s.tokens) - len(p.changed); i < len(s.tokens) && p.name != top; i++ {
				if strings.HasPrefix(s.tokens[i].Text, factStart+LinkFact) {
					s.tokens[i].Text = ""
				}
			}
		} else if i := slices.IndexFunc(p.binds, func(target verilog.Token) bool { return reached[target.Text] }); i >= 0 {
			return &verilog.Error{Place: p.binds[i].Place, Message: "a bind inside a module that the top does not instantiate would be left out; move it after endmodule"}
		}
	}
	if len(facts) > 0 {
		var nowhere verilog.Place
		s.tokens = slices.Concat(s.tokens, tokens{code(nowhere, "module %s;", Unit)}, facts,
			tokens{code(nowhere, `logic %sfacts; endmodule bind \%s %s %[3]s();`, Prefix, top, Unit)})
	}
	return nil
}

// Text returns the Verilog. Yosys looks for a memory's file beside the file that it takes
// itself to be reading, so beside gives it the name of one next to each of the user's.
func (s *Source) Text(beside func(file string) string) string {
	var at verilog.Place
	return s.text(func(t verilog.Token, text *strings.Builder) string {
		if t.File != at.File {
			s.lines, at = append(s.lines, -1), t.Place
			fmt.Fprintf(text, "\n`line %d \"%s\" 0", len(s.lines), beside(t.File))
		}
		return t.Text
	})
}

// SlangText is Text for slang, which heeds only where a file really is. So each statement that
// reads a memory's file is included, from the file that save makes of it beside the user's.
func (s *Source) SlangText(own string, save func(file, text string) string) string {
	return s.text(func(t verilog.Token, _ *strings.Builder) string {
		if t.Kind != verilog.Directive || !strings.HasPrefix(t.Text, "$readmem") {
			return t.Text
		}
		return fmt.Sprintf("`include \"%s\"", save(t.File, fmt.Sprintf("`line %d \"%s\" 0\n%s\n", len(s.lines), own, t.Text)))
	})
}

// text writes the tokens as spell has them, with a new line for each place and each directive.
func (s *Source) text(spell func(verilog.Token, *strings.Builder) string) string {
	var text strings.Builder
	var at verilog.Place
	s.lines = []int{-1, -1}
	for i, t := range s.tokens {
		spelling := spell(t, &text)
		if t.Place != at || t.Kind == verilog.Directive {
			s.lines, at = append(s.lines, i), t.Place
			text.WriteByte('\n')
		}
		text.WriteString(spelling)
		if text.WriteByte(' '); t.Kind == verilog.Directive {
			at.Line = -1
		}
	}
	return text.String() + "\n"
}

// first returns the first token on a line of the text, or nil for no such line.
func (s *Source) first(line int) *verilog.Token {
	if line <= 0 || line >= len(s.lines) || s.lines[line] < 0 {
		return nil
	}
	return &s.tokens[s.lines[line]]
}

// Place returns where a line of the text comes from. It is zero for no such line.
func (s *Source) Place(line int) verilog.Place {
	if t := s.first(line); t != nil {
		return t.Place
	}
	return verilog.Place{}
}

// unknown ends a fact that slang could not give.
const unknown = ` = "unknown" *)`

// Forget stops a line from asking for a type or a value, and reports whether it did. Slang has no
// bits for some values, such as real ones, which so can have no name in the model.
func (s *Source) Forget(line int) bool {
	t := s.first(line)
	if t == nil || !strings.HasPrefix(t.Text, factStart) || strings.HasSuffix(t.Text, unknown) {
		return false
	}
	attribute, _, _ := strings.Cut(t.Text, " = ")
	t.Text = attribute + unknown
	return true
}
