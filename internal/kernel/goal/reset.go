package goal

import (
	"math/bits"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/netlist"
)

// resetEnds names the fairness signal of a reset that waits for clocks.
const resetEnds = ResetLeft + " == 0"

// CountsTicks reports whether the reset of p lasts for ticks of d's clocks, and not for steps.
func CountsTicks(d *design.Design, p claim.Claim) bool {
	return p.Reset.Value != "" && !p.Released && len(d.Source.Ticks) > 0
}

// holdReset constrains the reset to hold in the first steps and in no later one. The
// monitor has a counter for each clock.
func (g *Goal) holdReset(p claim.Claim) (err error) {
	if g.Reset, err = g.Condition(p.Reset); err != nil {
		return err
	}
	ticks := netlist.Vec{netlist.True}
	if CountsTicks(g.Design, p) {
		ticks = g.Design.Source.Ticks
	}
	cycles := uint(max(p.ResetCycles, 1))
	n, width := g.Netlist, bits.Len(cycles)
	all := g.addMonitor(ResetLeft, width*len(ticks))
	for k, tick := range ticks {
		left := all[k*width : (k+1)*width]
		counts := n.And(n.Any(left...), g.Cone.Import(tick))
		start, next := netlist.Uint(uint64(cycles), width), n.Sub(left, netlist.Vec{counts}.Extend(width, netlist.False))
		for i, l := range left {
			n.Latch(l).Init, n.Latch(l).Next = start[i], next[i]
		}
	}
	active := n.Any(all...)
	g.Constraints = append(g.Constraints, n.Xor(g.Reset, active).Not())
	if !p.Released {
		g.exempt = active
		g.leaveOutReset(p)
	}
	return nil
}

// leaveOutReset takes the steps of the reset out of the claim. They come before all
// others, so no finite number of them matters to often.
func (g *Goal) leaveOutReset(p claim.Claim) {
	n, after := g.Netlist, g.exempt.Not()
	statement := StatementOf(g.Design, p)
	switch {
	case p.Kind == claim.Responds:
		g.Trigger, g.Good = n.And(g.Trigger, after), n.Or(g.Good, g.exempt)
		n.Latch(g.Monitor(Pending)[0]).Next = g.Good.Not()
	case g.Once:
		g.Good = n.And(g.Good, after)
	case g.Relation != nil: // Each step of an endless chain is some pair's a.
		g.Relation.Holds = n.And(g.Relation.Holds, after)
	case IsInitial(g.Design.Netlist, statement.Trigger):
		// It is made during the reset, or never. The file's own monitor would take a goal there.
		if statement.Choice != netlist.False {
			pending, reached := g.addMonitor(Pending, 1)[0], n.And(g.Cone.Import(statement.Goal), after)
			g.Fair[0].Lit = n.And(n.Or(pending, g.Cone.Import(statement.Trigger)), reached.Not())
			n.Latch(pending).Next, g.Builtin = g.Fair[0].Lit, ""
		}
	case statement.Choice != netlist.False:
		g.Constraints = append(g.Constraints, n.Or(after, g.Cone.Import(statement.Choice).Not()))
	default:
		g.Bad = n.And(g.Bad, after)
	}
}

// IsInitial reports whether a latch that marks the first step confines trigger to that
// step, as in an initial assertion.
func IsInitial(n *netlist.Netlist, trigger netlist.Lit) bool {
	if trigger.Var() == 0 {
		return false
	}
	later := make(ternary.Step, trigger.Var()+1)
	later.Eval(n, func(v netlist.Var) ternary.Value {
		switch kind := n.Kind(v); {
		case kind == netlist.KindAnd:
			return 0
		case kind == netlist.KindLatch && n.Latch(v.Lit()).Next <= netlist.True && n.Latch(v.Lit()).Init == n.Latch(v.Lit()).Next.Not():
			return ternary.Of(n.Latch(v.Lit()).Next == netlist.True)
		}
		return ternary.Unknown
	})
	return later.At(trigger) == ternary.Zero
}
