package assertion

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

type scopeKind uint8

const (
	unitScope scopeKind = iota
	packageScope
	// moduleScope is that of an interface or a program too.
	moduleScope
	generateScope
	clockingScope
	statementScope
)

// scope holds the names that are declared in one place.
type scope struct {
	verilog.Names[symbol]
	parent *scope
	kind   scopeKind
	name   string // of a package
	depth  int
	// clock and disable are the defaults that are declared here. The clock of a clocking block
	// is its own, and global is that of a global clocking.
	clock, disable, global *phrase
	// start and end are the positions of its items among the unit's tokens.
	start, end int
	// bare is set for a generate block with no begin and end.
	bare bool
	// grows is set if an item is added before one of its own.
	grows bool
	// tail has the items to add at its end.
	tail tokens
}

// phrase is some tokens, and the scope that gives their names a meaning.
type phrase struct {
	tokens
	home *scope
}

type role uint8

const (
	// constant is a parameter, a type, an enum's value, a function or the like.
	constant role = iota
	// signal is a net, or a variable that starts as x.
	signal
	// initialised is a variable that is declared with its first value.
	initialised
	// opaque is an instance, a block, or a variable whose first value is not plain to see.
	opaque
	loopVariable
	// named is a sequence, a property or a let.
	named
	// sample is an input of a clocking block.
	sample
)

// symbol is a declared name.
type symbol struct {
	role role
	home *scope
	// definition is that of a named one, and source what a sample samples. That is nil if it has a skew.
	definition *definition
	source     tokens
	// inside is the scope of a block, and typeName the module or the type of anything else.
	inside   *scope
	typeName string
	// subroutine is set for a task or a function, and body has its statements.
	subroutine bool
	body       tokens
}

func newScope(parent *scope, kind scopeKind) *scope {
	s := &scope{parent: parent, kind: kind}
	if s.Declared = map[string]*symbol{}; parent != nil {
		s.Outer, s.depth = &parent.Names, parent.depth+1
	}
	return s
}

func (s *scope) add(name string, y symbol) {
	y.home = s
	s.Declared[name] = &y
}

// host returns the nearest scope that can hold wires and always blocks, or nil.
func (s *scope) host() *scope {
	for s != nil && s.kind != moduleScope && s.kind != generateScope {
		s = s.parent
	}
	return s
}

// inherited returns the nearest of the defaults that pick gives, or nil.
func (s *scope) inherited(pick func(*scope) *phrase) *phrase {
	for ; s != nil; s = s.parent {
		if found := pick(s); found != nil {
			return found
		}
	}
	return nil
}

func defaultClock(s *scope) *phrase   { return s.clock }
func defaultDisable(s *scope) *phrase { return s.disable }
func globalClock(s *scope) *phrase    { return s.global }

// isName reports whether t[i] is an identifier.
func isName(t tokens, i int) bool {
	return i >= 0 && i < len(t) && t[i].Kind == verilog.Name && !verilog.IsKeyword(t[i].Text)
}

// isFree reports whether t[i] is an identifier that a scope gives its meaning: no member, and no package.
func isFree(t tokens, i int) bool {
	before := at(t, i-1)
	return isName(t, i) && before != "." && before != "::" && at(t, i+1) != "::" && !isKey(t, i)
}

// isKey reports whether t[i] names a member in an assignment pattern. A label of a case looks the same.
func isKey(t tokens, i int) bool {
	looksSo := func(i int) bool { return at(t, i+1) == ":" && (at(t, i-1) == "'{" || at(t, i-1) == ",") }
	if !looksSo(i) {
		return false
	}
	for depth := 0; i > 0; {
		i--
		switch depth += verilog.Nesting(t[i].Text); {
		case depth > 0 || t[i].Text == ";":
			return t[i].Text == "'{"
		case depth == 0 && looksSo(i): // an earlier key
			return true
		}
	}
	return false
}

