package expr

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

const blanks = " \t\r\n\f\v"

func isBlank(b byte) bool     { return b == ' ' || '\t' <= b && b <= '\r' }
func isDigit(b byte) bool     { return '0' <= b && b <= '9' }
func isNameStart(b byte) bool { return 'a' <= b|0x20 && b|0x20 <= 'z' || b == '_' || b == '$' }
func isNamePart(b byte) bool  { return isNameStart(b) || isDigit(b) }
func isNotBlank(b byte) bool  { return !isBlank(b) }

// span returns the end of the run of bytes from text[i] on that satisfy in.
func span(text string, i int, in func(byte) bool) int {
	for i < len(text) && in(text[i]) {
		i++
	}
	return i
}

// byteAt returns text[i], or 0 past the end.
func byteAt(text string, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

// next skips blanks and returns the position of the next token.
func (c *compiler) next() int {
	c.pos = span(c.text, c.pos, isBlank)
	return c.pos
}

// peek returns the first byte of the next token, or 0 at the end.
func (c *compiler) peek() byte { return byteAt(c.text, c.next()) }

// accept consumes token if it comes next.
func (c *compiler) accept(token string) bool {
	if !strings.HasPrefix(c.text[c.next():], token) {
		return false
	}
	c.pos += len(token)
	return true
}

func (c *compiler) expect(token string) {
	if !c.accept(token) {
		c.unexpected(strconv.Quote(token))
	}
}

// unexpected fails at the next token, in whose place want should stand.
func (c *compiler) unexpected(want string) {
	start := c.next()
	if start == len(c.text) {
		c.fail(start, "expected %s, found the end of the expression", want)
	}
	_, size := utf8.DecodeRuneInString(c.text[start:])
	found := c.text[start:max(start+size, span(c.text, start, isNamePart))]
	hint := ""
	if found == "=" {
		hint = `; to compare, write "=="`
	}
	c.fail(start, "expected %s, found %q%s", want, clip(found), hint)
}

// quoted reads a string in double quotes, with Go's escapes.
func (c *compiler) quoted() string {
	raw, err := strconv.QuotedPrefix(c.text[c.pos:])
	var text string
	if err == nil {
		text, err = strconv.Unquote(raw)
	}
	if err != nil {
		c.fail(c.pos, `the quotes are not closed, or hold a bad escape (a backslash is \\)`)
	}
	c.pos += len(raw)
	return text
}

// clip shortens a piece of the text for use in a message.
func clip(text string) string {
	const most = 200
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}
