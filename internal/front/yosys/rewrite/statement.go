package rewrite

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// block is what is known of an always block, an initial block, a task or a function.
type block struct {
	initial, clocked bool
	// called is the task or the function, if it is one.
	called *symbol
	// inAction is set within what an assertion does when it fails.
	inAction bool
	// varying counts the open ifs and cases that test a signal.
	varying int
	// read has the first mention of each symbol, in order.
	read           []mention
	seen, assigned map[*symbol]bool
	loops          []*symbol // the variables of the open loops
	// copy is the part of an initial block that is being written, and dropped is set if that left out a check.
	copy    initialCopy
	dropped bool
	// delayed is set after the short delay with which an initial block lets the wires settle.
	delayed bool
	// copies has what an initial block has assigned from a signal that may have no value yet.
	copies []*symbol
	// postponed has what an initial block has assigned with <=.
	postponed []*symbol
}

type mention struct {
	*symbol
	verilog.Token
}

func (b *block) reads(s *symbol, at verilog.Token) {
	if !b.seen[s] {
		b.seen[s], b.read = true, append(b.read, mention{s, at})
	}
}

func (p *parser) enter(b block) (leave func()) {
	b.seen, b.assigned, p.block = map[*symbol]bool{}, map[*symbol]bool{}, &b
	return func() { p.block = nil }
}

// affects notes that the current subroutine, if there is one, does more than give a value.
func (p *parser) affects() {
	if p.block != nil && p.block.called != nil {
		p.block.called.affects = true
	}
}

var assigners = strings.Fields("= <= += -= *= /= %= &= |= ^= <<= >>= <<<= >>>= ++ --")

// assigns notes the symbols on the left of an assignment, and returns the last.
func (p *parser) assigns(t tokens) (last *symbol) {
	n := find(t, assigners...)
	blocks := n >= 0 && t[n].Text != "<=" && p.block != nil && p.block.clocked
	if n > 0 {
		t = t[:n]
	}
	for i := 0; i < len(t); i++ {
		if t[i].Text == "[" {
			i = max(i, closing(t, i))
		} else if s := p.resolve(t, i); s != nil {
			if last = s; p.block != nil {
				p.block.assigned[s] = true
			}
			initial := p.block != nil && p.block.initial
			if initial && !p.Slang && p.scope.within(moduleScope).overlaid[plain(t[i].Text)] {
				p.refuse(t[i].Place, "%s has first values both before and after it is read from a file; give them all on one side", t[i].Text)
			}
			s.varies, s.initialised = s.varies || !initial, s.initialised || initial && p.final
			if blocks {
				p.scope.within(moduleScope).blocking[plain(t[i].Text)] = true
			}
		}
	}
	return last
}

// process reads an always, initial or final block.
func (p *parser) process() {
	keyword := p.next()
	defer p.enter(block{initial: keyword.Text == "initial"})()
	var levels tokens
	end := ""
	switch keyword.Text {
	case "final":
		checks, refused, before := len(p.Checks), p.refused, p.before
		if p.aside(p.statement); len(p.Checks) > checks { // a run has no end
			p.Hidden = append(p.Hidden, Hidden{Place: p.Checks[checks].Place, Module: p.Modules[p.scope.within(moduleScope).index-1], By: "a final block"})
		}
		p.Checks, p.refused, p.before = p.Checks[:checks], refused, before
		return
	case "initial":
		if p.Slang {
			p.slangInitial(keyword)
			return
		}
		p.write(keyword)
	case "always_comb", "always_latch":
		p.print("always @*")
	default:
		levels, end = p.events(keyword)
	}
	body := p.rest
	p.statement()
	p.print("%s", end)
	body = body[:len(body)-len(p.rest)]
	for _, m := range p.block.read {
		rom := len(m.unpacked) > 0 && !m.varies
		if levels != nil && m.role == signal && m.home.kind != statementScope && !rom && !p.block.assigned[m.symbol] && !lists(levels, body, m) {
			p.refuse(keyword.Place, "the event list lacks %s, so a simulation and the hardware differ; write @*", m.Text)
			break
		}
	}
}

// lists reports whether an event list has all that body reads of m: the whole of it, or the same selects.
func lists(events, body tokens, m mention) bool {
	selects := func(t tokens) (all []string) {
		for i := range t {
			if t[i].Text == m.Text {
				_, rest := m.leadingSelects(t[i+1:])
				all = append(all, join(t[i+1:len(t)-len(rest)]))
			}
		}
		return all
	}
	listed := selects(events)
	return listed != nil && !slices.ContainsFunc(selects(body), func(read string) bool {
		return !slices.ContainsFunc(listed, func(event string) bool { return strings.HasPrefix(read, event) })
	})
}