// reference is a name, with the package or the path before it.
type reference struct {
	*symbol
	// path has the instances and blocks that lead to it, each with its dot.
	path tokens
	// end is the position after it.
	end int
}

func (r reference) isClocking() bool {
	return r.symbol != nil && r.inside != nil && r.inside.kind == clockingScope
}

// resolve follows the name that begins at t[i] as far as its declarations are known.
func (p *pass) resolve(t tokens, i int, s *scope) (r reference) {
	switch {
	case isName(t, i) && at(t, i+1) == "::" && p.packages[t[i].Text] != nil:
		return reference{symbol: p.packages[t[i].Text].Declared[at(t, i+2)], end: i + 3}
	case !isFree(t, i):
		return r
	}
	r = reference{symbol: s.Lookup(t[i].Text), end: i + 1}
	inside := p.modules[t[i].Text] // a name may lead upwards
	for {
		if r.symbol != nil {
			if inside = r.inside; inside == nil {
				inside = p.modules[r.typeName]
			}
		}
		dot := afterSelects(t, r.end)
		if inside == nil || at(t, dot) != "." || inside.Declared[at(t, dot+1)] == nil {
			return r
		}
		r = reference{inside.Declared[t[dot+1].Text], t[i : dot+1], dot + 2}
	}
}

// afterSelects returns the position after the square brackets that begin at t[i].
func afterSelects(t tokens, i int) int {
	for at(t, i) == "[" && closing(t, i) > 0 {
		i = closing(t, i) + 1
	}
	return i
}

var (
	constantWords = words("parameter localparam genvar specparam typedef type const")
	twoStateWords = words("bit byte shortint int longint")
	netWords      = words("input inout wire tri tri0 tri1 triand trior trireg wand wor uwire supply0 supply1")
	variableWords = words("output ref var reg logic integer time real enum struct union")
)

// declare notes the names of a declaration, an instance, or a list of ports or parameters.
func (s *scope) declare(t tokens, isParameter bool) {
	var head tokens
	for _, part := range verilog.Split(t, ",") {
		left, value := withValue(part)
		s.declareValues(left)
		n := declaredName(left)
		if n < 0 {
			continue
		}
		if n > 0 {
			head = left[:n]
		}
		y := symbol{role: opaque}
		switch {
		case isParameter || verilog.Mentions(head, constantWords...):
			y.role = constant
		case verilog.Mentions(head, netWords...) && !verilog.Mentions(head, twoStateWords...):
			y.role = signal
		case value != nil && !verilog.Mentions(head, netWords...):
			y.role = initialised
		case verilog.Mentions(head, variableWords...) && !verilog.Mentions(head, twoStateWords...):
			y.role = signal
		}
		if isName(head, 0) {
			y.typeName = head[0].Text
		}
		s.add(left[n].Text, y)
	}
}

// declareValues notes the values of the enums in a type.
func (s *scope) declareValues(t tokens) {
	isEnum := false
	for i := 0; i < len(t); i++ {
		if isEnum = isEnum || t[i].Text == "enum"; !isEnum || t[i].Text != "{" || closing(t, i) < 0 {
			continue
		}
		end := closing(t, i)
		for _, value := range verilog.Split(t[i+1:end], ",") {
			s.add(at(value, 0), symbol{role: constant})
		}
		i, isEnum = end, false
	}
}

// declaredName returns the position of the last identifier outside all brackets, or -1.
func declaredName(t tokens) int {
	depth := 0
	for i := range slices.Backward(t) {
		if depth += verilog.Nesting(t[i].Text); depth == 0 && isName(t, i) {
			return i
		}
	}
	return -1
}

// withValue parts t at its first =. The value is nil if there is none.
func withValue(t tokens) (left, value tokens) {
	if n := verilog.Find(t, "="); n >= 0 {
		return t[:n], t[n+1:]
	}
	return t, nil
}
