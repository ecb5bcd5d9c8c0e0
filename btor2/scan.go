package btor2

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// splitLines is a bufio.SplitFunc that ends a line at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		switch {
		case c != '\n' && c != '\r':
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		default:
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// fields is the unread rest of a line.
type fields []byte

// next returns the next token, which is empty at the end of the line or at a
// comment. A semicolon inside a token belongs to it.
func (f *fields) next() []byte {
	rest := *f
	for len(rest) > 0 && isBlank(rest[0]) {
		rest = rest[1:]
	}
	if len(rest) == 0 || rest[0] == ';' {
		return nil
	}
	end := 1
	for end < len(rest) && !isBlank(rest[end]) {
		end++
	}
	*f = rest[end:]
	return rest[:end]
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// number reads a number without a sign; what names it in an error.
func (f *fields) number(what string) (int64, error) {
	token := f.next()
	return decimal(token, token, what)
}

// signed reads a number that may start with a minus.
func (f *fields) signed(what string) (int64, error) {
	token := f.next()
	digits, negative := bytes.CutPrefix(token, []byte("-"))
	value, err := decimal(digits, token, what)
	if negative {
		value = -value
	}
	return value, err
}

func decimal(digits, token []byte, what string) (int64, error) {
	if len(digits) == 0 {
		return 0, expected(what, token)
	}
	var value int64
	for _, c := range digits {
		if c < '0' || c > '9' {
			return 0, expected(what, token)
		}
		if value > (math.MaxInt64-int64(c-'0'))/10 {
			return 0, fmt.Errorf("%s is too large for %s", quote(token), what)
		}
		value = 10*value + int64(c-'0')
	}
	return value, nil
}

func expected(what string, found []byte) error {
	if len(found) == 0 {
		return fmt.Errorf("expected %s, but the line ends", what)
	}
	return fmt.Errorf("expected %s, found %s", what, quote(found))
}

// quote makes a token fit for a message.
func quote(token []byte) string {
	const longest = 40
	if len(token) > longest {
		return strconv.Quote(string(token[:longest])) + "..."
	}
	return strconv.Quote(string(token))
}
