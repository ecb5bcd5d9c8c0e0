package verilog

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

var (
	errOpenComment = errors.New("this comment is not closed: */ is missing")
	errOpenString  = errors.New("this string is not closed on its line")
)

// Lex returns the tokens of text, which begins at the given place. It obeys no directive
// and no comment: a backtick and a name are a [Directive].
func Lex(text string, at Place) ([]Token, error) {
	var l lexer
	var tokens []Token
	for {
		blank := blankLen(text)
		at.Line += strings.Count(text[:blank], "\n")
		if text = text[blank:]; text == "" {
			return tokens, nil
		}
		kind, spelling, n, err := l.next(text)
		if err != nil {
			return nil, &Error{at, err.Error()}
		}
		tokens = append(tokens, Token{kind, spelling, at, blank > 0})
		l.passed(spelling)
		at.Line += strings.Count(text[:n], "\n")
		text = text[n:]
	}
}

// lexer is what earlier tokens say about the next.
type lexer struct {
	inAttribute bool
	afterDelay  bool // in #1 'b0, the 1 is no width
}

func (l *lexer) passed(token string) {
	l.afterDelay = token == "#" || token == "##"
	l.inAttribute = token == "(*" || l.inAttribute && token != "*)"
}

// next reads the token that takes the first n bytes of s. With an error, n bytes are
// at fault. It is never 0.
func (l *lexer) next(s string) (kind Kind, spelling string, n int, err error) {
	switch c := s[0]; {
	case isLetter(c):
		n = wordLen(s)
		return Name, s[:n], n, nil
	case c == '$':
		n = wordLen(s)
		return System, s[:n], n, nil
	case isDigit(c), c == '\'' && (baseLen(s) > 0 || isFill(s)):
		spelling, n, err = l.number(s)
		return Number, spelling, n, err
	case c == '"':
		n, closed := stringLen(s)
		if !closed {
			return 0, "", n, errOpenString
		}
		return String, strings.ReplaceAll(s[:n], "\\\n", ""), n, nil
	case c == '\\':
		if n = escapedLen(s); n == 1 {
			return 0, "", 1, errors.New("a backslash may only begin an escaped name, or continue a `define or a string")
		}
		if plain := s[1:n]; isName(plain) && !IsKeyword(plain) {
			return Name, plain, n, nil
		}
		return Name, s[:n], n, nil
	case c == '`' && nameLen(s[1:]) > 0:
		spelling, n = directiveToken(s)
		return Directive, spelling, n, nil
	case isComment(s):
		return 0, "", 2, errOpenComment
	}
	if n = l.operatorLen(s); n > 0 {
		return Operator, s[:n], n, nil
	}
	r, n := utf8.DecodeRuneInString(s)
	if r < ' ' || r == 0x7f || r == utf8.RuneError {
		return 0, "", n, fmt.Errorf("the byte 0x%02x is not Verilog; is this a text file?", s[0])
	}
	return 0, "", n, fmt.Errorf("the character %q (%U) is not Verilog outside a comment or a string", r, r)
}

func directiveToken(s string) (spelling string, n int) {
	n = 1 + nameLen(s[1:])
	start := n + spacesLen(s[n:])
	if end := start + nameLen(s[start:]); s[:n] == "`default_nettype" && end > start {
		return s[:n] + " " + s[start:end], end
	}
	return s[:n], n
}

// operators lists, by first byte and longest first, those of more than one byte. The
// brackets of [*2] and [->1] stay apart, so that all brackets pair.
var operators = func() (table [256][]string) {
	for op := range strings.FieldsSeq(`<<<= >>>=
		=== !== ==? !=? <<< >>> <<= >>= <-> ->> |-> |=> #-# #=# &&&
		== != <= >= && || ** << >> ++ -- += -= *= /= %= &= |= ^= ~& ~| ~^ ^~
		-> => *> +: -: :: := :/ ## .* @@ '{`) {
		table[op[0]] = append(table[op[0]], op)
	}
	return table
}()

func (l *lexer) operatorLen(s string) int {
	switch {
	case strings.HasPrefix(s, "(*") && byteAt(s, 2+blankLen(s[2:])) != ')',
		l.inAttribute && strings.HasPrefix(s, "*)"):
		return 2
	case s[0] == ':' && isComment(s[1:]):
		return 1
	}
	for _, op := range operators[s[0]] {
		if strings.HasPrefix(s, op) {
			return len(op)
		}
	}
	return runLen(s[:1], "()[]{},;.:=+-*/%&|^~!<>?@#'")
}

// isFill reports whether s begins with '0, '1, 'x or 'z.
func isFill(s string) bool { return wordLen(s[1:]) == 1 && runLen(s[1:2], "01xXzZ") == 1 }

const decimalDigits = "0123456789_"

var timeUnits = setOf("s ms us ns ps fs step")

func (l *lexer) number(s string) (spelling string, n int, err error) {
	if s[0] == '\'' && baseLen(s) == 0 {
		return s[:2], 2, nil
	}
	width := runLen(s, decimalDigits)
	base := width
	if !l.afterDelay {
		base += blankLen(s[width:])
	}
	if baseLen(s[base:]) == 0 {
		n = width + fractionLen(s[width:])
		if unit := nameLen(s[n:]); unit > 0 && timeUnits[s[n:n+unit]] {
			n += unit
		}
		return s[:n], n, nil
	}
	baseEnd := base + baseLen(s[base:])
	digits := baseEnd + blankLen(s[baseEnd:])
	n = digits + digitsLen(s[digits:], s[baseEnd-1])
	wrong := wordLen(s[n:])
	spelling = s[:n+wrong]
	if base > width || digits > baseEnd {
		spelling = s[:width] + s[base:baseEnd] + s[digits:n+wrong]
	}
	switch {
	case wrong > 0:
		return "", baseEnd, fmt.Errorf("%q is not a digit of the number %.40s", s[n], spelling)
	case strings.Trim(s[digits:n], "_") == "":
		return "", baseEnd, fmt.Errorf("the number %.40s has no digits", spelling)
	}
	return spelling, n, nil
}

// fractionLen measures what makes a whole number real.
func fractionLen(s string) int {
	n := 0
	if byteAt(s, 0) == '.' && isDigit(byteAt(s, 1)) {
		n = 1 + runLen(s[1:], decimalDigits)
	}
	if byteAt(s, n)|0x20 != 'e' {
		return n
	}
	exponent := n + 1
	if c := byteAt(s, exponent); c == '+' || c == '-' {
		exponent++
	}
	if !isDigit(byteAt(s, exponent)) {
		return n
	}
	return exponent + runLen(s[exponent:], decimalDigits)
}

func digitsLen(s string, base byte) int {
	const unknown = "xXzZ?"
	switch base | 0x20 {
	case 'b':
		return runLen(s, "01_"+unknown)
	case 'o':
		return runLen(s, "01234567_"+unknown)
	case 'h':
		return runLen(s, decimalDigits+"abcdefABCDEF"+unknown)
	}
	if runLen(s, unknown) > 0 {
		return 1 + runLen(s[1:], "_")
	}
	return runLen(s, decimalDigits)
}
