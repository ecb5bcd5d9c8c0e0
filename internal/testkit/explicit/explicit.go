package explicit

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Question holds what is assumed about a circuit, on top of the circuit's own
// Constraints and Fairness, which always apply. The zero value adds nothing.
type Question struct {
	// Constraints hold in every step.
	Constraints []netlist.Lit
	// Fair signals hold infinitely often.
	Fair []netlist.Lit
	// Reset holds in the first ResetCycles steps and in no later one. It is
	// ignored if ResetCycles is 0. Its steps are no part of a claim, and a run
	// that never leaves it is not fair.
	Reset       netlist.Lit
	ResetCycles int
	// Ticks, if there are any, make the reset last until each has held in
	// ResetCycles steps. There may be MaxTicks.
	Ticks []netlist.Lit
	// ResetCounts makes the steps of the reset part of a claim.
	ResetCounts bool
}

// Reaches reports whether every fair run has a step in which e holds.
func Reaches(n *netlist.Netlist, q Question, e netlist.Lit) bool {
	g := explore(n, q)
	avoiding := g.claimed(e)
	for v := range avoiding {
		avoiding[v] = !avoiding[v]
	}
	return !g.hasCycle(g.reach(g.first, avoiding), fairness(n, q))
}

// Often reports whether e holds infinitely often on every fair run.
func Often(n *netlist.Netlist, q Question, e netlist.Lit) bool {
	g := explore(n, q)
	return !g.hasCycle(g.where(e.Not()), fairness(n, q))
}

// Responds reports whether on every fair run each step in which when holds is
// followed by e, in that step or a later one.
func Responds(n *netlist.Netlist, q Question, when, e netlist.Lit) bool {
	g := explore(n, q)
	avoiding := g.where(e.Not())
	return !g.hasCycle(g.reach(g.claimed(when).members(), avoiding), fairness(n, q))
}

// Justice reports whether no fair run has all of lits true infinitely often.
// With no lits, that is whether there is no fair run.
func Justice(n *netlist.Netlist, q Question, lits []netlist.Lit) bool {
	g := explore(n, q)
	return !g.hasCycle(g.where(netlist.True), slices.Concat(fairness(n, q), lits))
}

// Always reports whether e holds in the last step of every finite path. The
// path need not go on to a run, and fairness plays no part.
func Always(n *netlist.Netlist, q Question, e netlist.Lit) bool {
	return len(explore(n, q).claimed(e.Not()).members()) == 0
}

// HasRun reports whether the circuit has a run, fair or not.
func HasRun(n *netlist.Netlist, q Question) bool {
	g := explore(n, q)
	return g.hasCycle(g.where(netlist.True), nil)
}

// HasFairRun reports whether the circuit has a fair run. Without one, every
// liveness property holds vacuously.
func HasFairRun(n *netlist.Netlist, q Question) bool { return !Justice(n, q, nil) }

// HasDeadEnd reports whether some path cannot go on for another step.
func HasDeadEnd(n *netlist.Netlist, q Question) bool {
	return slices.ContainsFunc(explore(n, q).next, func(next []int) bool { return len(next) == 0 })
}

func fairness(n *netlist.Netlist, q Question) []netlist.Lit {
	fair := append(litsOf(n.Fairness), q.Fair...)
	if q.ResetCycles > 0 {
		fair = append(fair, q.Reset.Not())
	}
	return fair
}

func litsOf(signals []netlist.Signal) []netlist.Lit {
	lits := make([]netlist.Lit, len(signals))
	for i, s := range signals {
		lits[i] = s.Lit
	}
	return lits
}
