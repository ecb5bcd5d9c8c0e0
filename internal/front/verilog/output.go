package verilog

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// output gathers expanded text, which has no comments, and lexes it into a unit.
type output struct {
	unit Unit
	text []byte
	// marks say where each stretch of text came from.
	marks []mark
	// hiddenAt is the translate_off in force, if any.
	hiddenAt *Place
	// spaced says that the text follows a comment or the end of a file.
	spaced bool
	count  int
}

type mark struct {
	offset int
	Place
}

func (o *output) write(text string, at Place) {
	if len(o.marks) == 0 || o.marks[len(o.marks)-1].Place != at {
		o.marks = append(o.marks, mark{len(o.text), at})
	}
	o.text = append(o.text, text...)
}

// takeFrom removes the text from an offset on, and returns it.
func (o *output) takeFrom(offset int) string {
	taken := string(o.text[offset:])
	o.text = o.text[:offset]
	for len(o.marks) > 0 && o.marks[len(o.marks)-1].offset >= offset {
		o.marks = o.marks[:len(o.marks)-1]
	}
	return taken
}

// flush turns the text so far into tokens.
func (o *output) flush(ctx context.Context) error {
	const bytesPerToken = 3 // in a dense netlist
	text, marks, hidden := string(o.text), o.marks, o.hiddenAt != nil
	var tokens []Token
	if !hidden {
		tokens = o.unit.Tokens
	}
	tokens = slices.Grow(tokens, min(len(text)/bytesPerToken, MaxTokens))
	var l lexer
	for i := 0; ; {
		white := whiteLen(text[i:])
		spaced := white > 0 || i == 0 && o.spaced
		if i += white; i == len(text) {
			break
		}
		for len(marks) > 1 && marks[1].offset <= i {
			marks = marks[1:]
		}
		kind, spelling, n, err := l.next(text[i:])
		switch {
		case err == nil:
			tokens = append(tokens, Token{kind, spelling, marks[0].Place, spaced})
			l.passed(spelling)
		case hidden:
		case errors.Is(err, errOpenComment):
			return &Error{marks[0].Place, errPastedComment.Error()}
		default:
			return &Error{marks[0].Place, err.Error()}
		}
		i += n
		if o.count++; o.count > MaxTokens {
			return errorAt(marks[0].Place, "the sources have more than %d tokens, which is the limit", MaxTokens)
		}
		if o.count%pollEvery == 0 && ctx.Err() != nil {
			return stopped(ctx, marks[0].Place)
		}
	}
	if !hidden {
		o.unit.Tokens = tokens
	} else if len(tokens) > 0 {
		o.unit.Hidden = append(o.unit.Hidden, tokens)
	}
	o.text, o.marks, o.spaced = o.text[:0], o.marks[:0], true
	return nil
}

// translate matches the comments that Yosys 0.23 obeys, and no others.
var translate = form(`(?://[ \t]*syn(?:opsys|thesis)[ \t]*translate_o(?:n|ff)[ \t]*` +
	`|/\*[ \t\n]*syn(?:opsys|thesis)[ \t\n]*translate_o(?:n|ff)[ \t\n]*\*/)$`)

func isTranslate(comment string) bool {
	return strings.Contains(comment, "translate_o") && translate().MatchString(comment)
}

// obey begins or ends a hidden stretch, as a translate comment says.
func (o *output) obey(ctx context.Context, comment string, at Place) error {
	hide := strings.Contains(comment, "translate_off")
	if hide == (o.hiddenAt != nil) {
		return nil
	}
	err := o.flush(ctx)
	if o.hiddenAt = nil; hide {
		o.hiddenAt = &at
	}
	return err
}
