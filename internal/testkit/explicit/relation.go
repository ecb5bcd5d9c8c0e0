package explicit

import "github.com/headway-hw/headway/netlist"

// Step tells the value of a literal in one step.
type Step func(netlist.Lit) bool

// WellFounded reports whether there is no cycle of steps, each the last of some finite
// path and each related to the next. Fairness plays no part. Time and memory are
// quadratic in the reachable steps.
func WellFounded(n *netlist.Netlist, q Question, related func(a, b Step) bool) bool {
	g := explore(n, q)
	for v, a := range g.steps {
		g.next[v] = nil
		for w, b := range g.steps {
			if related(a.holds, b.holds) {
				g.next[v] = append(g.next[v], w)
			}
		}
	}
	return !g.hasCycle(g.claimed(netlist.True), nil)
}
