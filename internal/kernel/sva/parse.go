package sva

import (
	"slices"
	"strings"
)

// The limits of one property.
const (
	// MaxNesting bounds the depth of parentheses, and the length of a chain of operators.
	MaxNesting = 500
	// MaxTokens bounds its tokens, and those that its cases copy.
	MaxTokens = 1 << 18
)

// Parser has what a property takes from the place where it stands. The zero Parser has nothing.
type Parser struct {
	// Clock and Disable are the defaults.
	Clock, Disable Expr
}

// Parse reads what stands between the parentheses of an assertion. Local variables may be
// declared first. Every error is an [*Error].
func (c Parser) Parse(tokens []Token) (_ *Property, err error) {
	defer Catch(&err)
	if len(tokens) == 0 {
		Fail(0, "the property is empty")
	}
	r := &reading{Parser: c, result: &Property{}}
	r.spend(len(tokens), tokens[0].Pos)
	p := r.result
	p.Body = r.body(tokens)
	if p.Disable = slices.Clone(c.Disable); p.Body.Op == disable {
		p.Disable, p.Body = p.Body.Expr, p.Body.X
	}
	for n := range p.Body.All() {
		if n.Op == disable {
			Fail(n.Pos, "disable iff must stand before the whole property; inside one, write accept_on")
		}
	}
	return p, nil
}

// reading is the state of one call of Parse.
type reading struct {
	Parser
	result        *Property
	depth, copied int
}

// parser reads one stretch of tokens, by precedence climbing.
type parser struct {
	*reading
	rest Expr
	// end is the place of a fault at the end.
	end int
	// clock is the event in force.
	clock Expr
}

// whole reads all of tokens as a property. A clock in them does not flow out.
func (r *reading) whole(tokens, clock Expr, pos int) *Node {
	if len(tokens) > 0 {
		pos = tokens[len(tokens)-1].Pos
	}
	p := &parser{r, tokens, pos, clock}
	n := p.property(0)
	if len(p.rest) > 0 {
		p.unexpected("an operator")
	}
	return n
}

func (r *reading) descend(pos int) {
	if r.depth++; r.depth > MaxNesting {
		Fail(pos, "the property is nested too deeply: the limit is %d levels", MaxNesting)
	}
}

func (r *reading) spend(tokens, pos int) {
	if r.copied += tokens; r.copied > MaxTokens {
		Fail(pos, "the property is too large: the limit is %d tokens", MaxTokens)
	}
}

func (p *parser) peek() Token {
	if len(p.rest) == 0 {
		return Token{Pos: p.end}
	}
	return p.rest[0]
}

func (p *parser) take(count int) (taken Expr) {
	taken, p.rest = p.rest[:count:count], p.rest[count:]
	return taken
}

func (p *parser) accept(text string) bool {
	found := p.peek().Text == text
	if found {
		p.take(1)
	}
	return found
}

func (p *parser) unexpected(want string) {
	if len(p.rest) == 0 {
		Fail(p.end, "expected %s, found the end", want)
	}
	Fail(p.peek().Pos, "expected %s, found %.40q", want, p.peek().Text)
}

// bracket reads a pair of brackets that begins with open, and returns what is between them.
func (p *parser) bracket(open string) Expr {
	if p.peek().Text != open {
		p.unexpected(`"` + open + `"`)
	}
	end := p.rest.Closing(0)
	if end < 0 || (open == "(") != (p.rest[end].Text == ")") || p.rest[end].Text == "}" {
		Fail(p.peek().Pos, "this %q is not closed", open)
	}
	return p.take(end + 1)[1:end:end]
}

// The precedences of IEEE 1800's table 16-3, loosest first.
const (
	precImplication = iota + 1
	precUntil
	precIff
	precOr
	precAnd
	precNot
	precIntersect
	precWithin
	precThroughout
	precDelay
)

var infix = map[Op]int{
	Overlapping: precImplication, Nonoverlapping: precImplication, FollowedBy: precImplication, FollowedNext: precImplication,
	Until: precUntil, SUntil: precUntil, UntilWith: precUntil, SUntilWith: precUntil, Implies: precUntil,
	Iff: precIff, Either: precOr, Both: precAnd, Intersect: precIntersect, Within: precWithin, Throughout: precThroughout,
	Delay: precDelay,
}

var otherTemporal = strings.Fields(`[* [= [-> [+] @ first_match strong weak not if else case endcase disable nexttime
	s_nexttime always s_always eventually s_eventually accept_on reject_on sync_accept_on sync_reject_on`)

// temporal reports whether e[i] can be no part of an expression.
func temporal(e Expr, i int) bool {
	return (infix[Op(e[i].Text)] > 0 || slices.Contains(otherTemporal, e[i].Text)) && !member(e, i)
}

// member reports whether e[i] is a later part of a name.
func member(e Expr, i int) bool { return i > 0 && (e[i-1].Text == "." || e[i-1].Text == "::") }

// property reads operands joined by operators that bind at least as tightly as lowest.
func (p *parser) property(lowest int) *Node {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.descend(p.peek().Pos)
	left := p.prefixed(lowest)
	for {
		t := p.peek()
		n := &Node{Op: Op(t.Text), Pos: t.Pos, X: left}
		prec := infix[n.Op]
		if prec == 0 || prec < lowest {
			return left
		}
		p.take(1)
		p.descend(t.Pos)
		if n.Op == Delay {
			p.delay(n)
		}
		if prec <= precIff || prec == precThroughout { // These group from the right.
			n.Y = p.property(prec)
		} else {
			n.Y = p.property(prec + 1)
		}
		if prec == precImplication || prec >= precIntersect {
			needSequence(n, n.X)
		}
		if prec >= precIntersect {
			needSequence(n, n.Y)
		}
		if left = n; n.Op == Throughout {
			n.Expr, n.X, n.Y = needBoolean(n, n.X), n.Y, nil
		}
	}
}

