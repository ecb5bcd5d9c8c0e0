package assertion

import (
	"errors"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/sva"
)

// site is a concurrent assertion in the source.
type site struct {
	*Statement
	// start and end are its positions among the unit's tokens.
	start, end   int
	body, action tokens
	// passes is the length of the action before its else.
	passes  int
	scope   *scope
	process *process
	// isSequence is set for a cover sequence.
	isSequence bool
}

// prober makes the probes of one site.
type prober struct {
	*site
	expansion
	// text is the property, written out. The position of a parser's token is an index into it.
	text tokens
	// items go to the end of the scope, and inPlace before the site's own mark.
	items, inPlace tokens
}

// probe replaces s by its probes.
func (p *pass) probe(s *site) {
	host := s.scope.host()
	if host == nil && s.process == nil {
		fail(s.Place, "syntax error: an assertion must stand in a module or an interface")
	}
	b := prober{site: s, expansion: expansion{pass: p, use: s.scope, where: s.Place}}
	if s.Fault == nil {
		s.Fault = try(b.build)
	}
	if s.Fault == nil && host == nil && len(b.items) > 0 {
		s.Fault = errorAt(s.Place, "outside a module, a concurrent assertion may read only the arguments of its task")
	}
	mark := p.mark(s.Statement, s.process == nil)
	if s.Fault != nil {
		b.inPlace = nil
	} else if host != nil {
		host.tail = append(host.tail, b.items...)
	}
	if s.process != nil {
		mark = code(s.Place, "begin % % end", b.inPlace, mark)
	}
	p.replace(s.start, s.end, mark)
}

func (b *prober) build() {
	b.checkAction()
	b.parse()
	b.checkConstCasts()
	b.checkCalls()
	b.items = append(b.items, b.declarations...)
	for i, v := range b.variables {
		b.Property.Locals[i].Name = v.written + b.Property.Locals[i].Name[strings.LastIndexByte(b.Property.Locals[i].Name, '$'):]
		b.Locals = append(b.Locals, v.name)
		b.add("(* anyseq *) % % ;", v.dataType, v.name)
	}
	for _, v := range b.copies {
		if b.scope.isLocal(v.value) {
			fail(b.Place, "a part of the argument %s cannot be selected here; use a generate loop", spelled(v.value))
		}
		value := b.functions(v.value, b.sample)
		b.items = append(b.items, v.declaration(value)...)
	}
	targets := map[*sva.Expr]variable{}
	for n := range b.Property.Body.All() {
		for i, item := range n.Items {
			targets[&n.Items[i].Value] = b.variables[slices.Index(b.Property.Locals, item.To)]
		}
	}
	for e, role := range b.Property.Exprs() {
		b.operand(e, role, targets[e])
	}
	if event := b.source(b.Property.Clock); len(event) > 0 {
		b.Clock = b.clock(event)
	} else if b.process.gated() {
		b.Clock = b.clock(b.process.clock())
	}
	b.Property.Clock = nil
	for _, event := range b.sampledAt {
		b.Sampling = append(b.Sampling, b.clock(event))
	}
}

func (b *prober) add(pattern string, parts ...any) {
	b.items = append(b.items, code(b.Place, pattern, parts...)...)
}

// declaration returns the items that give v a value.
func (v variable) declaration(value tokens) tokens {
	if at := value[0].Place; v.dataType[0].Text == "type" {
		return code(at, "var % % ; assign % = % ;", v.dataType, v.name, v.name, value)
	}
	return code(value[0].Place, "% % ; assign % = % ;", v.dataType, v.name, v.name, value)
}

// checkAction refuses an action that might change the design, or that claims something.
func (b *prober) checkAction() {
	if verilog.Mentions(b.action[:b.passes], "$error", "$fatal") {
		fail(b.Place, "an $error or a $fatal where a property succeeds is not supported; assert its negation")
	}
	for i, t := range b.action {
		_, isCheck := kinds[t.Text]
		r := b.resolve(b.action, i, b.scope)
		begins := i == 0 || slices.Contains([]string{";", ")", "else", "begin", "end"}, b.action[i-1].Text) || at(b.action, i-2) == ":"
		assigns := begins && verilog.Find(b.action[i:], append(blockingAssigners, "<=", "->")...) >= 0
		if isCheck || assigns || begins && r.symbol != nil && r.subroutine && r.home.host() != nil {
			fail(b.Place, "the action of a concurrent assertion may only print")
		}
	}
}

// checkCalls refuses a function that assumes something. Its probe would call it in every step,
// also where the property does not.
func (b *prober) checkCalls() {
	for name, y := range b.namesIn(b.text, b.scope) {
		if verilog.Mentions(y.body, "assume", "restrict") {
			fail(b.Place, "a concurrent assertion may call no function that has an assumption, as %s has", name)
		}
	}
}

