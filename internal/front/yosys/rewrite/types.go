package rewrite

// Yosys misreads the members of a struct, the sign of an enum and the scope of a typedef. So it
// sees none of them: each is a vector, and the names of an enum are parameters.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// dataType is as much of a type as selects need.
type dataType struct {
	unpacked, packed []dimension
	signed           bool
	// untyped is set for a parameter that has the width of its value.
	untyped bool
	// flat is set if the packed dimensions are made one, which ends at 0.
	flat bool
	// enum is that of the last packed dimensions, or nil.
	enum *enum
}

// enum has the names of an enum, and the type of its bits.
type enum struct {
	names []string
	home  *scope
	base  dataType
}

// flattened reports whether the rewriting takes charge of the selects.
func (d dataType) flattened() bool { return len(d.unpacked) > 0 || d.flat }

func (d dataType) hasMembers() bool {
	return len(d.packed) > 0 && d.packed[len(d.packed)-1].members != nil
}

// member is a part of a struct or a union.
type member struct {
	name string
	dataType
}

var (
	// integers has the widths of the types that are signed vectors.
	integers = map[string]int{"byte": 8, "shortint": 16, "int": 32, "integer": 32, "longint": 64, "genvar": 32}
	bitTypes = []string{"logic", "reg", "bit", "signed", "unsigned"}
)

// dataType passes on all that comes before the name in a declaration, with one packed dimension
// at most. That of an array's words ends at 0, for Yosys mislays a write to a part of another.
func (p *parser) dataType(t tokens, ofWords bool) dataType {
	if p.foreign[t[0].Text] != "" || t[0].Text == "interface" {
		p.refuse(t[0].Place, "a port that is an interface is not supported; use plain ports")
		p.print("input")
		return dataType{}
	}
	others, d, builtIn := p.readType(t)
	d.flat = len(d.packed) > 1 || d.hasMembers() || len(d.packed) == 1 && (ofWords || len(d.unpacked) > 0)
	if builtIn && !d.flat {
		p.write(p.expression(t)...)
		return d
	}
	p.write(others...)
	if !builtIn || len(others) == 0 || mentions(t, "logic", "reg", "bit") || t[len(t)-1].Text != "]" {
		p.print("logic")
	}
	p.print("%s", p.vector(d))
	return d
}

// vector returns the sign and the one range of d.
func (p *parser) vector(d dataType) (text string) {
	if d.signed {
		text = "signed "
	}
	switch {
	case d.flat || len(d.packed) > 1:
		return text + "[" + p.size(d.packed) + " - 1 : 0]"
	case len(d.packed) == 1:
		b := p.bounds(d.packed[0])
		return text + "[" + b.left + " : " + b.right + "]"
	}
	return text
}

// readType reads what comes before the name in a declaration. Others are the words that are
// no part of a type of bits, such as input. A type is built in if it is just keywords and ranges.
func (p *parser) readType(t tokens) (others tokens, d dataType, builtIn bool) {
	defer p.descend()()
	base, packed := trailingBrackets(t)
	compound, body, last := find(base, "struct", "union", "enum"), find(base, "{"), len(base)-1
	switch named := p.resolve(base, last); {
	case compound >= 0 && body > compound && closing(base, body) == last:
		if others = base[:compound]; base[compound].Text == "enum" {
			d = p.enum(base[compound+1:body], base[body+1:last])
		} else {
			d = p.structure(base[compound:body], base[body+1:last])
		}
	case named != nil && named.role == typeName:
		if others, d = base[:last], named.dataType; textAt(base, last-1) == "::" {
			others = base[:last-2]
		}
	default:
		builtIn, d.signed = true, mentions(base, "signed")
		d.untyped = len(packed) == 0 && !slices.ContainsFunc(base, func(word verilog.Token) bool {
			return word.Text != "parameter" && word.Text != "localparam" && word.Text != "signed"
		})
		for _, word := range base {
			if width := integers[word.Text]; width > 0 {
				d.signed = !mentions(base, "unsigned")
				d.packed = []dimension{{left: tokens{code(word.Place, "%d", width-1)}, right: tokens{code(word.Place, "0")}, home: p.scope}}
			} else if !slices.Contains(bitTypes, word.Text) {
				others = append(others, word)
			}
		}
	}
	d.signed = d.signed && (builtIn || len(packed) == 0)
	if d.packed = slices.Concat(p.dimensions(packed), d.packed); len(d.packed) > 0 {
		d.packed[0].signed = d.signed
	}
	return others, d, builtIn
}

// bitsType reads a type that must be made of bits.
func (p *parser) bitsType(t tokens) dataType {
	others, d, _ := p.readType(t)
	if len(others) > 0 {
		p.refuse(others[0].Place, "%s is no type of bits, and is not supported here", others[0].Text)
	}
	return d
}

