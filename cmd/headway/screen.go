package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// screen is standard output or standard error. All that any command prints goes through it,
// and it spells out each character that a terminal would obey, but for the end of a line.
// JSON keeps its value: it has no such character below U+007F, and reads \uXXXX back.
type screen struct {
	raw io.Writer
	// arguments spells out the line ends in the command's own.
	arguments *strings.Replacer

	mutex sync.Mutex
	held  []byte // the start of a character
}

// newScreen returns a screen that also keeps each of args on one line.
func newScreen(w io.Writer, args ...string) *screen {
	var pairs []string
	for _, arg := range args {
		if _, value, ok := strings.Cut(arg, "="); ok && strings.HasPrefix(arg, "-") {
			arg = value
		}
		if strings.Contains(strings.TrimSpace(arg), "\n") {
			pairs = append(pairs, arg, strings.ReplaceAll(arg, "\n", `\n`))
		}
	}
	return &screen{raw: w, arguments: strings.NewReplacer(pairs...)}
}

func (s *screen) Write(text []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	rest := append(s.held, s.arguments.Replace(string(text))...) //nolint:gocritic // held is replaced below
	shown := make([]byte, 0, len(rest))
	for utf8.FullRune(rest) {
		r, size := utf8.DecodeRune(rest)
		switch first := rest[0]; {
		case r == '\n':
			shown = append(shown, first)
		case first < ' ', size == 1 && first >= 0x80 && first < 0xa0:
			shown = fmt.Appendf(shown, `\x%02x`, first)
		case isObeyed(r):
			shown = fmt.Appendf(shown, `\u%04x`, r)
		default:
			shown = append(shown, rest[:size]...)
		}
		rest = rest[size:]
	}
	s.held = rest
	if _, err := s.raw.Write(shown); err != nil {
		return 0, err
	}
	return len(text), nil
}

func isObeyed(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// printable keeps a name from posing as another line, which a screen cannot tell.
func printable(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}
