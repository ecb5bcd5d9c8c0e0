package rewrite

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

var (
	directions = []string{"input", "output", "inout"}
	constants  = []string{"parameter", "localparam", "genvar", "specparam"}
	declarers  = slices.Concat(directions, constants, bitTypes, strings.Fields(`typedef enum struct union
		var const rand automatic static wire wand wor tri uwire supply0 supply1 real realtime time string`))
)

// declares reports whether t begins with a declaration.
func (p *parser) declares(t tokens) bool {
	if p.Slang && (namesType(t) || slices.Contains(slangDeclarers, textAt(t, 0))) {
		return true
	}
	name := 0
	if textAt(t, 1) == "::" {
		name = 2
	}
	if s := p.resolve(t, name); s != nil {
		return !p.Slang && s.role == typeName && textAt(t, name+1) != "'"
	}
	return slices.Contains(declarers, textAt(t, 0)) || integers[textAt(t, 0)] > 0
}

// declarations reads a sentence that declares, and returns the items that must follow it.
func (p *parser) declarations() (after tokens) {
	if p.Slang && p.skip("typedef") {
		return p.slangTypedef(p.sentence())
	}
	if p.skip("typedef") {
		p.typedef(p.sentence())
		return nil
	}
	after = p.declaration(p.sentence(), signal)
	p.print(";")
	return after
}

// declaration passes on a list of declarations, in which a name without a type has that of
// the one before. It returns the items that must follow it.
func (p *parser) declaration(list tokens, what role) (after tokens) {
	if p.Slang {
		return p.slangDeclaration(list, what)
	}
	var shared dataType
	var spelt tokens
	settable, direction, parts := what == constant, "", split(list, ",")
	for i, part := range parts {
		if i > 0 {
			p.print(",")
		}
		head, value := withValue(part)
		head = p.withoutAttributes(head)
		typed, unpacked := trailingBrackets(head)
		if len(typed) == 0 || typed[len(typed)-1].Kind != verilog.Name || textAt(typed, 0) == "." {
			p.write(p.expression(part)...)
			continue
		}
		name := &typed[len(typed)-1]
		p.last = *name
		if len(typed) > 1 {
			switch {
			case slices.Contains(constants, typed[0].Text):
				what, settable = constant, typed[0].Text == "parameter"
			case slices.Contains(directions, typed[0].Text):
				direction = typed[0].Text
			}
			if direction == "inout" && p.block != nil {
				p.refuse(name.Place, "an inout of a task is not supported; use an input and an output")
			}
			if p.scope.kind == statementScope && i == 0 && what == signal && mentions(list, "[") {
				p.markUnnamed(list)
			}
			spelt = p.aside(func() { shared = p.dataType(typed[:len(typed)-1], hasArray(parts[i:])) })
		}
		// Yosys takes a port with a first value and no type of its own for an interface.
		if len(typed) > 1 || p.listsPorts && what == signal && len(value) > 0 {
			p.write(spelt...)
		}
		own := shared
		own.untyped = what == constant && (own.untyped || spelt == nil)
		own.unpacked = slices.Concat(p.dimensions(unpacked), shared.unpacked)
		p.write(*name)
		if len(own.unpacked) > 0 {
			p.write(code(name.Place, "%s", p.addresses(own.unpacked)))
		}
		if own.untyped && own.signed && len(value) > 0 {
			value = slices.Concat(value[:1], signed(value[1:]))
		}
		if p.write(p.expression(value)...); len(value) > 0 && what == signal {
			p.effects++
		}
		if len(value) > 0 && len(own.unpacked) > 1 {
			p.refuse(name.Place, "an array of several unpacked dimensions cannot be given a value as a whole")
		}
		s, known := p.scope, p.scope.Declared[name.Text] != nil
		after = append(after, p.declare(name, what, own)...)
		if what == constant && hasDigit(value, "xXzZ?") {
			s.Declared[name.Text].pattern = value[1:]
		}
		switch s.Declared[name.Text].input = s.Declared[name.Text].input || direction == "input"; {
		case known:
		case settable:
			s.parameters = append(s.parameters, name.Text)
		case p.listsPorts && what == signal || direction != "":
			s.ports = append(s.ports, name.Text)
		}
	}
	return after
}

// withValue parts a declaration before its equals sign.
func withValue(t tokens) (head, value tokens) {
	if n := find(t, "="); n >= 0 {
		return t[:n], t[n:]
	}
	return t, nil
}

// hasArray reports whether the first declaration, or one that shares its type, has an unpacked dimension.
func hasArray(parts []tokens) bool {
	for i, part := range parts {
		head, _ := withValue(part)
		if typed, unpacked := trailingBrackets(head); i > 0 && len(typed) > 1 {
			break
		} else if len(unpacked) > 0 {
			return true
		}
	}
	return false
}

// withoutAttributes passes on the attributes at the start of t, and returns the rest.
func (p *parser) withoutAttributes(t tokens) tokens {
	rest := p.rest
	p.rest = t
	p.attributes()
	t, p.rest = p.rest, rest
	return t
}

// markUnnamed marks a declaration among statements, if it is of an array.
func (p *parser) markUnnamed(list tokens) {
	for i := range list {
		if s := p.resolve(list, i); s != nil && s.declared == &list[i] && s.flattened() && !mentions(list, directions...) && p.block.called == nil {
			p.print("(* %s *)", UnnamedMark)
			return
		}
	}
}

// declare enters a name into the scope, and returns the wires that show an array's bounds.
func (p *parser) declare(name *verilog.Token, what role, d dataType) (bounds tokens) {
	s := p.scope.Declared[name.Text]
	if s == nil {
		s = &symbol{home: p.scope}
		p.scope.Declared[name.Text] = s
	}
	if outer := p.scope.within(unitScope).Declared[name.Text]; p.scope.kind == moduleScope && outer != nil && outer.role == constant {
		p.refuse(name.Place, "Yosys would take %s for the parameter outside all modules; rename one, or put that in a package", name.Text)
	}
	// A port may be declared twice.
	if s.declared == nil || s.declared == name || !s.flattened() && d.flattened() {
		s.role, s.dataType, s.declared = what, d, name
	}
	if s.declared != name || what != signal || !d.flattened() && d.enum == nil {
		return nil
	}
	if module := p.scope.within(moduleScope); p.scope.kind == generateScope && d.flattened() {
		if module.nested == nil {
			module.nested = map[string]*symbol{}
		}
		module.nested[name.Text] = s
	} else if p.scope != module && p.scope.kind != generateScope {
		return nil
	}
	var numbers []string
	spelling := p.spell(d, &numbers)
	for i, number := range numbers {
		bounds = append(bounds, code(name.Place, "wire signed [63:0] %s%d$%d = %s;", Bound, len(p.Arrays), i, number))
	}
	p.Arrays = append(p.Arrays, Array{Name: plain(name.Text), Type: spelling})
	return bounds
}