// typedef reads what follows that keyword.
func (p *parser) typedef(t tokens) {
	typed, unpacked := trailingBrackets(t)
	if len(typed) < 2 || len(typed) == 2 && mentions(typed, "struct", "union", "enum", "class") {
		return // the definition follows
	}
	d := p.bitsType(typed[:len(typed)-1])
	d.unpacked = slices.Concat(p.dimensions(unpacked), d.unpacked)
	p.declare(&typed[len(typed)-1], typeName, d)
}

// structure reads a struct or a union.
func (p *parser) structure(keywords, body tokens) dataType {
	if keywords[0].Text == "union" && !mentions(keywords, "packed") || mentions(keywords, "tagged") {
		p.refuse(keywords[0].Place, "a union must be packed, and not tagged")
	}
	whole := dimension{members: []member{}, union: keywords[0].Text == "union"}
	for _, line := range split(body, ";") {
		var shared dataType
		for i, part := range split(line, ",") {
			p.aside(func() { part = p.withoutAttributes(part) })
			typed, unpacked := trailingBrackets(part)
			if len(typed) == 0 || (len(typed) > 1) != (i == 0) || find(part, "=") >= 0 {
				fail(line[0].Place, "syntax error, or not supported: this member of a %s", keywords[0].Text)
			}
			if i == 0 {
				shared = p.bitsType(typed[:len(typed)-1])
			}
			own := dataType{packed: slices.Concat(p.dimensions(unpacked), shared.unpacked, shared.packed), signed: shared.signed, enum: shared.enum}
			whole.members = append(whole.members, member{typed[len(typed)-1].Text, own})
		}
	}
	return dataType{packed: []dimension{whole}, signed: mentions(keywords, "signed")}
}

// extent returns the number of bits that some members of d take.
func (p *parser) extent(d dimension, members []member) string {
	sum := "0"
	for _, m := range members {
		if sum = arithmetic(sum, '+', p.size(m.packed)); len(sum) > maxIndex {
			fail(p.last.Place, "the types here are nested too deeply")
		}
		if d.union { // all have one size
			break
		}
	}
	return sum
}

// enum reads an enum, and declares its names.
func (p *parser) enum(base, body tokens) dataType {
	if len(base) == 0 {
		base = tokens{code(p.last.Place, "int")}
	}
	d := p.bitsType(base)
	d.flat = len(d.packed) > 1 || d.hasMembers()
	from, count := "", 0
	d.enum = &enum{home: p.scope, base: d}
	for _, item := range split(body, ",") {
		name, value := withValue(item)
		if len(name) != 1 || len(value) == 1 {
			fail(p.last.Place, "syntax error, or not supported: a name of this enum")
		}
		text := strings.TrimPrefix(from+" + ", " + ") + strconv.Itoa(count)
		if count++; len(value) > 0 {
			text, from, count = join(p.expression(value[1:])), name[0].Text, 1
		}
		if p.scope.kind == statementScope && p.scope.parent.Lookup(name[0].Text) != nil {
			p.refuse(name[0].Place, "an enum within a block may not hide the name %s; rename one", name[0].Text)
		}
		p.hoist(name[0].Place, "(* %s *) localparam logic %s %s = %s;", EnumMark, p.vector(d), name[0].Text, text)
		p.declare(&name[0], constant, d)
		d.enum.names = append(d.enum.names, name[0].Text)
	}
	return d
}

// spell returns d as $typename would, with a # for each number, and appends the expressions for those.
func (p *parser) spell(d dataType, numbers *[]string) string {
	defer p.descend()()
	var text strings.Builder
	sign, outer := map[bool]string{true: " signed"}, d.packed
	switch {
	case d.enum != nil:
		var names []string
		for _, name := range d.enum.names {
			if s := d.enum.home.Declared[name]; s.home.kind == packageScope || p.scope.Lookup(name) == s {
				names = append(names, plain(name)+"=#'"+map[bool]string{true: "s"}[d.enum.base.signed]+"d#")
				*numbers = append(*numbers, p.size(d.enum.base.packed), "{"+p.qualified(s, name)+" }")
			}
		}
		if text.WriteString("enum{" + strings.Join(names, ",") + "}t"); names == nil {
			d.enum = nil
			return p.spell(d, numbers)
		}
		outer = outer[:len(outer)-len(d.enum.base.packed)]
	case d.hasMembers():
		whole := outer[len(outer)-1]
		text.WriteString(map[bool]string{false: "struct", true: "union"}[whole.union] + " packed" + sign[whole.signed] + "{")
		for _, m := range whole.members {
			text.WriteString(p.spell(m.dataType, numbers) + " " + plain(m.name) + ";")
		}
		text.WriteString("}t")
		outer = outer[:len(outer)-1]
	default:
		text.WriteString("logic" + sign[d.signed])
	}
	for i, dim := range slices.Concat(outer, d.unpacked) {
		if i == len(outer) {
			text.WriteByte('$')
		}
		r := p.bounds(dim)
		text.WriteString("[#:#]")
		*numbers = append(*numbers, r.left, r.right)
	}
	return text.String()
}
