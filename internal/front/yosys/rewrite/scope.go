package rewrite

import "github.com/headway-hw/headway/internal/front/verilog"

type scopeKind uint8

const (
	unitScope scopeKind = iota
	packageScope
	moduleScope
	generateScope
	statementScope
)

// scope holds the names that are declared in one place.
type scope struct {
	verilog.Names[symbol]
	parent *scope
	kind   scopeKind
	name   string // of a package
	// importNames spells its imports, as Module.Imports does.
	importNames []string
	// automatic is set if that is the lifetime of the variables in its subroutines.
	automatic bool
	// index counts the modules from 1. A box has no body, and a black box has one that is left out.
	index         int
	box, blackBox bool
	// parameters and ports are those of a module or a subroutine, in order.
	parameters, ports []string
	// places, blocking and overlaid are those of a [Module].
	places             map[string]verilog.Place
	blocking, overlaid map[string]bool
	// nested has, for a module, the arrays of its generate blocks.
	nested map[string]*symbol
}

type role uint8

const (
	signal role = iota
	constant
	typeName
	subroutine
)

// symbol is a declared name.
type symbol struct {
	role role
	home *scope
	dataType
	// declared is the name in the declaration that gives the type.
	declared *verilog.Token
	// inside is the scope of a subroutine.
	inside *scope
	input  bool
	// looping is set for the variable of a loop.
	looping bool
	// varies is set if something other than an initial block assigns to it.
	// initialised is set once an initial block has.
	varies, initialised bool
	// pattern is the value of a parameter that has wildcards.
	pattern tokens
	// affects is set for a subroutine that has a check, or assigns to what is not its own.
	affects bool
	// lasting is set for a variable of a subroutine that keeps its value from call to call.
	lasting bool
	// misleads says why slang would misread a call of a subroutine, if it would.
	misleads string
	// These are for slang. A global signal stands for the global clock. A shaped one is no plain
	// vector, and a wideOrUnsigned one is known not to be signed with fewer than 32 bits.
	global, net, shaped, wideOrUnsigned bool
}

func newScope(parent *scope, kind scopeKind) *scope {
	s := &scope{parent: parent, kind: kind, blocking: map[string]bool{}, overlaid: map[string]bool{}}
	if s.Declared = map[string]*symbol{}; parent != nil {
		s.Outer = &parent.Names
	}
	return s
}

// argument returns the one of names that has a name or else a position, or nil.
func (s *scope) argument(names []string, position int, name string) *symbol {
	if name == "" && position < len(names) {
		name = names[position]
	}
	return s.Declared[name]
}

// within returns the nearest scope of a kind, from s outwards, or nil.
func (s *scope) within(kind scopeKind) *scope {
	for s != nil && s.kind != kind {
		s = s.parent
	}
	return s
}

// open enters the scope that the next token begins, until the function that it returns is called.
func (p *parser) open(kind scopeKind) (leave func()) {
	if len(p.rest) == 0 {
		p.next()
	}
	outer, key := p.scope, &p.rest[0]
	if p.scopes[key] == nil {
		p.scopes[key] = newScope(outer, kind)
		p.scopes[key].automatic = p.peek(1) == "automatic" && !p.at("begin") || outer.automatic && (p.peek(1) != "static" || p.at("begin"))
	}
	p.scope = p.scopes[key]
	return func() { p.scope = outer }
}

// resolve returns the symbol that t[i] names, if it is no member of something else.
func (p *parser) resolve(t tokens, i int) *symbol {
	switch {
	case i < 0 || i >= len(t) || t[i].Kind != verilog.Name || textAt(t, i-1) == "." || textAt(t, i+1) == "::":
		return nil
	case textAt(t, i-1) != "::":
		return p.scope.Lookup(t[i].Text)
	case p.packages[textAt(t, i-2)] != nil:
		return p.packages[textAt(t, i-2)].Declared[t[i].Text]
	}
	return nil
}

// qualified returns the name of s as Yosys needs it, since it is told of no import.
func (p *parser) qualified(s *symbol, name string) string {
	if s.home.kind == packageScope && s.home != p.scope.within(packageScope) {
		return s.home.name + "::" + name
	}
	return name
}

// move returns an expression from the scope home as it must be written in the current one.
func (p *parser) move(t tokens, home *scope) string {
	here := p.scope
	var moved tokens
	for i, token := range t {
		there := p.resolve(t, i)
		p.scope = home
		meant := p.resolve(t, i)
		p.scope = here
		switch {
		case meant == there || meant == nil && there.home.kind == moduleScope && home.kind == packageScope:
		case meant != nil && meant.home.kind == packageScope:
			moved = append(moved, verilog.Token{Text: meant.home.name, Kind: verilog.Name, Place: token.Place}, code(token.Place, "::"))
		default:
			p.refuse(p.last.Place, "%s means something else here than in the bounds of an array at %s; rename one", token.Text, token.Place)
		}
		moved = append(moved, token)
	}
	return join(p.expression(moved))
}
