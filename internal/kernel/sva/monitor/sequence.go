package monitor

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
)

type seqOp uint8

const (
	opEmpty   seqOp = iota // matches no tick
	opNever                // has no match
	opTick                 // one tick with test, or without it if negated
	opAssign               // x, and then the items of node
	opConcat               // x ##1 y
	opFuse                 // x ##0 y
	opOr                   // x or y
	opAnd                  // x and y
	opMeet                 // x intersect y
	opDuring               // test throughout x
	opFirst                // first_match(x)
	opStar                 // x[*0:$]
	opRepeat               // x[*count], or x[*0:count] if optional; it may load a counter
	opCounted              // the same, with the count in the counter
)

// shape is what makes a sequence. Equal shapes are one [seq].
type shape struct {
	op       seqOp
	x, y     *seq
	test     *leaf.Leaf // nil is true
	negated  bool
	optional bool
	count    int
	counter  *variable
	node     *sva.Node
}

// seq is a sequence, or what remains of one.
type seq struct {
	shape
	id       int
	nullable bool
	// reads has the variables that it may read before it assigns them, and sets those that each match assigns.
	reads, sets leaf.Set
	// goesOn is canMatch, once known is set.
	goesOn, known bool
}

func (b *builder) make(s shape) *seq {
	if t := b.seqs[s]; t != nil {
		return t
	}
	b.spend(4)
	t := &seq{shape: s, id: len(b.seqs)}
	b.seqs[s] = t
	if s.test != nil {
		t.reads = s.test.Locals
	}
	x, y := s.x, s.y
	switch s.op {
	case opEmpty:
		t.nullable = true
	case opNever, opTick:
	case opAssign:
		t.reads, t.sets = x.reads, x.sets
		for _, item := range s.node.Items {
			t.reads, t.sets = t.reads|b.layer.Of(item.Value).Locals&^t.sets, t.sets|1<<b.layer.Index(item.To)
		}
	case opConcat, opFuse:
		t.nullable, t.reads, t.sets = s.op == opConcat && x.nullable && y.nullable, x.reads|y.reads&^x.sets, x.sets|y.sets
	case opOr:
		t.nullable, t.reads, t.sets = x.nullable || y.nullable, x.reads|y.reads, x.sets&y.sets
	case opAnd, opMeet:
		t.nullable, t.reads, t.sets = x.nullable && y.nullable, x.reads|y.reads, x.sets|y.sets
	case opDuring, opFirst:
		t.nullable, t.reads, t.sets = x.nullable, t.reads|x.reads, x.sets
	case opStar, opRepeat, opCounted:
		if t.nullable, t.reads = s.op == opStar || s.optional, x.reads; !t.nullable {
			t.sets = x.sets
		}
		if s.op == opCounted {
			t.reads |= s.counter.bit()
		}
	}
	return t
}

func (b *builder) tick(test *leaf.Leaf, negated bool) *seq {
	return b.make(shape{op: opTick, test: test, negated: negated})
}

func (b *builder) concat(x, y *seq) *seq {
	switch {
	case x.op == opEmpty || y.op == opNever:
		return y
	case y.op == opEmpty || x.op == opNever:
		return x
	case x.op == opConcat:
		return b.concat(x.x, b.concat(x.y, y))
	}
	return b.make(shape{op: opConcat, x: x, y: y})
}

func (b *builder) fuse(x, y *seq) *seq {
	if x.op <= opNever || y.op <= opNever {
		return b.never
	}
	return b.make(shape{op: opFuse, x: x, y: y})
}

// or has its alternatives in order and each once, so that sets of threads come round again.
func (b *builder) or(alternatives ...*seq) *seq {
	var flat []*seq
	for _, s := range alternatives {
		for ; s.op == opOr; s = s.y {
			flat = append(flat, s.x)
		}
		flat = append(flat, s)
	}
	b.spend(len(flat))
	slices.SortFunc(flat, func(x, y *seq) int { return y.id - x.id })
	all := b.never
	for _, s := range slices.Compact(flat) {
		if all == b.never {
			all = s
		} else if s != b.never {
			all = b.make(shape{op: opOr, x: s, y: all})
		}
	}
	return all
}

