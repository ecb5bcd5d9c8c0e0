package rewrite

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/front/verilog"
)

var checkKinds = map[string]CheckKind{"assert": Assert, "assume": Assume, "restrict": Assume, "cover": Cover}

// atCheck reports whether a check comes next, with or without a label.
func (p *parser) atCheck() bool {
	keyword := 0
	if p.peek(1) == ":" {
		keyword = 2
	}
	_, found := checkKinds[p.peek(keyword)]
	return found && slices.Contains([]string{"(", "property", "final", "#", "sequence"}, p.peek(keyword+1))
}

// check reads an assertion or the like, as an item or as a statement.
func (p *parser) check() {
	var c Check
	if p.peek(1) == ":" {
		c.Label = plain(p.take(2)[0].Text)
	}
	written := p.rest
	keyword := p.next()
	c.Kind, c.Place = checkKinds[keyword.Text], keyword.Place
	concurrent := p.skip("property", "sequence")
	if p.skip("final"); p.skip("#") {
		p.next()
	}
	condition := p.group()
	c.Text = verilog.Text(written[:len(written)-len(p.rest)])
	if c.Eventually = slices.Contains([]string{"s_eventually", "eventually"}, textAt(condition, 0)); c.Eventually {
		condition = condition[1:]
	}
	if mentions(condition, "@", "|->", "|=>", "##", "disable", "s_eventually") {
		fail(c.Place, "%s", concurrentHint)
	}
	p.affects()
	value := join(p.expression(condition))
	if p.block == nil {
		p.mark(c, "assert property", value)
		defer p.enter(block{})()
		p.action(c, "")
		return
	}
	p.print("begin")
	if concurrent || c.Eventually {
		p.mark(c, "assert", p.sampled(condition, value))
		p.action(c, "")
	} else {
		p.mark(c, "assert", value)
		p.action(c, value)
	}
	p.print("end")
}

// mark writes a check of any kind as an assertion. The model takes the kind from the mark.
func (p *parser) mark(c Check, keyword, condition string) {
	p.Checks = append(p.Checks, c)
	p.write(code(c.Place, "%s (%s ^ (* %s = %d *) (|(%s)));", keyword, Here, CheckMark, len(p.Checks), condition))
}

// guard writes the checks that the targets so far need.
func (p *parser) guard(keyword string) {
	for _, condition := range p.straddles {
		p.mark(Check{Kind: Straddle, Place: p.last.Place}, keyword, "!("+condition+")")
	}
	p.straddles = nil
}

// sampled returns a wire for the condition of a concurrent check, which sees nothing of what
// the statements before it assign. One that has a meaning only in its place stays there.
func (p *parser) sampled(condition tokens, value string) string {
	if p.block.called != nil || mentions(condition, "$past", "$rose", "$fell", "$stable", "$changed") {
		return value
	}
	for i := range condition {
		if s := p.resolve(condition, i); s != nil && (s.home.kind == statementScope || slices.Contains(p.block.loops, s)) {
			return value
		}
	}
	wire := fmt.Sprintf("%ssampled%d", Prefix, len(p.Checks))
	p.before = append(p.before, code(p.last.Place, "wire %s = |(%s);", wire, value))
	return wire
}

// action reads what a check does when it passes and when it fails. Messages are left out.
// Other statements need the condition of an immediate check.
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
		p.refuse(c.Place, "the action of a concurrent assertion may only print")
	default:
		p.print("if (%s) begin", condition)
		p.write(pass...)
		p.print("end else begin")
		p.write(fail...)
		p.print("end")
	}
}
