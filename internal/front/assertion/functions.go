package assertion

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// Function is a sampled-value function that looks at an earlier tick.
type Function string

// The functions.
const (
	Past    Function = "$past"
	Rose    Function = "$rose"
	Fell    Function = "$fell"
	Stable  Function = "$stable"
	Changed Function = "$changed"

	sampled Function = "$sampled" // which looks at this tick, and is in no [Sample]
)

// globalSuffix ends the name of a function that goes by the global clock.
const globalSuffix = "_gclk"

func looksBack(name string) bool {
	return slices.Contains([]Function{Past, Rose, Fell, Stable, Changed}, Function(strings.TrimSuffix(name, globalSuffix)))
}

// isFunction reports whether a front end may need help with the system function name.
func isFunction(name string) bool {
	return looksBack(name) || slices.Contains([]string{"$sampled", "$onehot", "$onehot0", "$isunknown", "$countbits"}, name)
}

// look is a call of a [Function]. All but the operand may be empty.
type look struct {
	Function
	verilog.Place
	operand, ticks, gate, event tokens
	// written is the whole call.
	written tokens
}

// functions returns t with each call of a [Function] as back gives it, and the other functions
// in terms that the front end has.
func (p *pass) functions(t tokens, back func(look) tokens) (out tokens) {
	for i := 0; i < len(t); i++ {
		name, list, end := t[i], []tokens(nil), 0
		if name.Kind == verilog.System && isFunction(name.Text) {
			list, end = arguments(t, i+1)
		}
		if len(list) == 0 || len(list[0]) == 0 {
			out = append(out, name)
			continue
		}
		func() {
			defer p.nest(name.Place)()
			for k := range list {
				list[k] = p.functions(list[k], back)
			}
		}()
		call := code(name.Place, "% ( % )", t[i:i+1], joined(list, ","))
		switch {
		case looksBack(name.Text) || Function(name.Text) == sampled:
			call = back(newLook(name, list, call))
		case p.dialect == Slang:
			call = counted(name, list)
		}
		p.spend(len(call), name.Place)
		out, i = append(out, call...), end-1
	}
	return out
}

func newLook(name verilog.Token, list []tokens, written tokens) look {
	function, global := strings.CutSuffix(name.Text, globalSuffix)
	l := look{Function: Function(function), Place: name.Place, written: written}
	fields := []*tokens{&l.operand, &l.event}
	if l.Function == Past {
		fields = []*tokens{&l.operand, &l.ticks, &l.gate, &l.event}
	}
	if len(list) > len(fields) {
		fail(l.Place, "%s takes at most %d arguments", name.Text, len(fields))
	}
	for i, argument := range list {
		*fields[i] = argument
	}
	switch {
	case global:
		l.event = code(l.Place, "$global_clock")
	case at(l.event, 0) == "@":
		l.event, _ = eventAt(l.event, 0)
	case len(l.event) > 0:
		fail(l.Place, "the last argument of %s must be a clocking event, such as @(posedge clk)", name.Text)
	}
	return l
}

// counted returns a bit-counting function in terms of $countones.
func counted(name verilog.Token, list []tokens) tokens {
	const unknown = "( ^ ( % ) === 1'bx )"
	at, e := name.Place, list[0]
	switch name.Text {
	case "$onehot":
		return code(at, "( $countones ( % ) == 1 )", e)
	case "$onehot0":
		return code(at, "( $countones ( % ) <= 1 )", e)
	case "$isunknown":
		return code(at, unknown, e)
	}
	// The model gives an x some value, so only whether there may be one is known.
	var ones, zeros []tokens
	open := code(at, "0")
	for _, control := range list[1:] {
		if len(control) == 1 && control[0].Kind == verilog.Number && strings.ContainsAny(control[0].Text[len(control[0].Text)-1:], "xXzZ") {
			open = code(at, "( "+unknown+" ? 32'sbx : 0 )", e)
			continue
		}
		ones, zeros = append(ones, code(at, "1 ' ( % )", control)), append(zeros, code(at, "! 1 ' ( % )", control))
	}
	if ones == nil {
		return open
	}
	return code(at, "( ( % ? $countones ( % ) : 0 ) + ( % ? $bits ( % ) - $countones ( % ) : 0 ) + % )", joined(ones, "||"), e, joined(zeros, "||"), e, e, open)
}

