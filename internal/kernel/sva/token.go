package sva

import (
	"fmt"
	"slices"
	"strings"
)

// Token is a word, a number, a string or an operator.
type Token struct {
	// Text ends in a blank if it is an escaped identifier.
	Text string
	// Pos is the offset at which it was written.
	Pos int
	// Spaced says that a blank or a comment precedes it.
	Spaced bool
	// Local is the local variable that it names, or nil.
	Local *Local
}

// Error is a fault at the offset Pos.
type Error struct {
	Pos   int
	Cause string
}

func (e *Error) Error() string { return e.Cause }

// Fail abandons the work on a property. A deferred [Catch] turns the panic into an [*Error].
func Fail(pos int, format string, args ...any) {
	panic(&Error{pos, fmt.Sprintf(format, args...)})
}

// Catch stores the error of a [Fail] in err.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}

// operators lists those of several bytes, each before its prefixes.
var operators = strings.Fields(`<<<= >>>= |-> |=> #-# #=# [-> [+] <-> <<< >>> === !== ==? !=? <<= >>=
	## [* [= :: -> == != <= >= && || << >> ** ++ -- += -= *= /= %= &= |= ^= ~& ~| ~^ ^~ +: -:`)

func isBlank(b byte) bool { return b == ' ' || '\t' <= b && b <= '\r' }
func isDigit(b byte) bool { return '0' <= b && b <= '9' }
func isWord(b byte) bool  { return 'a' <= b|0x20 && b|0x20 <= 'z' || b == '_' || b == '$' || isDigit(b) }

// Lex returns the tokens of text, which begins at the offset base, without its comments.
func Lex(text string, base int) (tokens []Token) {
	for at, spaced := 0, false; at < len(text); {
		size, blank := measure(text[at:])
		if !blank {
			t := Token{Text: text[at : at+size], Pos: base + at, Spaced: spaced}
			if t.Text[0] == '\\' {
				t.Text += " "
			}
			tokens = append(tokens, t)
		}
		at, spaced = at+size, blank
	}
	return tokens
}

// measure returns the length of the token, blank or comment with which text begins.
func measure(text string) (size int, blank bool) {
	while := func(i int, in func(byte) bool) int {
		for i < len(text) && in(text[i]) {
			i++
		}
		return i
	}
	switch b := text[0]; {
	case isBlank(b):
		return 1, true
	case strings.HasPrefix(text, "//"):
		return while(0, func(b byte) bool { return b != '\n' }), true
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + 4, true
		}
		return len(text), false
	case b == '\\':
		return while(0, func(b byte) bool { return !isBlank(b) }), false
	case b == '"':
		for size = 1; size < len(text) && text[size] != '"'; size++ {
			if text[size] == '\\' {
				size++
			}
		}
		return min(size+1, len(text)), false
	case isDigit(b) || b == '\'':
		if size = while(0, isWord); size < len(text) && text[size] == '\'' {
			size = while(size+1, isWord)
		}
		return size, false
	case isWord(b):
		return while(0, isWord), false
	case b >= 0x80:
		return while(0, func(b byte) bool { return b >= 0x80 }), false
	}
	for _, op := range operators {
		if strings.HasPrefix(text, op) {
			return len(op), false
		}
	}
	return 1, false
}

// IsName reports whether t is an identifier or a keyword.
func (t Token) IsName() bool {
	return t.Text != "" && t.Text != "$" && (t.Text[0] == '\\' || isWord(t.Text[0]) && !isDigit(t.Text[0]))
}

// nesting is 1 for an opening bracket, -1 for a closing one, and else 0.
func (t Token) nesting() int {
	switch t.Text {
	case "(", "[", "{", "[*", "[=", "[->":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}

// Expr is a stretch of tokens that the temporal layer does not look into.
type Expr []Token

// Text returns the expression that text is, with every token at pos.
func Text(text string, pos int) Expr {
	e := Expr(Lex(text, 0))
	for i := range e {
		e[i].Pos = pos
	}
	return e
}

// String spells e on one line.
func (e Expr) String() string {
	var text strings.Builder
	for i, t := range e {
		if i > 0 && (t.Spaced || fuses(e[i-1].Text, t.Text)) {
			text.WriteByte(' ')
		}
		text.WriteString(t.Text)
	}
	return text.String()
}

// fuses reports whether two tokens need a blank between them.
func fuses(a, b string) bool {
	size, _ := measure(a + b)
	return size > len(a)
}

// Closing returns the index of the bracket that closes the one at open, or -1.
func (e Expr) Closing(open int) int {
	for i, depth := open, 0; i < len(e); i++ {
		if depth += e[i].nesting(); depth == 0 {
			return i
		}
	}
	return -1
}

// Split cuts e at each separator that is outside all brackets.
func (e Expr) Split(separator string) (parts []Expr) {
	start, depth := 0, 0
	for i, t := range e {
		if depth += t.nesting(); depth == 0 && t.Text == separator {
			parts, start = append(parts, e[start:i:i]), i+1
		}
	}
	return append(parts, e[start:])
}

// Bare returns e without the parentheses around all of it.
func (e Expr) Bare() Expr {
	for i := 0; i < MaxNesting && len(e) > 2 && e[0].Text == "(" && e.Closing(0) == len(e)-1; i++ {
		e = e[1 : len(e)-1]
	}
	return e
}

// Is reports whether e is the one token text.
func (e Expr) Is(text string) bool { return len(e.Bare()) == 1 && e.Bare()[0].Text == text }

// enclosed returns e, which is not empty, in parentheses.
func (e Expr) enclosed() Expr {
	e = slices.Concat(Text("(", e[0].Pos), e, Text(")", e[len(e)-1].Pos))
	e[1].Spaced = false
	return e
}

// join returns (a) op (b).
func join(a Expr, op string, b Expr) Expr {
	return slices.Concat(a.enclosed(), Text(op, b[0].Pos), b.enclosed())
}
