package sva

import (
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
	return finite(p.Body, d != Cover)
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

// Nonvacuous returns n, with the demand that the antecedents at its top match. That is what a cover
// counts: nobody wants to see a |=> b met by a step without a.
func (n *Node) Nonvacuous() *Node {
	var matches func(n *Node) *Node
	matches = func(n *Node) *Node {
		m := *n
		switch n.Op {
		case Overlapping, FollowedBy:
			m.Op = FollowedBy
		case Nonoverlapping, FollowedNext:
			m.Op = FollowedNext
		default:
			return &Node{Pos: n.Pos, Expr: Text("1", n.Pos)}
		}
		m.Y = matches(n.Y)
		return &m
	}
	switch m := *n; n.Op {
	case Overlapping, Nonoverlapping:
		return &Node{Op: Both, Pos: n.Pos, X: n, Y: matches(n)}
	case FollowedBy, FollowedNext:
		m.Y = n.Y.Nonvacuous()
		return &m
	default:
		return n
	}
}