func needSequence(op, operand *Node) {
	if !operand.IsSequence() {
		Fail(op.Pos, "%q needs a sequence, and %q makes a property", op.Op, operand.Op)
	}
}

func needBoolean(op, operand *Node) Expr {
	if operand.Op != Boolean {
		Fail(op.Pos, "%q needs a Boolean expression on its left", op.Op)
	}
	return operand.Expr
}

// prefixed reads an operand, with the operators that stand before it.
func (p *parser) prefixed(lowest int) *Node {
	t := p.peek()
	n := &Node{Op: Op(t.Text), Pos: t.Pos}
	switch n.Op {
	case "@":
		p.take(1)
		p.event()
		return p.property(lowest)
	case "case":
		return p.cases()
	case Delay:
		p.take(1)
		p.delay(n)
		n.Y = p.property(precDelay + 1)
		needSequence(n, n.Y)
	case Not:
		p.take(1)
		n.X = p.property(precNot)
	case Nexttime, SNexttime:
		p.take(1)
		p.window(n, "1")
		n.X = p.property(precNot)
	case Always, SAlways, Eventually, SEventually:
		p.take(1)
		p.window(n, "0:$")
		n.X = p.property(0)
	case disable, If, AcceptOn, RejectOn, SyncAcceptOn, SyncRejectOn:
		if p.take(1); n.Op == disable && !p.accept("iff") {
			p.unexpected(`"iff"`)
		}
		if n.Op == If || n.Op == SyncAcceptOn || n.Op == SyncRejectOn {
			p.tick(n.Pos)
		}
		n.Expr = expression(p.bracket("("), n.Pos)
		if n.X = p.property(0); n.Op == If && p.accept("else") {
			n.Y = p.property(0)
		}
	default:
		return p.repeated(p.primary())
	}
	return n
}

// event reads what follows an @.
func (p *parser) event() {
	if pos := p.peek().Pos; p.peek().IsName() {
		p.clock = p.take(nameLength(p.rest))
	} else if p.clock = p.bracket("(").Bare(); len(p.clock) == 0 {
		Fail(pos, "the clocking event is empty")
	}
}

// tick notes that something at pos is evaluated by the clock in force.
func (p *parser) tick(pos int) {
	same := func(a, b Token) bool { return a.Text == b.Text }
	if first := p.result.Clock; len(first) == 0 {
		p.result.Clock = slices.Clone(p.clock)
	} else if len(p.clock) > 0 && !slices.EqualFunc(first, p.clock, same) {
		Fail(pos, "a property across two clocks is not supported: this one has @(%s) and @(%s)", first, p.clock)
	}
}

// delay reads what follows a ##.
func (p *parser) delay(n *Node) {
	p.tick(n.Pos)
	switch t := p.peek(); {
	case t.Text == "[" || t.Text == "[+]" || t.Text == "[*" && p.rest.Closing(0) == 1:
		p.span(n)
	case t.Text == "(":
		n.Min = expression(p.bracket("("), t.Pos)
	case t.IsName() && !temporal(p.rest, 0):
		n.Min = p.take(nameLength(p.rest))
	case t.Text != "" && (isDigit(t.Text[0]) || t.Text[0] == '\''):
		n.Min = p.take(1)
	default:
		p.unexpected("a number or a range")
	}
}

// window reads the range of a prefix operator, which has that default.
func (p *parser) window(n *Node, otherwise string) {
	if p.tick(n.Pos); p.peek().Text == "[" {
		p.span(n)
	} else {
		p.bounds(n, Text(otherwise, n.Pos))
	}
	switch {
	case (n.Op == Nexttime || n.Op == SNexttime) && len(n.Max) > 0:
		Fail(n.Pos, "%s takes one number, and no range", n.Op)
	case (n.Op == SAlways || n.Op == Eventually) && n.Max.Is("$"):
		Fail(n.Pos, "%s needs a bounded range, such as [1:3]; without one, write always or s_eventually", n.Op)
	}
}

// span reads a range in square brackets.
func (p *parser) span(n *Node) {
	if p.accept("[+]") {
		p.bounds(n, Text("1:$", n.Pos))
	} else if open := p.peek().Text; open == "[*" && p.rest.Closing(0) == 1 {
		p.bracket(open)
		p.bounds(n, Text("0:$", n.Pos))
	} else {
		p.bounds(n, p.bracket(open))
	}
}

func (p *parser) bounds(n *Node, e Expr) {
	depth, questions := 0, 0
	for i, t := range e {
		switch depth += t.nesting(); {
		case depth == 0 && t.Text == "?":
			questions++
		case depth == 0 && t.Text == ":":
			if questions--; questions < 0 {
				n.Min, n.Max = expression(e[:i:i], n.Pos), expression(e[i+1:], n.Pos)
				return
			}
		}
	}
	n.Min = expression(e, n.Pos)
}

// repeated reads the repetition after x, if there is one.
func (p *parser) repeated(x *Node) *Node {
	t := p.peek()
	n := &Node{Op: Op(t.Text), Pos: t.Pos}
	switch n.Op {
	case Repeat, "[+]":
		n.Op, n.X = Repeat, x
		needSequence(n, x)
	case Goto, Nonconsecutive:
		n.Expr = needBoolean(n, x)
	default:
		return x
	}
	p.span(n)
	return n
}
