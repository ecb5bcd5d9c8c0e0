package rewrite

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// The helpers for brackets, under short names.
var (
	textAt, nesting, mentions = verilog.TextAt, verilog.Nesting, verilog.Mentions
	find, split, closing      = verilog.Find, verilog.Split, verilog.Closing
)

// join returns the tokens as text, with a space after each.
func join(t tokens) string {
	var text strings.Builder
	for _, token := range t {
		text.WriteString(token.Text + " ")
	}
	return text.String()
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

// hasDigit reports whether t has a based number with one of digits.
func hasDigit(t tokens, digits string) bool {
	return slices.ContainsFunc(t, func(token verilog.Token) bool {
		_, value, based := strings.Cut(token.Text, "'")
		return token.Kind == verilog.Number && based && strings.ContainsAny(value, digits)
	})
}

// plain returns a name as Yosys's netlist has it, but for the first character.
func plain(name string) string { return strings.TrimPrefix(name, `\`) }
