package rewrite

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

func textAt(t tokens, i int) string {
	if i < 0 || i >= len(t) {
		return ""
	}
	return t[i].Text
}

// join returns the tokens as text, with a space after each.
func join(t tokens) string {
	var text strings.Builder
	for _, token := range t {
		text.WriteString(token.Text + " ")
	}
	return text.String()
}

// nesting returns 1 for an opening bracket, and -1 for a closing one.
func nesting(text string) int {
	switch text {
	case "(", "[", "{", "'{", "(*":
		return 1
	case ")", "]", "}", "*)":
		return -1
	}
	return 0
}

// find returns the position of the first of stops that is outside all brackets and is no
// part of a ?: operator, or -1.
func find(t tokens, stops ...string) int {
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
		if depth += nesting(t[i].Text); depth < 0 {
			break
		}
	}
	return -1
}

// split parts t at each separator that find sees.
func split(t tokens, separator string) (parts []tokens) {
	for len(t) > 0 {
		n := find(t, separator)
		if n < 0 {
			return append(parts, t)
		}
		if parts, t = append(parts, t[:n:n]), t[n+1:]; len(t) == 0 {
			parts = append(parts, t)
		}
	}
	return parts
}

// closing returns the position of the bracket that closes the one at open, or -1.
func closing(t tokens, open int) int {
	if n := find(t[open+1:], ")", "]", "}", "*)"); n >= 0 {
		return open + 1 + n
	}
	return -1
}

// leadingSelects returns the selects of a d at the start of t, and the rest. Each is what stands
// between square brackets, or a dot and the name of a member.
func (d dataType) leadingSelects(t tokens) (selects []tokens, rest tokens) {
	for {
		switch {
		case textAt(t, 0) == "[" && closing(t, 0) > 0:
			end := closing(t, 0)
			selects, t = append(selects, t[1:end:end]), t[end+1:]
		case textAt(t, 0) == "." && len(t) > 1 && d.hasMembers():
			selects, t = append(selects, t[:2:2]), t[2:]
		default:
			return selects, t
		}
	}
}

// signed returns $signed(t).
func signed(t tokens) tokens {
	if len(t) == 0 {
		return t
	}
	return slices.Concat(tokens{code(t[0].Place, "$signed"), code(t[0].Place, "(")}, t, tokens{code(t[len(t)-1].Place, ")")})
}

// trailingBrackets returns t without the square brackets at its end, and what is in each pair.
func trailingBrackets(t tokens) (rest tokens, insides []tokens) {
	end := len(t)
	for depth := 0; end > 0 && (depth < 0 || t[end-1].Text == "]"); end-- {
		depth += nesting(t[end-1].Text)
	}
	insides, _ = dataType{}.leadingSelects(t[end:])
	return t[:end:end], insides
}

func mentions(t tokens, words ...string) bool {
	return slices.ContainsFunc(t, func(token verilog.Token) bool { return slices.Contains(words, token.Text) })
}

// hasDigit reports whether t has a based number with one of digits.
func hasDigit(t tokens, digits string) bool {
	return slices.ContainsFunc(t, func(token verilog.Token) bool {
		_, value, based := strings.Cut(token.Text, "'")
		return token.Kind == verilog.Number && based && strings.ContainsAny(value, digits)
	})
}

// plain returns a name as Yosys's netlist has it, but for the first character.
func plain(name string) string { return strings.TrimPrefix(name, `\`) }