// parse gives the statement its property, with the defaults of its place.
func (b *prober) parse() {
	var parser sva.Parser
	body, disable := b.write(b.body, frame{home: b.scope, from: b.start}), code(b.Place, "0")
	if at(body, 0) == "eventually" && at(body, 1) != "[" { // as Yosys's own front end reads it
		body[0].Text = "s_eventually"
	}
	if given := b.scope.inherited(defaultDisable); given != nil {
		disable = b.write(given.tokens, frame{home: given.home, from: given.from})
		parser.Disable = b.lend(disable)
	}
	if given := b.scope.inherited(defaultClock); b.process.clocked() {
		parser.Clock = b.lend(b.process.clock())
	} else if given != nil {
		parser.Clock = b.lend(b.normal(b.write(given.tokens, frame{home: given.home, from: given.from}), b.scope))
	}
	var text tokens
	for _, v := range b.variables {
		text = append(text, code(b.Place, "logic % ;", v.name)...)
	}
	for i := 0; i < len(body); i++ {
		switch body[i].Text {
		case "$inferred_disable":
			text = append(text, parenthesised(disable)...)
		case "@":
			event, end := eventAt(body, i)
			if event = b.normal(event, b.scope); at(event, 0) != "$inferred_clock" {
				text = append(text, code(body[i].Place, "@ ( % )", event)...)
			}
			i = end - 1
		default:
			text = append(text, body[i])
		}
	}
	var err error
	if b.Property, err = parser.Parse(b.lend(text)); err != nil {
		where := b.Place
		if fault, ok := errors.AsType[*sva.Error](err); ok && fault.Pos < len(b.text) {
			where = b.text[fault.Pos].Place
		}
		fail(where, "%v", err)
	}
	if clock := b.Property.Clock; b.process.clocked() && len(clock) > 0 && clock[0].Pos == parser.Clock[0].Pos {
		b.Property.Clock = nil // the block gives it
	}
	if len(b.Property.Locals) != len(b.variables) {
		fail(b.Place, "syntax error: a local variable must be declared at the start of a named sequence or property")
	}
	if b.isSequence && !b.Property.Body.IsSequence() {
		fail(b.Place, "this is a property, and no sequence; write cover property")
	}
}

// withoutDist returns a dist as the test of the values that it can take, and anything else as it is.
// Weights count only in an assumption.
func (b *prober) withoutDist(t tokens) tokens {
	t = unwrapped(t)
	i, last := verilog.Find(t, "dist"), len(t)-1
	if i < 0 || at(t, i+1) != "{" || closing(t, i+1) != last {
		return t
	}
	var values []tokens
	for _, item := range verilog.Split(t[i+2:last], ",") {
		if n := verilog.Find(item, ":=", ":/"); n < 0 {
			values = append(values, item)
		} else if b.Kind != sva.Assume || len(item) != n+2 || item[n+1].Text != "0" {
			values = append(values, item[:n])
		}
	}
	return code(t[i].Place, "( % ) inside { % }", t[:i], joined(values, ","))
}

// lend returns t as the parser's tokens, which join the bracket of a repetition to its mark.
func (b *prober) lend(t tokens) (e sva.Expr) {
	base := len(b.text)
	b.text = append(b.text, t...)
	for i := 0; i < len(t); i++ {
		token := sva.Token{Text: t[i].Text, Pos: base + i, Spaced: t[i].Spaced}
		switch {
		case isRepetition(t, i) && t[i+1].Text == "+":
			token.Text, i = "[+]", i+2
		case isRepetition(t, i):
			token.Text, i = "["+t[i+1].Text, i+1
		case token.Text == "'{":
			token.Text = "{"
		}
		e = append(e, token)
	}
	return e
}

// source returns the tokens that e was made of, and those that the parser has added.
func (b *prober) source(e sva.Expr) (t tokens) {
	for _, token := range e {
		switch was := b.text[token.Pos]; {
		case token.Local != nil:
			t = append(t, code(was.Place, b.variables[slices.Index(b.Property.Locals, token.Local)].name)...)
			t[len(t)-1].Spaced = token.Spaced
		case was.Text == token.Text || was.Text == "'{" && token.Text == "{":
			t = append(t, was)
		default:
			t = append(t, code(was.Place, "%", token.Text)...)
		}
	}
	return t
}

// shown returns t for a message, with the local variables under their own names.
func (b *prober) shown(t tokens) tokens {
	t = unwrapped(withoutCasts(t))
	for i := range t {
		for _, v := range b.variables {
			if t[i].Text == v.name {
				t[i].Text = v.written
			}
		}
		for _, v := range b.copies {
			if t[i].Text == v.name {
				t[i].Text = "(" + spelled(unwrapped(withoutCasts(v.value))) + ")"
			}
		}
	}
	return t
}