// inTermsOfPast returns l, given the way to the last value of an expression.
func (l look) inTermsOfPast(past func(tokens) tokens) tokens {
	least := code(l.Place, "1 ' ( % )", l.operand)
	switch l.Function {
	case Rose:
		return code(l.Place, "( ! % && % )", past(least), least)
	case Fell:
		return code(l.Place, "( % && ! % )", past(least), least)
	case Stable:
		return code(l.Place, "( % == ( % ) )", past(l.operand), l.operand)
	case Changed:
		return code(l.Place, "( % != ( % ) )", past(l.operand), l.operand)
	default:
		return past(l.operand)
	}
}

// native returns l as the front end takes it in a clocked block. It has no gate and no event.
func (p *pass) native(l look) tokens {
	if p.dialect == Yosys {
		return l.written
	}
	return l.inTermsOfPast(func(e tokens) tokens {
		if len(l.ticks) > 0 {
			return code(l.Place, "$past ( % , % )", e, l.ticks)
		}
		return code(l.Place, "$past ( % )", e)
	})
}

// typedLike returns bits, which is a signed vector as wide as e, with the type of e, and the
// declarations for that.
func (p *pass) typedLike(e tokens, bits string) (value, declarations tokens) {
	if at, name := e[0].Place, bits+"as"; p.dialect == Slang {
		return code(at, name), code(at, "typedef type ( % ) % ; % % ; assign % = % ' ( % ) ;", e, name+"type", name+"type", name, name, name+"type", bits)
	}
	return code(e[0].Place, "( 1'b1 ? % : ( % ) )", bits, e), nil
}

// vector returns the declaration of a signed wire with the bits of e.
func (p *pass) vector(name string, e tokens) tokens {
	if at := e[0].Place; p.dialect == Slang { // which may be an unpacked array
		return code(at, "typedef logic signed [ $bits ( % ) - 1 : 0 ] % ; wire % % = % ' ( % ) ;", e, name+"type", name+"type", name, name+"type", e)
	}
	return code(e[0].Place, "wire signed [ $bits ( % ) - 1 : 0 ] % = % ;", e, name, e)
}

// call is the use of a function or a let outside the concurrent assertions.
type call struct {
	// at is its position, and item that of the item around it.
	at, item int
	scope    *scope
	process  *process
}

// noteCalls notes those from start up to the next token.
func (w *walker) noteCalls(start int) {
	for i := start; i < w.i && !w.ignoring; i++ {
		if w.needsHelp(w.unit, i) {
			w.calls = append(w.calls, call{i, w.item, w.scope, w.process})
		}
	}
}

func (w *walker) needsHelp(t tokens, i int) bool {
	if t[i].Kind == verilog.System {
		return isFunction(t[i].Text)
	}
	return w.hasLets && w.isLet(t, i)
}

func (w *walker) isLet(t tokens, i int) bool {
	r := w.resolve(t, i, w.scope)
	return r.symbol != nil && r.role == named && r.definition.keyword == "let"
}

// samples reports whether the body of a let depends on a clock, or on another such let.
func (w *walker) samples(t tokens) bool {
	for i := range t {
		if looksBack(t[i].Text) || w.isLet(t, i) {
			return true
		}
	}
	return false
}

func (p *pass) rewriteCalls() {
	done := 0
	for _, c := range p.calls {
		if c.at < done {
			continue
		}
		_, done = arguments(p.unit, max(p.resolve(p.unit, c.at, c.scope).end, c.at+1))
		var with, before tokens
		if fault := try(func() { with, before = p.rewriteCall(c, p.unit[c.at:done]) }); fault != nil {
			with, before = code(p.unit[c.at].Place, "0"), p.refusal(c.scope, fault)
		}
		if p.replace(c.at, done, with); len(before) > 0 {
			c.scope.host().grows = true
			p.edits = append(p.edits, edit{c.item, c.item, precedesItem, before})
		}
	}
}

// rewriteCall returns the new form of c, and the items that must come before it.
func (p *pass) rewriteCall(c call, written tokens) (with, before tokens) {
	x := expansion{pass: p, use: c.scope, where: written[0].Place}
	with = x.write(written, frame{home: c.scope})
	before = x.declarations
	for _, v := range x.copies {
		if c.scope.isLocal(v.value) {
			fail(written[0].Place, "a part of this argument cannot be selected here; give it a variable")
		}
		before = append(before, v.declaration(v.value)...)
	}
	with = p.functions(with, func(l look) tokens {
		// A wire has the value from before the block ran. The other front end is given one later.
		switch assigned := p.unsampled(l.operand, c.scope, c.process, 0); {
		case assigned == "" || c.process.isSubroutine() || !c.process.clocked() && l.Function != sampled:
		case c.scope.isLocal(l.operand):
			refuseUnsampled(l.Place, assigned)
		case p.dialect == Slang || l.Function == sampled:
			name := p.newName()
			value, declarations := p.typedLike(l.operand, name)
			before, l.operand = slices.Concat(before, p.vector(name, l.operand), declarations), value
		}
		if l.Function == sampled {
			return parenthesised(selfDetermined(l.operand))
		}
		if len(l.gate)+len(l.event) == 0 && (c.process.clocked() && !c.process.gated() || c.process.isSubroutine()) {
			return p.native(l)
		}
		return l.inTermsOfPast(func(e tokens) tokens {
			value, declarations := p.register(c, l, e)
			before = append(before, declarations...)
			return value
		})
	})
	if len(before) > 0 && c.scope.host() == nil {
		fail(written[0].Place, "this is supported only within a module")
	}
	return with, before
}

