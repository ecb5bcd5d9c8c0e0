package verilog

import "strings"

// Text returns the tokens on one line. It has a space where the source had one, and
// where two tokens would run together. An escaped name is followed by one even at the end.
func Text(tokens []Token) string {
	var l lexer
	states := make([]lexer, len(tokens))
	for i, t := range tokens {
		states[i] = l
		l.passed(t.Text)
	}
	// Where a token ends depends on the spaces after it, so those are chosen first.
	spaceAfter := make([]bool, len(tokens))
	for i := len(tokens) - 1; i >= 0; i-- {
		spaceAfter[i] = strings.HasPrefix(tokens[i].Text, `\`) ||
			i+1 < len(tokens) && (tokens[i+1].Spaced || states[i].runsOn(tokens[i:], spaceAfter[i:]))
	}
	return join(tokens, spaceAfter)
}

func join(tokens []Token, spaceAfter []bool) string {
	var text strings.Builder
	for i, t := range tokens {
		if text.WriteString(t.Text); spaceAfter[i] {
			text.WriteByte(' ')
		}
	}
	return text.String()
}

// runsOn reports whether the first of two or more tokens needs a space to end it.
func (l *lexer) runsOn(tokens []Token, spaceAfter []bool) bool {
	const reach = 4 // 1, e, - and 3 make one token
	first, second := tokens[0].Text, tokens[1].Text
	if first == "" || runLen(first, ",;)[]{}") > 0 || runLen(second, ",;[]}") > 0 {
		return false
	}
	_, _, n, err := l.next(join(tokens[:min(reach, len(tokens))], spaceAfter))
	return err != nil || n != len(first)
}
