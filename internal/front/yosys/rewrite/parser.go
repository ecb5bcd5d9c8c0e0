package rewrite

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/front/verilog"
)

type tokens = []verilog.Token

// maxDepth bounds the nesting of blocks and of indices, and with it the stack.
const maxDepth = 20_000

// parser reads tokens from the front of rest, and writes their new form to out.
type parser struct {
	*Source
	*survey
	rest, out tokens
	last      verilog.Token // that was taken
	depth     int
	// outermost is what is being read outside all modules.
	outermost *part

	scope *scope
	// before holds declarations that must precede the current item.
	before tokens
	// refused is the first refusal of the current module as a whole.
	refused tokens
	// block is the current always block, initial block, task or function.
	block *block
	// listsPorts is set within the header of a module or a subroutine.
	listsPorts bool
	// bound is set within an instance that a bind adds.
	bound bool
	// measuring is set where only the width of an expression matters.
	measuring bool
	// assigned is set within the target of an assignment, but not within its indices.
	assigned bool
	// assignee is the target of the value that is being read, for slang.
	assignee tokens
	// global is set after the attribute gclk.
	global bool
	// straddles has the conditions under which a target's range lies partly beyond its dimension.
	straddles []string
	// names counts those that newName has given.
	names int
	// effects counts the items and statements that do something.
	effects int
}

// survey is what the first pass leaves to the second.
type survey struct {
	// checked returns the modules that have checks.
	checked func() verilog.Checked
	final   bool
	// scopes has those of the first pass, by the token that opens each.
	scopes   map[*verilog.Token]*scope
	packages map[string]*scope
	// definitions has the scope of each module: of one with a body, if there are several.
	definitions map[string]*scope
	// foreign says what a name is that is no module's, such as an interface.
	foreign map[string]string
	used    map[string]bool
	binds   map[string][]tokens
	// arrays has the names that may be those of unpacked arrays, in any scope.
	arrays map[string]bool
	// mentioned counts, for slang, how often each name is written.
	mentioned map[string]int
}

// Rewrite rewrites u. A fault is a [*verilog.Error].
func Rewrite(u *verilog.Unit, o Options) (s *Source, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			refusal, ok := fault.(*verilog.Error)
			if !ok {
				panic(fault)
			}
			s, err = nil, refusal
		}
	}()
	known := &survey{
		scopes: map[*verilog.Token]*scope{}, packages: map[string]*scope{}, definitions: map[string]*scope{},
		foreign: map[string]string{}, used: map[string]bool{}, binds: map[string][]tokens{}, arrays: map[string]bool{},
	}
	known.checked = sync.OnceValue(func() verilog.Checked { return verilog.FindChecked(u.Tokens) })
	if o.Slang {
		known.mentioned = countMentions(u.Tokens)
	}
	unit := newScope(nil, unitScope)
	for _, final := range []bool{false, true} {
		known.final = final
		p := parser{Source: &Source{Options: o, Uses: map[string]verilog.Place{}, Implicit: map[string]bool{}, Initial: map[verilog.Place]bool{}}, survey: known, rest: u.Tokens, scope: unit}
		for unit.importNames = nil; len(p.rest) > 0; {
			written, start := p.rest, len(p.out)
			p.outermost = &part{}
			p.description()
			p.outermost.written, p.outermost.changed = written[:len(written)-len(p.rest)], p.out[start:]
			p.parts = append(p.parts, p.outermost)
		}
		s, p.tokens, p.Imports = p.Source, p.out, slices.Concat(unit.importNames, []string{UnitPackage + "::*"})
	}
	s.findHidden(u.Hidden)
	s.findMasked(u.Tested)
	return s, nil
}

// fail refuses the unit.
func fail(at verilog.Place, format string, args ...any) {
	panic(&verilog.Error{Place: at, Message: fmt.Sprintf(format, args...)})
}

// refusal returns an item that refuses the design if it is elaborated.
func (p *parser) refusal(at verilog.Place, format string, args ...any) verilog.Token {
	p.Refusals = append(p.Refusals, &verilog.Error{Place: at, Message: fmt.Sprintf(format, args...)})
	if p.Slang {
		return code(at, `$error("%s%d");`, Refused, len(p.Refusals)-1)
	}
	return code(at, "%s%d %[1]s%[2]d_ ();", Refused, len(p.Refusals)-1)
}

