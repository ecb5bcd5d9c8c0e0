package expr

import "slices"

// intWidth is the width of an unsized literal and of $countones in IEEE 1800.
const intWidth = 32

// format is the width and the signedness of an expression.
type format struct {
	width  int
	signed bool
}

func (v value) format() format { return format{len(v.bits), v.signed} }

// join returns the format in which an operator takes both f and g.
func (f format) join(g format) format { return format{max(f.width, g.width), f.signed && g.signed} }

// operand is an expression that waits for its context. IEEE 1800 finds a format
// bottom-up, and then passes it down to the leaves, which widen before any operator
// applies.
type operand struct {
	// format is the one that it has on its own.
	format
	// first gives the value of one leaf, to which the steps apply in turn.
	first func(format) value
	steps []func(value, format) value
}

// as builds o in the format f.
func (o operand) as(f format) value {
	v := o.first(f)
	for _, step := range o.steps {
		v = step(v, f)
	}
	return v
}

// leaf returns the operand for v, the value of n, into which no context reaches.
func (c *compiler) leaf(n Node, v value) operand {
	c.notes.value(n, v)
	return operand{format: v.format(), first: func(f format) value {
		c.notes.context(n, f)
		c.spend(n.Place().Start, int64(f.width))
		wide := value{bits: value{bits: v.bits, signed: f.signed}.widen(f.width), signed: f.signed}
		if v.x != nil {
			wide.x = value{bits: v.x, signed: f.signed}.widen(f.width)
		}
		return wide
	}}
}

func (c *compiler) operand(n Node) operand {
	switch n := n.(type) {
	case *Group:
		return c.operand(n.X)
	case *Unary:
		if !keepsFormat(n.Op) {
			return c.leaf(n, c.ieeeUnary(n, c.value(n.X)))
		}
		o := c.operand(n.X)
		o.steps = append(o.steps, func(v value, _ format) value { return c.ieeeUnary(n, v) })
		return o
	case *Binary:
		first, links := n.Chain(nil)
		o := c.operand(first)
		for _, b := range links {
			o = c.link(o, b)
		}
		return o
	case *Conditional:
		arms, last := n.Chain()
		o := c.operand(last)
		for _, arm := range slices.Backward(arms) {
			when, then := c.value(arm.If), c.operand(arm.Then)
			o.format = o.join(then.format)
			o.steps = append(o.steps, func(v value, f format) value { return c.ieeeChoose(arm.At, when, then.as(f), v) })
		}
		return o
	}
	return c.leaf(n, c.primary(n))
}

// keepsFormat reports whether the result of a unary operator is as wide as its operand.
func keepsFormat(op string) bool { return op == "+" || op == "-" || op == "~" }

// link applies b to left, which is its X.
func (c *compiler) link(left operand, b *Binary) operand {
	switch b.prec {
	case precOr, precAnd:
		return c.leaf(b, c.ieeeLogical(b, left.as(left.format), c.value(b.Y)))
	case precEqual, precOrder:
		right := c.operand(b.Y)
		f := left.join(right.format)
		return c.leaf(b, c.ieeeCompare(b, left.as(f), right.as(f)))
	case precShift:
		by := c.value(b.Y)
		left.steps = append(left.steps, func(v value, _ format) value { return c.ieeeShift(b, v, by) })
	default:
		right := c.operand(b.Y)
		left.format = left.join(right.format)
		left.steps = append(left.steps, func(v value, f format) value {
			return c.notes.value(b, c.ieeeArithmetic(b, v, right.as(f)))
		})
	}
	return left
}