// events passes on the start of an always block. It returns its list if that has no edges, and
// what must follow the block.
func (p *parser) events(keyword verilog.Token) (levels tokens, end string) {
	if !p.skip("@") {
		p.refuse(keyword.Place, "an always block must begin with an event, such as @(posedge clk); make a clock an input")
		p.print("always @*")
		return nil, ""
	}
	var list tokens
	if p.at("(") {
		list = p.group()
	} else {
		list = p.take(1)
	}
	if p.block.clocked = mentions(list, "posedge", "negedge", "$global_clock"); p.block.clocked && p.Slang {
		return nil, p.slangEdges(keyword.Place, list)
	} else if p.block.clocked {
		p.print("always @(%s)", join(p.expression(list)))
		return nil, ""
	}
	if mentions(list, "edge", "iff") {
		p.refuse(keyword.Place, "only posedge, negedge and plain signals are supported as events")
	}
	if p.print("always @*"); textAt(list, 0) == "*" {
		return nil, ""
	}
	return list, ""
}

// subroutine reads a function or a task.
func (p *parser) subroutine() {
	defer p.open(statementScope)()
	own := &symbol{role: subroutine, home: p.scope.parent, inside: p.scope}
	defer p.enter(block{called: own})()
	end := "end" + p.peek(0)
	p.copy()
	header := p.sentence()
	n := find(header, "(")
	if n < 0 {
		n = len(header)
	}
	if n > 0 {
		p.scope.parent.Declared[header[n-1].Text] = own
	}
	if p.declaration(header[:n], signal); n < len(header) {
		p.print("(")
		p.listsPorts = true
		p.declaration(header[n+1:max(n+1, len(header)-1)], signal)
		p.listsPorts = false
		p.print(")")
	}
	if result := p.scope.Declared[textAt(header, n-1)]; result != nil {
		own.dataType = result.dataType
	}
	p.print(";")
	for !p.at(end) {
		p.statement()
	}
	p.copy()
	p.label()
}

// silent has the starts of the names of the system tasks that change no state.
var silent = strings.Fields(`$display $write $strobe $monitor $fdisplay $fwrite $fstrobe $fmonitor $fclose $fflush
	$info $warning $dump $timeformat $printtimescale $finish $stop $value$plusargs`)

func (p *parser) statement() {
	defer p.descend()()
	p.attributes()
	p.skip("unique", "unique0", "priority")
	if len(p.rest) == 0 {
		p.next()
	}
	first := p.rest[0]
	switch {
	case first.Kind == verilog.Directive:
		p.copy()
		p.statement()
	case p.Slang && p.slangStatement():
	case p.at("begin") || p.peek(1) == ":" && p.peek(2) == "begin":
		defer p.open(statementScope)()
		label, _ := p.begin()
		if p.block.copy == checksCopy {
			label = ""
		}
		p.print("begin %s", label)
		for !p.at("end") {
			p.statement()
		}
		p.copy()
		p.label()
	case p.at("if"):
		p.conditional(p.statement)
	case p.at("case", "casez", "casex"):
		p.cases(p.statement)
	case p.at("for"):
		defer p.open(statementScope)()
		b := p.block
		b.loops = append(b.loops, p.loopHeader())
		p.statement()
		b.loops = b.loops[:len(b.loops)-1]
	case p.at("while", "repeat"):
		if p.at("while") && p.block.called == nil {
			p.refuse(first.Place, "a while loop is supported only in a function of constants; use a for loop")
		}
		p.copy()
		p.parenthesised()
		p.statement()
	case p.at("#", "@", "wait", "forever"):
		p.refuse(first.Place, "a statement that waits (%s) has no place in a model of hardware; drive the signal as an input", first.Text)
		if p.next(); p.at("(") {
			p.group()
		} else if first.Text != "forever" {
			p.next()
		}
		p.statement()
	case p.atCheck():
		p.check()
	case p.declares(p.rest) && p.peek(1) != "'":
		if after := p.declarations(); p.Slang {
			p.write(after...)
		}
	case p.at("$readmemh", "$readmemb"):
		p.load()
	case p.at("$error", "$fatal") && !p.block.inAction:
		p.affects()
		p.mark(Check{Kind: Severity, Text: verilog.Text(p.sentence()), Place: first.Place}, "assert", "0")
	case p.at(";", "$error", "$fatal") || slices.ContainsFunc(silent, func(start string) bool { return strings.HasPrefix(first.Text, start) }):
		p.sentence()
		p.print(";")
	case p.at("else", "end", "endcase", "endmodule", "endfunction", "endtask"):
		fail(first.Place, "syntax error: unexpected %s", first.Text)
	case p.Slang:
		p.slangSimple(p.sentence())
	default:
		t := p.sentence()
		p.effects++
		if s := p.resolve(t, 0); s == nil || s.role != subroutine {
			if s = p.assigns(t); s != nil && s.home.kind != statementScope {
				p.affects()
			}
		}
		t = p.assignment(t)
		p.print("begin")
		p.guard("assert")
		p.write(t...)
		p.print("; end")
	}
}

