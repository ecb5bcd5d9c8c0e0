package verilog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
)

// The limits. Real designs stay far below them, and a macro bomb meets one in a moment.
const (
	// MaxDepth is how many macros and included files may be open within each other.
	MaxDepth = 200
	// MaxExpansion is how many bytes all uses of macros may yield together.
	MaxExpansion = 32 << 20
	// MaxIncludes is how often files may be included. Their text, counted each time, may
	// be as long as that of one file.
	MaxIncludes = 100_000
	// MaxTokens is how many tokens a unit may have.
	MaxTokens = 16 << 20
)

// pollEvery is how many pieces or tokens pass between looks at the context.
const pollEvery = 1 << 12

var errPastedComment = errors.New("macros put together // or /* here, which tools read in different ways; use `ifdef")

// Options say what to preprocess.
type Options struct {
	// Files are read in order. A macro lasts from one to the next.
	Files []string
	// Includes are searched after the working folder and that of the including file.
	Includes []string
	// Defines apply in order, and then Undefines.
	Defines   []Define
	Undefines []string
	// More, if not nil, is given the tokens of the files that were read last, and returns further files.
	More func(read []Token) []string
	// Sought, if not nil, is told each path at which a file is looked for, before it is read.
	Sought func(path string)
}

// Define is a macro without arguments.
type Define struct{ Name, Text string }

// Preprocess reads the files as one compilation unit. A fault in their text is an [*Error].
func Preprocess(ctx context.Context, o Options) (*Unit, error) {
	given, err := givenMacros(o)
	if err != nil {
		return nil, err
	}
	p := preprocessor{ctx: ctx, folders: o.Includes, given: given, macros: maps.Clone(given), texts: map[string]string{}}
	p.out.unit.Tested = map[string][]Place{}
	if p.sought = o.Sought; p.sought == nil {
		p.sought = func(string) {}
	}
	for files := o.Files; len(files) > 0; {
		start := len(p.out.unit.Tokens)
		for _, path := range files {
			if err := p.file(path); err != nil {
				return nil, err
			}
		}
		if files = nil; o.More != nil {
			files = o.More(p.out.unit.Tokens[start:])
		}
	}
	return &Unit{p.out.unit.Tokens, p.out.unit.Hidden, p.out.unit.Tested}, nil
}

type preprocessor struct {
	ctx           context.Context
	folders       []string
	sought        func(path string)
	given, macros map[string]*macro
	texts         map[string]string // of included files, by path
	// frames are the open files and macros, and frame is the last of them.
	frames []*frame
	*frame
	// quoter is the frame whose `" is open, if any.
	quoter *frame
	out    output

	steps, expanded, includes, included int
}

// frame is a file, or the expansion of a macro, that is being read.
type frame struct {
	rest string
	// at is the place of rest in a file. In a macro it stays where the outermost is used.
	at Place
	// path is the file that is being read, whatever `line has said.
	path string
	// macro is empty for a file.
	macro string
	// seams has the length of rest at each place where the macro pasted.
	seams      []int
	conditions []condition
}

func (p *preprocessor) file(path string) error {
	p.sought(path)
	f, err := openFile(path)
	if err != nil {
		return err
	}
	p.frames, p.frame = []*frame{f}, f
	for len(p.frames) > 0 {
		if err := p.step(); err != nil {
			return err
		}
	}
	if at := p.out.hiddenAt; at != nil {
		return errorAt(*at, "this translate_off has no translate_on, in a comment that says nothing else")
	}
	return p.out.flush(p.ctx)
}

func stopped(ctx context.Context, at Place) error {
	return fmt.Errorf("%s: reading was stopped: %w", at.File, context.Cause(ctx))
}

func (p *preprocessor) errorf(format string, args ...any) error {
	return errorAt(p.at, format, args...)
}

// take consumes n bytes.
func (f *frame) take(n int) string {
	text := f.rest[:n]
	f.rest = f.rest[n:]
	if f.macro == "" {
		f.at.Line += strings.Count(text, "\n")
	}
	return text
}

