package sva

import (
	"cmp"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

// Directive is what is done with a property.
type Directive string

// The directives. A restrict is an Assume, and a cover sequence is a Cover.
const (
	Assert Directive = "assert"
	Assume Directive = "assume"
	Cover  Directive = "cover"
)

// Add appends a concurrent statement of that name to a design: an assumption to its constraints,
// and an assertion or a cover to its bad states if [Property.IsSafety], or else to its justice.
func Add(n *netlist.Netlist, source *design.Source, d Directive, name string, s design.Statement) error {
	p, err := Closed(s.SVA.Closed)
	if err != nil {
		return err
	}
	s.Cover = d == Cover
	switch entry := (netlist.Signal{Name: name, Lit: netlist.True}); {
	case d == Assume:
		n.Constraints, source.Constraints = append(n.Constraints, entry), append(source.Constraints, s)
	case p.IsSafety(d, len(p.Clock) > 0):
		n.Bad, source.Bad = append(n.Bad, entry), append(source.Bad, s)
	default:
		n.Justice = append(n.Justice, netlist.Justice{Name: name, Lits: []netlist.Lit{netlist.True}})
		source.Justice = append(source.Justice, s)
	}
	return nil
}

// IsSafety reports whether a finite trace shows each failure of an assertion p, or each success
// of a cover p, by the form of p. If its clock may stop, any wait for a tick may be endless.
func (p *Property) IsSafety(d Directive, mayStop bool) bool {
	// finite says so of the failures of n, or else of its successes.
	var finite func(n *Node, failures bool) bool
	finite = func(n *Node, failures bool) bool {
		// An operator that can wait for ever then fails if it is strong, and succeeds if it is weak.
		waits := func(endless, strong bool) bool { return endless && strong == failures }
		long := func(r *Node) bool { return r.IsUnbounded() || mayStop && r.Op != Boolean }
		switch {
		case n == nil:
			return true
		case n.IsSequence():
			return !waits(long(n), d == Cover)
		}
		switch n.Op {
		case Strong, Weak:
			return !waits(long(n.X), n.Op == Strong)
		case Not:
			return finite(n.X, !failures)
		case Implies:
			return finite(n.X, !failures) && finite(n.Y, failures)
		case Iff:
			return !n.IsUnbounded() && !mayStop
		case Overlapping, FollowedBy:
			return !waits(long(n.X), n.Op == FollowedBy) && finite(n.Y, failures)
		case Nonoverlapping, FollowedNext:
			return !waits(mayStop || long(n.X), n.Op == FollowedNext) && finite(n.Y, failures)
		case Until, UntilWith, SUntil, SUntilWith:
			return !waits(true, n.Op.IsStrong()) && finite(n.X, failures) && finite(n.Y, failures)
		case Nexttime, SNexttime, Always, SAlways, Eventually, SEventually:
			return !waits(n.High == Unbounded || mayStop, n.Op.IsStrong()) && finite(n.X, failures)
		default:
			return finite(n.X, failures) && finite(n.Y, failures)
		}
	}
	if d == Cover {
		return finite(p.Body.Nonvacuous(), false)
	}
	return finite(p.Body, true)
}

// IsStrong reports whether op is one of those that begin with "s_".
func (op Op) IsStrong() bool { return len(op) > 2 && op[:2] == "s_" }

// IsUnbounded reports whether some operator in n can last for any number of ticks.
func (n *Node) IsUnbounded() bool {
	for m := range n.All() {
		switch m.Op {
		case Goto, Nonconsecutive, Until, UntilWith, SUntil, SUntilWith:
			return true
		default:
			if m.High == Unbounded {
				return true
			}
		}
	}
	return false
}

// Nonvacuous returns n, with the demand that its success is not vacuous. That is what a cover
// counts: nobody wants to see a |=> b met by a step without a.
func (n *Node) Nonvacuous() *Node {
	if m := *n; n.Op == FollowedBy || n.Op == FollowedNext {
		m.Y = n.Y.Nonvacuous()
		return &m
	}
	return conjoin(n, n.exercised())
}

// exercised returns the property that an attempt of n is not vacuous, or nil if none is. The rules
// are the standard's, but that an operand counts in any tick of its operator's range.
func (n *Node) exercised() *Node {
	if n == nil || n.IsSequence() {
		return nil
	}
	x, y := n.X.exercised(), n.Y.exercised()
	orTrue := func(p *Node) *Node { return cmp.Or(p, &Node{Pos: n.Pos, Expr: Text("1", n.Pos)}) }
	switch m := *n; n.Op {
	case Overlapping, FollowedBy:
		return &Node{Op: FollowedBy, Pos: n.Pos, X: n.X, Y: orTrue(y)}
	case Nonoverlapping, FollowedNext:
		return &Node{Op: FollowedNext, Pos: n.Pos, X: n.X, Y: orTrue(y)}
	case If:
		if n.Y == nil {
			return &Node{Op: FollowedBy, Pos: n.Pos, X: &Node{Pos: n.Pos, Expr: n.Expr}, Y: orTrue(x)}
		} else if m.X, m.Y = orTrue(x), orTrue(y); x != nil || y != nil {
			return &m
		}
	case Implies:
		return conjoin(conjoin(n.X, x), y)
	case Both, Either, Iff:
		if x != nil && y != nil {
			return &Node{Op: Either, Pos: n.Pos, X: x, Y: y}
		}
	case Until, UntilWith, SUntil, SUntilWith:
		if x != nil && y != nil {
			either := &Node{Op: Either, Pos: n.Pos, X: x, Y: y}
			return &Node{Op: SEventually, Pos: n.Pos, X: either, Min: Text("0", n.Pos), Max: Text("$", n.Pos), High: Unbounded}
		}
	case Nexttime, SNexttime, Always, SAlways, Eventually, SEventually:
		if m.Op, m.X = SEventually, x; x != nil {
			return &m
		}
	default:
		return x
	}
	return nil
}

// conjoin returns the property "p and q", or p if q is nil.
func conjoin(p, q *Node) *Node {
	if q == nil {
		return p
	}
	return &Node{Op: Both, Pos: p.Pos, X: p, Y: q}
}
