package klive

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// partial is a ranking that leaves some steps stuck. Its terms belong to a clone of the hinted goal.
type partial struct {
	invariant engine.Invariant
	ranks     []cert.Rank
	isStuck   []bool // by rank
	// stuck holds in the steps along which the rank is stuck.
	stuck term.Term
	// timers mostly fall on those steps, and wide lists the latches of the registers that they
	// read and that are too wide to count through.
	timers []timer
	wide   []netlist.Var
}

// timer is a measure that counts down, and the steps in which it rises or stands still.
type timer struct{ measure, rises, stands term.Term }

// The limits of a partial ranking.
const (
	// partialQueries is a small part of what the ranking engine may take.
	partialQueries = 1500
	// mostGates is the largest cone for which one is made.
	mostGates = 150_000
	// timerWidth is the narrowest register that is taken for a timer.
	timerWidth = 8
	// mostTimers keeps the plans few: each order of the timers is one.
	mostTimers = 2
)

// allStuck returns the ranking that has ranked nothing.
func allStuck() *partial {
	return &partial{ranks: engine.OneRank(), isStuck: []bool{true}, stuck: term.Int(1)}
}

// rankBriefly returns what a short search of the ranking engine finds, or nil if there is no timer.
// Its work is counted, so it does not depend on how far that engine has come in a race.
func rankBriefly(ctx context.Context, p *engine.Problem) (g *ranking.Graph, whole bool) {
	n := p.Hinted().Goal.Netlist
	if n.NumGates() > mostGates {
		return nil, false
	}
	if registers, _ := p.Registers(ctx); !slices.ContainsFunc(registers, func(r structure.Register) bool { return isTimer(n, r) }) {
		return nil, false
	}
	g, err := ranking.Search(ctx, p, rank.Options{Refine: true, Quick: true, MaxQueries: partialQueries})
	return g, err == nil && g.Proved()
}

func newPartial(g *ranking.Graph, registers []structure.Register) *partial {
	r := allStuck()
	ranks := g.Ranks()
	if stuck, ok := stuckSteps(g, ranks); ok {
		r = &partial{invariant: g.Invariant, ranks: ranks, stuck: stuck}
		for _, n := range g.Nodes {
			r.isStuck = append(r.isStuck, n.Descriptor.End == wfo.Stuck)
		}
	}
	r.timers, r.wide = findTimers(g.Goal.Netlist, registers, g.Promising)
	return r
}

func isTimer(n *netlist.Netlist, r structure.Register) bool {
	return r.Width() >= timerWidth && r.IsCounter(n)
}

// findTimers pairs each wide counter with the first of measures that reads it.
func findTimers(n *netlist.Netlist, registers []structure.Register, measures []term.Term) (timers []timer, wide []netlist.Var) {
	b := term.On(n)
	for _, w := range registers {
		if len(timers) == mostTimers || !isTimer(n, w) {
			continue
		}
		latches := b.Reads(w.Term)
		for _, m := range measures {
			if !slices.ContainsFunc(b.Reads(m), func(v netlist.Var) bool { return slices.Contains(latches, v) }) {
				continue
			}
			if next, ok := b.Next(m); ok {
				wide = append(wide, latches...)
				if !slices.ContainsFunc(timers, func(t timer) bool { return t.measure.Same(m) }) {
					timers = append(timers, timer{m, b.Greater(next, m), b.Equal(next, m)})
				}
				break
			}
		}
	}
	return timers, wide
}

// stuckSteps returns the condition that a step and the next lie in one stuck component, and that
// the measures above it keep their values. It reports false if that depends on the next inputs.
func stuckSteps(g *ranking.Graph, ranks []cert.Rank) (term.Term, bool) {
	var cases []term.Term
	done := make([]bool, len(ranks))
	for i, first := range g.Nodes {
		if done[i] || first.Descriptor.End != wfo.Stuck {
			continue
		}
		var nodes, conditions []term.Term
		for k := i; k < len(ranks); k++ {
			if slices.Equal(ranks[k].Descriptor, ranks[i].Descriptor) {
				done[k], nodes = true, append(nodes, g.Condition(g.Nodes[k].Facts))
			}
		}
		for _, m := range first.Descriptor.Measures {
			next, ok := g.Next(g.Measures[m])
			if !ok {
				return term.Term{}, false
			}
			conditions = append(conditions, g.Equal(next, g.Measures[m]))
		}
		inside := g.Or(nodes...)
		stays, ok := g.Next(inside)
		if !ok {
			return term.Term{}, false
		}
		cases = append(cases, g.And(append(conditions, inside, stays)...))
	}
	return g.Or(cases...), true
}

// plans lists the orders of timers to try. The last plan has none.
func (r *partial) plans() (plans [][]timer) {
	if len(r.timers) > 0 {
		plans = append(plans, r.timers)
	}
	if len(r.timers) > 1 {
		reversed := slices.Clone(r.timers)
		slices.Reverse(reversed)
		plans = append(plans, reversed)
	}
	return append(plans, nil)
}
