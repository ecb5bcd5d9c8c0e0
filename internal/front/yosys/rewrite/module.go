package rewrite

import (
	"maps"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// description reads what stands outside all modules.
func (p *parser) description() {
	var attributes []string
	p.aside(func() { attributes = p.attributes() })
	name := p.peek(1)
	if name == "automatic" || name == "static" {
		name = p.peek(2)
	}
	if p.at("interface") && name != "class" {
		p.foreign[name] = "an interface"
	}
	switch {
	case p.at("module", "macromodule") || p.Slang && p.at("interface") && name != "class":
		p.outermost.name = plain(name)
		p.module(slices.Contains(attributes, "blackbox"))
	case p.at("package"):
		defer p.open(packageScope)()
		p.scope.name, p.packages[name], p.outermost.name = name, p.scope, plain(name)
		p.write(p.sentence()...)
		p.print(";")
		p.items("endpackage")
		p.copy()
		p.label()
	case p.at("interface") && !p.Slang:
		p.drop("endinterface")
	case p.at("bind") && !p.Slang:
		p.bind()
	case len(p.rest) > 0:
		if p.at("class", "program") {
			p.outermost.name = plain(name)
		}
		if p.at("program") {
			p.foreign[name] = "a program"
		}
		p.item()
	}
}

// bind notes an instance that is to be added to a module.
func (p *parser) bind() {
	at := p.next().Place
	target := p.next().Text
	if p.at(":", ".", "[") || p.final && p.definitions[target] == nil {
		fail(at, "bind is supported only with the name of a module as its target, and %s is none", target)
	}
	instance := p.rest
	if p.sentence(); !p.final {
		p.binds[target] = append(p.binds[target], instance[:len(instance)-len(p.rest)])
		p.used[textAt(instance, 0)] = true
	}
}

// prologue declares the names that each module needs. Without an always block in a module,
// Yosys makes its initial blocks look like ones.
const prologue = "wire signed " + Here + " = 0; wire signed [31:0] " + Outside + " = -1; " +
	"reg " + Prefix + "always; always @* " + Prefix + "always = 0;"

func (p *parser) module(blackBox bool) {
	defer p.open(moduleScope)()
	own := p.scope
	start, checks, effects := len(p.out), len(p.Checks), p.effects
	keyword := p.next()
	m := &Module{Start: keyword.Place, Blocking: own.blocking, Overlaid: own.overlaid, Places: map[string]verilog.Place{}}
	var lifetime tokens
	if p.at("automatic", "static") {
		lifetime = p.take(1)
	}
	name, end := p.next(), "endmodule"
	if keyword.Text == "interface" {
		end = "endinterface"
	}
	m.Name, m.Used = plain(name.Text), p.used[name.Text] || keyword.Text == "interface" || own.parent.kind != unitScope
	asked := slices.Contains(p.BlackBoxes, m.Name)
	blackBox = blackBox || asked
	p.Modules, own.places = append(p.Modules, m), m.Places
	own.index, own.blackBox, own.box, own.importNames = len(p.Modules), blackBox, own.box || blackBox, nil
	if p.print("(* %s = %d *) %s", ModuleMark, own.index, strings.TrimPrefix(end, "end")); p.Slang {
		p.write(lifetime...)
	}
	p.write(name)
	p.refused = nil
	p.header()
	body, written := len(p.out), p.rest
	var declarations tokens
	read := func() {
		from, declares := len(p.out), p.declares(p.rest) || p.at("function", "import") || p.Slang && p.at("let")
		if p.item(); declares {
			declarations = append(declarations, p.out[from:]...)
		}
	}
	for !p.at(end) {
		read()
	}
	rest := p.rest
	for _, bound := range p.binds[name.Text] {
		if p.rest, p.bound = bound, true; blackBox {
			p.refuse(bound[0].Place, "%s is a black box, so what is bound to it would be left out", m.Name)
		}
		read()
	}
	if p.rest, p.bound = rest, false; blackBox {
		p.hide(m, asked, p.Checks[checks:], written[:len(written)-len(rest)])
	}
	// Without its body, a module that is refused gives Yosys no cause for an error of its own.
	if blackBox || p.refused != nil {
		p.out = slices.Concat(p.out[:body], declarations, p.refused)
	}
	p.copy()
	m.End, m.Box = p.last.Place, blackBox || p.effects == effects && end == "endmodule"
	own.box, m.Parameters, m.Imports = m.Box, own.parameters, own.importNames
	p.label()

	// A stub gives way to another definition of its module.
	chosen := p.definitions[name.Text]
	if !p.final && (chosen == nil || !m.Box) {
		p.definitions[name.Text] = own
	}
	if p.final && m.Box && chosen != own {
		p.out, p.Modules = p.out[:start], p.Modules[:own.index-1]
	}
}

// header passes on a module's imports, parameters and ports.
func (p *parser) header() {
	for p.at("import") {
		if !p.Slang || !p.slangItem() {
			p.imports()
		}
	}
	var after tokens
	list := func(what role) {
		p.write(p.rest[0])
		p.listsPorts = true
		after, p.listsPorts = append(after, p.declaration(p.group(), what)...), false
		p.print(")")
	}
	if p.at("#") && p.peek(1) == "(" {
		p.copy()
		list(constant)
	}
	if p.at("(") {
		list(signal)
	}
	p.expect(";")
	if p.Slang {
		p.print("; (* %s = %d *) wire %s = 0;", ModuleMark, p.scope.index, Here)
	} else {
		p.print("; %s", prologue)
	}
	p.write(slices.Concat(p.before, after)...)
	p.before = nil
}

// imports reads an import.
func (p *parser) imports() {
	p.next()
	for _, t := range split(p.sentence(), ",") {
		p.scope.importNames = append(p.scope.importNames, verilog.Text(t))
		switch imported := p.packages[textAt(t, 0)]; {
		case p.Slang && (imported == nil || len(t) != 3):
		case p.Slang && t[2].Text == "*": // the package may have come later
			if !slices.Contains(p.scope.Imports, &imported.Names) {
				p.scope.Imports = append(p.scope.Imports, &imported.Names)
			}
		case imported == nil || len(t) != 3:
			p.refuse(p.last.Place, "%s is no package that has been read; give its file first", textAt(t, 0))
		case p.final:
		case t[2].Text == "*":
			p.scope.Imports = append(p.scope.Imports, &imported.Names)
		case imported.Declared[t[2].Text] != nil:
			p.scope.Imports = append(p.scope.Imports, &verilog.Names[symbol]{Declared: map[string]*symbol{t[2].Text: imported.Declared[t[2].Text]}})
		}
	}
}

func (p *parser) items(end string) {
	for !p.at(end) {
		p.item()
	}
}

var gates = strings.Fields("and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1")

// item reads one item of a module, a package or a generate block.
func (p *parser) item() {
	defer p.descend()()
	outer, start := p.before, len(p.out)
	p.before = nil
	defer func() { p.out, p.before = slices.Insert(p.out, start, p.before...), outer }()
	p.global = false
	p.attributes()
	if len(p.rest) == 0 {
		p.next()
	}
	first := p.rest[0]
	switch {
	case first.Kind == verilog.Directive || p.at("generate", "endgenerate"):
		p.copy()
	case p.skip(";"):
	case p.Slang && p.slangItem():
	case p.declares(p.rest):
		p.write(p.declarations()...)
	case p.at("import"):
		p.imports()
	case p.at("timeunit", "timeprecision"):
		p.sentence()
	case p.at("specify"):
		p.drop("endspecify")
	case p.at("function", "task"):
		p.subroutine()
	case p.at("bind"):
		fail(first.Place, "a bind inside a module is not supported; move it after endmodule")
	case p.scope.within(moduleScope) == nil:
		fail(first.Place, "syntax error, or not supported: %s outside a module", first.Text)
	default:
		p.effects++
		p.activeItem()
		p.guard("assert property")
	}
}

// activeItem reads an item that is no declaration.
func (p *parser) activeItem() {
	first := p.rest[0]
	switch {
	case p.at("begin") || p.peek(1) == ":" && p.peek(2) == "begin":
		p.generateBlock()
	case p.at("for"):
		defer p.open(generateScope)()
		p.loopHeader()
		p.generateBlock()
	case p.at("if"):
		p.conditional(p.generateBlock)
	case p.at("case"):
		p.cases(p.generateBlock)
	case p.at("always", "always_ff", "always_comb", "always_latch", "initial", "final"):
		p.process()
	case p.atCheck():
		p.check()
	case p.at("assign"):
		p.continuous()
	case p.at(gates...) || p.at("defparam") || first.Kind == verilog.System:
		t := p.sentence()
		if p.Slang {
			t = withoutDelay(t, find(t, "#"))
		}
		if p.assigns(t[1:]); first.Text == "defparam" && !p.Slang && narrow(t[max(find(t, "="), 0):]) {
			p.refuse(first.Place, "this value may depend on the width of its parameter; set it in the instance, with #( )")
		}
		if slices.Contains(gates, first.Text) {
			p.allowImplicit(t)
		}
		p.write(p.expression(t)...)
		p.print(";")
	case first.Kind == verilog.Name && (!verilog.IsKeyword(first.Text) || !strings.HasPrefix(first.Text, "end")):
		p.instance()
	default:
		fail(first.Place, "syntax error: unexpected %s", first.Text)
	}
}

// continuous reads an assign.
func (p *parser) continuous() {
	p.copy()
	list := p.sentence()
	if p.Slang {
		list = withoutDelay(list, find(list, "#"))
	}
	for i, t := range split(list, ",") {
		if i > 0 {
			p.print(",")
		}
		left, value := withValue(t)
		p.assigns(left)
		p.allowImplicit(left)
		if p.Slang && textAt(left, 0) == "{" && mentions(left[1:min(2, len(left))], "<<", ">>") && len(value) > 0 {
			value = p.unpacking(left, value)
		}
		p.write(slices.Concat(p.target(left), p.value(left, value))...)
	}
	p.print(";")
}

// allowImplicit notes that the names in t need no declaration.
func (p *parser) allowImplicit(t tokens) {
	for _, name := range t {
		p.Implicit[plain(name.Text)] = true
	}
}

// generateBlock reads the body of a generate construct.
func (p *parser) generateBlock() {
	if p.at("if", "case") {
		p.activeItem()
		return
	}
	defer p.open(generateScope)()
	name, bracketed := p.begin()
	p.print("begin %s wire signed %s = 0;", name, Here)
	if bracketed {
		p.items("end")
		p.next()
		p.label()
	} else {
		p.item()
	}
	p.print("end")
}

// begin takes the start of a block, if one comes, and returns its label with the colon.
func (p *parser) begin() (label string, found bool) {
	if p.peek(1) == ":" && p.peek(2) == "begin" {
		label = ": " + p.take(2)[0].Text + " "
	}
	if found = p.skip("begin"); found && p.at(":") {
		label = join(p.label())
	}
	return label, found
}

// hide notes the first of the checks that the black box m leaves out, or else an instance in its
// body that has some. Asked says that the user has made it one, and not an attribute.
func (p *parser) hide(m *Module, asked bool, checks []Check, body tokens) {
	note := func(at verilog.Place) {
		p.Hidden = append(p.Hidden, Hidden{Place: at, Module: m, By: "the black box " + m.Name})
	}
	switch {
	case len(checks) > 0 && asked:
		note(checks[0].Place)
	case len(checks) > 0:
		p.refuse(checks[0].Place, "%s is a black box, so this would be left out; remove one or the other", m.Name)
	default:
		for i, t := range body {
			if p.checked().At(body, i) {
				note(t.Place)
				return
			}
		}
	}
}

// findHidden notes each stretch that has a check, or an instance, which may have one.
func (s *Source) findHidden(stretches []tokens) {
	for _, t := range stretches {
		isName := func(i int) bool { return i < len(t) && t[i].Kind == verilog.Name && !verilog.IsKeyword(t[i].Text) }
		for i, token := range t {
			instance := isName(i) && textAt(t, i-1) != ":" && (isName(i+1) && textAt(t, i+2) == "(" || textAt(t, i+1) == "#" && textAt(t, i+2) == "(")
			if !instance && !mentions(t[i:i+1], "assert", "bind", "$error", "$fatal") {
				continue
			}
			s.Hidden = append(s.Hidden, Hidden{Place: token.Place, Module: s.moduleAt(token.Place), By: "translate_off"})
			break
		}
	}
}

// findMasked notes, for each module, the first check that each macro keeps from being read.
func (s *Source) findMasked(tested map[string][]verilog.Place) {
	for _, macro := range slices.Sorted(maps.Keys(tested)) {
		noted := map[*Module]bool{}
		for _, at := range tested[macro] {
			if m := s.moduleAt(at); !noted[m] {
				noted[m], s.Hidden = true, append(s.Hidden, Hidden{Place: at, Module: m, By: "the macro " + macro + ", which -U " + macro + " removes,"})
			}
		}
	}
}

// moduleAt returns the module around a line, or nil.
func (s *Source) moduleAt(at verilog.Place) (found *Module) {
	for _, m := range s.Modules {
		if m.Start.File == at.File && m.End.File == at.File && m.Start.Line <= at.Line && at.Line <= m.End.Line {
			found = m
		}
	}
	return found
}
