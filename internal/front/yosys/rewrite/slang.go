package rewrite

// Slang reads the language rightly, so types and expressions are passed on as they are. What it
// lacks is Yosys's formal functions, and a netlist that says which cells a block has made.

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// opaque has the end of each construct that is passed on unread. None can be elaborated to
// hardware, and a check that came of one would lack its mark, and so be refused.
var opaque = map[string]string{
	"class": "endclass", "program": "endprogram", "primitive": "endprimitive", "config": "endconfig", "covergroup": "endgroup",
}

// slangItem reads an item that only slang knows, if one comes.
func (p *parser) slangItem() (found bool) {
	keyword := p.peek(0)
	if p.at("virtual", "interface") && p.peek(1) == "class" {
		keyword = "class"
	}
	switch start := p.rest; {
	case keyword == "covergroup" && p.scope.within(moduleScope) != nil:
		p.refuse(start[0].Place, "a covergroup is not supported; hide it with `ifndef FORMAL")
		p.drop("endgroup")
	case opaque[keyword] != "":
		p.drop(opaque[keyword])
		p.write(start[:len(start)-len(p.rest)]...)
	case p.at("module", "macromodule", "interface"):
		outer := p.refused
		p.module(false)
		p.refused = outer
	case p.at("bind"):
		p.slangBind()
	case p.at("import") && textAt(p.rest, 2) == "::":
		p.imports()
		p.write(start[:len(start)-len(p.rest)]...)
	case p.at("export") && len(start) > 1 && start[1].Kind == verilog.String:
		p.sentence()
	case p.at("function", "task") && p.uncalled():
		p.drop("end" + keyword)
	case p.at("import", "export", "modport", "let", "nettype", "alias", "extern", "virtual", "$error", "$fatal"):
		if keyword == "alias" {
			p.refuse(start[0].Place, "an alias is not supported; use an assign")
		}
		p.write(p.expression(p.sentence())...)
		p.print(";")
	case p.at("$info", "$warning"):
		p.sentence()
	default:
		return false
	}
	return true
}

// uncalled reports whether nothing names the subroutine that comes next, but for an export to C. What
// such a one assigns would keep slang from making a memory of an array.
func (p *parser) uncalled() bool {
	end := slices.IndexFunc(p.rest, func(t verilog.Token) bool { return t.Text == "end"+p.peek(0) })
	n := find(p.rest, "(", ";")
	if end < 0 || n < 2 || p.rest[n-1].Kind != verilog.Name {
		return false
	}
	name, own := p.peek(n-1), 0
	for _, t := range p.rest[:min(end+3, len(p.rest))] {
		if t.Text == name {
			own++
		}
	}
	if p.peek(end+1) != ":" && (p.peek(end+1) == name || p.peek(end+2) == name) { // the next item names it
		return false
	}
	return p.mentioned[name] <= own
}

// countMentions counts each name in t, other than where it is exported.
func countMentions(t tokens) map[string]int {
	counts := map[string]int{}
	for i, token := range t {
		if token.Kind == verilog.Name && (textAt(t, i-3) != "export" || t[i-2].Kind != verilog.String) {
			counts[token.Text]++
		}
	}
	return counts
}

// slangBind passes on a bind. The names in its connections must be declared.
func (p *parser) slangBind() {
	t := p.sentence()
	target := plain(textAt(t, 1))
	if m := p.definitions[target]; m != nil && m.blackBox && p.final {
		p.Hidden = append(p.Hidden, Hidden{Place: t[0].Place, By: "the black box " + target})
		if !slices.Contains(p.BlackBoxes, target) {
			fail(t[0].Place, "%s is a black box, so what is bound to it would be left out", target)
		}
		return
	}
	for _, name := range t[min(2, len(t)):max(find(t, "(", "#"), min(2, len(t)))] {
		p.used[name.Text] = p.used[name.Text] || name.Text != target
	}
	p.outermost.binds = append(p.outermost.binds, verilog.Token{Text: target, Place: t[0].Place})
	p.write(p.expression(t)...)
	p.print(";")
}