// register returns the past of e as l asks for it, and the declarations of the shift register that has it.
func (p *pass) register(c call, l look, e tokens) (value, declarations tokens) {
	event, host := l.event, c.scope.host()
	if len(event) == 0 && c.process.clocked() {
		event = c.process.clock()
	} else if clock := c.scope.inherited(defaultClock); len(event) == 0 && clock != nil {
		event = p.move(clock, nil, c.scope)
	}
	if len(event) == 0 || host == nil {
		fail(l.Place, "%s has no clock here; put it in a clocked block, or give it one as its last argument", l.Function)
	}
	if c.scope.isLocal(slices.Concat(e, l.gate, l.ticks, event)) {
		fail(l.Place, "%s with a gate or a clock of its own cannot read a variable of a block; use a generate loop", l.Function)
	}
	at, name, ticks, gate := l.Place, p.newName(), l.ticks, l.gate
	if len(ticks) == 0 {
		ticks = code(at, "1")
	}
	if len(gate) == 0 {
		gate = code(at, "1")
	}
	now, line, last := name+"now", name+"line", name+"last"
	for _, edge := range p.edges(event, c.scope) {
		host.tail = append(host.tail, code(at, "% if ( % ) % <= ( % << $bits ( % ) ) | $unsigned ( % ) ;", edge, gate, line, line, now, now)...)
	}
	value, declarations = p.typedLike(e, last)
	return value, code(at, "% reg [ $bits ( % ) * ( % ) - 1 : 0 ] % ; wire signed [ $bits ( % ) - 1 : 0 ] % = % >> $bits ( % ) * ( ( % ) - 1 ) ; %",
		p.vector(now, e), now, ticks, line, now, last, line, now, ticks, declarations)
}

// normal returns an event with a clocking block or the global clock replaced by its own event.
func (p *pass) normal(event tokens, s *scope) tokens {
	for range MaxDepth {
		event = unwrapped(event)
		r, global := p.resolve(event, 0, s), s.inherited(globalClock)
		switch {
		case r.isClocking() && r.end == len(event):
			event = p.move(r.inside.clock, r.path, s)
		case at(event, 0) == "$global_clock" && global != nil:
			event = p.move(global, nil, s)
		default:
			return event
		}
	}
	fail(event[0].Place, "this clock is defined by itself")
	return nil
}

// changing returns the expression of an event that names no edge, and else nil.
func (p *pass) changing(event tokens, s *scope) tokens {
	event = p.normal(event, s)
	if n := verilog.Find(event, "iff"); n >= 0 {
		event = unwrapped(event[:n])
	}
	if len(event) == 0 || verilog.Mentions(event, "posedge", "negedge", "edge", "$global_clock") {
		return nil
	}
	return event
}

// edges returns, for each edge of an event, the start of an always block that runs at it.
func (p *pass) edges(event tokens, s *scope) (starts []tokens) {
	where, gate := event[0].Place, tokens(nil)
	event = p.normal(event, s)
	if verilog.Find(event, "or", ",") >= 0 {
		fail(where, "the clock @(%s) has several events, which is not supported; make a reset a disable iff", spelled(event))
	}
	if n := verilog.Find(event, "iff"); n >= 0 {
		event, gate = unwrapped(event[:n]), code(where, "if ( % )", event[n+1:])
	}
	list := []tokens{event}
	switch first := at(event, 0); first {
	case "posedge", "negedge", "$global_clock":
	case "edge":
		event = event[1:]
		fallthrough
	default:
		list = []tokens{code(where, "posedge %", event), code(where, "negedge %", event)}
	}
	for _, edge := range list {
		starts = append(starts, code(where, "always @ ( % ) %", edge, gate))
	}
	return starts
}
