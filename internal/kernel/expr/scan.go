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
func (p *parser) next() int {
	p.pos = span(p.text, p.pos, isBlank)
	return p.pos
}

// peek returns the first byte of the next token, or 0 at the end.
func (p *parser) peek() byte { return byteAt(p.text, p.next()) }

// accept consumes token if it comes next.
func (p *parser) accept(token string) bool {
	if !strings.HasPrefix(p.text[p.next():], token) {
		return false
	}
	p.pos += len(token)
	return true
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.unexpected(strconv.Quote(token))
	}
}

// unexpected fails at the next token, in whose place want should stand.
func (p *parser) unexpected(want string) {
	start := p.next()
	if start == len(p.text) {
		p.fail(start, "expected %s, found the end of the expression", want)
	}
	_, size := utf8.DecodeRuneInString(p.text[start:])
	found := p.text[start:max(start+size, span(p.text, start, isNamePart))]
	hint := ""
	if found == "=" {
		hint = `; to compare, write "=="`
	}
	p.fail(start, "expected %s, found %q%s", want, clip(found), hint)
}

// quoted reads a string in double quotes, with Go's escapes.
func (p *parser) quoted() string {
	raw, err := strconv.QuotedPrefix(p.text[p.pos:])
	var text string
	if err == nil {
		text, err = strconv.Unquote(raw)
	}
	if err != nil {
		p.fail(p.pos, `the quotes are not closed, or hold a bad escape (a backslash is \\)`)
	}
	p.pos += len(raw)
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

// precedence orders the binary operators as Verilog does, loosest first.
type precedence int8

const (
	precNone precedence = iota
	precOr
	precAnd
	precBitOr
	precBitXor
	precBitAnd
	precEqual
	precOrder
	precShift
	precSum
	precProduct
)

// operatorBytes bounds the length of an operator at the start of text.
func operatorBytes(text string, most int) int {
	return span(text[:min(most, len(text))], 0, func(b byte) bool { return !isNamePart(b) && !isBlank(b) })
}

// binaryOperator returns the longest binary operator at the start of text.
func binaryOperator(text string) (token string, prec precedence) {
	for size := operatorBytes(text, 3); size > 0; size-- {
		switch token = text[:size]; token {
		case "+:", "-:":
			return "", precNone
		case "||":
			return token, precOr
		case "&&":
			return token, precAnd
		case "|":
			return token, precBitOr
		case "^", "^~", "~^":
			return token, precBitXor
		case "&":
			return token, precBitAnd
		case "==", "!=", "===", "!==":
			return token, precEqual
		case "<", "<=", ">", ">=":
			return token, precOrder
		case "<<", ">>", "<<<", ">>>":
			return token, precShift
		case "+", "-":
			return token, precSum
		case "*", "/", "%", "**":
			return token, precProduct
		}
	}
	return "", precNone
}

// unaryOperator returns the longest unary operator at the start of text.
func unaryOperator(text string) string {
	for size := operatorBytes(text, 2); size > 0; size-- {
		switch token := text[:size]; token {
		case "&&", "||":
			return ""
		case "!", "~", "+", "-", "&", "|", "^", "~&", "~|", "~^", "^~":
			return token
		}
	}
	return ""
}
