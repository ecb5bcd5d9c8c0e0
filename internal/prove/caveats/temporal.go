package caveats

import (
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// assertion is a claim in SVA that is no cover.
type assertion struct {
	*sva.Property
	// stated has no SVA unless it is the source's.
	stated design.Statement
}

func (s Search) assertion() (a assertion, found bool) {
	if goal.DirectiveOf(s.Design, s.Property.Claim) == sva.Assert {
		a = assertion{goal.PropertyOf(s.Design, s.Property.Claim), goal.StatementOf(s.Design, s.Property.Claim)}
	}
	return a, a.Property != nil
}

// promising returns n with promise in the place of what it asks for once its antecedents have
// matched, and whether it has any.
func promising(n, promise *sva.Node) (_ *sva.Node, conditional bool) {
	m := *n
	switch {
	case n.Op == sva.Overlapping || n.Op == sva.Nonoverlapping:
		m.Y, _ = promising(n.Y, promise)
		return &m, true
	case n.Op == sva.If && n.Y == nil:
		m.X, _ = promising(n.X, promise)
		return &m, true
	case n.Op == sva.Always || n.Op == sva.Nexttime:
		m.X, conditional = promising(n.X, promise)
	case n.Op == sva.Both && !n.IsSequence():
		var second bool
		m.X, conditional = promising(n.X, promise)
		m.Y, second = promising(n.Y, promise)
		conditional = conditional && second
	}
	if conditional {
		return &m, true
	}
	return promise, false
}

var (
	impossible = &sva.Node{Expr: sva.Text("0", 0)}
	endless    = &sva.Node{Op: sva.SEventually, X: impossible, Min: sva.Text("0", 0), Max: sva.Text("$", 0)}
)

// lack says how a would be vacuous. It is empty if a cannot be, or if it means to say that its
// antecedent never matches.
func (a assertion) lack() string {
	last := a.Body
	for last.Op == sva.Overlapping || last.Op == sva.Nonoverlapping {
		last = last.Y
	}
	switch _, conditional := promising(a.Body, impossible); {
	case last.Op == sva.Boolean && a.isFalse(last.Expr):
	case conditional && len(a.Disable) > 0:
		return "the antecedent never matches in an attempt that is not disabled"
	case conditional:
		return "the antecedent never matches"
	case len(a.Disable) > 0:
		return "each attempt is disabled"
	case len(a.Clock) > 0:
		return "the clock of the assertion never ticks"
	}
	return ""
}

func (a assertion) isFalse(e sva.Expr) bool {
	return slices.ContainsFunc([]string{"0", "1'b0", "'0"}, func(zero string) bool { return e.Is(zero) || e.Is(expr.Quote(zero)) })
}

// instead returns the claim of a with another promise. One of the source is added to d, whose lists it replaces.
func (a assertion) instead(d *design.Design, promise *sva.Node, disable sva.Expr) (claim.Kind, string) {
	p := *a.Property
	p.Body, _ = promising(p.Body, promise)
	if p.Disable = disable; a.stated.SVA == nil {
		return claim.Assert, p.String()
	}
	n, stated, closed := d.Netlist, a.stated, *a.stated.SVA
	n.Bad, n.Justice, d.Source.Bad, d.Source.Justice = slices.Clip(n.Bad), slices.Clip(n.Justice), slices.Clip(d.Source.Bad), slices.Clip(d.Source.Justice)
	closed.Closed, stated.SVA = p.String(), &closed
	bad, justice := len(n.Bad), len(n.Justice)
	_ = sva.Add(n, &d.Source, sva.Assert, "", stated) // If it is not there, the question stays open.
	if len(n.Bad) > bad {
		return claim.Builtin, "b" + strconv.Itoa(bad)
	}
	return claim.Builtin, "j" + strconv.Itoa(justice)
}

// without returns d without the constraints at some positions.
func without(d *design.Design, positions []int) *design.Design {
	d = variant(d)
	n := d.Netlist
	n.Constraints, d.Source.Constraints = slices.Clone(n.Constraints), slices.Clone(d.Source.Constraints)
	for _, i := range positions {
		n.Constraints[i].Lit, d.Source.Constraints[i].SVA = netlist.True, nil
	}
	return d
}

// onlyFair returns the positions of the source's assumptions in SVA that confine no finite path of g.
func onlyFair(g *goal.Goal) (positions []int) {
	for i, stated := range g.Design.Source.Constraints {
		if stated.SVA != nil && g.Constraints[i] == netlist.True {
			positions = append(positions, i)
		}
	}
	return positions
}

// weakWaits has a caveat if the claim waits, in a weak sequence, for something that need never come.
func (s Search) weakWaits() []caveat.Caveat {
	a, found := s.assertion()
	if !found || !waitsWeakly(a.Body) {
		return nil
	}
	return []caveat.Caveat{{Kind: caveat.WeakWait, Source: a.stated.Place,
		Message: "an asserted sequence or until is weak, so its unbounded wait cannot fail on any design; write strong(...), s_until or s_eventually"}}
}

// waitsWeakly reports whether the property n asks for a weak sequence with such a wait.
func waitsWeakly(n *sva.Node) bool {
	switch {
	case n == nil || n.Op == sva.Not || n.Op == sva.Strong || n.Op == sva.Iff:
		return false
	case n.IsSequence():
		return waits(n, true)
	case n.Op == sva.Until && oneHolds(n.X, n.Y):
		return true
	case slices.Contains([]sva.Op{sva.Overlapping, sva.Nonoverlapping, sva.FollowedBy, sva.FollowedNext, sva.Implies}, n.Op):
		return waitsWeakly(n.Y)
	}
	return waitsWeakly(n.X) || waitsWeakly(n.Y)
}

// oneHolds reports whether the text of two conditions shows that one of them always holds, as of !gnt and gnt.
func oneHolds(x, y *sva.Node) bool {
	if x.Op != sva.Boolean || y.Op != sva.Boolean {
		return false
	}
	a, b := written(x.Expr), written(y.Expr)
	negates := func(a, b sva.Expr) bool {
		return len(a) > 1 && (a[0].Text == "!" || a[0].Text == "~") && a[1:].Bare().String() == b.String() &&
			(len(a[1:].Bare()) < len(a[1:]) || !strings.ContainsAny(b.String(), "&|^=<>?+*"))
	}
	return a.Is("1") || a.Is("1'b1") || negates(a, b) || negates(b, a)
}

// written returns a condition as the user wrote it. One of a source is a name that holds its text.
func written(e sva.Expr) sva.Expr {
	if e = e.Bare(); len(e) != 1 {
		return e
	}
	text, err := strconv.Unquote(e[0].Text)
	if err != nil {
		text = strings.TrimPrefix(e[0].Text, `\`)
	}
	return sva.Expr(sva.Lex(text, 0)).Bare()
}

// waits reports whether the sequence n has a point from which it can go on for ever, whatever
// happens. Last says that nothing follows it. Another operand may end a wait under throughout,
// within or intersect, and what follows a wait for a first match is checked.
func waits(n *sva.Node, last bool) bool {
	switch {
	case n == nil:
		return false
	case n.Op == sva.Delay:
		idles := n.X != nil && n.X.Op == sva.Repeat && n.X.High == sva.Unbounded && n.High == 1 && oneHolds(n.X.X, n.Y)
		return n.High == sva.Unbounded || idles && last || waits(n.X, false) || waits(n.Y, last)
	case n.Op == sva.Goto || n.Op == sva.Nonconsecutive:
		return last
	case n.Op == sva.FirstMatch:
		return last && waits(n.X, last)
	case n.Op == sva.Repeat:
		return waits(n.X, last && n.High == 1)
	case n.Op == sva.Both || n.Op == sva.Either || n.Op == sva.Assign:
		return waits(n.X, last) || waits(n.Y, last)
	}
	return false
}
