package rewrite

import (
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

var (
	slangDeclarers = strings.Fields("type shortreal event chandle tri0 tri1 triand trior trireg interconnect ref")
	// plainWords are all that the type of an unsigned vector has, beside its range.
	plainWords = slices.Concat(directions, constants, strings.Fields("var const static automatic rand wire tri wand wor uwire logic reg bit unsigned"))
)

// namesType reports whether t begins with a declaration whose type has a name.
func namesType(t tokens) bool {
	isName := func(i int) bool { return i < len(t) && t[i].Kind == verilog.Name && !verilog.IsKeyword(t[i].Text) }
	past := func(i int) int { // square brackets
		for textAt(t, i) == "[" && closing(t, i) > 0 {
			i = closing(t, i) + 1
		}
		return i
	}
	i := 0
	for (isName(i) || textAt(t, i) == "$unit") && (textAt(t, i+1) == "::" || textAt(t, i+1) == ".") {
		i += 2
	}
	if !isName(i) {
		return false
	}
	i = past(i + 1)
	return isName(i) && textAt(t, past(i+1)) != "("
}

// slangDeclaration passes on a list of declarations, and returns the facts about them that must follow it.
func (p *parser) slangDeclaration(list tokens, what role) (after tokens) {
	var spelt, facts tokens
	settable, input, output := what == constant, false, false
	if mentions(list[:min(len(list), 1)], "wire", "tri", "wand", "wor") {
		list = withoutDelay(list, find(list, "#"))
	}
	for i, part := range split(list, ",") {
		if i > 0 {
			p.print(",")
		}
		head, value := withValue(part)
		head = p.withoutAttributes(head)
		typed, unpacked := trailingBrackets(head)
		if len(typed) == 0 || typed[len(typed)-1].Kind != verilog.Name || textAt(typed, 0) == "." {
			p.write(p.expression(slices.Concat(head, value))...)
			continue
		}
		name := &typed[len(typed)-1]
		if p.last = *name; len(typed) > 1 {
			switch spelt = typed[:len(typed)-1]; {
			case mentions(spelt[:1], constants...):
				what, settable = constant, spelt[0].Text == "parameter"
			case mentions(spelt[:1], directions...):
				input, output = spelt[0].Text != "output" && p.block == nil, spelt[0].Text != "input"
			}
		}
		s := p.slangDeclare(name, what, spelt, unpacked)
		if settable && !slices.Contains(p.scope.parameters, name.Text) {
			p.scope.parameters = append(p.scope.parameters, name.Text)
		}
		if p.block != nil && p.block.called != nil {
			s.input = s.input || p.listsPorts || mentions(spelt, directions...)
			s.lasting = !s.input && !p.scope.automatic && !mentions(spelt, "automatic")
		}
		if p.block != nil && p.block.called != nil && s.role == signal && mentions(spelt, "static") && s.home.parent.Declared[name.Text] == nil {
			p.mislead(name.Place, "the static variable "+name.Text+" of a subroutine is not supported; declare it in the module")
		}
		if p.scope.blackBox && (p.foreign[textAt(spelt, 0)] != "" || mentions(spelt, "interface")) {
			p.refuse(name.Place, "a black box may have no port that is an interface")
		}
		head = slices.DeleteFunc(slices.Clone(head), func(t verilog.Token) bool { return t.Text == "rand" || t.Text == "const" && head[0].Text == "rand" })
		if len(value) == 2 {
			value = tokens{value[0], sized(s, value[1])}
		}
		s.net = s.net || input || mentions(spelt, "wire", "tri", "wand", "wor", "uwire")
		switch free := p.freedom(s, *name, spelt, value); {
		case free != "":
			facts, value = append(facts, fact(name.Place, free, *name, "1")), nil
		case len(value) > 0 && s.role == signal && p.scope.blackBox:
			value = nil
		case len(value) > 0 && s.role == signal && p.scope.kind != statementScope:
			p.effects++
		}
		p.write(slices.Concat(p.expression(head), p.value(tokens{*name}, value))...)
		if output && p.scope.box {
			facts = append(facts, fact(name.Place, BoxFact, *name, "1"))
		}
		facts = slices.Concat(facts, p.describe(*name, s, spelt, value), p.describeLink(*name, spelt))
	}
	return p.record(facts)
}

// sized returns the value of a parameter. Without a type it takes '1 for one bit, and slang for 32.
func sized(parameter *symbol, value verilog.Token) verilog.Token {
	if parameter != nil && parameter.untyped && len(value.Text) == 2 && value.Text[0] == '\'' && value.Kind == verilog.Number {
		value.Text = "1'b" + value.Text[1:]
	}
	return value
}

// freedom returns the kind of fact that frees a variable of this type and first value, if one does.
func (p *parser) freedom(s *symbol, name verilog.Token, spelt, value tokens) string {
	variable := s.role == signal && !s.net && p.block == nil && p.scope.within(moduleScope) != nil
	for i := range value {
		// Slang would take both ways of an if on an x, in a call.
		if read := p.resolve(value, i); variable && read != nil && (read.net || read.role == signal && p.calls(value)) && !mentions(value, queries...) {
			m := p.Modules[p.scope.within(moduleScope).index-1]
			m.Warnings = append(m.Warnings, name.String()+": the first value of "+plain(name.Text)+
				" reads a signal, so it starts at any value; to make it follow the expression, use assign")
			return AnyFirstFact
		}
	}
	switch {
	case len(value) == 2 && value[1].Text == "$anyconst" && variable:
		return AnyFirstFact
	case mentions(spelt, "rand") && mentions(spelt, "const"):
		return AnyFirstFact
	case mentions(spelt, "rand"):
		return AnyFact
	}
	return ""
}

// slangDeclare enters a name into the scope.
func (p *parser) slangDeclare(name *verilog.Token, what role, spelt tokens, unpacked []tokens) *symbol {
	s := p.scope.Declared[name.Text]
	if s == nil {
		s = &symbol{home: p.scope, wideOrUnsigned: true}
		p.scope.Declared[name.Text] = s
	}
	if m := p.scope.within(moduleScope); m != nil && m.places[plain(name.Text)].Line == 0 {
		m.places[plain(name.Text)] = name.Place
	}
	if s.role, s.global = what, s.global || p.global; find(spelt, "type") >= 0 && textAt(spelt, find(spelt, "type")+1) != "(" {
		s.role = typeName
	}
	base, packed := trailingBrackets(spelt)
	words := slices.DeleteFunc(slices.Clone(base), func(t verilog.Token) bool { return slices.Contains(plainWords, t.Text) })
	s.untyped = what == constant && len(packed) == 0 && !mentions(base, "logic", "bit", "reg", "genvar") && len(words) == 0
	s.wideOrUnsigned = s.wideOrUnsigned && !s.untyped && (len(words) == 0 || len(words) == 1 && integers[words[0].Text] >= 32)
	s.shaped = s.shaped || len(words) > 0 || len(packed) > 1 || len(unpacked) > 0
	if len(unpacked) > 0 {
		s.unpacked = make([]dimension, len(unpacked))
	}
	// What a parameter or another module calls a type may be an array.
	named := p.resolve(base, len(base)-1)
	if len(unpacked) > 0 || len(packed) == 0 && len(words) > 0 && !verilog.IsKeyword(words[len(words)-1].Text) && words[len(words)-1].Kind == verilog.Name &&
		(named == nil || named.unpacked != nil || slices.Contains(named.home.parameters, words[len(words)-1].Text)) {
		if s.unpacked = append(s.unpacked[:0], dimension{}); s.role == signal {
			p.arrays[name.Text] = true
		}
	}
	return s
}

// slangTypedef passes on what follows that keyword, and returns the facts that must follow it.
func (p *parser) slangTypedef(t tokens) (after tokens) {
	p.print("typedef")
	p.write(t...)
	p.print(";")
	typed, unpacked := trailingBrackets(t)
	if len(typed) < 3 && (len(typed) < 2 || mentions(typed, "struct", "union", "enum", "class")) {
		return nil // the definition follows
	}
	name := &typed[len(typed)-1]
	return p.record(p.describe(*name, p.slangDeclare(name, typeName, typed[:len(typed)-1], unpacked), typed, nil))
}

// describe returns the facts about a name that the netlist would lack.
func (p *parser) describe(name verilog.Token, s *symbol, spelt, value tokens) (facts tokens) {
	fraction := slices.ContainsFunc(value, func(t verilog.Token) bool {
		return t.Kind == verilog.Number && !strings.Contains(t.Text, "'") && strings.Trim(t.Text, "0123456789_") != ""
	})
	bitless := find(spelt, "interface", ".", "virtual", "real", "realtime", "shortreal", "genvar", "specparam", "event", "chandle") >= 0
	if bitless || p.foreign[textAt(spelt, 0)] != "" || fraction && s.untyped ||
		p.block != nil && p.block.called != nil || strings.Contains(name.Text, Prefix) {
		return nil
	}
	reference := name.Text + " "
	switch p.scope.kind {
	case packageScope:
		if s.role == signal {
			return nil
		}
		reference = p.scope.name + " ::" + reference
		name.Text = plain(p.scope.name) + "::" + plain(name.Text)
	case unitScope:
		name.Text = UnitPackage + "::" + plain(name.Text)
	}
	typed := "$typename(" + reference + ")"
	if mentions(spelt, "enum") {
		facts = append(facts, fact(name.Place, EnumFact, name, typed))
	}
	switch {
	case s.role == constant:
		return append(facts, fact(name.Place, TypeFact, name, typed), fact(name.Place, ValueFact, name, reference))
	case s.role == signal && (s.shaped || p.scope.kind == statementScope):
		return append(facts, fact(name.Place, TypeFact, name, typed))
	}
	return facts
}

// describeLink returns the types of the signals in a port that is an interface, if this module may
// be the top. No instance of the interface then tells them.
func (p *parser) describeLink(port verilog.Token, spelt tokens) (facts tokens) {
	inside := p.definitions[textAt(spelt, 0)]
	if inside == nil || p.foreign[spelt[0].Text] == "" || p.scope.kind != moduleScope {
		return nil
	}
	if m := p.Modules[p.scope.index-1]; p.checked()[spelt[0].Text] {
		m.Links = append(m.Links, Hidden{Place: port.Place, By: "the top's port " + plain(port.Text) + ", an interface that has no instance,"})
	}
	for _, name := range slices.Sorted(maps.Keys(inside.Declared)) {
		if s := inside.Declared[name]; s.role == signal && s.shaped {
			member := verilog.Token{Text: plain(port.Text) + "." + plain(name)}
			facts = append(facts, fact(port.Place, LinkFact, member, "$typename("+port.Text+" ."+name+" )"))
		}
	}
	return facts
}

// factStart begins the text of each fact.
const factStart = `(* \` + FactMark

// fact returns an attribute with something about a name, on a line of its own.
func fact(at verilog.Place, kind string, name verilog.Token, value string) verilog.Token {
	t := code(at, "%s%s:%s = %s *)", factStart, kind, plain(name.Text), value)
	t.Kind = verilog.Directive
	return t
}

// record returns a declaration that carries facts. A package and the unit can have no wire, so
// theirs are kept for a module.
func (p *parser) record(facts tokens) tokens {
	switch {
	case len(facts) == 0:
		return nil
	case p.scope.within(moduleScope) == nil:
		p.outermost.facts = append(p.outermost.facts, facts...)
		return nil
	}
	return append(facts, code(p.last.Place, "logic %s;", p.newName("facts")))
}
