package assertion

import (
	"cmp"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/sva"
)

// process is an always block, an initial block, a task or a function.
type process struct {
	keyword string
	// event is that with which an always block begins.
	event, body tokens
	// blocking has, for each name that it assigns with =, the position after the last such statement.
	// withCalls is for [pass.assigned].
	blocking, withCalls map[string]int
	// writes has those of them that it does not declare.
	writes []string
}

// clocked reports whether p is a block that runs at an edge.
func (p *process) clocked() bool {
	return verilog.Mentions(p.events(), "posedge", "negedge", "edge", "$global_clock")
}

// gated reports whether the clock of p has an iff, which the front ends' own $past ignores.
func (p *process) gated() bool { return verilog.Mentions(p.events(), "iff") }

func (p *process) events() tokens {
	if p == nil {
		return nil
	}
	return p.event
}

// clock returns the event of a clocked block without its resets, which are the edges that it tests.
func (p *process) clock() tokens {
	for _, list := range verilog.Split(p.event, "or") {
		for _, edge := range verilog.Split(list, ",") {
			if n := declaredName(edge); n < 0 || verilog.Mentions(edge, "iff") || !verilog.Mentions(p.body, edge[n].Text) {
				return edge
			}
		}
	}
	return p.event
}

func (p *process) isSubroutine() bool {
	return p != nil && (p.keyword == "task" || p.keyword == "function")
}

func (w *walker) enter() (leave func()) {
	w.process = &process{keyword: w.peek(0), blocking: map[string]int{}}
	w.i++
	return func() { w.process = nil }
}

func (w *walker) readProcess() {
	start := w.i
	if w.skip("always") { // With no event, it adds nothing to a concurrent assertion.
		if label := w.prefix(); w.atCheck() && (w.peek(1) == "property" || w.peek(1) == "sequence") {
			w.check(w.item, label)
			return
		}
		w.i = start
	}
	defer w.enter()()
	if strings.HasPrefix(w.process.keyword, "always") && w.skip("@") {
		start = w.i
		w.process.event = w.event()
		if w.resolve(w.process.event, 0, w.scope).isClocking() {
			w.process.event = w.normal(w.process.event, w.scope)
			w.replace(start, w.i, parenthesised(w.process.event))
		}
	}
	body := w.i
	w.statement()
	w.process.body = w.unit[body:w.i]
}

// subroutine reads a function or a task.
func (w *walker) subroutine() {
	defer w.enter()()
	header := w.sentence()
	if n := declaredName(header); n >= 0 {
		w.scope.add(header[n].Text, symbol{role: constant, subroutine: true})
		y, start := w.scope.Declared[header[n].Text], w.i
		defer func() {
			y.body, y.writes = w.unit[start:w.i], w.process.writes
			y.hasOutputs = verilog.Mentions(slices.Concat(header, y.body), "output", "inout", "ref")
		}()
	}
	defer w.open(statementScope, "")()
	if n := verilog.Find(header, "("); n >= 0 && n+1 < len(header) {
		w.scope.declare(header[n+1:len(header)-1], false)
	}
	w.block()
}

// block reads statements, and the keyword that ends them.
func (w *walker) block() {
	for !w.done() && !isEnd(w.peek(0)) && !w.at("join", "join_any", "join_none") {
		w.statement()
	}
	if w.skip("end", "endfunction", "endtask", "join", "join_any", "join_none") {
		w.label()
	}
}

func (w *walker) statement() {
	defer w.descend()()
	start := w.i
	label := w.prefix()
	switch w.skip("unique", "unique0", "priority"); {
	case w.done() || isEnd(w.peek(0)):
	case w.unit[w.i].Kind == verilog.Directive:
		w.i++
		w.statement()
	case w.skip("begin", "fork"):
		defer w.open(statementScope, cmp.Or(w.label(), label))()
		w.block()
	case w.skip("if"):
		w.group()
		if w.statement(); w.skip("else") {
			w.statement()
		}
	case w.at("case", "casez", "casex", "randcase"):
		w.cases(w.statement)
	case w.at("for", "foreach"):
		defer w.open(statementScope, "")()
		w.loopHeader()
		w.statement()
	case w.skip("while", "repeat", "forever", "wait", "do"):
		isDo := w.peek(-1) == "do"
		w.group()
		if w.statement(); isDo {
			w.sentence()
		}
	case w.skip("@", "#", "##"):
		w.event()
		w.statement()
	case w.at("randsequence"):
		w.through("endsequence")
	case w.at("import"):
		w.imports()
	case w.at("let"):
		w.define(start)
	case w.atCheck() || w.at("expect"):
		w.check(start, label)
	default:
		w.plainStatement(w.sentence())
	}
}

