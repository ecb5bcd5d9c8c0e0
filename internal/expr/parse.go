package expr

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/netlist"
)

func (c *compiler) whole() netlist.Vec {
	if c.next() == len(c.text) {
		c.fail(0, "the expression is empty")
	}
	v := c.expression()
	if c.next() < len(c.text) {
		c.unexpected("an operator")
	}
	return v.bits
}

// descend enters one level of nesting, and ascend leaves it.
func (c *compiler) descend() {
	if c.depth > MaxNesting {
		c.fail(c.next(), "the expression is nested too deeply: the limit is %d levels", MaxNesting)
	}
	c.depth++
}

func (c *compiler) ascend() { c.depth-- }

// expression reads a chain such as a ? x : b ? y : z, or just z.
func (c *compiler) expression() value {
	type arm struct {
		pos        int
		when, then value
	}
	var arms []arm
	c.descend()
	v := c.binary(precOr)
	for c.accept("?") {
		arms = append(arms, arm{pos: c.pos - 1, when: v, then: c.expression()})
		c.expect(":")
		v = c.binary(precOr)
	}
	c.ascend()
	for _, a := range slices.Backward(arms) {
		v = c.choose(a.pos, a.when, a.then, v)
	}
	return v
}

// binary reads operands joined by operators that bind at least as tightly as
// lowest.
func (c *compiler) binary(lowest precedence) value {
	left := c.unary()
	for {
		pos := c.next()
		token, prec := binaryOperator(c.text[pos:])
		if prec < lowest {
			return left
		}
		if token == "**" {
			c.fail(pos, `the operator "**" is not supported`)
		}
		c.pos += len(token)
		left = c.applyBinary(pos, token, prec, left, c.binary(prec+1))
	}
}

func (c *compiler) unary() value {
	pos := c.next()
	token := unaryOperator(c.text[pos:])
	if token == "" {
		return c.primary()
	}
	c.pos += len(token)
	c.descend()
	operand := c.unary()
	c.ascend()
	return c.applyUnary(pos, token, operand)
}

func (c *compiler) primary() value {
	start := c.next()
	var v value
	switch b := c.peek(); {
	case isDigit(b) || b == '\'':
		return c.literal()
	case isNameStart(b) || b == '\\' || b == '"':
		p := c.path()
		if end := c.pos; !isNameStart(b) || !c.accept("(") {
			c.pos = end // resolve counts back from here to the selects
			return c.selects(start, c.resolve(p))
		}
		v = c.call(start, p.name)
	case c.accept("("):
		v = c.expression()
		c.expect(")")
	case c.accept("{"):
		v = c.braces(start)
	default:
		c.unexpected("a name, a number or a bracket")
	}
	if c.peek() == '[' {
		return c.selects(start, symbolOf(v.bits))
	}
	return v
}

// braces reads a concatenation or a replication, after its opening brace.
func (c *compiler) braces(start int) value {
	countPos := c.next()
	first := c.expression()
	if !c.accept("{") {
		return c.concatenation(start, first)
	}
	count := c.count(countPos, first, "a replication count")
	part := c.concatenation(start, c.expression()).bits
	c.expect("}")
	width := int64(count) * int64(len(part))
	c.checkWidth(start, width)
	c.spend(start, width)
	return value{bits: slices.Repeat(part, count)}
}

// concatenation reads the parts after the first, and the closing brace.
func (c *compiler) concatenation(start int, first value) value {
	bits := slices.Clone(first.bits) // most significant first, until the end
	slices.Reverse(bits)
	for c.accept(",") {
		part := c.expression().bits
		c.checkWidth(start, int64(len(bits)+len(part)))
		for _, l := range slices.Backward(part) {
			bits = append(bits, l)
		}
	}
	c.expect("}")
	c.spend(start, int64(len(bits)))
	slices.Reverse(bits)
	return value{bits: bits}
}

// call reads the arguments of function, after the opening parenthesis.
func (c *compiler) call(start int, function string) value {
	switch function {
	case "$signed", "$unsigned", "$countones", "$reverse", "$ungray":
		v := c.expression()
		c.expect(")")
		return c.applyBuiltin(start, function, v)
	case "$latch":
		return c.latches()
	}
	bits, err := c.scope.Call(function, c.rawArguments())
	switch {
	case err != nil:
		c.fail(start, "%v", err)
	case len(bits) == 0 || slices.Contains(bits, netlist.Missing):
		c.fail(start, "the file lacks bits that %s reads", clip(function))
	}
	c.checkWidth(start, int64(len(bits)))
	c.spend(start, int64(len(bits)))
	return value{bits: slices.Clone(bits)}
}

// latches reads the argument of $latch: a name and any selects.
func (c *compiler) latches() value {
	start := c.next()
	if b := c.peek(); !isNameStart(b) && b != '\\' && b != '"' {
		c.unexpected("the name of a signal")
	}
	p := c.path()
	wire := c.resolve(p)
	if wire.Latch == nil {
		c.fail(start, "%q is no register", clip(p.name))
	}
	v := c.selects(start, Symbol{Width: wire.Width, Offset: wire.Offset, Bit: func(i int) netlist.Lit {
		l := wire.Latch(i)
		if l == netlist.Missing {
			c.fail(start, "no flip-flop is behind bit %d of %q", wire.Offset+i, clip(p.name))
		}
		return l
	}})
	c.expect(")")
	return v
}

func (c *compiler) rawArguments() []string {
	if c.accept(")") {
		return nil
	}
	args := []string{c.rawArgument()}
	for c.accept(",") {
		args = append(args, c.rawArgument())
	}
	c.expect(")")
	return args
}

// rawArgument reads up to a comma or a closing bracket that is outside all
// brackets, quotes and escaped names.
func (c *compiler) rawArgument() string {
	start := c.next()
	if c.peek() == '"' {
		if text := c.quoted(); c.peek() == ',' || c.peek() == ')' {
			return text
		}
	}
	for depth := 0; c.pos < len(c.text); {
		b := c.text[c.pos]
		closes := b == ')' || b == ']' || b == '}'
		if depth == 0 && (closes || b == ',') {
			break
		}
		switch {
		case b == '"':
			c.quoted()
			continue
		case b == '\\':
			c.pos = span(c.text, c.pos, isNotBlank)
			continue
		case b == '(' || b == '[' || b == '{':
			depth++
		case closes:
			depth--
		}
		c.pos++
	}
	return strings.TrimRight(c.text[start:c.pos], blanks)
}
