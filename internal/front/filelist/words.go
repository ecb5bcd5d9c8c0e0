package filelist

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// word is an argument, without its quotes and with its variables expanded.
type word struct {
	text string
	line int
	// gap is the blank space before it.
	gap string
	// fields is text, split at each + that is written bare: not in quotes or in a variable.
	fields []string
}

// scanner splits a list into words.
type scanner struct {
	rest string
	line int
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// split returns the words of text. After a fault it returns the line of that, too.
func split(text string) (words []word, line int, err error) {
	const endOfDOSFile = "\x1a"
	s := scanner{rest: lineEnds.Replace(strings.TrimSuffix(text, endOfDOSFile)), line: 1}
	if before, _, found := strings.Cut(s.rest, "\x00"); found {
		return nil, 1 + strings.Count(before, "\n"), errors.New("there is a NUL byte here; is this a text file?")
	}
	for {
		before := s.rest
		if err := s.skip(); err != nil || s.rest == "" {
			return words, s.line, err
		}
		w := word{line: s.line, gap: before[:len(before)-len(s.rest)]}
		if err := s.read(&w); err != nil {
			return nil, s.line, err
		}
		if w.text != "" {
			words = append(words, w)
		}
	}
}

func (s *scanner) advance(size int) {
	s.line += strings.Count(s.rest[:size], "\n")
	s.rest = s.rest[size:]
}

// blankAt returns the size of the blank with which text begins, or 0. A backslash at the end
// of a line is one, and so is the byte-order mark of a list that was appended to another.
func blankAt(text string) int {
	if r, size := utf8.DecodeRuneInString(text); unicode.IsSpace(r) || r == '\ufeff' {
		return size
	}
	if rest, escapes := strings.CutPrefix(text, `\`); escapes {
		if rest = strings.TrimLeft(rest, " \t"); rest == "" || rest[0] == '\n' {
			return 1
		}
	}
	return 0
}

// skip passes blanks and comments. A comment begins only where a word could, for a path may
// hold "//" and a pattern "/*".
func (s *scanner) skip() error {
	for {
		switch size := blankAt(s.rest); {
		case size > 0:
			s.advance(size)
		case strings.HasPrefix(s.rest, "//"), strings.HasPrefix(s.rest, "#"):
			line, _, _ := strings.Cut(s.rest, "\n")
			s.advance(len(line))
		case strings.HasPrefix(s.rest, "/*"):
			end := strings.Index(s.rest[2:], "*/")
			if end < 0 {
				return errors.New("the comment that begins here has no */")
			}
			s.advance(end + 4)
		default:
			return nil
		}
	}
}

func (s *scanner) read(w *word) error {
	var field []byte
	var quote byte
	for s.rest != "" && s.rest[0] != '\n' && (quote != 0 || blankAt(s.rest) == 0) {
		c, size := s.rest[0], 1
		switch {
		case quote != 0 && c == quote:
			quote = 0
		case quote == '\'':
			field = append(field, c)
		case c == '\\' && len(s.rest) > 1 && strings.IndexByte(" \"'$#+", s.rest[1]) >= 0:
			field, size = append(field, s.rest[1]), 2
		case quote == 0 && (c == '"' || c == '\'' && opensQuote(field, s.rest[1:])):
			quote = c
		case quote == 0 && c == '+':
			w.fields, field = append(w.fields, string(field)), nil
		default:
			value, spelled, err := expanded(s.rest, len(field) == 0)
			if err != nil {
				return err
			}
			field, size = append(field, value...), spelled
		}
		s.advance(size)
	}
	if quote != 0 {
		return fmt.Errorf("the quote %c is not closed on this line", quote)
	}
	w.fields = append(w.fields, string(field))
	w.text = strings.Join(w.fields, "+")
	return nil
}

// opensQuote tells a quote from the apostrophe of 8'hff, '0 or a name. It follows the start of
// a field, and rest follows it. A quote begins a field or a value, and its partner ends that.
func opensQuote(field []byte, rest string) bool {
	end := strings.IndexAny(rest, "'\n")
	begins := len(field) == 0 || field[len(field)-1] == '=' || len(field) == 2 && field[0] == '-'
	if !begins || end < 0 || rest[end] == '\n' {
		return false
	}
	after := rest[end+1:]
	return len(field) == 0 || after == "" || after[0] == '+' || blankAt(after) > 0
}
