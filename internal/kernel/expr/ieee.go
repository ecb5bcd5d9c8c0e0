package expr

import "slices"

// IntWidth is the width of an unsized literal and of $countones in IEEE 1800.
const IntWidth = 32

// Format is the width and the signedness of an expression.
type Format struct {
	Width  int
	Signed bool
}

func (v value) format() Format { return Format{len(v.bits), v.signed} }

// join returns the format in which an operator takes both f and g.
func (f Format) join(g Format) Format { return Format{max(f.Width, g.Width), f.Signed && g.Signed} }

// operand is an expression that waits for its context. IEEE 1800 finds a format
// bottom-up, and then passes it down to the leaves, which widen before any operator
// applies.
type operand struct {
	// Format is the one that it has on its own.
	Format
	// first gives the value of one leaf, to which the steps apply in turn.
	first func(Format) value
	steps []func(value, Format) value
}

// as builds o in the format f.
func (o operand) as(f Format) value {
	v := o.first(f)
	for _, step := range o.steps {
		v = step(v, f)
	}
	return v
}

// leaf returns the operand for v, the value of n, into which no context reaches.
func (c *compiler) leaf(n Node, v value) operand {
	c.notes.value(n, v)
	return operand{Format: v.format(), first: func(f Format) value {
		c.notes.context(n, f)
		c.spend(n.Place().Start, int64(f.Width))
		wide := value{bits: value{bits: v.bits, signed: f.Signed}.widen(f.Width), signed: f.Signed}
		if v.x != nil {
			wide.x = value{bits: v.x, signed: f.Signed}.widen(f.Width)
		}
		return wide
	}}
}

func (c *compiler) operand(n Node) operand {
	switch n := n.(type) {
	case *Group:
		return c.operand(n.X)
	case *Unary:
		if !KeepsFormat(n.Op) {
			return c.leaf(n, c.ieeeUnary(n, c.value(n.X)))
		}
		o := c.operand(n.X)
		o.steps = append(o.steps, func(v value, _ Format) value { return c.ieeeUnary(n, v) })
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
			o.Format = o.join(then.Format)
			o.steps = append(o.steps, func(v value, f Format) value { return c.ieeeChoose(arm.At, when, then.as(f), v) })
		}
		return o
	}
	return c.leaf(n, c.primary(n))
}

// KeepsFormat reports whether the result of a unary operator is as wide as its operand.
func KeepsFormat(op string) bool { return op == "+" || op == "-" || op == "~" }

// link applies b to left, which is its X.
func (c *compiler) link(left operand, b *Binary) operand {
	switch b.prec {
	case precOr, precAnd:
		return c.leaf(b, c.ieeeLogical(b, left.as(left.Format), c.value(b.Y)))
	case precEqual, precOrder:
		right := c.operand(b.Y)
		f := left.join(right.Format)
		return c.leaf(b, c.ieeeCompare(b, left.as(f), right.as(f)))
	case precShift:
		by := c.value(b.Y)
		left.steps = append(left.steps, func(v value, _ Format) value { return c.ieeeShift(b, v, by) })
	default:
		right := c.operand(b.Y)
		left.Format = left.join(right.Format)
		left.steps = append(left.steps, func(v value, f Format) value {
			return c.notes.value(b, c.ieeeArithmetic(b, v, right.as(f)))
		})
	}
	return left
}
