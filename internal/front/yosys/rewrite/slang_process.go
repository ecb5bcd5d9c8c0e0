package rewrite

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// slangEdges passes on a clocked block with its edges gathered in a wire, and the first bit of
// that as its clock. So the cells of the block are known by their clock, and its process by a
// test of the wire. Slang itself allows one reset only, and loses what only the reset assigns.
func (p *parser) slangEdges(at verilog.Place, list tokens) (end string) {
	var kinds, bits []string
	var enable tokens
	for len(list) > 0 {
		n := find(list, ",", "or")
		if n < 0 {
			n = len(list)
		}
		event := list[:n]
		if guard := find(event, "iff"); guard >= 0 && n == len(list) && bits == nil {
			event, enable = event[:guard], event[guard+1:]
		}
		for textAt(event, 0) == "(" && closing(event, 0) == len(event)-1 {
			event = event[1 : len(event)-1]
		}
		list = list[min(n+1, len(list)):]
		s := p.resolve(event, 1)
		switch kind := textAt(event, 0); {
		case kind == "$global_clock" || kind == "posedge" && s != nil && s.global:
			kinds, bits = append(kinds, "global"), append(bits, "1'b0")
		case kind != "posedge" && kind != "negedge" || len(event) < 2 || mentions(event, "iff"):
			p.refuse(at, "each event of a clocked block must be a posedge or a negedge, with an iff only if it is alone")
		default:
			kinds, bits = append(kinds, kind), append(bits, "1'($unsigned("+join(p.expression(event[1:]))+"))")
		}
	}
	slices.Reverse(bits)
	wire := p.newName("edges")
	p.hoist(at, `(* %s = "%s", %s = %d *) wire [%d:0] %s = {%s};`, EdgesMark, strings.Join(kinds, " "),
		BlockMark, p.scope.within(moduleScope).index, max(len(bits)-1, 0), wire, strings.Join(bits, ", "))
	if p.print("always @(posedge %s[0]) begin if (%[1]s[0]) begin end", wire); enable != nil {
		p.print("if (%s)", join(p.expression(enable)))
	}
	return "end"
}

// slangInitial reads an initial block. Slang works it out before the first step, when signals
// have no values yet. So its checks are made by a second block, which counts in the first step only.
func (p *parser) slangInitial(keyword verilog.Token) {
	body, effects := p.rest, p.effects
	p.block.copy = valuesCopy
	first := p.aside(p.statement)
	for _, t := range first {
		p.Initial[t.Place] = true
	}
	if p.effects > effects {
		p.write(keyword)
		p.write(first...)
	}
	if !p.block.dropped {
		return
	}
	p.enter(block{initial: true, copy: checksCopy})
	p.rest = body
	p.write(code(keyword.Place, "always @*"))
	p.statement()
}

// initialCopy says which part of an initial block is being written for slang.
type initialCopy uint8

const (
	wholeBlock initialCopy = iota
	valuesCopy
	checksCopy
)

// slangStatement reads a statement that only slang knows, if one comes.
func (p *parser) slangStatement() (found bool) {
	switch start := p.rest; {
	case start[0].Kind == verilog.Name && !verilog.IsKeyword(start[0].Text) && p.peek(1) == ":" && p.peek(2) != "begin" && !p.atCheck():
		p.take(2)
		p.statement()
	case p.at("foreach"):
		defer p.open(statementScope)()
		p.copy()
		header, b := p.group(), p.block
		outer := b.loops
		if _, selects := trailingBrackets(header); len(selects) > 0 {
			for _, name := range slices.Concat(split(selects[len(selects)-1], ",")...) {
				variable := &symbol{home: p.scope, wideOrUnsigned: true}
				p.scope.Declared[name.Text], b.loops = variable, append(b.loops, variable)
			}
		}
		p.print("(%s)", join(header))
		p.statement()
		b.loops = outer
	case p.at("while", "repeat"):
		b := p.block
		b.loops = append(b.loops, nil)
		p.copy()
		p.parenthesised()
		p.statement()
		b.loops = b.loops[:len(b.loops)-1]
	case p.at("do"):
		p.copy()
		p.statement()
		p.write(p.expression(p.sentence())...)
		p.print(";")
	case p.at("fork"):
		n := slices.IndexFunc(start, func(t verilog.Token) bool { return strings.HasPrefix(t.Text, "join") && verilog.IsKeyword(t.Text) })
		p.take(max(n, 0) + 1)
		p.label()
		p.print("wait (0);") // slang refuses it where it is elaborated
	case p.at("#", "@", "wait", "forever") && p.block.called != nil:
		if p.next(); p.at("(") {
			p.group()
		} else if start[0].Text != "forever" {
			p.next()
		}
		p.print("wait (0)")
		p.statement()
	case p.at("#") && p.block.initial && slices.Contains([]string{"0", "1", "1ps", "1fs", "1step"}, p.peek(1)):
		p.take(2)
		p.block.delayed = true
		p.statement()
	case p.at("void") && p.peek(1) == "'" && p.peek(2) == "(" && strings.HasSuffix(p.peek(3), "$plusargs"):
		p.sentence()
		p.print(";")
	case p.at("import", "let"):
		p.slangItem()
	default:
		return false
	}
	return true
}

