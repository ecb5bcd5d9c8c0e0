package expr

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// compiler is the state of one elaboration.
type compiler struct {
	source
	scope Scope
	n     *netlist.Netlist
	// ieee chooses the reading.
	ieee bool
	// notes is nil unless they were asked for.
	notes *Notes

	gates int   // added by operators, not by the scope
	work  int64 // the sum of the operators' estimates
}

func newCompiler(text string, scope Scope) *compiler {
	return &compiler{source: source{text}, scope: scope, n: scope.Netlist()}
}

func (c *compiler) run(root Node) (_ Value, err error) {
	defer catch(&err)
	v := c.value(root)
	return Value{v.bits, v.signed, v.x}, nil
}

// spend accounts for an operation of about cost gates, before it is built.
func (c *compiler) spend(pos int, cost int64) {
	c.work += cost
	if int64(c.gates)+cost > MaxGates || c.work > maxWork {
		c.fail(pos, "the expression is too large: the limit is %d gates", MaxGates)
	}
}

// countGates books the gates added since the netlist had before of them.
func (c *compiler) countGates(before int) { c.gates += c.n.NumGates() - before }

// value returns n as it is on its own, in no context.
func (c *compiler) value(n Node) value {
	if c.ieee {
		o := c.operand(n)
		return c.notes.whole(n, o.as(o.Format))
	}
	return c.notes.whole(n, c.notes.value(n, c.bottomUp(n)))
}

// bottomUp gives each operator the width of its own operands.
func (c *compiler) bottomUp(n Node) value {
	switch n := n.(type) {
	case *Group:
		return c.value(n.X)
	case *Unary:
		return c.applyUnary(n.Start, n.Op, c.value(n.X))
	case *Binary:
		first, links := n.Chain(make([]*Binary, 0, 4))
		v := c.value(first)
		for _, b := range links {
			v = c.notes.value(b, c.applyBinary(b.At, b.Op, b.prec, v, c.value(b.Y)))
		}
		return v
	case *Conditional:
		arms, last := n.Chain()
		values := make([][2]value, len(arms))
		for i, arm := range arms {
			values[i] = [2]value{c.value(arm.If), c.value(arm.Then)}
		}
		v := c.value(last)
		for i, arm := range slices.Backward(arms) {
			v = c.notes.value(arm, c.choose(arm.At, values[i][0], values[i][1], v))
		}
		return v
	}
	return c.primary(n)
}

// primary returns a node that is no operator or group.
func (c *compiler) primary(n Node) value {
	switch n := n.(type) {
	case *Number:
		return c.number(n)
	case *Concatenation:
		return c.concatenation(n)
	case *Call:
		return c.call(n)
	case *Builtin:
		if n.Function == "$latch" {
			return c.selection(n.X, true)
		}
		if c.ieee {
			return c.ieeeBuiltin(n, c.value(n.X))
		}
		return c.applyBuiltin(n.Start, n.Function, c.value(n.X))
	}
	return c.selection(n, false)
}

func (c *compiler) number(n *Number) value {
	width, signed := n.Size, n.Signed || c.ieee && !n.Based
	if width == 0 {
		if width = n.Value.BitLen(); signed {
			width++
		}
		if width = max(width, 1); c.ieee {
			width = max(width, IntWidth)
		}
	}
	c.checkWidth(n.Start, int64(width))
	c.spend(n.Start, int64(width))
	if n.Based || c.ieee {
		return value{bits: netlist.Const(n.Value, width), signed: signed}
	}
	integer := netlist.Const(n.Value, width+1)
	return value{bits: integer[:width:width], integer: integer}
}

func (c *compiler) concatenation(n *Concatenation) value {
	count := 1
	if n.Count != nil {
		count = c.count(n.Count, "a replication count")
	}
	parts, width, unknown := make([]value, len(n.Parts)), 0, false
	for i, part := range n.Parts {
		parts[i] = c.value(part)
		width, unknown = width+len(parts[i].bits), unknown || parts[i].x != nil
		c.checkWidth(n.Start, int64(width))
	}
	c.spend(n.Start, int64(width))
	v := value{bits: make(netlist.Vec, 0, width)}
	for _, part := range slices.Backward(parts) {
		if v.bits = append(v.bits, part.bits...); unknown {
			v.x = append(v.x, part.unknown()...)
		}
	}
	if n.Count != nil {
		c.checkWidth(n.Start, int64(count)*int64(width))
		c.spend(n.Start, int64(count)*int64(width))
		if v.bits = slices.Repeat(v.bits, count); unknown {
			v.x = slices.Repeat(v.x, count)
		}
	}
	return v
}

func (c *compiler) call(n *Call) value {
	bits, err := c.scope.Call(n.Function, n.Args)
	switch {
	case err != nil:
		c.fail(n.Start, "%v", err)
	case len(bits) == 0 || slices.Contains(bits, netlist.Missing):
		c.fail(n.Start, "the file lacks bits that %s reads", clip(n.Function))
	}
	c.checkWidth(n.Start, int64(len(bits)))
	c.spend(n.Start, int64(len(bits)))
	return value{bits: slices.Clone(bits)}
}
