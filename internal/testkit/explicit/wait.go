package explicit

import (
	"math"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Endless is the length of a wait that can have any number of rounds.
const Endless = math.MaxInt

// LongestWait returns the most rounds that can pass on a path from a step with when, after the reset,
// before a step with e. A round ends once each fairness signal and each of justice has held.
func LongestWait(n *netlist.Netlist, q Question, when, e netlist.Lit, justice ...netlist.Lit) int {
	g := explore(n, q)
	return g.mostRounds(g.claimed(when).members(), g.where(e.Not()), slices.Concat(fairness(n, q), justice))
}

// LongestFirstWait is like [LongestWait], from the first step after the reset alone.
func LongestFirstWait(n *netlist.Netlist, q Question, e netlist.Lit) int {
	g := explore(n, q)
	from := slices.Clone(g.first)
	for _, v := range g.where(g.exempt).members() {
		from = append(from, g.next[v]...)
	}
	return g.mostRounds(from, g.claimed(e.Not()), fairness(n, q))
}

// mostRounds follows all walks within a set at once, a round at a time.
func (g *graph) mostRounds(from []int, within set, signals []netlist.Lit) int {
	type place struct{ vertex, seen int }
	for rounds := range len(g.steps) + 1 { // With more, two rounds begin at one vertex.
		var todo []place
		for _, v := range from {
			todo = append(todo, place{vertex: v})
		}
		visited, after, ended := map[place]bool{}, make(set, len(g.steps)), false
		for ; len(todo) > 0; todo = todo[1:] {
			p := todo[0]
			if visited[p] || !within[p.vertex] {
				continue
			}
			visited[p] = true
			for i, l := range signals {
				if g.steps[p.vertex].holds(l) {
					p.seen |= 1 << i
				}
			}
			ends := p.seen == 1<<len(signals)-1
			ended = ended || ends
			for _, w := range g.next[p.vertex] {
				if after[w] = after[w] || ends; !ends {
					todo = append(todo, place{w, p.seen})
				}
			}
		}
		if !ended {
			return rounds
		} else if slices.Equal(from, after.members()) {
			break
		}
		from = after.members()
	}
	return Endless
}
