package verilog

import "slices"

// TextAt returns the text of t[i], or nothing if there is no such token.
func TextAt(t []Token, i int) string {
	if i < 0 || i >= len(t) {
		return ""
	}
	return t[i].Text
}

// Nesting returns 1 for an opening bracket, and -1 for a closing one.
func Nesting(text string) int {
	switch text {
	case "(", "[", "{", "'{", "(*":
		return 1
	case ")", "]", "}", "*)":
		return -1
	}
	return 0
}

// Find returns the position of the first of stops that is outside all brackets and is no
// part of a ?: operator, or -1.
func Find(t []Token, stops ...string) int {
	depth, choices := 0, 0
	for i := range t {
		switch text := t[i].Text; {
		case depth > 0:
		case text == "?":
			choices++
		case text == ":" && choices > 0:
			choices--
		case slices.Contains(stops, text):
			return i
		}
		if depth += Nesting(t[i].Text); depth < 0 {
			break
		}
	}
	return -1
}

// Split parts t at each separator that [Find] sees.
func Split(t []Token, separator string) (parts [][]Token) {
	for len(t) > 0 {
		n := Find(t, separator)
		if n < 0 {
			return append(parts, t)
		}
		if parts, t = append(parts, t[:n:n]), t[n+1:]; len(t) == 0 {
			parts = append(parts, t)
		}
	}
	return parts
}

// Closing returns the position of the bracket that closes the one at open, or -1.
func Closing(t []Token, open int) int {
	if n := Find(t[open+1:], ")", "]", "}", "*)"); n >= 0 {
		return open + 1 + n
	}
	return -1
}

// Mentions reports whether t has one of words.
func Mentions(t []Token, words ...string) bool {
	return slices.ContainsFunc(t, func(token Token) bool { return slices.Contains(words, token.Text) })
}
