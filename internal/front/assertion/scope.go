package assertion

import (
	"slices"
	"strconv"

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
	// item is the position of the one that is being read.
	item int
	// genvar is the variable of the generate loop that it stands for.
	genvar string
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
	// from is the position of its item.
	from int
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
	// from is the position of the item that declares it.
	from int
	// automatic is set for a variable of a block that a concurrent assertion reads as it is when the block reaches it.
	automatic bool
	// definition is that of a named one, and source what a sample samples. That is nil if it has a skew.
	definition *definition
	source     tokens
	// inside is the scope of a block, and typeName the module or the type of anything else.
	inside   *scope
	typeName string
	// subroutine is set for a task or a function. Its statements are in body, as is the value of a let that slang is left to read.
	subroutine, hasOutputs bool
	body                   tokens
	// writes has the names outside a subroutine that it assigns with =.
	writes []string
}

func newScope(parent *scope, kind scopeKind) *scope {
	s := &scope{parent: parent, kind: kind}
	if s.Declared = map[string]*symbol{}; parent != nil {
		s.Outer, s.depth = &parent.Names, parent.depth+1
	}
	return s
}

func (s *scope) add(name string, y symbol) {
	y.home, y.from = s, s.item
	s.Declared[name] = &y
}

// addBlock notes the name of a block. Nothing is known of the inside of one whose name another
// branch of a generate construct has too, for only Yosys can tell which is elaborated.
func (s *scope) addBlock(name string, inside *scope) {
	if twin := s.Declared[name]; twin != nil && twin.inside != nil {
		inside = newScope(s, inside.kind)
	}
	s.add(name, symbol{role: opaque, inside: inside})
}

// adoptBlocks notes the blocks of inner, which is no scope to the standard.
func (s *scope) adoptBlocks(inner *scope) {
	for name, y := range inner.Declared {
		if y.inside != nil {
			s.addBlock(name, y.inside)
		}
	}
}

// hidesLater reports whether y, which has that name, hides another only after the position from.
// Blocks, subroutines and definitions may be used before they are declared.
func (y *symbol) hidesLater(name string, from int) bool {
	return from > 0 && y.from > from && y.inside == nil && !y.subroutine && y.home.Outer.Lookup(name) != nil
}

// host returns the nearest scope that can hold wires and always blocks, or nil.
func (s *scope) host() *scope {
	for s != nil && s.kind != moduleScope && s.kind != generateScope {
		s = s.parent
	}
	return s
}

// genvars returns the variables of the generate loops around s, outermost first.
func (s *scope) genvars() (names []string) {
	for ; s != nil && s.kind != moduleScope; s = s.parent {
		if s.genvar != "" {
			names = append(names, s.genvar)
		}
	}
	slices.Reverse(names)
	return names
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
	var inside *scope
	if r.symbol == nil && at(t, i+1) == "." {
		inside = p.above(t[i].Text)
	}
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

// above returns the module to which a name leads upwards. It is nil if the name may also be that of a
// block, or of an instance of another module, for only the hierarchy can then tell.
func (p *pass) above(name string) *scope {
	isRival := func(s *scope) bool { y := s.Declared[name]; return y != nil && y.role == opaque && y.typeName != name }
	if p.modules[name] == nil || slices.ContainsFunc(p.scopes, isRival) {
		return nil
	}
	return p.modules[name]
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
		y := symbol{role: opaque, automatic: verilog.Mentions(head, "automatic")}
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
			for _, name := range enumNames(value) {
				s.add(name, symbol{role: constant})
			}
		}
		i, isEnum = end, false
	}
}

// maxEnumNames bounds those that are noted for one range.
const maxEnumNames = 1024

// enumNames returns the names that a value of an enum declares: S[2] and S[0:1] are S0 and S1.
func enumNames(value tokens) (names []string) {
	if at(value, 1) != "[" {
		return []string{at(value, 0)}
	}
	first, _ := strconv.Atoi(at(value, 2))
	last, _ := strconv.Atoi(at(value, 4))
	if at(value, 3) != ":" {
		first, last = 0, first-1
	}
	for i := range min(max(first, last)-min(first, last), maxEnumNames) + 1 {
		names = append(names, value[0].Text+strconv.Itoa(min(first, last)+i))
	}
	return names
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
