package wfo

import "slices"

// adjacency holds arcs by source, over the positions of the nodes in a list.
type adjacency struct {
	position map[Node]int32
	first    []int32 // the targets of v are targets[first[v]:first[v+1]]
	targets  []int32
}

func newAdjacency(nodes []Node, arcs []Arc) adjacency {
	a := adjacency{make(map[Node]int32, len(nodes)), make([]int32, len(nodes)+2), make([]int32, len(arcs))}
	for i, v := range nodes {
		a.position[v] = int32(i)
	}
	for _, arc := range arcs {
		a.first[a.position[arc.From]+2]++
	}
	for i := 2; i < len(a.first); i++ {
		a.first[i] += a.first[i-1]
	}
	for _, arc := range arcs {
		next := &a.first[a.position[arc.From]+1]
		a.targets[*next] = a.position[arc.To]
		*next++
	}
	return a
}

// Components returns the strongly connected components, sinks first, with Nodes
// and Arcs set. Both ends of every arc must be among nodes.
func Components(nodes []Node, arcs []Arc) []*Component {
	if len(nodes) == 1 {
		return []*Component{{Nodes: nodes, Arcs: arcs}}
	}
	a := newAdjacency(nodes, arcs)
	member, count := a.tarjan(len(nodes))
	parts, store := make([]*Component, count), make([]Component, count)
	for i := range parts {
		parts[i] = &store[i]
	}
	for i, v := range nodes {
		store[member[i]].Nodes = append(store[member[i]].Nodes, v)
	}
	for _, arc := range arcs {
		if c := member[a.position[arc.From]]; c == member[a.position[arc.To]] {
			store[c].Arcs = append(store[c].Arcs, arc)
		}
	}
	return parts
}

// tarjan numbers the components from 0, sinks first, without recursion.
func (a adjacency) tarjan(size int) (member []int32, count int32) {
	const open = -1
	member = slices.Repeat([]int32{open}, size)
	order, low := make([]int32, size), make([]int32, size)
	cursor := slices.Clone(a.first)
	var path, waiting []int32
	var visited int32
	enter := func(v int32) {
		visited++
		order[v], low[v] = visited, visited
		path, waiting = append(path, v), append(waiting, v)
	}
	for root := range int32(size) {
		if order[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if cursor[v] < a.first[v+1] {
				w := a.targets[cursor[v]]
				if order[w] == 0 {
					enter(w) // the arc is looked at again on the way back
					continue
				}
				if cursor[v]++; member[w] == open {
					low[v] = min(low[v], low[w])
				}
				continue
			}
			path = path[:len(path)-1]
			if low[v] == order[v] {
				for member[v] == open {
					member[waiting[len(waiting)-1]] = count
					waiting = waiting[:len(waiting)-1]
				}
				count++
			}
		}
	}
	return member, count
}

// shortestPath returns a shortest path of 1 to limit arcs, without its last node,
// or nil if there is none.
func (a adjacency) shortestPath(nodes []Node, from, to Node, limit int) []Node {
	source, target := a.position[from], a.position[to]
	parent := map[int32]int32{source: -1}
	for layer := []int32{source}; len(layer) > 0 && limit > 0; limit-- {
		var next []int32
		for _, v := range layer {
			for _, w := range a.targets[a.first[v]:a.first[v+1]] {
				if w == target {
					var path []Node
					for ; v >= 0; v = parent[v] {
						path = append(path, nodes[v])
					}
					slices.Reverse(path)
					return path
				}
				if _, seen := parent[w]; !seen {
					parent[w] = v
					next = append(next, w)
				}
			}
		}
		layer = next
	}
	return nil
}
