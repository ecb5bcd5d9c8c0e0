package rewrite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// dataType is as much of a type as selects need.
type dataType struct {
	unpacked, packed []dimension
	signed           bool
	// element is the keywords of a vector of bits, such as "logic signed". It is empty for
	// a struct, an enum or an integer.
	element string
	// width is that of a type with no packed dimension. It is 0 if the value decides it.
	width int
	// flat is set if the packed dimensions are made one, which ends at 0.
	flat bool
}

// flattened reports whether the rewriting takes charge of the selects.
func (d dataType) flattened() bool { return len(d.unpacked) > 0 || d.flat }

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
			case typed[0].Text == "typedef":
				what = typeName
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
		own.unpacked = slices.Concat(p.dimensions(unpacked), shared.unpacked)
		p.write(*name)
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
		s, known := p.scope, p.scope.symbols[name.Text] != nil
		after = append(after, p.declare(name, what, own)...)
		switch s.symbols[name.Text].input = s.symbols[name.Text].input || direction == "input"; {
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

// dataType passes on all that comes before the name in a declaration, with one packed dimension
// at most. That of an array's words ends at 0, for Yosys mislays a write to a part of another.
func (p *parser) dataType(t tokens, ofWords bool) dataType {
	base, packed := trailingBrackets(t)
	d := dataType{packed: p.dimensions(packed)}
	if what := p.foreign[textAt(base, 0)]; what != "" || textAt(base, 0) == "interface" {
		p.refuse(t[0].Place, "a port that is an interface is not supported; use plain ports")
		p.print("input")
		return d
	}
	named, reference := p.resolve(base, len(base)-1), 1
	if textAt(base, len(base)-2) == "::" {
		reference = 3
	}
	switch {
	case mentions(base, "{"): // A struct or an enum has types of its own between its braces.
		d.width = anyWidth
		p.write(filled(base)...)
	case named == nil || named.role != typeName:
		d.width = widthOf(base)
		d.signed = !mentions(base, "unsigned") && (mentions(base, "signed") || mentions(base, integers...))
		if !mentions(base, integers...) {
			d.element = join(slices.DeleteFunc(slices.Clone(base), func(t verilog.Token) bool { return !slices.Contains(bitTypes, t.Text) }))
		}
		p.write(base...)
	case len(packed) == 0 && (!ofWords || named.element == "" || named.flattened()):
		p.write(base...)
		return named.dataType
	case named.element == "" || len(named.unpacked) > 0:
		p.requirePackedArrays(base[len(base)-reference:])
		p.write(t...)
		return dataType{width: anyWidth}
	default:
		d.packed, d.element, d.signed = append(d.packed, named.packed...), named.element, named.signed && len(packed) == 0
		if !d.signed {
			d.element = strings.NewReplacer("unsigned", "", "signed", "").Replace(d.element)
		}
		p.write(base[:len(base)-reference]...)
		p.print("%s", d.element)
	}
	if d.flat = len(d.packed) > 1 || len(d.packed) == 1 && ofWords; d.flat {
		p.print("[%s - 1 : 0]", p.size(d.packed))
	} else {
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
	if outer := p.scope.within(unitScope).symbols[name.Text]; p.scope.kind == moduleScope && outer != nil && outer.role == constant {
		p.refuse(name.Place, "Yosys would take %s for the parameter outside all modules; rename one, or put that in a package", name.Text)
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