func (p *preprocessor) push(f *frame) error {
	if len(p.frames) > MaxDepth {
		return p.tooDeep(f)
	}
	p.frames, p.frame = append(p.frames, f), f
	return nil
}

// tooDeep blames the innermost macro or file that is open more than once.
func (p *preprocessor) tooDeep(next *frame) error {
	seen := map[[2]string]bool{}
	cause := "macros and included files are nested too deeply"
	for _, f := range append(p.frames, next) {
		key := [2]string{f.macro, f.path}
		switch {
		case !seen[key]:
			seen[key] = true
		case f.macro != "":
			cause = "the macro `" + f.macro + " uses itself"
		default:
			cause = f.path + " includes itself"
		}
	}
	return errorAt(p.at, "%s; the limit is %d levels", cause, MaxDepth)
}

func (p *preprocessor) pop() error {
	switch {
	case len(p.conditions) > 0:
		return p.unclosed()
	case p.quoter == p.frame:
		return p.errorf("the macro `%s opens a string with `\" and does not close it", p.macro)
	case p.macro == "":
		p.out.write("\n", p.at)
	}
	if p.frames = p.frames[:len(p.frames)-1]; len(p.frames) > 0 {
		p.frame = p.frames[len(p.frames)-1]
	}
	return nil
}

// step handles the next piece.
func (p *preprocessor) step() error {
	if p.steps%pollEvery == 0 && p.ctx.Err() != nil {
		return stopped(p.ctx, p.at)
	}
	p.steps++
	if p.rest == "" {
		return p.pop()
	}
	at, quoted := p.at, p.quoter != nil
	if n := plainLen(p.rest); n > 0 && !quoted {
		p.out.write(p.take(n), at)
		return nil
	}
	kind, text := cut(p.rest, quoted)
	if kind == usePiece {
		return p.backtick()
	}
	p.take(len(text))
	switch kind {
	case commentPiece, openComment:
		return p.comment(kind, text, at)
	case pastePiece, quotePiece, innerQuote:
		return p.macroMark(kind, text)
	case spacePiece:
		text = " "
	case stringPiece:
		if _, closed := stringLen(text); !closed && p.out.hiddenAt == nil {
			return &Error{at, errOpenString.Error()}
		} else if !closed {
			text += "\n"
		}
	case otherPiece:
		if text == `"` {
			text = `\"`
		}
	}
	p.out.write(text, at)
	return nil
}

// plainLen measures text that means nothing to the preprocessor, up to and with a line end.
func plainLen(s string) int {
	for n := range len(s) {
		switch s[n] {
		case '`', '"', '\\', '/':
			return n
		case '\n':
			return n + 1
		}
	}
	return len(s)
}

func (p *preprocessor) comment(kind piece, text string, at Place) error {
	p.out.write(" ", at)
	switch {
	case isTranslate(text):
		return p.out.obey(p.ctx, text, at)
	case p.macro != "" && (kind == openComment || text[1] == '/'): // those that were written as comments are gone
		return &Error{at, errPastedComment.Error()}
	case kind == openComment:
		return &Error{at, errOpenComment.Error()}
	}
	return nil
}

// macroMark handles a mark that has a meaning only in the text of a macro.
func (p *preprocessor) macroMark(kind piece, text string) error {
	switch {
	case p.macro == "":
		return p.refuse(text, "%s has a meaning only in the text of a macro", text)
	case kind == pastePiece:
	case kind == quotePiece && p.quoter == nil:
		p.quoter = p.frame
		p.out.write(`"`, p.at)
	case kind == quotePiece && p.quoter == p.frame:
		p.quoter = nil
		p.out.write(`"`, p.at)
	case p.quoter == nil:
		return p.errorf("the macro `%s has %s outside a string made with `\"", p.macro, text)
	default:
		p.out.write(`\"`, p.at)
	}
	return nil
}

// refuse is errorf, but in a hidden stretch it keeps the text at fault and goes on.
func (p *preprocessor) refuse(text, format string, args ...any) error {
	if p.out.hiddenAt == nil {
		return p.errorf(format, args...)
	}
	p.out.write(text+" ", p.at)
	return nil
}
