package bound

// A ceiling is an invariant "guard implies x <= k". One is found with no search over k: let k be the
// greatest value that x has in a first step, where the guard has just begun to hold, or where x has just
// risen. Any other step keeps the invariant by itself.

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// mostSources bounds the registers that get a ceiling for the sake of one measure, and mostNodes those of a guard.
	mostSources, mostNodes = 4, 8
	// narrowest is the least width of a register that is worth one.
	narrowest = 3
)

// guarded is an expression and a condition. The empty condition always holds.
type guarded struct{ text, guard string }

// lower adds ceilings for the measure of c, and returns the least of them and high.
func (d *deriver) lower(c *cert.Component, high *big.Int) *big.Int {
	for _, w := range slices.Backward(d.sources(c)) {
		d.ceiling(guarded{text: expr.Quote(w.Name)}, ones(len(w.Bits)))
	}
	awaited, inside := d.awaited(), d.inside(c)
	switch {
	case d.goal.Good == netlist.False:
	case inside == "":
		inside = "!" + goal.GoodName
	default:
		inside = fmt.Sprintf("!%s && (%s)", goal.GoodName, inside)
	}
	for _, guard := range []string{"", awaited, inside} {
		if k := d.ceiling(guarded{c.Follower.Name, guard}, high); k != nil && k.Cmp(high) < 0 {
			high = k
		}
	}
	return high
}

// sources returns the nearest other registers that the measure of c reads or is loaded from.
func (d *deriver) sources(c *cert.Component) (words []netlist.Word) {
	n, seen := d.goal.Netlist, map[string]bool{}
	walk := logic.NewWalk(n)
	roots := slices.Clone(c.Measure)
	for range 2 {
		var latches []netlist.Lit
		for v := range walk.Below(roots) {
			origin, ok := d.goal.Cone.Origin(v.Lit())
			if !ok || n.Kind(v) != netlist.KindLatch {
				continue
			}
			latches = append(latches, v.Lit())
			w, _, ok := d.names.Register(origin.Var())
			if ok && len(w.Bits) >= narrowest && !seen[w.Name] && len(words) < mostSources && expr.Quote(w.Name) != c.Follower.Name {
				seen[w.Name], words = true, append(words, w)
			}
		}
		roots = logic.Map(latches, func(l netlist.Lit) netlist.Lit { return logic.Next(n, l) })
	}
	return words
}

// awaited returns a condition for "what the claim waits for does not hold", or "". Unlike a wait, that
// does not begin at any time.
func (d *deriver) awaited() string {
	g, text := d.goal, d.goal.Claim.Subject.Value
	if tree := goal.PropertyOf(g.Design, g.Claim); tree != nil {
		last := tree.Body
		for last.Y != nil {
			last = last.Y
		}
		if last.Op != sva.SEventually || last.X.Op != sva.Boolean {
			return ""
		}
		text = last.X.Expr.String()
	} else if g.Claim.Kind == claim.Builtin {
		w, ok := monitorOf(g, d.names)
		if !ok {
			return ""
		}
		if text, ok = d.names.Expression(w.Goal); !ok {
			return ""
		}
	}
	return "!(" + text + " )"
}

// inside returns a condition for the steps of c, or "" if it would be long or always hold.
func (d *deriver) inside(c *cert.Component) string {
	var nodes []string
	for _, r := range d.checked.Certificate().Ranking {
		if len(r.Descriptor) < len(c.Prefix) || !slices.Equal(r.Descriptor[:len(c.Prefix)], c.Prefix) {
			continue
		}
		var terms []string
		for _, term := range slices.Sorted(maps.Keys(r.Node)) {
			terms = append(terms, goal.Unsigned(term, true)+" == "+r.Node[term])
		}
		if nodes = append(nodes, strings.Join(terms, " && ")); terms == nil || len(nodes) > mostNodes {
			return ""
		}
	}
	slices.Sort(nodes)
	return strings.Join(slices.Compact(nodes), " || ")
}

// ceiling returns that of x, which it adds to the bound if it is new and below known. It may be nil.
func (d *deriver) ceiling(x guarded, known *big.Int) *big.Int {
	if k, tried := d.ceilings[x]; tried || d.ctx.Err() != nil {
		return k
	}
	d.ceilings[x] = nil
	text, guard := goal.Unsigned(x.text, true), netlist.True
	bits, err := d.goal.Expression(claim.Text{Value: text})
	if err == nil && x.guard != "" {
		guard, err = d.goal.Condition(claim.Text{Value: x.guard})
	}
	if err != nil {
		return nil
	}
	before, after, first := d.now.Vec(bits), d.next.Vec(bits), d.first.Vec(bits)
	rises := d.And(d.MayRise(before, after), d.Less(before, after)) // The first follows, and is easier to refute.
	jumps := []netlist.Lit{d.steps, d.Next(guard), d.Or(d.Now(guard).Not(), rises)}
	starts := append(d.first.Vec(d.goal.Constraints), d.first.Lit(guard))
	reaches := func(v netlist.Vec) netlist.Lit { return d.Less(v, netlist.Const(known, len(v))).Not() }
	if !d.never(jumps, reaches(after)) || !d.never(starts, reaches(first)) {
		return nil
	}
	k := d.greatest(after, jumps, new(big.Int))
	if start := d.greatest(first, starts, k); start.Cmp(k) > 0 {
		k = start
	}
	if k.Cmp(known) >= 0 {
		return nil
	}
	if text += " <= " + k.String(); x.guard != "" {
		text = "!(" + x.guard + ") || " + text
	}
	holds, err := d.goal.Condition(claim.Text{Value: text})
	if err != nil {
		return nil
	}
	d.grant(holds)
	d.ceilings[x], d.bound.Invariant = k, append(d.bound.Invariant, text)
	return k
}
