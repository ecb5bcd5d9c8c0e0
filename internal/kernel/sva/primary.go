package sva

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

func (p *parser) primary() *Node {
	t := p.peek()
	if op := Op(t.Text); op == FirstMatch || op == Strong || op == Weak {
		p.take(1)
		n := &Node{Op: op, Pos: t.Pos, X: p.group()}
		needSequence(n, n.X)
		return n
	}
	if end := p.rest.Closing(0); t.Text == "(" && (end < 0 || firstTemporal(p.rest[:end+1]) >= 0) {
		return p.group()
	}
	length := 0
	for depth := 0; length < len(p.rest); length++ {
		if depth == 0 && (temporal(p.rest, length) || p.rest[length].Text == ";") {
			break
		}
		depth += p.rest[length].nesting()
	}
	if length == 0 {
		p.unexpected("a sequence or a property")
	}
	p.tick(t.Pos)
	return &Node{Pos: t.Pos, Expr: expression(p.take(length), t.Pos)}
}

// firstTemporal returns the index of the first token that makes e more than an expression, or -1.
func firstTemporal(e Expr) int {
	var open []int // the brackets around e[i]
	for i := 0; i < len(e); i++ {
		t, inGroup := e[i], false
		if len(open) > 0 {
			at := open[len(open)-1]
			inGroup = e[at].Text == "(" && (at == 0 || !e[at-1].IsName())
			if !inGroup && at > 0 && e[at-1].Text[0] == '$' && t.Text == "@" {
				if i+1 < len(e) && e[i+1].Text == "(" { // the clock of a sampled-value function, which may have an iff
					i = max(i, e.Closing(i+1))
				}
				continue
			}
		}
		if temporal(e, i) || inGroup && t.Text == "," {
			return i
		}
		if t.nesting() > 0 {
			open = append(open, i)
		} else if t.nesting() < 0 && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	return -1
}

// expression returns a copy of e, which stands at pos and must be an expression.
func expression(e Expr, pos int) Expr {
	if len(e) == 0 {
		Fail(pos, "an expression is missing")
	}
	if i := firstTemporal(e); i >= 0 {
		Fail(e[i].Pos, "%.40q cannot stand inside an expression; sequences and properties are joined by and, or and not", e[i].Text)
	}
	depth := 0
	for _, t := range e {
		if depth += t.nesting(); depth < 0 || depth == 0 && t.Text == "," {
			Fail(t.Pos, "expected an operator, found %q", t.Text)
		}
	}
	if depth > 0 {
		Fail(e[len(e)-1].Pos, "a bracket is not closed")
	}
	return slices.Clone(e)
}

// group reads a property in parentheses, or a sequence with its match items.
func (p *parser) group() *Node {
	pos := p.peek().Pos
	inside := p.bracket("(")
	parts := inside.Split(",")
	if slices.ContainsFunc(parts[1:], func(e Expr) bool { return len(e.Split(":")) > len(e.Split("?")) }) {
		parts = []Expr{inside} // The commas are those of a case.
	}
	n := &Node{Op: Assign, Pos: pos, X: p.whole(parts[0], p.clock, pos)}
	if len(parts) > 1 {
		needSequence(n, n.X)
	}
	for _, item := range parts[1:] {
		if len(item) == 0 || !slices.Contains(messages, item[0].Text) {
			n.Items = append(n.Items, assignment(item, pos))
		}
	}
	if len(n.Items) == 0 {
		return n.X
	}
	return n
}

// messages are the tasks that a match item may call. They change nothing.
var messages = []string{"$display", "$write", "$info", "$warning"}

func assignment(e Expr, pos int) Assignment {
	if len(e) == 2 && e[1].Local != nil {
		e = Expr{e[1], e[0]}
	}
	if len(e) > 0 {
		pos = e[0].Pos
	}
	if len(e) >= 2 && e[0].Local != nil {
		switch op := e[1].Text; {
		case op == "=":
			return Assignment{e[0].Local, expression(e[2:], pos)}
		case len(e) == 2 && (op == "++" || op == "--"):
			return Assignment{e[0].Local, join(e[:1], op[:1], Text("1", pos))}
		case slices.Contains(strings.Fields("+= -= *= /= %= &= |= ^= <<= >>= <<<= >>>="), op):
			return Assignment{e[0].Local, join(e[:1], op[:len(op)-1], expression(e[2:], pos))}
		}
	}
	Fail(pos, "a match item must assign a whole local variable, as in (valid, v = data)")
	return Assignment{}
}

// cases reads a case as a chain of ifs.
func (p *parser) cases() *Node {
	pos := p.take(1)[0].Pos
	p.tick(pos)
	subject := expression(p.bracket("("), pos)
	var first, otherwise *Node
	last, labels := &first, map[*Node][]Expr{}
	var types []Expr // a label of each type
	for !p.accept("endcase") {
		p.descend(pos)
		if p.accept("default") {
			p.accept(":")
			otherwise = p.property(0)
		} else {
			n := &Node{Op: If, Pos: p.peek().Pos}
			for _, label := range p.take(len(p.rest.Split(":")[0])).Split(",") {
				labels[n] = append(labels[n], expression(label, n.Pos))
				if p.spend(len(types), pos); !slices.ContainsFunc(types, func(e Expr) bool { return sameType(e, label) }) {
					types = append(types, label)
				}
			}
			if !p.accept(":") {
				p.unexpected(`":"`)
			}
			n.X = p.property(0)
			*last, last = n, &n.Y
		}
		if !p.accept(";") && p.peek().Text != "endcase" {
			p.unexpected(`";"`)
		}
	}
	if *last = otherwise; first == nil {
		Fail(pos, "the case has no item")
	}
	subject = widened(subject, types, pos)
	for n := first; n != otherwise; n = n.Y {
		for i, label := range labels[n] {
			equal := join(subject, "===", label)
			if p.spend(len(equal), pos); i > 0 {
				n.Expr = append(n.Expr, Text("||", n.Pos)...)
			}
			n.Expr = append(n.Expr, equal...)
		}
	}
	return first
}

// widened returns the subject of a case with the width and the sign that it has among all of its
// labels: the widest decides, and one that is unsigned makes all so.
func widened(subject Expr, labels []Expr, pos int) Expr {
	if len(labels) < 2 {
		return subject
	}
	e := slices.Concat(Text("1 ?", pos), subject.enclosed())
	separator := ":"
	for _, label := range labels {
		e, separator = append(append(e, Text(separator, pos)...), label.enclosed()...), "|"
	}
	return e
}

// sameType reports whether a and b are the same text, or numbers that are written with one size and sign.
func sameType(a, b Expr) bool {
	form := func(e Expr) string {
		if m := plainNumber().FindStringSubmatch(e.Bare().String()); m != nil {
			return "number " + m[1]
		}
		return e.String()
	}
	return form(a) == form(b)
}

var plainNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:\d{1,9}|(\d+'s?)[bodh]\w+)$`) })

// nameLength counts the tokens of the name, such as p::a or a.b, with which e begins.
func nameLength(e Expr) int {
	length := 1
	for length+1 < len(e) && member(e, length+1) && e[length+1].IsName() {
		length += 2
	}
	return length
}