// slangInstance passes on an instance, of a module, an interface or a gate.
func (p *parser) slangInstance(module verilog.Token, t tokens) {
	p.write(module)
	if inside := p.definitions[module.Text]; inside != nil && textAt(t, 0) == "#" && textAt(t, 1) == "(" && closing(t, 1) > 0 {
		p.write(t[:2]...)
		p.arguments(t[2:closing(t, 1)], func(position int, name string, value tokens) tokens {
			if len(value) == 1 {
				value = tokens{sized(inside.argument(inside.parameters, position, name), value[0])}
			}
			return p.expression(value)
		})
		t = t[closing(t, 1):]
	}
	p.allowImplicit(t)
	p.write(p.expression(t)...)
	p.print(";")
}

// withoutDelay returns t without the delay at t[at], if there is one.
func withoutDelay(t tokens, at int) tokens {
	if textAt(t, at) != "#" || at+2 > len(t) {
		return t
	}
	end := at + 1
	if t[end].Text == "(" {
		end = max(end, closing(t, end))
	}
	return slices.Concat(t[:at], t[end+1:])
}

// slangExpression returns the new form of any stretch of expressions.
func (p *parser) slangExpression(t tokens) tokens {
	out := make(tokens, 0, len(t))
	for i := 0; i < len(t); i++ {
		token, s := t[i], p.resolve(t, i)
		if s != nil && p.block != nil {
			p.block.reads(s, token)
		}
		end := i // of the brackets that follow
		if next := textAt(t, i+1); (next == "(" && token.Kind == verilog.System) || next == "[" && p.arrays[token.Text] {
			end = max(i, closing(t, i+1))
		}
		switch {
		case token.Text == "(*":
			i = max(i, closing(t, i))
			continue
		case token.Kind == verilog.System:
			if call, changed := p.systemCall(token, t[min(i+2, end):end], t[:i], t[end+1:]); changed {
				out, i = append(out, call...), end
				continue
			}
		case end > i+2 && p.mayBeNarrowAndSigned(t[i+2:end]):
			out, i = append(out, token, code(token.Place, "[%s]", p.index(t[i+2:end]))), end
			continue
		case s != nil && s.role == subroutine && (p.block == nil || p.block.called != s):
			arguments := t[i+1 : i+1]
			if textAt(t, i+1) == "(" {
				arguments = t[i+1 : max(i, closing(t, i+1))+1]
			}
			if !p.readsSignal(arguments) {
				break
			}
			if s.misleads != "" {
				p.mislead(token.Place, s.misleads)
			}
			if s.affects {
				if p.affects(); mentions(t[:i], "?", "&&", "||") {
					p.mislead(token.Place, token.Text+" has a check or a side effect, and its call may be skipped; call it in an if")
				}
			}
		case p.block != nil && token.Text != "<=" && slices.Contains(assigners, token.Text) && mentions(t[:i], "?", "&&", "||") && !mentions(t[:i], "enum"):
			p.mislead(token.Place, "this assignment may be skipped; make it a statement under an if")
		}
		out = append(out, token)
	}
	return out
}

// mislead refuses what slang would misread. Within a subroutine, it refuses the calls that are no
// constants instead.
func (p *parser) mislead(at verilog.Place, why string) {
	if p.block != nil && p.block.called != nil {
		p.block.called.misleads = why
	} else {
		p.refuse(at, "%s", why)
	}
}

// calls reports whether t calls a subroutine of the source.
func (p *parser) calls(t tokens) bool {
	for i := range t {
		if s := p.resolve(t, i); s != nil && s.role == subroutine {
			return true
		}
	}
	return false
}

// unpacking returns a value as wide as a stream to which it is assigned. In an assign, slang would
// take the wrong end of a wider one.
func (p *parser) unpacking(stream, value tokens) tokens {
	at, variable := stream[0].Place, p.newName("stream")
	inside, width := stream[1:max(len(stream)-1, 1)], "0"
	if n := find(inside, "{"); n >= 0 && closing(inside, n) > 0 {
		for _, part := range split(inside[n+1:closing(inside, n)], ",") {
			width += " + $bits(" + join(p.expression(part)) + ")"
		}
	}
	p.hoist(at, "logic [%s - 1 : 0] %s; always @* {>> {%[2]s}} %[3]s;", width, variable, join(p.expression(value)))
	return tokens{value[0], code(at, "%s", variable)}
}

