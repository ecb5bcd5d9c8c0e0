package rewrite

import (
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

var checkKinds = map[string]CheckKind{"assert": Assert, "assume": Assume, "cover": Cover}

// atCheck reports whether a check comes next, with or without a label.
func (p *parser) atCheck() bool {
	keyword := 0
	if p.peek(1) == ":" {
		keyword = 2
	}
	_, found := checkKinds[p.peek(keyword)]
	return found && slices.Contains([]string{"(", "final", "#"}, p.peek(keyword+1))
}

// check reads an immediate assertion or the like, as an item or as a statement.
func (p *parser) check() {
	var c Check
	if p.peek(1) == ":" {
		c.Label = plain(p.take(2)[0].Text)
	}
	written := p.rest
	keyword := p.next()
	c.Kind, c.Place = checkKinds[keyword.Text], keyword.Place
	if p.skip("final"); p.skip("#") {
		p.next()
	}
	condition := p.group()
	c.Text = verilog.Text(written[:len(written)-len(p.rest)])
	p.affects()
	value := join(p.expression(condition))
	if p.block == nil {
		p.mark(c, "assert property", value)
		defer p.enter(block{})()
		p.action(c, "")
		return
	}
	p.print("begin")
	p.mark(c, "assert", value)
	p.action(c, value)
	p.print("end")
}

// mark writes a check of any kind as an assertion. The model takes the kind from the mark.
func (p *parser) mark(c Check, keyword, condition string) {
	b := p.block
	if b != nil && b.copy == valuesCopy {
		b.dropped = true
		p.print(";")
		return
	}
	c.Initial = b != nil && b.copy == checksCopy
	p.Checks = append(p.Checks, c)
	// A function that reads a wire cannot give a constant.
	if p.Slang && b != nil && b.called != nil && (c.Label == "" || p.scope.within(moduleScope) == nil) {
		p.write(code(c.Place, "(* %s = %d *) assert (%s);", CheckMark, len(p.Checks), condition))
		return
	}
	p.write(code(c.Place, "%s (%s ^ (* %s = %d *) (|(%s)));", keyword, Here, CheckMark, len(p.Checks), condition))
}

// guard writes the checks that the targets so far need.
func (p *parser) guard(keyword string) {
	for _, condition := range p.straddles {
		p.mark(Check{Kind: Straddle, Place: p.last.Place}, keyword, "!("+condition+")")
	}
	p.straddles = nil
}

// samplers are the functions that look at the last edge.
var samplers = []string{"$past", "$rose", "$fell", "$stable", "$changed"}

// isLocal reports whether t has a meaning only in its place in the current block.
func (p *parser) isLocal(t tokens) bool {
	for i := range t {
		if s := p.resolve(t, i); s != nil && (s.home.kind == statementScope || slices.Contains(p.block.loops, s)) {
			return true
		}
	}
	return p.block.called != nil
}

// past returns the new form of what $past or the like samples. Yosys takes its value at the end of
// the block, and loses that of a call.
func (p *parser) past(t tokens) tokens {
	misread := mentions(t, "'")
	for i, name := range t {
		if s := p.resolve(t, i); s != nil && !p.isLocal(t[i:i+1]) {
			misread = misread || s.role == subroutine || p.scope.within(moduleScope).blocking[plain(name.Text)]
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
	p.hoist(at, "wire signed [%s - 1 : 0] %s = {%s};", p.bits(t), wire, join(value))
	return tokens{code(at, "(%s | %s)", p.zeroLike(t), wire)}
}

// action reads what a check does when it passes and when it fails. Messages are left out.
// Other statements need the condition of a check in a block.
func (p *parser) action(c Check, condition string) {
	if p.skip(";") {
		return
	}
	outer, effects := p.block.inAction, p.effects+len(p.Checks)
	var pass, fail tokens
	if !p.at("else") {
		pass = p.aside(p.statement)
	}
	if p.skip("else") {
		p.block.inAction = true
		fail = p.aside(p.statement)
	}
	switch p.block.inAction = outer; {
	case p.effects+len(p.Checks) == effects:
	case condition == "":
		p.refuse(c.Place, "the action of an assertion outside a block may only print")
	default:
		p.print("if (%s) begin", condition)
		p.write(pass...)
		p.print("end else begin")
		p.write(fail...)
		p.print("end")
	}
}
