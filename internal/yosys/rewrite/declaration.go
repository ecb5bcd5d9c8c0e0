package rewrite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/verilog"
)

// dataType is as much of a type as selects need.
type dataType struct {
	unpacked, packed []dimension
	signed           bool
	// element is the keywords of a vector of bits, such as "logic signed". It is empty for
	// a struct, an enum or an integer.
	element string
	// width is that of [parameter].
	width int
}

// flattened reports whether the rewriting takes charge of the selects.
func (d dataType) flattened() bool { return len(d.unpacked) > 0 || len(d.packed) > 1 }

var (
	directions = []string{"input", "output", "inout"}
	constants  = []string{"parameter", "localparam", "genvar", "specparam"}
	integers   = []string{"integer", "int", "byte", "shortint", "longint"}
	bitTypes   = []string{"logic", "reg", "bit", "wire", "signed", "unsigned"}
	declarers  = slices.Concat(directions, constants, integers, bitTypes, strings.Fields(`typedef enum struct union
		var const rand automatic static wand wor tri uwire supply0 supply1 real realtime time string`))
)

// declares reports whether t begins with a declaration.
func (p *parser) declares(t tokens) bool {
	name := 0
	if textAt(t, 1) == "::" {
		name = 2
	}
	if s := p.resolve(t, name); s != nil {
		return s.role == typeName && textAt(t, name+1) != "'"
	}
	return slices.Contains(declarers, textAt(t, 0))
}

// declaration passes on a list of declarations, in which a name without a type has that of
// the one before. It returns the items that must follow it.
func (p *parser) declaration(list tokens, what role) (after tokens) {
	var shared dataType
	settable := what == constant
	for i, part := range split(list, ",") {
		if i > 0 {
			p.print(",")
		}
		head, value := part, tokens(nil)
		if n := find(part, "="); n >= 0 {
			head, value = part[:n], part[n:]
		}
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
			case typed[0].Text == "typedef":
				what = typeName
			}
			if p.scope.kind == statementScope && i == 0 && what == signal && mentions(list, "[") {
				p.markUnnamed(list)
			}
			shared = p.dataType(typed[:len(typed)-1])
		}
		own := shared
		own.unpacked = slices.Concat(p.dimensions(unpacked), shared.unpacked)
		if p.write(*name); settable && p.scope.kind == moduleScope && !p.final {
			p.parameters[p.scope.name] = append(p.parameters[p.scope.name], parameter{name.Text, own.width})
		}
		if len(unpacked) > 0 {
			if len(shared.unpacked) > 0 {
				p.refuse(name.Place, "an array of a type that is itself an unpacked array is not supported; give %s all its dimensions", name.Text)
			}
			p.write(code(name.Place, "%s", p.addresses(own.unpacked)))
		}
		if p.write(p.expression(value)...); len(value) > 0 && what == signal {
			p.effects++
		}
		if len(value) > 0 && len(own.unpacked) > 1 {
			p.refuse(name.Place, "an array of several unpacked dimensions cannot be given a value as a whole")
		}
		after = append(after, p.declare(name, what, own)...)
	}
	return after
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
		if s := p.resolve(list, i); s != nil && s.declared == &list[i] && s.flattened() && !mentions(list, directions...) && !p.block.called {
			p.print("(* %s *)", UnnamedMark)
			return
		}
	}
}

// dataType passes on all that comes before the name in a declaration, with one packed dimension at most.
func (p *parser) dataType(t tokens) dataType {
	base, packed := trailingBrackets(t)
	d := dataType{packed: p.dimensions(packed)}
	if what := p.foreign[textAt(base, 0)]; what != "" || textAt(base, 0) == "interface" {
		p.refuse(t[0].Place, "a port that is an interface is not supported; use plain ports")
		p.print("input")
		return d
	}
	own := len(d.packed)
	named := p.resolve(base, len(base)-1)
	if named == nil || named.role != typeName {
		// A struct or an enum has types of its own between its braces.
		if d.width = anyWidth; !mentions(base, "{") {
			d.width = p.width(base, d.packed)
			d.signed = !mentions(base, "unsigned") && (mentions(base, "signed") || mentions(base, integers...))
			if !mentions(base, integers...) {
				d.element = join(slices.DeleteFunc(slices.Clone(base), func(t verilog.Token) bool { return !slices.Contains(bitTypes, t.Text) }))
			}
		}
		p.write(base...)
	} else if own == 0 {
		p.write(base...)
		return named.dataType
	} else {
		reference := 1
		if textAt(base, len(base)-2) == "::" {
			reference = 3
		}
		if named.element == "" || len(named.unpacked) > 0 {
			p.requirePackedArrays(base[len(base)-reference:])
			p.write(t...)
			return dataType{}
		}
		d.packed, d.element = append(d.packed, named.packed...), strings.ReplaceAll(strings.ReplaceAll(named.element, "unsigned", ""), "signed", "")
		d.width = p.width(nil, d.packed)
		p.write(base[:len(base)-reference]...)
		p.print("%s", d.element)
	}
	switch {
	case len(d.packed) > 1:
		p.print("[%s - 1 : 0]", p.size(d.packed))
	case own == 1:
		p.write(p.expression(t[len(base):])...)
	}
	return d
}

// requirePackedArrays refuses a packed array of a struct or an enum under a Yosys that
// would take it for one element.
func (p *parser) requirePackedArrays(element tokens) {
	if p.scope.within(moduleScope) == nil {
		return // the type is tried where a module uses an array of it
	}
	at := element[0].Place
	refusal := p.refusal(at, "this Yosys does not read a packed array of %s; use a newer one, or an unpacked array", verilog.Text(element))
	p.before = append(p.before, code(at, "begin : %spacked%d %[3]s %[1]sone; %[3]s [1:0] %[1]stwo; if ($bits(%[1]sone) == $bits(%[1]stwo)) %[4]s end",
		Prefix, len(p.Refusals), join(element), refusal.Text))
}

// declare enters a name into the scope, and returns the wires that show an array's bounds.
func (p *parser) declare(name *verilog.Token, what role, d dataType) (bounds tokens) {
	s := p.scope.symbols[name.Text]
	if s == nil {
		s = &symbol{home: p.scope}
		p.scope.symbols[name.Text] = s
	}
	// A port may be declared twice.
	if s.declared == nil || s.declared == name || !s.flattened() && d.flattened() {
		s.role, s.dataType, s.declared = what, d, name
	}
	if s.declared != name || what != signal || !d.flattened() {
		return nil
	}
	if module := p.scope.within(moduleScope); p.scope.kind == generateScope {
		if module.nested == nil {
			module.nested = map[string]*symbol{}
		}
		module.nested[name.Text] = s
	} else if p.scope != module {
		return nil
	}
	for i, dim := range slices.Concat(d.unpacked, d.packed) {
		r := p.bounds(dim)
		for side, bound := range []string{r.left, r.right} {
			wire := fmt.Sprintf("%s%d$%d", Bound, len(p.Arrays), 2*i+side)
			bounds = append(bounds, code(name.Place, "wire signed [31:0] %s = %s;", wire, bound))
		}
	}
	p.Arrays = append(p.Arrays, Array{Name: plain(name.Text), Unpacked: len(d.unpacked), Packed: len(d.packed), Signed: d.signed})
	return bounds
}