// readsSignal reports whether a call with the arguments t may be no constant.
func (p *parser) readsSignal(t tokens) bool {
	for i := range t {
		if s := p.resolve(t, i); s != nil && s.role == signal || t[i].Text == "." {
			return true
		}
	}
	return p.block != nil && p.block.called == nil
}

// mayBeNarrowAndSigned reports whether an index of an array must be widened. The address of a
// memory has no sign in the netlist, so it is taken for signed only if it has 32 bits or more.
func (p *parser) mayBeNarrowAndSigned(index tokens) bool {
	if p.scope.within(moduleScope) == nil || find(index, ":", "+:", "-:") >= 0 || mentions(index, "$") {
		return false
	}
	for i, t := range index {
		s := p.resolve(index, i)
		switch {
		case t.Kind == verilog.Number && strings.ContainsAny(t.Text, "sS"), t.Text == "'", t.Text == "$signed":
		case t.Kind == verilog.Name && textAt(index, i+1) != "::" && (s == nil || !s.wideOrUnsigned):
		default:
			continue
		}
		return true
	}
	return false
}

// systemCall returns what stands for a system function that slang lacks or misreads.
func (p *parser) systemCall(name verilog.Token, arguments, before, after tokens) (call tokens, changed bool) {
	at := name.Place
	switch name.Text {
	case "$random":
		return tokens{code(at, "32'sbx")}, true
	case "$test$plusargs", "$value$plusargs": // none is given
		return tokens{code(at, "0")}, true
	case "$urandom":
		return tokens{code(at, "32'bx")}, true
	case "$time", "$stime", "$realtime":
		if p.scope.within(moduleScope) != nil && (p.block == nil || p.block.called == nil) {
			p.refuse(at, "%s is not supported; count cycles", name.Text)
		}
	case "$initstate":
		wire := p.newName("first")
		p.hoist(at, "(* %s *) wire %s;", FirstMark, wire)
		return tokens{code(at, "%s", wire)}, true
	case "$anyconst", "$anyseq":
		width := join(p.expression(arguments))
		if width == "" && p.assignee != nil && len(after) == 0 && mentions(before[max(len(before)-1, 0):], "=", "<=") && len(before) == 1 {
			width = "$bits(" + join(p.expression(p.assignee)) + ")"
		}
		if width == "" || p.block != nil && (len(p.block.loops) > 0 || p.block.called != nil || p.block.initial || p.isLocal(p.assignee)) {
			p.refuse(at, "%s must be all that is assigned, outside loops and calls; or declare a variable with (* %s *)", name.Text, name.Text[1:])
			return tokens{code(at, "0")}, true
		}
		wire := p.newName("any")
		p.hoist(at, "(* %s *) wire [%s - 1 : 0] %s;", name.Text[1:], width, wire)
		return tokens{code(at, "%s", wire)}, true
	case "$past":
		if n := len(split(arguments, ",")); n > 0 && p.block != nil && p.block.clocked {
			sampled := split(arguments, ",")[0]
			return slices.Concat(tokens{name, code(at, "(")}, p.slangPast(sampled), p.expression(arguments[len(sampled):]), tokens{code(at, ")")}), true
		}
	}
	return nil, false
}

// slangPast returns the new form of what $past samples. Slang would see what the block has assigned with =.
func (p *parser) slangPast(t tokens) tokens {
	misread := false
	for i, name := range t {
		if s := p.resolve(t, i); s != nil && !p.isLocal(t[i:i+1]) {
			misread = misread || p.block.assigned[s] && p.scope.within(moduleScope).blocking[plain(name.Text)] ||
				s.role == subroutine && s.home.kind != packageScope
		}
	}
	value := p.expression(t)
	if !misread {
		return value
	}
	at, wire := t[0].Place, p.newName("past")
	if p.isLocal(t) {
		p.refuse(at, "the past of this expression is not supported in a loop or a task; give it a wire")
		return value
	}
	p.hoist(at, "var type(%s) %s; assign %[2]s = %[1]s;", join(value), wire)
	return tokens{code(at, "%s", wire)}
}
