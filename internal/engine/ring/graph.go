package ring

import (
	"math/bits"
	"slices"
)

// graph holds the successors of each vertex as a set of bits.
type graph [][]uint64

// shortestCycle returns the vertices of a shortest cycle in order, or nil. Among equals
// it prefers one whose greatest vertex is least.
func (g graph) shortestCycle() (best []int) {
	if !g.hasCycle() {
		return nil
	}
	before, left := make([]int, len(g)), make([]uint64, len(g[0]))
	for top := range g {
		clear(left)
		for v := range top {
			left[v/64] |= 1 << (v % 64)
		}
		if cycle := g.cycleThrough(top, left, before); cycle != nil && (best == nil || len(cycle) < len(best)) {
			best = cycle
		}
	}
	return best
}

// cycleThrough searches breadth first, through the vertices in left, which it uses up.
func (g graph) cycleThrough(top int, left []uint64, before []int) []int {
	for queue := []int{top}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if g[v][top/64]>>(top%64)&1 == 1 {
			cycle := []int{top}
			for ; v != top; v = before[v] {
				cycle = append(cycle, v)
			}
			slices.Reverse(cycle)
			return cycle
		}
		for word, successors := range g[v] {
			for fresh := successors & left[word]; fresh != 0; fresh &= fresh - 1 {
				w := 64*word + bits.TrailingZeros64(fresh)
				before[w], queue = v, append(queue, w)
			}
			left[word] &^= successors
		}
	}
	return nil
}

// hasCycle searches depth first for an arc back to the stack.
func (g graph) hasCycle() bool {
	visited, open := make([]uint64, (len(g)+63)/64), make([]uint64, (len(g)+63)/64)
	var visit func(v int) bool
	visit = func(v int) bool {
		visited[v/64] |= 1 << (v % 64)
		open[v/64] |= 1 << (v % 64)
		for word, successors := range g[v] {
			if successors&open[word] != 0 {
				return true
			}
			for successors&^visited[word] != 0 {
				if visit(64*word + bits.TrailingZeros64(successors&^visited[word])) {
					return true
				}
			}
		}
		open[v/64] &^= 1 << (v % 64)
		return false
	}
	for v := range g {
		if visited[v/64]>>(v%64)&1 == 0 && visit(v) {
			return true
		}
	}
	return false
}