// load reads a $readmemh or a $readmemb.
func (p *parser) load() {
	task := p.next()
	written := p.group()
	arguments := split(written, ",")
	p.expect(";")
	var s *symbol
	if p.effects++; len(arguments) > 1 {
		s = p.resolve(arguments[1], 0)
		if p.isLocal(arguments[0]) || !p.Slang && p.isGenerated(arguments[0]) {
			p.UnknownData = true
		} else if len(arguments[0]) > 0 {
			p.Loads = append(p.Loads, task.Place)
			p.hoist(task.Place, "(* %s = %s, %s = %d *) wire %s;", DataMark, join(p.expression(arguments[0])), LoadMark, len(p.Loads), p.newName("data"))
		}
	}
	if (p.block.varying > 0 || p.block.delayed || !p.block.initial && p.block.called == nil) && p.scope.within(moduleScope) != nil {
		p.refuse(task.Place, "%s is supported only in an initial block, and under no condition but on parameters", task.Text)
	}
	if p.Slang {
		p.slangLoad(task, written)
		return
	}
	if s == nil || len(s.unpacked) == 0 || len(arguments[1]) > 1 || len(s.unpacked) > 1 && len(arguments) > 2 {
		p.refuse(task.Place, "%s needs the name of an array, which must have one dimension if addresses follow", task.Text)
		p.print(";")
		return
	}
	list := join(p.expression(arguments[0])) + ", " + join(arguments[1])
	for _, address := range arguments[2:] {
		list += ", " + arithmetic(p.index(address), '+', p.bounds(s.unpacked[0]).shift())
	}
	if s.initialised {
		p.scope.within(moduleScope).overlaid[plain(arguments[1][0].Text)] = true
	}
	p.print("%s(%s);", task.Text, list)
}

// isGenerated reports whether t has a name from a generate block, which Yosys does not find from an attribute.
func (p *parser) isGenerated(t tokens) bool {
	for i := range t {
		if s := p.resolve(t, i); s != nil && (s.home.kind == generateScope || s.role != constant || s.looping) || t[i].Text == "." {
			return true
		}
	}
	return false
}

func (p *parser) parenthesised() (inside tokens) {
	p.print("(")
	inside = p.group()
	p.write(p.expression(inside)...)
	p.print(")")
	return inside
}

// under notes that statements depend on a condition, until the function that it returns is called.
func (p *parser) under(condition tokens) (leave func()) {
	for i := range condition {
		if s, b := p.resolve(condition, i), p.block; b != nil && s != nil && s.role == signal && !slices.Contains(b.loops, s) &&
			(b.copy != valuesCopy || b.mayBeUnknown(s)) {
			b.varying++
			return func() { b.varying-- }
		}
	}
	return func() {}
}

// conditional reads an if, of statements or of items.
func (p *parser) conditional(body func()) {
	p.copy()
	defer p.under(p.parenthesised())()
	if body(); p.at("else") {
		p.copy()
		body()
	}
}

// cases reads a case, of statements or of items.
func (p *parser) cases(body func()) {
	keyword := p.peek(0)
	p.copy()
	subject := p.parenthesised()
	defer p.under(subject)()
	if p.Slang && keyword != "case" && hasDigit(subject, "xXzZ?") {
		p.mislead(subject[0].Place, "a wildcard in the subject of a "+keyword+" is not supported; put it in the items")
	}
	if p.Slang && p.at("inside") {
		p.copy()
	}
	for !p.at("endcase") {
		if p.at("default") {
			p.copy()
			p.skip(":")
		} else {
			for i, item := range split(p.until(":"), ",") {
				if i > 0 {
					p.print(",")
				}
				p.write(p.caseItem(keyword, item, subject)...)
			}
			p.next()
		}
		p.print(":")
		body()
	}
	p.copy()
}

// loopHeader passes on the start of a for loop, and returns its variable.
func (p *parser) loopHeader() (variable *symbol) {
	p.copy()
	p.print("(")
	for i, clause := range split(p.group(), ";") {
		if i > 0 {
			p.print(";")
		}
		if head, value := withValue(clause); i == 0 && !p.Slang && mentions(head, "unsigned") && len(value) > 1 {
			// Yosys 0.23 gives the variable the sign of its first value.
			at := value[0].Place
			p.declaration(head, signal)
			p.write(slices.Concat(tokens{code(at, "= $unsigned(0 + (")}, p.expression(value[1:]), tokens{code(at, "))")})...)
		} else if i == 0 && p.declares(clause) {
			p.declaration(clause, signal)
		} else {
			p.write(p.expression(clause)...)
		}
		if i == 0 {
			if variable = p.assigns(clause); variable != nil {
				variable.looping = true
			}
		}
	}
	p.print(")")
	return variable
}
