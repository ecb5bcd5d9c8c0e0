package cause

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// The most inputs that are looked at singly, together, and within a condition of the design's.
const mostSingles, mostJoined, mostConditions = 16, 6, 4

// narrow is the greatest width of a word that is not taken for data.
const narrow = 8

// Lack is a condition on inputs that never holds in a loop, and whose absence is among its reasons.
type Lack struct {
	// Factors are expressions, which all hold in it. Simple says that each is one bit, or its negation.
	Factors []string
	Simple  bool
	// Data says that it reads one bit of a wide word, which is seldom a handshake.
	Data bool
	// Withdraws says that it is the negation of the claim's condition.
	Withdraws bool
	// Inputs are those of the design that it reads.
	Inputs []netlist.Var
}

// Text returns the expression.
func (k Lack) Text() string { return strings.Join(k.Factors, " && ") }

// Lacks returns what the loop lacks, the nearest to the goal first. An assumption that makes none of them
// recur would leave its reasons as they are.
func (l *Loop) Lacks() (lacks []Lack) {
	add := func(simple bool, lits []netlist.Lit, factors ...string) {
		k := Lack{Factors: factors, Simple: simple, Withdraws: simple && len(lits) == 1 && l.isCondition(lits[0].Not())}
		for v := range logic.NewWalk(l.goal.Netlist).Below(lits) {
			if origin, _ := l.goal.Cone.Origin(v.Lit()); l.goal.Netlist.Kind(v) == netlist.KindInput {
				w, _, _ := l.word(v)
				k.Inputs, k.Data = append(k.Inputs, origin.Var()), k.Data || simple && len(w.Bits) > narrow
			}
		}
		if !slices.Contains(factors, "") {
			lacks = append(lacks, k)
		}
	}
	var timed []netlist.Lit // which hold, but not when they would help
	tries := 0
	for _, x := range l.wanted() {
		if !l.steady(x.Var()) {
			timed = append(timed, x)
		} else if tries++; tries <= 4*mostSingles && len(lacks) < mostSingles && !l.forbids(x) {
			add(true, []netlist.Lit{x}, l.expression(x))
			add(false, []netlist.Lit{x}, l.indexed(x))
		}
	}
	for _, c := range l.conditions[:min(len(l.conditions), mostConditions)] {
		if !l.isForced(c) {
			add(false, []netlist.Lit{c}, l.expression(c.Not()))
		}
	}
	timed = timed[:min(len(timed), mostJoined)]
	var never []uint // the least subsets that never hold together
	for subset := range uint(1) << len(timed) {
		var lits []netlist.Lit
		for rest := subset; rest != 0; rest &= rest - 1 {
			lits = append(lits, timed[bits.TrailingZeros(rest)])
		}
		if len(lits) > 1 && logic.All(l.sim, lits)&l.all == 0 && !slices.ContainsFunc(never, func(less uint) bool { return less&^subset == 0 }) {
			never = append(never, subset)
			add(true, lits, slices.Sorted(slices.Values(logic.Map(lits, l.expression)))...)
		}
	}
	return lacks
}

// forbids reports whether the assumptions rule out the input literal x in each state of the loop, as they do the
// end of a request that must be held until it is served. To assume x would then be to assume the goal.
func (l *Loop) forbids(x netlist.Lit) bool {
	n := l.goal.Netlist
	s := make(sureness, 2*n.NumVars())
	for _, latch := range n.Latches {
		s[latch.Lit], s[latch.Lit.Not()] = l.holds(latch.Lit), l.holds(latch.Lit.Not())
	}
	for _, input := range n.Inputs {
		if l.isOff(input.Lit.Var()) {
			s[input.Lit], s[input.Lit.Not()] = l.holds(input.Lit), l.holds(input.Lit.Not())
		}
	}
	s[x] = l.all
	s.eval(n)
	var broken uint64
	for _, c := range l.goal.Constraints {
		broken |= s[c.Not()]
	}
	return broken&l.all == l.all
}

// isForced reports whether the condition c follows from those of its inputs that the assumptions keep as they are.
func (l *Loop) isForced(c netlist.Lit) bool {
	n := l.goal.Netlist
	kept := map[netlist.Var]bool{}
	for v := range logic.NewWalk(n).Below([]netlist.Lit{c}) {
		if n.Kind(v) == netlist.KindInput && l.steady(v) && len(kept) < mostSingles {
			kept[v] = l.forbids(v.Lit().NotIf(l.holds(v.Lit()) != 0))
		}
	}
	s := make(sureness, 2*n.NumVars())
	l.know(s, func(v netlist.Var) bool { return kept[v] })
	return s[c]&l.all == l.all
}

// isCondition reports whether x is what begins a wait, but for the reset.
func (l *Loop) isCondition(x netlist.Lit) bool {
	g := l.goal
	if w, watched := l.names.WaitOf(g); watched {
		origin, _ := g.Cone.Origin(x)
		return origin == w.Trigger
	}
	if g.Reset == netlist.False || g.Trigger.Negated() || g.Netlist.Kind(g.Trigger.Var()) != netlist.KindAnd {
		return x == g.Trigger
	}
	a, b := g.Netlist.Operands(g.Trigger.Var())
	return x == a || x == b
}

// wanted returns the literals of inputs that are false in each step in which they matter.
func (l *Loop) wanted() (lits []netlist.Lit) {
	for _, x := range l.nodes {
		for _, v := range x.leaves {
			for _, lit := range []netlist.Lit{v.Lit(), v.Lit().Not()} {
				if x.input && !l.isReset(v) && l.holds(lit)&l.needed[v] == 0 {
					lits = append(lits, lit)
				}
			}
		}
	}
	return lits
}

// indexed returns the bit x of an input as the one that a register selects, or "". The register is among the
// reasons, and never changes on any run, so the design has no say in what is assumed.
func (l *Loop) indexed(x netlist.Lit) string {
	w, bit, _ := l.word(x.Var())
	for _, y := range l.nodes {
		if y.input || len(w.Bits) != 1<<min(len(y.word.Bits), 16) || len(w.Shape.Packed) > 0 || w.Offset != 0 {
			continue
		}
		value := 0
		for i, b := range y.word.Bits {
			if b == netlist.Missing {
				value = -1
			} else if own, ok := l.goal.Cone.Find(b); !ok || l.goal.Netlist.Kind(own.Var()) != netlist.KindLatch || logic.Next(l.goal.Netlist, own) != own {
				value = -1
			} else if l.sim.Bit(own) {
				value |= 1 << i
			}
		}
		if own, _ := l.goal.Cone.Find(w.Bits[bit]); value == bit {
			return fmt.Sprintf("%s%s[%s]", map[bool]string{true: "!"}[own != x], expr.Quote(w.Name), expr.Quote(y.word.Name))
		}
	}
	return ""
}
