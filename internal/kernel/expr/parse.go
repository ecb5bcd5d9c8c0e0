package expr

import (
	"slices"
	"strings"
)

// Parse returns the tree of text. Every error is an [*Error].
func Parse(text string) (*Tree, error) {
	p := parser{source: source{text}}
	root, err := p.whole()
	if err != nil {
		return nil, err
	}
	return &Tree{text, root}, nil
}

// parser reads by precedence climbing.
type parser struct {
	source
	pos   int // of the next byte to read
	depth int
	// lastName is the latest name that was read to its end, with its selects.
	lastName Node
}

func (p *parser) whole() (root Node, err error) {
	defer catch(&err)
	if p.next() == len(p.text) {
		p.fail(0, "the expression is empty")
	}
	root = p.expression()
	if p.next() < len(p.text) {
		p.unexpected("an operator")
	}
	return root, nil
}

// descend enters one level of nesting, and ascend leaves it.
func (p *parser) descend() {
	if p.depth > MaxNesting {
		p.fail(p.next(), "the expression is nested too deeply: the limit is %d levels", MaxNesting)
	}
	p.depth++
}

func (p *parser) ascend() { p.depth-- }

// expression reads a chain such as a ? x : b ? y : z, or just z.
func (p *parser) expression() Node {
	var arms []*Conditional
	p.descend()
	n := p.binary(precOr)
	for p.accept("?") {
		arm := &Conditional{At: p.pos - 1, If: n}
		arm.Then, arms = p.expression(), append(arms, arm)
		p.expect(":")
		n = p.binary(precOr)
	}
	p.ascend()
	for _, arm := range slices.Backward(arms) {
		arm.Span, arm.Else = Span{arm.If.Place().Start, n.Place().End}, n
		n = arm
	}
	return n
}

// binary reads operands joined by operators that bind at least as tightly as
// lowest.
func (p *parser) binary(lowest precedence) Node {
	start := p.next()
	left := p.unary()
	for length := int32(1); ; length++ {
		pos := p.next()
		token, prec := binaryOperator(p.text[pos:])
		if prec < lowest {
			return left
		}
		if token == "**" {
			p.fail(pos, `the operator "**" is not supported`)
		}
		p.pos += len(token)
		right := p.binary(prec + 1)
		left = &Binary{Span{start, right.Place().End}, pos, token, left, right, prec, length}
	}
}

func (p *parser) unary() Node {
	pos := p.next()
	token := unaryOperator(p.text[pos:])
	if token == "" {
		return p.primary()
	}
	p.pos += len(token)
	p.descend()
	operand := p.unary()
	p.ascend()
	return &Unary{Span{pos, operand.Place().End}, token, operand}
}

func (p *parser) primary() Node {
	start := p.next()
	switch b := p.peek(); {
	case isDigit(b) || b == '\'':
		return p.number()
	case startsName(b):
		name := p.path()
		if isNameStart(b) && p.accept("(") {
			return p.selects(p.function(name))
		}
		return p.signal(name)
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return p.selects(&Group{Span{start, p.pos}, inner})
	case !p.accept("{"):
		p.unexpected("a name, a number or a bracket")
	}
	return p.selects(p.braces(start))
}

// signal reads the selects after name, from the indices of its path on.
func (p *parser) signal(name *Name) Node {
	p.pos = name.End
	p.lastName = p.selects(name)
	return p.lastName
}

// selects reads any selects that follow x.
func (p *parser) selects(x Node) Node {
	var list []Select
	for {
		if len(list) > 0 && byteAt(p.text, p.pos) == '.' && isNameStart(byteAt(p.text, p.pos+1)) {
			start := p.pos + 1
			p.pos = span(p.text, start, isNamePart)
			list = append(list, Select{Op: ".", Member: p.text[start:p.pos], End: p.pos})
			continue
		}
		if !p.accept("[") {
			break
		}
		s := Select{Index: p.expression()}
		for _, op := range [...]string{"+:", "-:", ":"} {
			if s.Op == "" && p.accept(op) {
				s.Op, s.Second = op, p.expression()
			}
		}
		p.expect("]")
		s.End = p.pos
		list = append(list, s)
	}
	if list == nil {
		return x
	}
	return &Selection{Span{x.Place().Start, list[len(list)-1].End}, x, list}
}

// braces reads a concatenation or a replication, after its opening brace.
func (p *parser) braces(start int) Node {
	n := &Concatenation{Parts: []Node{p.expression()}}
	if p.accept("{") {
		n.Count, n.Parts[0] = n.Parts[0], p.expression()
	}
	for p.accept(",") {
		n.Parts = append(n.Parts, p.expression())
	}
	if p.expect("}"); n.Count != nil {
		p.expect("}")
	}
	n.Span = Span{start, p.pos}
	return n
}

// function reads the arguments of name, after the opening parenthesis.
func (p *parser) function(name *Name) Node {
	var argument Node
	switch name.Path {
	case "$signed", "$unsigned", "$countones", "$reverse", "$ungray":
		argument = p.expression()
	case "$latch":
		if !startsName(p.peek()) {
			p.unexpected("the name of a signal")
		}
		argument = p.signal(p.path())
	default:
		return p.call(name)
	}
	p.expect(")")
	return &Builtin{Span{name.Start, p.pos}, name.Path, argument}
}

func (p *parser) call(name *Name) *Call {
	args := p.rawArguments()
	return &Call{Span{name.Start, p.pos}, name.Path, args}
}

func (p *parser) rawArguments() []string {
	if p.accept(")") {
		return nil
	}
	args := []string{p.rawArgument()}
	for p.accept(",") {
		args = append(args, p.rawArgument())
	}
	p.expect(")")
	return args
}

// rawArgument reads up to a comma or a closing bracket that is outside all
// brackets, quotes and escaped names.
func (p *parser) rawArgument() string {
	start := p.next()
	if p.peek() == '"' {
		if text := p.quoted(); p.peek() == ',' || p.peek() == ')' {
			return text
		}
	}
	for depth := 0; p.pos < len(p.text); {
		b := p.text[p.pos]
		closes := b == ')' || b == ']' || b == '}'
		if depth == 0 && (closes || b == ',') {
			break
		}
		switch {
		case b == '"':
			p.quoted()
			continue
		case b == '\\':
			p.pos = span(p.text, p.pos, isNotBlank)
			continue
		case b == '(' || b == '[' || b == '{':
			depth++
		case closes:
			depth--
		}
		p.pos++
	}
	return strings.TrimRight(p.text[start:p.pos], blanks)
}
