package guess

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/wfo"
)

// values has the value of a term of up to 8 bits in each sample.
type values []uint8

// values keeps its results, and extends them as the runs grow.
func (s *Guide) values(t term.Term) values {
	known := s.valued[t.Text()]
	from := len(known) / 64
	known = append(known, make(values, 64*len(s.runs.Valid)-len(known))...)
	for i, bit := range s.runs.Word(t.Bits()) {
		for row := from; row < len(bit); row++ {
			for lanes := bit[row]; lanes != 0; lanes &= lanes - 1 {
				known[64*row+bits.TrailingZeros64(lanes)] |= 1 << i
			}
		}
	}
	s.valued[t.Text()] = known
	return known
}

// seen returns the values in some samples, in order.
func (v values) seen(among runs.Set) (list []int) {
	var has [256]bool
	for at := range among.All() {
		has[v[at]] = true
	}
	for k, ok := range has {
		if ok {
			list = append(list, k)
		}
	}
	return list
}

// graph returns the values in some steps as nodes, and each change as an arc.
func (v values) graph(steps runs.Set) (nodes []wfo.Node, arcs []wfo.Arc) {
	var has [256]bool
	var leads [256][4]uint64
	for at := range steps.All() {
		from, to := v[at], v[at+64]
		if has[from], has[to] = true, true; from != to && leads[from][to/64]>>(to%64)&1 == 0 {
			leads[from][to/64] |= 1 << (to % 64)
			arcs = append(arcs, wfo.Arc{From: wfo.Node(from), To: wfo.Node(to)})
		}
	}
	for k, ok := range has {
		if ok {
			nodes = append(nodes, wfo.Node(k))
		}
	}
	return nodes, arcs
}

// numbers returns the place of each value's component, sinks first.
func numbers(components []*wfo.Component) (of [256]int) {
	for i, c := range components {
		for _, node := range c.Nodes {
			of[node] = i
		}
	}
	return of
}

// divide returns the steps that stay inside each strongly connected component of the values.
func (v values) divide(steps runs.Set) []runs.Set {
	components := wfo.Components(v.graph(steps))
	number, parts := numbers(components), make([]runs.Set, len(components))
	for at := range steps.All() {
		if i := number[v[at]]; i == number[v[at+64]] {
			if parts[i] == nil {
				parts[i] = make(runs.Set, len(steps))
			}
			parts[i][at/64] |= 1 << (at % 64)
		}
	}
	return slices.DeleteFunc(parts, func(part runs.Set) bool { return part == nil })
}
