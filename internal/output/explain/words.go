package explain

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// The most characters that are shown of one piece of text.
const (
	longestName     = 60
	longestCell     = 40
	longestSentence = 600
)

// clipper makes text fit to be shown, and remembers whether any was lost.
type clipper struct {
	cut bool
	// whole lifts the limits of one screen.
	whole bool
}

// clip returns s on one line and in at most limit characters. It cuts the middle,
// since hierarchical names differ at their ends.
func (c *clipper) clip(s string, limit int) string {
	const gap = "..."
	runes := []rune(Printable(s))
	if len(runes) <= limit || c.whole {
		return string(runes)
	}
	c.cut = true
	head := (limit - len(gap)) / 2
	tail := limit - len(gap) - head
	return string(runes[:head]) + gap + string(runes[len(runes)-tail:])
}

// code marks an expression within a sentence.
func (c *clipper) code(s string) string { return "`" + c.clip(s, longestName) + "`" }

// Printable turns tabs and line ends into spaces, and all else that is not
// visible into escapes.
func Printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '\t' || r == '\n':
			out.WriteByte(' ')
		case unicode.IsPrint(r):
			out.WriteRune(r)
		default:
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

// Count returns such as "1 node" or "2 nodes".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if strings.HasSuffix(noun, "ch") {
		noun += "e"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Duration returns a time in seconds as people write it.
func Duration(seconds float64) string {
	switch {
	case seconds < 0.001:
		return "<1 ms"
	case seconds < 0.9995:
		return fmt.Sprintf("%.0f ms", seconds*1000)
	}
	return fmt.Sprintf("%.1f s", seconds)
}
