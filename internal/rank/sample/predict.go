package sample

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// Effect is what a split makes of a stuck component.
type Effect struct{ StuckSamples, StuckNodes, Nodes int }

// Assess returns the effect of a real split.
func (v *Survey) Assess(s *graph.Split) Effect {
	e := Effect{Nodes: len(s.Nodes)}
	for _, c := range wfo.Unranked(s.Parts) {
		e.StuckSamples += v.holding(v.Ranking.Within(c)...).count()
		e.StuckNodes += len(c.Nodes)
	}
	return e
}

// Predict returns the effect that a split by a term has on the samples alone. It errs on
// the hopeful side.
func (v *Survey) Predict(by term.Term) Effect {
	p := prediction{from: slices.Clone(v.from), to: slices.Clone(v.to), falls: v.falls, effect: Effect{Nodes: len(v.Component.Nodes)}}
	return p.run(v, by.Bits())
}

// Suffice reports whether the graph of terms alone ranks the samples, with those of the
// surveyed measures that are among measures. If not, it does not rank the steps either.
func (v *Survey) Suffice(terms, measures []term.Term) bool {
	p := prediction{from: make([]int32, len(v.from)), to: make([]int32, len(v.to)), falls: slices.Clone(v.falls), effect: Effect{Nodes: 1}}
	for m := range p.falls {
		if !slices.ContainsFunc(measures, v.Ranking.Measures[m].Term.Same) {
			p.falls[m] = nil
		}
	}
	return p.run(v, graph.Bits(terms)).StuckNodes == 0
}

// prediction is a graph whose arcs are the samples of a survey.
type prediction struct {
	from, to []int32
	falls    []set
	member   []int32 // scratch, by node
	effect   Effect
}

// run splits the nodes by each of bits, and ranks them.
func (p *prediction) run(v *Survey, bits netlist.Vec) Effect {
	now, next := v.Ranking.Steps.Now.Vec(bits), v.Ranking.Steps.Next.Vec(bits)
	for i := range bits {
		// The nodes are numbered anew without gaps.
		number, count := make([]int32, 2*p.effect.Nodes), int32(0)
		for end, at := range [2][]int32{p.from, p.to} {
			values := v.holding([2]netlist.Lit{now[i], next[i]}[end])
			v.all.each(func(sample int) {
				key := 2*at[sample] + int32(values[sample/64]>>(sample%64)&1)
				if number[key] == 0 {
					count++
					number[key] = count
				}
				at[sample] = number[key] - 1
			})
		}
		p.effect.Nodes = int(count)
	}
	p.member = make([]int32, p.effect.Nodes)
	p.rank(v, v.all)
	return p.effect
}

// rank does to samples what package wfo does to steps.
func (p *prediction) rank(v *Survey, samples set) {
	parts, inside := p.components(samples)
	for i, left := range inside {
		if left == nil || slices.ContainsFunc(v.fair, func(f set) bool { return !f.meets(left) }) {
			continue
		}
		ranked := false
		for m, falls := range p.falls {
			if falls != nil && !v.rises[m].meets(left) && falls.meets(left) {
				ranked = true
				for k := range left {
					left[k] &^= falls[k]
				}
			}
		}
		if ranked {
			p.rank(v, left)
		} else {
			p.effect.StuckSamples += left.count()
			p.effect.StuckNodes += len(parts[i].Nodes)
		}
	}
}

// components returns those of the graph of samples, and the samples inside each, or nil.
func (p *prediction) components(samples set) (parts []*wfo.Component, inside []set) {
	var nodes []wfo.Node
	var arcs []wfo.Arc
	clear(p.member)
	last := make([]int32, len(p.member)) // 1 + the latest target, which spares most repeats
	samples.each(func(sample int) {
		from, to := p.from[sample], p.to[sample]
		for _, node := range [2]int32{from, to} {
			if p.member[node] == 0 {
				p.member[node], nodes = 1, append(nodes, wfo.Node(node))
			}
		}
		if from != to && last[from] != to+1 {
			last[from], arcs = to+1, append(arcs, wfo.Arc{From: wfo.Node(from), To: wfo.Node(to)})
		}
	})
	parts = wfo.Components(nodes, arcs)
	for i, c := range parts {
		for _, node := range c.Nodes {
			p.member[node] = int32(i)
		}
	}
	inside = make([]set, len(parts))
	samples.each(func(sample int) {
		if i := p.member[p.from[sample]]; i == p.member[p.to[sample]] {
			if inside[i] == nil {
				inside[i] = make(set, len(samples))
			}
			inside[i][sample/64] |= 1 << (sample % 64)
		}
	})
	return parts, inside
}
