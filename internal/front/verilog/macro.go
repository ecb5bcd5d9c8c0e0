package verilog

import (
	"errors"
	"fmt"
	"strings"
)

type macro struct {
	// takesList says that a use needs parentheses, even if there are no formals.
	takesList bool
	formals   []formal
	parts     []part
}

type formal struct {
	name       string
	fallback   string
	hasDefault bool
}

// part is some text of a macro, and what follows it.
type part struct {
	text string
	then int // a formal's index, or one of these:
}

const (
	thenNothing = -1 - iota
	thenSeam
)

func givenMacros(o Options) (map[string]*macro, error) {
	macros := map[string]*macro{}
	for _, d := range o.Defines {
		f := frame{rest: " " + d.Text}
		text, err := f.macroText()
		if err == nil && f.rest != "" {
			err = errors.New("the text must be one line")
		}
		if err == nil {
			macros[d.Name], err = newMacro(d.Name, text)
		}
		if err != nil {
			return nil, errorAt(Place{File: "--define"}, "%q: %v", d.Name, err)
		}
	}
	for _, name := range o.Undefines {
		delete(macros, name)
	}
	return macros, nil
}

func (p *preprocessor) define() error {
	at := p.at
	text, err := p.macroText()
	if err != nil {
		return &Error{at, err.Error()}
	}
	text = text[whiteLen(text):]
	name := text[:wordLen(text)]
	if name == "" {
		return errorAt(at, "`define must be followed by the name of a macro")
	}
	if p.macros[name], err = newMacro(name, text[len(name):]); err != nil {
		return errorAt(at, "`define %s: %v", name, err)
	}
	return nil
}

// macroText reads to the end of a line that is not continued. It leaves out comments, and
// the backslashes that continue.
func (f *frame) macroText() (string, error) {
	var text strings.Builder
	for quoted := false; f.rest != "" && f.rest[0] != '\n'; {
		if n := continuationLen(f.rest); n > 0 {
			f.take(n)
			text.WriteByte('\n')
			continue
		}
		kind, s := cut(f.rest, quoted)
		kept := s
		switch kind {
		case openComment:
			return "", errOpenComment
		case stringPiece:
			if _, closed := stringLen(s); !closed {
				return "", errOpenString
			}
		case quotePiece:
			quoted = !quoted
		case commentPiece, escapedPiece:
			if last := strings.LastIndexByte(s, '\\'); last > 0 && continuationLen(f.rest[last:]) > 0 &&
				!strings.HasPrefix(s, "/*") {
				s, kept = s[:last], s[:last]
			}
			if kind == commentPiece {
				kept = " "
			}
		}
		f.take(len(s))
		text.WriteString(kept)
	}
	return text.String(), nil
}

// continuationLen measures a backslash and a line end. Spaces between them, which
// nobody sees, do no harm.
func continuationLen(s string) int {
	if s[0] != '\\' {
		return 0
	}
	if n := 1 + spacesLen(s[1:]); n == len(s) || s[n] == '\n' {
		return min(n+1, len(s))
	}
	return 0
}

// newMacro takes the text that follows the name in a definition.
func newMacro(name, text string) (*macro, error) {
	switch {
	case !isName(name):
		return nil, errors.New("this is not a plain Verilog name")
	case directives[name]:
		return nil, errors.New("this is the name of a directive")
	}
	m := &macro{takesList: strings.HasPrefix(text, "(")}
	index := map[string]int{}
	if m.takesList {
		items, n, err := splitList(text)
		if err != nil {
			return nil, err
		}
		if text = text[n:]; len(items) == 1 && items[0] == "" {
			items = nil
		}
		for i, item := range items {
			name, fallback, hasDefault := strings.Cut(item, "=")
			name = trim(name)
			if _, twice := index[name]; twice || !isName(name) {
				return nil, fmt.Errorf("each argument needs a name of its own, and %.40q is not one", name)
			}
			index[name] = i
			m.formals = append(m.formals, formal{name, trim(fallback), hasDefault})
		}
	}
	m.parts = splitText(trim(text), index)
	return m, nil
}

// splitText cuts a macro's text at its formals and seams.
func splitText(text string, formals map[string]int) []part {
	var parts []part
	start, quoted := 0, false
	for i := 0; i < len(text); {
		kind, s := cut(text[i:], quoted)
		switch {
		case kind == quotePiece:
			quoted = !quoted
		case kind == escapedPiece && strings.Contains(s, "``"), kind == usePiece && !directives[s[1:]]:
			s = s[:1] // an argument may supply the name
		case kind == pastePiece:
			parts, start = append(parts, part{text[start:i], thenSeam}), i+len(s)
		case kind == wordPiece:
			if formal, ok := formals[s]; ok {
				parts, start = append(parts, part{text[start:i], formal}), i+len(s)
			}
		}
		i += len(s)
	}
	return append(parts, part{text[start:], thenNothing})
}

// trim removes the white space around text, but for the space that ends an escaped name.
func trim(text string) string {
	text = text[whiteLen(text):]
	end, escaped, quoted := 0, false, false
	for i := 0; i < len(text); {
		kind, s := cut(text[i:], quoted)
		quoted = quoted != (kind == quotePiece)
		if i += len(s); kind != spacePiece {
			end, escaped = i, kind == escapedPiece
		}
	}
	if escaped {
		return text[:end] + " "
	}
	return text[:end]
}

// splitList returns the items of the list in parentheses that takes the first n bytes of
// s. Of the comments it keeps those that hide text.
func splitList(s string) (items []string, n int, err error) {
	var item, closers []byte
	quoted := false
	for n = 1; n < len(s); {
		kind, text := cut(s[n:], quoted)
		n += len(text)
		switch c := text[0]; {
		case kind == quotePiece:
			quoted = !quoted
		case kind == commentPiece && isTranslate(text):
			text = "/*" + strings.Trim(text, "/*") + "*/"
		case kind == commentPiece:
			text = " "
		case quoted:
		case len(closers) == 0 && (c == ',' || c == ')'):
			if items = append(items, trim(string(item))); c == ')' {
				return items, n, nil
			}
			item, text = item[:0], ""
		case c == '(', c == '[', c == '{':
			closers = append(closers, ")]}"[strings.IndexByte("([{", c)])
		case c == ')', c == ']', c == '}':
			if len(closers) == 0 || closers[len(closers)-1] != c {
				return nil, 0, fmt.Errorf("a %c in the arguments closes nothing", c)
			}
			closers = closers[:len(closers)-1]
		}
		item = append(item, text...)
	}
	return nil, 0, errors.New("the list of arguments is not closed")
}