// pair returns x and y, or x intersect y.
func (b *builder) pair(op seqOp, x, y *seq) *seq {
	if y.op < x.op && y.op <= opNever {
		x, y = y, x
	}
	switch {
	case x == b.never || y == b.never || x == b.empty && op == opMeet && !y.nullable:
		return b.never
	case x == b.empty && op == opMeet:
		return x
	case x == b.empty:
		return y
	}
	return b.make(shape{op: op, x: x, y: y})
}

// around returns the operator of s, which has one operand, on x.
func (b *builder) around(s shape, x *seq) *seq {
	if s.op == opFirst && x.nullable {
		return b.empty
	}
	if s.x = x; x.op <= opNever {
		return x
	}
	return b.make(s)
}

// repeat returns x[*low:high]. Each long part gets a counter, if counting is allowed.
func (b *builder) repeat(x *seq, low, high int, counting bool) *seq {
	if x.nullable {
		low = 0
	}
	times := func(count int, optional bool) *seq {
		s := shape{op: opRepeat, x: x, count: count, optional: optional}
		if counting && count > longestUnrolled {
			s.counter = b.newCounter(count, optional)
		}
		return b.times(s)
	}
	if high == sva.Unbounded {
		return b.concat(times(low, false), b.make(shape{op: opStar, x: x}))
	}
	return b.concat(times(low, false), times(high-low, true))
}

func (b *builder) times(s shape) *seq {
	switch {
	case s.count == 0:
		return b.empty
	case s.count == 1 && !s.optional:
		return s.x
	}
	return b.make(s)
}

// sequence translates n. Under intersect nothing is counted, since canMatch needs the lengths.
func (b *builder) sequence(n *sva.Node, counting bool) *seq {
	var test *leaf.Leaf
	if len(n.Expr) > 0 {
		test = b.layer.Of(n.Expr)
	}
	counting = counting && n.Op != sva.Intersect && n.Op != sva.Within
	var x, y *seq
	if n.X != nil {
		x = b.sequence(n.X, counting)
	}
	if n.Y != nil {
		y = b.sequence(n.Y, counting)
	}
	one := b.tick(nil, false)
	repeat := func(x *seq, low, high int) *seq { return b.repeat(x, low, high, counting) }
	less := func(high int) int { return max(high-1, sva.Unbounded) }
	switch n.Op {
	case sva.Delay:
		if x == nil {
			return b.concat(repeat(one, n.Low, n.High), y)
		} else if n.Low > 0 {
			return b.concat(x, b.concat(repeat(one, n.Low-1, less(n.High)), y))
		}
		fused := b.fuse(x, b.concat(repeat(one, 0, n.High), y))
		if x.nullable && n.High != 0 {
			return b.or(fused, b.concat(repeat(one, 0, less(n.High)), y))
		}
		return fused
	case sva.Repeat:
		return repeat(x, n.Low, n.High)
	case sva.Goto, sva.Nonconsecutive:
		without := repeat(b.tick(test, true), 0, sva.Unbounded)
		all := repeat(b.concat(without, b.tick(test, false)), n.Low, n.High)
		if n.Op == sva.Goto {
			return all
		}
		return b.concat(all, without)
	case sva.Throughout:
		return b.around(shape{op: opDuring, test: test}, x)
	case sva.Within:
		margin := repeat(one, 0, sva.Unbounded)
		return b.pair(opMeet, b.concat(margin, b.concat(x, margin)), y)
	case sva.Intersect:
		return b.pair(opMeet, x, y)
	case sva.Both:
		return b.pair(opAnd, x, y)
	case sva.Either:
		return b.or(x, y)
	case sva.FirstMatch:
		return b.around(shape{op: opFirst, node: n}, x)
	case sva.Assign:
		if x.nullable {
			sva.Fail(n.Pos, "a sequence that can match no tick at all cannot assign a local variable")
		}
		return b.around(shape{op: opAssign, node: n}, x)
	default:
		return b.tick(test, false)
	}
}
