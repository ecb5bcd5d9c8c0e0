package verilog

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The functions named ...Len measure something at the start of a text, and give 0 if it
// is not there.

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }
func isWord(c byte) bool   { return isLetter(c) || isDigit(c) || c == '$' }

// byteAt is 0 past the end.
func byteAt(s string, i int) byte {
	if i < len(s) {
		return s[i]
	}
	return 0
}

func wordLen(s string) int {
	n := 0
	for n < len(s) && isWord(s[n]) {
		n++
	}
	return n
}

func nameLen(s string) int {
	if !isLetter(byteAt(s, 0)) {
		return 0
	}
	return wordLen(s)
}

func isName(s string) bool { return s != "" && nameLen(s) == len(s) }

// runLen measures bytes that are in set.
func runLen(s, set string) int {
	n := 0
	for n < len(s) && strings.IndexByte(set, s[n]) >= 0 {
		n++
	}
	return n
}

// spaceLen measures one space of any kind but a line end. Those of word processors and
// web pages count, as do Latin-1's no-break space and the mark of a joined file.
func spaceLen(s string) int {
	c := byteAt(s, 0)
	switch {
	case c == ' ', c == '\t', c == '\f', c == '\v', c == '\r', c == 0xa0:
		return 1
	case c < utf8.RuneSelf:
		return 0
	}
	if r, size := utf8.DecodeRuneInString(s); unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' {
		return size
	}
	return 0
}

// spacesLen measures white space within a line.
func spacesLen(s string) int {
	n := 0
	for size := spaceLen(s); size > 0; size = spaceLen(s[n:]) {
		n += size
	}
	return n
}

// whiteLen measures white space, with line ends.
func whiteLen(s string) int {
	n := spacesLen(s)
	for byteAt(s, n) == '\n' {
		n += 1 + spacesLen(s[n+1:])
	}
	return n
}

func lineLen(s string) int {
	if n := strings.IndexByte(s, '\n'); n >= 0 {
		return n
	}
	return len(s)
}

func isComment(s string) bool { return len(s) > 1 && s[0] == '/' && (s[1] == '/' || s[1] == '*') }

// commentLen leaves out the end of the line. It is 0 for a comment that is not closed.
func commentLen(s string) int {
	switch {
	case !isComment(s):
		return 0
	case s[1] == '/':
		return lineLen(s)
	}
	if n := strings.Index(s[2:], "*/"); n >= 0 {
		return n + 4
	}
	return 0
}

// blankLen measures white space and comments.
func blankLen(s string) int {
	n := whiteLen(s)
	for size := commentLen(s[n:]); size > 0; size = commentLen(s[n:]) {
		n += size + whiteLen(s[n+size:])
	}
	return n
}

// stringLen measures from the quote that begins s to the closing one, or else to the
// end of the line.
func stringLen(s string) (n int, closed bool) {
	for n = 1; n < len(s) && s[n] != '\n'; n++ {
		switch s[n] {
		case '"':
			return n + 1, true
		case '\\':
			n++
		}
	}
	return min(n, len(s)), false
}

// escapedLen measures from the backslash that begins s to the next white space.
func escapedLen(s string) int {
	n := 1
	for n < len(s) && s[n] > ' ' && s[n] != 0x7f && spaceLen(s[n:]) == 0 {
		_, size := utf8.DecodeRuneInString(s[n:])
		n += size
	}
	return n
}

// baseLen measures the base of a number, such as 'h or 'sd.
func baseLen(s string) int {
	n := 1
	if byteAt(s, n)|0x20 == 's' {
		n++
	}
	if byteAt(s, 0) != '\'' || strings.IndexByte("bodhBODH", byteAt(s, n)) < 0 {
		return 0
	}
	return n + 1
}

// A piece is a stretch of text that the preprocessor treats as a whole.
type piece uint8

const (
	otherPiece   piece = iota
	spacePiece         // one space or line end
	wordPiece          // a name, or digits
	commentPiece       // a closed comment
	openComment        // all that follows a /* with no end
	stringPiece        // closed or not
	escapedPiece       // an escaped name
	usePiece           // `name
	pastePiece         // ``
	quotePiece         // `"
	innerQuote         // `\`"
)

// cut returns the first piece of s, which is not empty. Between `" and `", which quoted
// says, there are no comments, strings or escaped names.
func cut(s string, quoted bool) (piece, string) {
	switch c := s[0]; {
	case isWord(c):
		return wordPiece, s[:wordLen(s)]
	case c == '\n':
		return spacePiece, s[:1]
	case spaceLen(s) > 0:
		return spacePiece, s[:spaceLen(s)]
	case c == '`':
		return cutBacktick(s)
	case quoted && c == '\\' && len(s) > 1 && s[1] != '`' && s[1] != '\n':
		return otherPiece, s[:2]
	case quoted:
	case c == '"':
		n, _ := stringLen(s)
		return stringPiece, s[:n]
	case c == '\\':
		return escapedPiece, s[:escapedLen(s)]
	case isComment(s):
		if n := commentLen(s); n > 0 {
			return commentPiece, s[:n]
		}
		return openComment, s
	case c == '\'' && baseLen(s) > 0:
		return otherPiece, s[:1+wordLen(s[1:])] // the b of 1'b0 is not a macro's argument
	}
	_, size := utf8.DecodeRuneInString(s)
	return otherPiece, s[:size]
}

func cutBacktick(s string) (piece, string) {
	switch {
	case strings.HasPrefix(s, "``"):
		return pastePiece, s[:2]
	case strings.HasPrefix(s, "`\""):
		return quotePiece, s[:2]
	case strings.HasPrefix(s, "`\\`\""):
		return innerQuote, s[:4]
	}
	return usePiece, s[:1+nameLen(s[1:])]
}
