package attempt

import (
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
)

// core is a sequence in the operators that Annex F defines directly. Its Op is Boolean, Assign,
// Either, Intersect, FirstMatch, Repeat, or Delay by low ticks, which is 0 or 1.
type core struct {
	op        sva.Op
	x, y      *core
	test      *leaf.Leaf // nil is 1
	negated   bool
	low, high int
	items     []sva.Assignment
	// empty says that it matches the empty word.
	empty bool
	// size is at least the number of states of an automaton for it, and so of its ticks unless it is endless.
	size    int
	endless bool
}

func (c *core) spelling() string {
	if c.negated {
		return "!(" + c.test.Text + ")"
	}
	return c.test.Text
}

func times(a, b int) int { return int(min(int64(a)*int64(b), huge)) }

func boolean(test *leaf.Leaf, negated bool) *core {
	return &core{test: test, negated: negated, size: 1}
}

func concat(x, y *core) *core {
	return &core{op: sva.Delay, x: x, y: y, low: 1, endless: x.endless || y.endless, empty: x.empty && y.empty, size: min(x.size+y.size, huge)}
}

func or(x, y *core) *core {
	return &core{op: sva.Either, x: x, y: y, endless: x.endless || y.endless, empty: x.empty || y.empty, size: min(x.size+y.size, huge)}
}

// intersect is cheapest if y is the operand that ends sooner.
func intersect(x, y *core) *core {
	if y.endless && !x.endless {
		x, y = y, x
	}
	c := &core{op: sva.Intersect, x: x, y: y, endless: y.endless, empty: x.empty && y.empty, size: y.size}
	if c.endless {
		c.size = times(x.size, y.size)
	}
	return c
}

func repeat(x *core, low, high int) *core {
	loops := x.endless || high == sva.Unbounded
	return &core{op: sva.Repeat, x: x, low: low, high: high, endless: loops, empty: low == 0 || x.empty, size: times(x.size, max(low+1, high))}
}

func ticks(low, high int) *core { return repeat(boolean(nil, false), low, high) }

// antecedent returns the sequence at whose end the right side of n begins.
func (t *Trace) antecedent(n *sva.Node) *core {
	if n.Op == sva.Nonoverlapping || n.Op == sva.FollowedNext {
		return concat(t.coreOf(n.X), boolean(nil, false))
	}
	return t.coreOf(n.X)
}

func (t *Trace) coreOf(n *sva.Node) *core {
	if n != nil && t.cores[n] == nil {
		t.cores[n] = t.reduce(n, t.coreOf(n.X), t.coreOf(n.Y))
	}
	return t.cores[n]
}

// reduce has the derived forms of Annex F.3.4.2.
func (t *Trace) reduce(n *sva.Node, x, y *core) *core {
	var test *leaf.Leaf
	if len(n.Expr) > 0 {
		test = t.Layer.Of(n.Expr)
	}
	rest, without := ticks(0, sva.Unbounded), repeat(boolean(test, true), 0, sva.Unbounded)
	switch n.Op {
	case sva.Delay:
		if x == nil {
			return concat(ticks(n.Low, n.High), y)
		}
		fused := &core{op: sva.Delay, x: x, y: y, endless: x.endless || y.endless, size: min(x.size+y.size, huge)}
		if n.High == 0 {
			return fused
		}
		apart := concat(x, concat(ticks(max(n.Low-1, 0), max(n.High-1, sva.Unbounded)), y))
		if n.Low == 0 {
			either := or(fused, apart)
			either.size = apart.size // The two share their states.
			return either
		}
		return apart
	case sva.Repeat:
		return repeat(x, n.Low, n.High)
	case sva.Goto:
		return repeat(concat(without, boolean(test, false)), n.Low, n.High)
	case sva.Nonconsecutive:
		return concat(repeat(concat(without, boolean(test, false)), n.Low, n.High), without)
	case sva.Throughout:
		return intersect(repeat(boolean(test, false), 0, sva.Unbounded), x)
	case sva.Within:
		return intersect(concat(rest, concat(x, rest)), y)
	case sva.Intersect:
		return intersect(x, y)
	case sva.Both:
		// Its ends are those of either operand, once the other has had its first. That needs no product.
		c := or(intersect(concat(x, rest), y), intersect(concat(y, rest), x))
		for _, part := range []*core{c, c.x, c.y} {
			part.size = min(part.size, 2*(x.size+y.size))
		}
		return c
	case sva.Either:
		return or(x, y)
	case sva.FirstMatch, sva.Assign:
		return &core{op: n.Op, x: x, items: n.Items, endless: x.endless, empty: x.empty, size: x.size}
	case sva.Strong, sva.Weak:
		return x
	default:
		return boolean(test, false)
	}
}