// operand probes e. A value is assigned to target.
func (b *prober) operand(e *sva.Expr, role sva.Role, target variable) {
	t := b.source(*e)
	if len(unwrapped(t)) == 0 {
		fail(b.Place, "syntax error: an expression is missing")
	}
	if plain := unwrapped(t); len(plain) == 1 && role != sva.Value && strings.Trim(plain[0].Text, "0123456789") == "" {
		return
	}
	o := Operand{Expr: e, Role: role, Probe: b.newName(), InPlace: b.scope.isLocal(t), shown: b.shown(t), genvars: b.scope.genvars()}
	switch t = b.withoutDist(t); {
	case o.InPlace && role != sva.Condition:
		fail(b.Place, "%s depends on a variable of its block, which is not supported here; use a generate loop", o.Text(""))
	case o.InPlace:
		b.checkInPlace(t)
		b.inPlace = append(b.inPlace, code(b.Place, "% : cover ( % ) ;", o.Probe, b.functions(t, b.sample))...)
	case role == sva.Bound:
		b.bound(o.Probe, t)
	case role == sva.Value:
		target.name = o.Probe
		value := b.functions(t, b.sample)
		b.items = append(b.items, target.declaration(value)...)
	default:
		b.condition(o.Probe, b.functions(t, b.sample))
	}
	b.Operands = append(b.Operands, o)
}

func (b *prober) condition(name string, t tokens) {
	b.items = append(b.items, code(t[0].Place, "wire % = | ( % ) ;", name, t)...)
}

func (b *prober) bound(name string, t tokens) {
	const value = "{ ( % ) < 0 , 64'd0 | $unsigned ( % ) }"
	if t = b.functions(t, b.sample); !b.hasUnbounded || !isPath(t) || b.dialect != Slang {
		b.items = append(b.items, code(t[0].Place, "wire [ 64 : 0 ] % = "+value+" ;", name, t, t)...)
		return
	}
	b.add("wire [ ( $isunbounded ( % ) ? % : 65 ) - 1 : 0 ] % ; if ( $isunbounded ( % ) ) assign % = 0 ; else assign % = "+value+" ;",
		t, UnboundedWidth, name, t, name, name, t, t)
}

// isLocal reports whether t has a meaning only within the current statement.
func (s *scope) isLocal(t tokens) bool {
	for i := range t {
		if y := s.Lookup(t[i].Text); y != nil && isFree(t, i) && y.home.kind == statementScope {
			return true
		}
	}
	return false
}

// sample probes the arguments of l, and returns what stands for its value.
func (b *prober) sample(l look) tokens {
	if l.Function == sampled {
		return parenthesised(selfDetermined(l.operand))
	}
	if b.scope.isLocal(l.written) {
		if len(l.gate)+len(l.event) > 0 || b.process.gated() || !b.process.clocked() && !b.process.isSubroutine() {
			fail(l.Place, "%s of a block's variable needs a clocked block, and no gate; use a generate loop", l.Function)
		}
		return b.native(l)
	}
	if slices.ContainsFunc(l.written, func(t verilog.Token) bool { return b.isVariable(tokens{t}) }) {
		fail(l.Place, "%s cannot read a local variable", l.Function)
	}
	s := Sample{Function: l.Function, Start: b.startOf(l.operand), Operand: b.newName(), Result: b.newName()}
	b.items = append(b.items, b.vector(s.Operand, l.operand)...)
	if l.Function == Past {
		s.Result += pastSuffix
	}
	if len(l.ticks) > 0 {
		s.Ticks = b.newName()
		b.bound(s.Ticks, l.ticks)
	}
	if len(l.gate) > 0 {
		s.Gate = b.newName()
		b.condition(s.Gate, l.gate)
	}
	if len(l.event) > 0 {
		s.Clock = b.clock(l.event)
	}
	if b.Samples = append(b.Samples, s); l.Function != Past {
		b.add("(* anyseq *) logic % ;", s.Result)
		return code(l.Place, s.Result)
	}
	value, declarations := b.typedLike(l.operand, s.Result)
	b.add("(* anyseq *) logic signed [ $bits ( % ) - 1 : 0 ] % ; %", s.Operand, s.Result, declarations)
	return value
}

// startOf returns the default sampled value of e, as far as its names tell.
func (b *prober) startOf(e tokens) Start {
	var has [opaque + 1]bool
	for i := range e {
		switch r := b.resolve(e, i, b.scope); {
		case r.symbol != nil:
			has[min(r.role, opaque)] = true
		case isFree(e, i) && (IsProbe(e[i].Text) || at(e, afterSelects(e, i+1)) == "."):
			has[opaque] = true
		}
	}
	switch {
	case has[opaque] || has[signal] && has[initialised]:
		return AnyValue
	case has[signal]:
		return Unknown
	}
	return Declared
}

// clock probes the edges of event.
func (b *prober) clock(event tokens) (c Clock) {
	if b.scope.isLocal(event) {
		fail(b.Place, "the clock @(%s) reads a variable of its block, which is not supported; use a generate loop", spelled(event))
	}
	if changing := b.changing(event, b.scope); changing != nil {
		b.Changing = append(b.Changing, b.newName())
		b.items = append(b.items, b.vector(b.Changing[len(b.Changing)-1], changing)...)
	}
	for _, start := range b.edges(event, b.scope) {
		c = append(c, b.newName())
		b.add("% % : cover ( 1 ) ;", start, c[len(c)-1])
	}
	return c
}