// refuse refuses the design if the current item is elaborated.
func (p *parser) refuse(at verilog.Place, format string, args ...any) {
	switch {
	case p.scope.within(generateScope) != nil:
		p.before = append(p.before, p.refusal(at, format, args...))
	case p.scope.within(moduleScope) == nil && p.final:
		fail(at, format, args...)
	case p.refused == nil:
		p.refused = tokens{p.refusal(at, format, args...)}
	}
}

func (p *parser) newName(kind string) string {
	p.names++
	return fmt.Sprintf("%s%s%d", Prefix, kind, p.names)
}

// hoist adds an item before the current one.
func (p *parser) hoist(at verilog.Place, format string, args ...any) {
	p.before = append(p.before, code(at, format, args...))
}

// code returns new text as one token.
func code(at verilog.Place, format string, args ...any) verilog.Token {
	return verilog.Token{Text: fmt.Sprintf(format, args...), Place: at}
}

func (p *parser) write(t ...verilog.Token) { p.out = append(p.out, t...) }

func (p *parser) print(format string, args ...any) { p.write(code(p.last.Place, format, args...)) }

// aside returns what parse writes, and leaves it out of the output.
func (p *parser) aside(parse func()) tokens {
	start := len(p.out)
	parse()
	written := slices.Clone(p.out[start:])
	p.out = p.out[:start]
	return written
}

// descend counts a level of nesting, until the function that it returns is called.
func (p *parser) descend() (ascend func()) {
	if p.depth++; p.depth > maxDepth {
		fail(p.last.Place, "this is nested more than %d deep", maxDepth)
	}
	return func() { p.depth-- }
}

// peek returns the text of a token to come, or nothing.
func (p *parser) peek(i int) string { return textAt(p.rest, i) }

func (p *parser) at(words ...string) bool { return slices.Contains(words, p.peek(0)) }

func (p *parser) take(n int) (taken tokens) {
	if n > len(p.rest) {
		fail(p.last.Place, "syntax error: the text ends too soon")
	}
	if taken, p.rest = p.rest[:n:n], p.rest[n:]; n > 0 {
		p.last = taken[n-1]
	}
	return taken
}

func (p *parser) next() verilog.Token { return p.take(1)[0] }

// copy passes the next token on.
func (p *parser) copy() { p.write(p.next()) }

// skip takes the next token if it is one of words.
func (p *parser) skip(words ...string) bool {
	found := p.at(words...)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(word string) {
	if t := p.next(); t.Text != word {
		fail(t.Place, "syntax error: expected %s, not %s", word, t.Text)
	}
}

// group takes a pair of parentheses, and returns what is between them.
func (p *parser) group() tokens {
	p.expect("(")
	inside := p.until(")")
	p.expect(")")
	return inside
}

// until takes the tokens before the next stop that is outside all brackets.
func (p *parser) until(stop string) tokens {
	n := find(p.rest, stop)
	if n < 0 {
		if len(p.rest) > 0 {
			p.last = p.rest[0]
		}
		fail(p.last.Place, "syntax error: a %s is missing, or brackets do not match", stop)
	}
	return p.take(n)
}

// sentence takes the tokens up to a semicolon, and returns them without it.
func (p *parser) sentence() tokens {
	t := p.until(";")
	p.next()
	return t
}

// drop takes all up to the keyword end, and the label after it.
func (p *parser) drop(end string) {
	n := slices.IndexFunc(p.rest, func(t verilog.Token) bool { return t.Text == end })
	if n < 0 {
		fail(p.rest[0].Place, "syntax error: this %s has no %s", p.peek(0), end)
	}
	p.take(n + 1)
	p.label()
}

// label takes ": name", if that follows.
func (p *parser) label() tokens {
	if p.at(":") {
		return p.take(2)
	}
	return nil
}

// keptAttributes have a meaning in a model. Others, such as full_case, tell a synthesiser
// what it may change.
var keptAttributes = []string{"anyconst", "anyseq", "allconst", "allseq", "gclk", "init"}

// attributes passes on the attributes to come that are kept, and returns the names of all.
func (p *parser) attributes() (names []string) {
	for p.skip("(*") {
		inside := p.until("*)")
		p.next()
		for _, attribute := range split(inside, ",") {
			name := textAt(attribute, 0)
			if p.global = p.global || name == "gclk"; p.Slang && strings.HasPrefix(name, "all") && slices.Contains(keptAttributes, name) {
				p.refuse(attribute[0].Place, "%s is not supported", name)
			} else if slices.Contains(keptAttributes, name) {
				p.print("(* %s *)", join(attribute))
			}
			if len(attribute) != 3 || attribute[2].Text != "0" {
				names = append(names, name)
			}
		}
	}
	return names
}
