package explicit

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// set says of each vertex whether it is a member.
type set []bool

func (s set) members() []int {
	var all []int
	for v, in := range s {
		if in {
			all = append(all, v)
		}
	}
	return all
}

// where returns the vertices in which l holds.
func (g *graph) where(l netlist.Lit) set {
	in := make(set, len(g.steps))
	for v, s := range g.steps {
		in[v] = s.holds(l)
	}
	return in
}

// claimed is like where, for the steps that a claim speaks of.
func (g *graph) claimed(l netlist.Lit) set {
	in := g.where(l)
	for v, s := range g.steps {
		in[v] = in[v] && !s.holds(g.exempt)
	}
	return in
}

// reach returns the vertices on the walks that begin at one of from and lie
// wholly within a set.
func (g *graph) reach(from []int, within set) set {
	reached := make(set, len(g.steps))
	for _, v := range take(g.next, from, slices.Clone(within)) {
		reached[v] = true
	}
	return reached
}

// hasCycle reports whether some closed walk within a set has each of wanted
// true in one of its steps.
func (g *graph) hasCycle(within set, wanted []netlist.Lit) bool {
	for _, component := range g.components(within) {
		v := component[0]
		good := len(component) > 1 || slices.Contains(g.next[v], v)
		for _, l := range wanted {
			good = good && slices.ContainsFunc(component, func(v int) bool { return g.steps[v].holds(l) })
		}
		if good {
			return true
		}
	}
	return false
}

// components splits a set into strongly connected components, by Kosaraju's
// method: search backwards from each vertex, the last to be finished first.
func (g *graph) components(within set) [][]int {
	previous := make([][]int, len(g.steps))
	for _, v := range within.members() {
		for _, w := range g.next[v] {
			previous[w] = append(previous[w], v)
		}
	}
	var all [][]int
	left := slices.Clone(within)
	for _, v := range slices.Backward(take(g.next, within.members(), slices.Clone(within))) {
		if left[v] {
			all = append(all, take(previous, []int{v}, left))
		}
	}
	return all
}

// take searches depth first from each root, through the members of left alone.
// It removes them from left, and returns them in the order of their finishing.
func take(arcs [][]int, roots []int, left set) []int {
	type frame struct {
		vertex int
		todo   []int
	}
	var finished []int
	stack := []frame{{todo: roots}} // the bottom frame stands for no vertex
	for {
		switch top := &stack[len(stack)-1]; {
		case len(top.todo) > 0:
			w := top.todo[0]
			top.todo = top.todo[1:]
			if left[w] {
				left[w] = false
				stack = append(stack, frame{w, arcs[w]})
			}
		case len(stack) > 1:
			finished = append(finished, top.vertex)
			stack = stack[:len(stack)-1]
		default:
			return finished
		}
	}
}
