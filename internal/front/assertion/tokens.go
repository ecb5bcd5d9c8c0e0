package assertion

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

type tokens = []verilog.Token

func at(t tokens, i int) string { return verilog.TextAt(t, i) }

func closing(t tokens, open int) int { return verilog.Closing(t, open) }

func words(list string) []string { return slices.Clip(strings.Fields(list)) }

// code returns the tokens of a pattern, which has a space between any two. Each % stands for the
// next of parts: some tokens, or the text of one.
func code(at verilog.Place, pattern string, parts ...any) (t tokens) {
	for word := range strings.FieldsSeq(pattern) {
		if word == "%" {
			part := parts[0]
			parts = parts[1:]
			if more, isTokens := part.(tokens); isTokens {
				t = append(t, more...)
				continue
			}
			word = fmt.Sprint(part)
		}
		kind := verilog.Operator
		switch c := word[0]; {
		case c|0x20 >= 'a' && c|0x20 <= 'z':
			kind = verilog.Name
		case word[0] == '$':
			kind = verilog.System
		case c >= '0' && c <= '9':
			kind = verilog.Number
		}
		t = append(t, verilog.Token{Kind: kind, Text: word, Place: at})
	}
	return t
}

func joined(parts []tokens, separator string) (t tokens) {
	for i, part := range parts {
		if i > 0 && len(t) > 0 {
			t = append(t, code(t[0].Place, separator)...)
		}
		t = append(t, part...)
	}
	return t
}

func parenthesised(t tokens) tokens {
	if len(t) == 0 {
		return t
	}
	t = slices.Concat(code(t[0].Place, "("), t, code(t[len(t)-1].Place, ")"))
	t[1].Spaced = false
	return t
}

// unwrapped returns t without the parentheses around all of it, but for those of a match item.
func unwrapped(t tokens) tokens {
	for i := 0; i < MaxDepth && len(t) > 1 && t[0].Text == "(" && t[len(t)-1].Text == ")" && verilog.Find(t[1:], ")", ",") == len(t)-2; i++ {
		t = t[1 : len(t)-1]
	}
	return t
}

// arguments returns those in the parentheses that open at t[open], and the position after them.
// If there are no parentheses, that is open itself.
func arguments(t tokens, open int) (list []tokens, end int) {
	if at(t, open) != "(" || closing(t, open) < 0 {
		return nil, open
	}
	end = closing(t, open)
	return verilog.Split(t[open+1:end], ","), end + 1
}

// isRepetition reports whether t[i] opens a repetition, and so no select.
func isRepetition(t tokens, i int) bool {
	next := at(t, i+1)
	return at(t, i) == "[" && (next == "*" || next == "=" || next == "->" || next == "+" && at(t, i+2) == "]")
}

// isPath reports whether t is a name with members and selects, which needs no parentheses.
func isPath(t tokens) bool {
	for i := 0; isName(t, i); i++ {
		for i++; at(t, i) == "[" && !isRepetition(t, i) && closing(t, i) > 0; {
			i = closing(t, i) + 1
		}
		if at(t, i) != "." && at(t, i) != "::" {
			return i == len(t)
		}
	}
	return false
}

// spelled returns t for a message.
func spelled(t tokens) string { return strings.TrimSpace(verilog.Text(t)) }
