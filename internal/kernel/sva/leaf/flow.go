package leaf

import (
	"math/bits"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/sva"
)

// Name returns that of the first variable in s, as the source has it.
func (l *Layer) Name(s Set) string {
	name, _, _ := strings.Cut(l.Locals[bits.TrailingZeros64(uint64(s))].Name, "$")
	return name
}

func (l *Layer) needNoLocal(f *Leaf, e sva.Expr, what string) {
	if f.Locals != 0 {
		sva.Fail(e[0].Pos, "%s cannot read the local variable %s", what, l.Name(f.Locals))
	}
}

// checkFlow makes sure that each variable is assigned wherever it is read (Annex F.5.4), and that
// operands which run side by side leave each other's variables alone. So a thread needs one value
// of each.
func (l *Layer) checkFlow() {
	if len(l.Disable) > 0 {
		l.needNoLocal(l.Of(l.Disable), l.Disable, "disable iff")
	}
	if len(l.Locals) > 0 {
		l.flow(l.Body, 0)
	}
}

// flow returns the variables that have a value after n, if those in assigned have one before it.
func (l *Layer) flow(n *sva.Node, assigned Set) Set {
	if n == nil {
		return assigned
	}
	read := func(e sva.Expr) {
		if lacking := l.Of(e).Locals &^ assigned; lacking != 0 {
			sva.Fail(e[0].Pos, "the local variable %s is read where it may have no value", l.Name(lacking))
		}
	}
	if len(n.Expr) > 0 {
		read(n.Expr)
	}
	switch n.Op {
	case sva.Assign:
		assigned = l.flow(n.X, assigned)
		for _, item := range n.Items {
			read(item.Value)
			assigned |= 1 << l.Index(item.To)
		}
		return assigned
	case sva.Delay, sva.Overlapping, sva.Nonoverlapping, sva.FollowedBy, sva.FollowedNext:
		return l.flow(n.Y, l.flow(n.X, assigned))
	case sva.Repeat:
		if after := l.flow(n.X, assigned); n.Low > 0 {
			return after
		}
		return assigned
	case sva.Throughout:
		_, writes := l.touches(n.X)
		l.needApart(n, writes&l.Of(n.Expr).Locals)
		return l.flow(n.X, assigned)
	case sva.Both, sva.Intersect, sva.Within:
		if n.IsSequence() {
			usesX, writesX := l.touches(n.X)
			usesY, writesY := l.touches(n.Y)
			l.needApart(n, writesX&usesY|writesY&usesX)
		}
		return l.flow(n.X, assigned) | l.flow(n.Y, assigned)
	case sva.FirstMatch:
		return l.flow(n.X, assigned)
	case sva.AcceptOn, sva.RejectOn, sva.SyncAcceptOn, sva.SyncRejectOn:
		l.needNoLocal(l.Of(n.Expr), n.Expr, string(n.Op))
	default:
	}
	return l.flow(n.X, assigned) & l.flow(n.Y, assigned)
}

func (l *Layer) needApart(n *sva.Node, shared Set) {
	if shared != 0 {
		sva.Fail(n.Pos, "one operand of %s assigns the local variable %s, and the other uses it; that is not supported", n.Op, l.Name(shared))
	}
}

// touches returns the variables that n reads or assigns, and those that it assigns.
func (l *Layer) touches(n *sva.Node) (uses, writes Set) {
	for m := range n.All() {
		if len(m.Expr) > 0 {
			uses |= l.Of(m.Expr).Locals
		}
		for _, item := range m.Items {
			uses, writes = uses|l.Of(item.Value).Locals, writes|1<<l.Index(item.To)
		}
	}
	return uses | writes, writes
}