// mayBeUnknown reports whether an initial block may find an x in s. Slang would take both ways of an if on it.
func (b *block) mayBeUnknown(s *symbol) bool {
	return s.home.kind != statementScope && !b.assigned[s] || slices.Contains(b.copies, s)
}

// slangSimple passes on a statement without others in it: an assignment, a call or a jump.
func (p *parser) slangSimple(t tokens) {
	b, n := p.block, find(t, assigners...)
	var target *symbol
	copies := false
	if n >= 0 && !mentions(t[:1], "return") {
		t = withoutDelay(t, n+1)
		// Slang works out a call with constants as if it were the first.
		name := 0
		if n == 0 { // as in ++count
			name = 1
		}
		if s := p.resolve(t, name); s != nil && s.lasting && !b.assigned[s] && (t[n].Text != "=" || mentions(t[n+1:], t[name].Text)) && t[n].Text != "<=" {
			p.mislead(t[0].Place, t[name].Text+" keeps its value from call to call; make its subroutine automatic, or declare it in the module")
		}
		for i := n + 1; i < len(t) && b.copy == valuesCopy; i++ {
			s := p.resolve(t, i)
			copies = copies || s != nil && s.role == signal && b.mayBeUnknown(s) && !mentions(t, queries...)
		}
		target = p.assigns(t)
	}
	if copies {
		b.copies = append(b.copies, target)
	}
	jumps := mentions(t[:1], "return", "break", "continue")
	outer := !jumps && (target == nil || target.home.kind != statementScope && !slices.Contains(b.loops, target))
	if outer {
		if p.effects++; n >= 0 {
			p.affects()
		}
	}
	switch {
	case b.copy == checksCopy && outer:
		if b.seen[target] {
			p.refuse(t[0].Place, "a check of this initial block reads what is assigned here, later; give it a block of its own")
		}
		p.print(";")
		return
	case b.delayed && outer:
		p.refuse(t[0].Place, "a statement that waits (#) has no place in a model of hardware; drive the signal as an input")
	case b.copy == valuesCopy && outer && (b.varying > 0 || copies && p.calls(t)):
		p.refuse(t[0].Place, "this first value depends on a signal, and so is not a constant")
	case b.initial && n > 0 && t[n].Text == "<=":
		t = slices.Clone(t)
		t[n].Text, b.postponed = "=", append(b.postponed, target)
	}
	if n <= 0 || jumps {
		p.write(p.expression(t)...)
	} else {
		p.write(slices.Concat(p.expression(t[:n]), p.value(t[:n], t[n:]))...)
	}
	p.print(";")
	for i := n + 1; i < len(t); i++ {
		if s := p.resolve(t, i); s != nil && slices.Contains(b.postponed, s) {
			p.refuse(t[i].Place, "%s is read after this initial block has assigned it with <=; use =", t[i].Text)
		}
	}
}

// value returns the new form of an equals sign and what follows it.
func (p *parser) value(target, value tokens) tokens {
	p.assignee = target
	defer func() { p.assignee = nil }()
	return p.expression(value)
}

// slangLoad passes on a $readmemh or a $readmemb, as a token that Text puts beside the user's file.
func (p *parser) slangLoad(task verilog.Token, arguments tokens) {
	if p.block.copy == checksCopy {
		p.print(";")
		return
	}
	load := code(task.Place, "%s(%s);", task.Text, join(p.expression(arguments)))
	load.Kind = verilog.Directive
	p.write(load)
}
