package goal

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// Wait says what a bound on a liveness claim counts.
//
// A wait is a series of steps on a path from reset, none of them in the reset. Its first step has
// Begins or GoesOn, and each other has GoesOn. Where once is enough, it comes before the first good
// step. A round ends in the step by which each of Signals has held since the wait began or the last
// round ended; without signals, each step is one. The length of a wait is the number of its rounds.
type Wait struct {
	// GoesOn holds in no good step. Begins holds whenever GoesOn does, and perhaps a step sooner.
	Begins, GoesOn netlist.Lit
	// Signals are those of the goal's Fair that do not come from a lemma, and that can be false
	// in a step with GoesOn.
	Signals []netlist.Signal
	// Justice counts the first of Signals, which belong to the claim and are no assumptions.
	Justice int
}

// HasWait reports whether p is a claim that a bound can be about.
func HasWait(d *design.Design, p claim.Claim) bool {
	if p.Released || !IsLiveness(d, p) || DirectiveOf(d, p) == sva.Cover {
		return false
	}
	tree := PropertyOf(d, p)
	return tree == nil || waitsAtOnce(tree.Body)
}

// waitsAtOnce reports whether each consequent of n waits from its first step to its last. The monitor of
// any other, such as "nexttime s_eventually x", has steps that the user would count and that are good.
func waitsAtOnce(n *sva.Node) bool {
	switch n.Op {
	case sva.Overlapping, sva.Nonoverlapping:
		return waitsAtOnce(n.Y)
	case sva.If, sva.Both:
		return waitsAtOnce(n.X) && (n.Y == nil || waitsAtOnce(n.Y))
	case sva.Implies, sva.Either:
		return n.IsSequence() || n.X.Op == sva.Boolean && waitsAtOnce(n.Y)
	case sva.Always:
		return n.Low == 0 && n.High == sva.Unbounded && waitsAtOnce(n.X)
	case sva.AcceptOn, sva.RejectOn, sva.SyncAcceptOn, sva.SyncRejectOn:
		return waitsAtOnce(n.X)
	case sva.SEventually, sva.Strong, sva.SUntil, sva.SUntilWith:
		return n.X.IsSequence() && (n.Y == nil || n.Y.IsSequence())
	default:
		return n.IsSequence()
	}
}

// Wait returns that of a goal whose claim has one, or has a limit. It may add gates.
func (g *Goal) Wait() Wait {
	if g.limited != nil {
		return *g.limited
	}
	n := g.Netlist
	_, fair := g.Assumed()
	if CountsTicks(g.Design, g.Claim) {
		fair = fair[:len(fair)-1] // the end of the reset
	}
	w := Wait{Begins: n.Or(g.Good.Not(), g.begins), GoesOn: g.Good.Not(), Signals: slices.Clone(fair), Justice: g.Justice}
	if g.Asserted == nil && g.Justice == 1 && isWindow(n, fair[0].Lit) { // It tells of a wait a step late.
		next, _ := inNextStep(n, netlist.Vec{fair[0].Lit})
		w = Wait{Begins: next[0], GoesOn: n.And(fair[0].Lit, next[0]), Signals: w.Signals[1:]}
	}
	w.Begins, w.GoesOn = n.And(w.Begins, g.exempt.Not()), n.And(w.GoesOn, g.exempt.Not())
	return w
}

// isWindow reports whether l is "armed && !done", for two latches that start at 0 and never fall, as in
// Yosys's monitor for s_eventually. It then holds in one unbroken series of steps, or in none.
func isWindow(n *netlist.Netlist, l netlist.Lit) bool {
	factors := func(l netlist.Lit) (a, b netlist.Lit) {
		if l.Negated() || n.Kind(l.Var()) != netlist.KindAnd {
			return l, l
		}
		return n.Operands(l.Var())
	}
	sticks := func(l netlist.Lit) bool {
		if l.Negated() || n.Kind(l.Var()) != netlist.KindLatch || n.Latch(l).Init != netlist.False {
			return false
		}
		a, b := factors(n.Latch(l).Next.Not())
		return a == l.Not() || b == l.Not()
	}
	a, b := factors(l)
	return sticks(a) && sticks(b.Not()) || sticks(b) && sticks(a.Not())
}

// longestNumber bounds the digits of a limit or a bound.
const longestNumber = 4000

// Natural returns the number that text is, in plain decimal digits.
func Natural(text string) (*big.Int, bool) {
	if len(text) > longestNumber || strings.Trim(text, "0123456789") != "" {
		return nil, false
	}
	return new(big.Int).SetString(text, 10)
}

// limit makes g the safety goal that no wait is longer than text says. A step is bad if it ends
// one round more.
func (g *Goal) limit(text string) error {
	most, ok := Natural(text)
	if !ok {
		return fmt.Errorf("%.40q is no number of steps or rounds", text)
	} else if !HasWait(g.Design, g.Claim) {
		return errors.New("only a liveness claim has waits")
	}
	n, w := g.Netlist, g.Wait()
	// register adds a monitor, whose value counts only in a step that continues a wait.
	register := func(name string, width int) (latches, value netlist.Vec) {
		latches = g.addMonitor(g.FreshName(name), width)
		return latches, n.Select(w.GoesOn, latches, make(netlist.Vec, width))
	}
	drive := func(latches, next netlist.Vec, keep netlist.Lit) {
		for i, l := range latches {
			n.Latch(l).Next = n.And(keep, next[i])
		}
	}
	waits := w.Begins
	if g.Once {
		met := g.addMonitor(g.FreshName("$met"), 1)[0]
		n.Latch(met).Next, waits = n.Or(met, g.Good), n.And(waits, met.Not())
	}
	ends := netlist.True
	if len(w.Signals) > 0 {
		latches, seen := register("$round", len(w.Signals))
		for i, s := range w.Signals {
			seen[i] = n.Or(seen[i], s.Lit)
		}
		ends = n.All(seen...)
		drive(latches, seen, n.And(waits, ends.Not()))
	}
	width := max(most.BitLen(), 1)
	latches, waited := register("$waited", width)
	drive(latches, n.Add(waited, netlist.Vec{ends}.Extend(width, netlist.False)), waits)

	g.Bad = n.All(waits, ends, n.Equal(waited, netlist.Const(most, width)))
	g.Good, g.Once, g.Fair, g.Justice = netlist.True, false, nil, 0
	g.Claim.Limit, g.Builtin, g.Asserted, g.limited = text, "", nil, &w
	return nil
}
