package monitor

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/kernel/sva/leaf"
)

type propOp uint8

const (
	propTrue propOp = iota
	propFalse
	propAll   // x and y
	propAny   // x or y
	propEach  // x holds from the end of each match of seq
	propSome  // x holds from the end of some match of seq
	propUntil // x until y, or until_with
	propAbort // x, unless the last of aborts comes first
)

// prop is a property in negation normal form. Only propEach, propSome and propUntil have states.
type prop struct {
	op   propOp
	x, y *prop
	seq  *seq
	with bool
	// strong says that no thread may stay in its states for ever, and endless that one could.
	strong, endless bool
	context
	pos int
	// reads has the variables that it may read before it assigns them.
	reads leaf.Set
}

// context is what the operators around a property mean for it.
type context struct {
	// aborts lists the outermost first.
	aborts []abort
	// once says that it begins at most once in a run of the monitor.
	once bool
}

func (c context) again() context { return context{aborts: c.aborts} }

// abort ends all that is open, well or badly, in a step with its test.
type abort struct {
	test          *leaf.Leaf
	accepts, sync bool
}

func choose[T any](c bool, yes, no T) T {
	if c {
		return yes
	}
	return no
}

func (b *builder) join(op propOp, x, y *prop) *prop {
	b.spend(16)
	return &prop{op: op, x: x, y: y, reads: x.reads | y.reads}
}

func (b *builder) aborted(a abort, c context, inner func(context) *prop) *prop {
	c.aborts = append(slices.Clip(c.aborts), a)
	x := inner(c)
	return &prop{op: propAbort, x: x, context: c, reads: x.reads}
}

// property translates n if it is positive, and else its negation.
func (b *builder) property(n *sva.Node, positive bool, c context) *prop {
	all, some := choose(positive, propAll, propAny), choose(positive, propAny, propAll)
	// suffix is for the operators that speak of each or of some match of s, before any negation.
	suffix := func(s *seq, each, strong, endless, single bool, then *sva.Node) *prop {
		if !b.canMatch(s) {
			sva.Fail(n.Pos, "this sequence can match no tick, whatever the design does; IEEE 1800 forbids that here")
		}
		p := &prop{op: choose(each == positive, propEach, propSome), seq: s, strong: strong == positive, endless: endless, context: c, pos: n.Pos}
		if n.IsSequence() {
			b.noteAssignments(n, p.op == propSome && c.once)
		} else if then != n.X && n.Op != sva.If { // Then the sequence is n.X.
			b.noteAssignments(n.X, p.op == propSome && c.once)
		}
		if p.x = (&prop{op: choose(positive, propTrue, propFalse)}); then != nil {
			p.x = b.property(then, positive, choose(p.op == propSome || single, c, c.again()))
		}
		p.reads = s.reads | p.x.reads&^s.sets
		return p
	}
	if b.spend(16); n.IsSequence() {
		return suffix(b.sequence(n, true), false, b.directive == sva.Cover, n.IsUnbounded(), false, nil)
	}
	one := b.tick(nil, false)
	switch n.Op {
	case sva.Strong, sva.Weak:
		return suffix(b.sequence(n.X, true), false, n.Op == sva.Strong, n.X.IsUnbounded(), false, nil)
	case sva.Overlapping, sva.Nonoverlapping, sva.FollowedBy, sva.FollowedNext:
		s, each := b.sequence(n.X, true), n.Op == sva.Overlapping || n.Op == sva.Nonoverlapping
		if n.Op == sva.Nonoverlapping || n.Op == sva.FollowedNext {
			s = b.concat(s, one)
		}
		return suffix(s, each, !each, n.X.IsUnbounded(), n.X.Op == sva.Boolean, n.Y)
	case sva.Nexttime, sva.SNexttime, sva.Always, sva.SAlways, sva.Eventually, sva.SEventually:
		s := b.concat(b.repeat(one, n.Low, n.High, true), one)
		each := n.Op == sva.Nexttime || n.Op == sva.Always || n.Op == sva.SAlways
		return suffix(s, each, n.Op.IsStrong(), n.High == sva.Unbounded, n.Low == n.High, n.X)
	case sva.If:
		test := b.layer.Of(n.Expr)
		then := suffix(b.tick(test, false), true, false, false, true, n.X)
		if n.Y == nil {
			return then
		}
		return b.join(all, then, suffix(b.tick(test, true), true, false, false, true, n.Y))
	case sva.Not:
		return b.property(n.X, !positive, c)
	case sva.Both:
		return b.join(all, b.property(n.X, positive, c), b.property(n.Y, positive, c))
	case sva.Either, sva.Implies:
		return b.join(some, b.property(n.X, positive == (n.Op == sva.Either), c), b.property(n.Y, positive, c))
	case sva.Iff:
		implies := func(x, y *sva.Node) *prop { return b.property(&sva.Node{Op: sva.Implies, X: x, Y: y}, positive, c) }
		return b.join(all, implies(n.X, n.Y), implies(n.Y, n.X))
	case sva.Until, sva.SUntil, sva.UntilWith, sva.SUntilWith:
		// The negation of x until y is not y s_until_with not x.
		p := b.join(propUntil, b.property(choose(positive, n.X, n.Y), positive, c.again()), b.property(choose(positive, n.Y, n.X), positive, c))
		p.with, p.strong = (n.Op == sva.UntilWith || n.Op == sva.SUntilWith) == positive, n.Op.IsStrong() == positive
		p.endless, p.context, p.pos = true, c, n.Pos
		return p
	default:
		accepts, sync := n.Op == sva.AcceptOn || n.Op == sva.SyncAcceptOn, n.Op == sva.SyncAcceptOn || n.Op == sva.SyncRejectOn
		return b.aborted(abort{b.layer.Of(n.Expr), accepts == positive, sync}, c, func(c context) *prop { return b.property(n.X, positive, c) })
	}
}