// loopHeader reads the start of a for or a foreach, and notes its variables.
func (w *walker) loopHeader() {
	isFor := w.skip("for")
	w.skip("foreach")
	t, tested := w.group(), tokens(nil)
	if parts := verilog.Split(t, ";"); isFor && len(parts) > 1 {
		t, tested = parts[0], parts[1]
	} else if n := lastIndex(t, "["); n >= 0 {
		t = t[n+1 : max(len(t)-1, n+1)]
		tested = t
	}
	for _, part := range verilog.Split(t, ",") {
		// A loop is unrolled, so what it tests is a constant in each turn. Its other variables may not be.
		left, _ := withValue(part)
		if name := at(left, declaredName(left)); verilog.Mentions(tested, name) {
			w.scope.add(name, symbol{role: loopVariable})
		} else if name != "" {
			w.scope.add(name, symbol{role: opaque, automatic: true})
		}
	}
}

func lastIndex(t tokens, word string) int {
	for i := range slices.Backward(t) {
		if t[i].Text == word {
			return i
		}
	}
	return -1
}

var blockingAssigners = words("= += -= *= /= %= &= |= ^= <<= >>= <<<= >>>= ++ --")

// plainStatement notes what a declaration declares, or what an assignment assigns at once.
func (w *walker) plainStatement(t tokens) {
	n := verilog.Find(t, append(blockingAssigners, "<=")...)
	left := t
	if n > 0 {
		left = t[:n]
	}
	name := declaredName(left)
	switch {
	case name > 0 && left[0].Kind == verilog.Name && left[0].Text != "return" && !slices.Contains([]string{".", "::"}, left[name-1].Text):
		w.scope.declare(t, false)
	case n >= 0 && t[n].Text != "<=":
		for i := 0; i < len(left); i = max(i+1, afterSelects(left, i+1)) {
			if !isFree(left, i) {
				continue
			}
			if w.process.blocking[left[i].Text] = w.i; !w.scope.isLocal(left[i : i+1]) {
				w.process.writes = append(w.process.writes, left[i].Text)
			}
		}
	}
}

var kinds = map[string]sva.Directive{"assert": sva.Assert, "assume": sva.Assume, "restrict": sva.Assume, "cover": sva.Cover}

func (w *walker) atCheck() bool {
	_, found := kinds[w.peek(0)]
	return found && slices.Contains([]string{"(", "property", "sequence", "final", "#"}, w.peek(1))
}

// check reads an assertion of any kind, which begins at start.
func (w *walker) check(start int, label string) {
	keyword, from := w.unit[w.i], w.i
	w.seen[from] = true
	if w.i++; keyword.Text != "expect" && !w.at("property", "sequence") {
		if w.skip("final"); w.skip("#") {
			w.i = min(w.i+1, len(w.unit))
		}
		inside := w.group()
		// Yosys's own front end takes "assert (s_eventually x)" as a concurrent assertion.
		if !slices.Contains([]string{"s_eventually", "eventually"}, at(inside, 0)) {
			w.action()
			return
		}
		w.calls, w.i = slices.DeleteFunc(w.calls, func(c call) bool { return c.at > from }), w.i-len(inside)-2
	}
	s := &site{start: start, scope: w.scope, process: w.process, Statement: &Statement{
		Kind: kinds[keyword.Text], Label: strings.TrimPrefix(label, `\`), Place: keyword.Place, Initial: w.process != nil && w.process.keyword == "initial",
	}}
	if s.isSequence = w.at("sequence"); s.isSequence && s.Kind != sva.Cover {
		fail(keyword.Place, "syntax error: write %s property, for only a cover takes a sequence", keyword.Text)
	}
	w.skip("property", "sequence")
	if s.body = w.brackets(); len(s.body) == 0 || w.peek(-1) != ")" {
		fail(keyword.Place, "syntax error: this %s needs a property in parentheses", keyword.Text)
	}
	s.Text = verilog.Text(w.unit[from:w.i])
	ignoring, actions := w.ignoring, w.i
	w.ignoring = true
	s.passes = w.action()
	s.action, s.end, w.ignoring = w.unit[actions:w.i], w.i, ignoring
	if last := w.peek(-1); last != ";" && !isName(w.unit, w.i-1) && !isEnd(last) || len(s.action) == 0 {
		fail(keyword.Place, "syntax error: a ; is missing after this %s", keyword.Text)
	}
	if keyword.Text == "expect" {
		s.Fault = errorAt(keyword.Place, "expect is not supported, for it waits; write assert property")
	}
	if !w.ignoring {
		w.sites = append(w.sites, s)
	}
}

// action reads what a check does when it passes and when it fails. It returns the length of the first.
func (w *walker) action() (passes int) {
	start := w.i
	if w.skip(";") {
		return 0
	}
	if w.process == nil {
		w.process = &process{blocking: map[string]int{}}
		defer func() { w.process = nil }()
	}
	if !w.at("else") {
		w.statement()
	}
	if passes = w.i - start; w.skip("else") {
		w.statement()
	}
	return passes
}
