package abstract

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// survey holds some hundred steps of a stuck component: the solver's models, their
// neighbours and what follows those. Ranking these steps alone predicts, without the
// solver, what a split would achieve. It errs on the hopeful side.
type survey struct {
	*attempt
	batches []*batch
	// all has a word for each batch. So has every other set of samples.
	all  sampleSet
	size int
	// from and to give each sample's nodes, as positions in the component.
	from, to []int32
	nodes    int

	falls, rises []sampleSet // by measure; nil for one that never falls
	fair         []sampleSet
}

type sampleSet []uint64

func (s sampleSet) meets(other sampleSet) bool {
	for i, word := range s {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s sampleSet) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// each visits the samples, which are numbered 64 to a batch.
func (s sampleSet) each(visit func(sample int)) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			visit(64*i + bits.TrailingZeros64(word))
		}
	}
}

const (
	maxSeeds = 256
	// followUps is how many steps each sample is run on.
	followUps = 2
)

// survey samples c. It takes over the memory of the last survey.
func (a *attempt) survey(c *wfo.Component) *survey {
	t, where := a.steps, a.within(c)
	v := &survey{attempt: a, nodes: len(c.Nodes)}
	fresh := func() *batch {
		if len(v.batches) == len(t.spare) {
			t.spare = append(t.spare, &batch{})
		}
		v.batches = append(v.batches, t.spare[len(v.batches)])
		return t.spare[len(v.batches)-1]
	}
	ends := make([][]netlist.Lit, len(c.Nodes))
	for i, node := range c.Nodes {
		ends[i] = a.ends(wfo.Arc{From: node, To: node})
	}
	fair := make([]netlist.Lit, len(a.goal.Fair))
	for i, f := range a.goal.Fair {
		fair[i] = t.now.Lit(f.Lit)
	}
	carried := t.carried()
	seeds := t.seeds(where, maxSeeds)
	perBatch := min(max(len(seeds)/3, 2), 32)
	for group := range slices.Chunk(seeds, perBatch) {
		b := t.scatter(fresh(), group)
		for range followUps {
			b = t.follow(fresh(), b, carried)
		}
	}

	v.all = v.where(func(b *batch) uint64 { return t.lanes(b, where) })
	v.size = v.all.count()
	v.from, v.to = make([]int32, 64*len(v.batches)), make([]int32, 64*len(v.batches))
	for i := range c.Nodes {
		v.holding(ends[i][0]).each(func(sample int) { v.from[sample] = int32(i) })
		v.holding(ends[i][1]).each(func(sample int) { v.to[sample] = int32(i) })
	}
	for _, l := range fair {
		v.fair = append(v.fair, v.holding(l))
	}
	v.falls, v.rises = make([]sampleSet, len(a.measures)), make([]sampleSet, len(a.measures))
	for i, m := range a.measures {
		falls, rises := make(sampleSet, len(v.all)), make(sampleSet, len(v.all))
		for k, b := range v.batches {
			falls[k], rises[k] = b.compare(m.next, m.now)
			falls[k], rises[k] = falls[k]&v.all[k], rises[k]&v.all[k]
		}
		if falls.meets(v.all) {
			v.falls[i], v.rises[i] = falls, rises
		}
	}
	return v
}

func (v *survey) where(lanes func(*batch) uint64) sampleSet {
	set := make(sampleSet, len(v.batches))
	for k, b := range v.batches {
		if set[k] = lanes(v.steps.evaluate(b)); v.all != nil {
			set[k] &= v.all[k]
		}
	}
	return set
}

func (v *survey) holding(lits ...netlist.Lit) sampleSet {
	return v.where(func(b *batch) uint64 { return b.all(^uint64(0), lits) })
}

// effect is what a split leaves of a stuck component.
type effect struct {
	// samples and stuckNodes count what is still stuck; nodes counts all.
	samples, stuckNodes, nodes int
}

// measure returns the effect of the real split whose result is parts.
func (v *survey) measure(parts []*wfo.Component, nodes int) effect {
	e := effect{nodes: nodes}
	for _, c := range wfo.Unranked(parts) {
		e.samples += v.holding(v.within(c)...).count()
		e.stuckNodes += len(c.Nodes)
	}
	return e
}

// predict returns the effect that a split by the values of bits has on the samples.
func (v *survey) predict(bits netlist.Vec) effect {
	p := prediction{survey: v}
	now, next := v.steps.now.Vec(bits), v.steps.next.Vec(bits)
	p.from, p.to = slices.Clone(v.from), slices.Clone(v.to)
	nodes := v.nodes
	for i := range bits {
		// Each bit splits the nodes, which are numbered anew without gaps.
		number, count := make([]int32, 2*nodes), int32(0)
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
		nodes = int(count)
	}
	p.nodes = nodes
	p.member = make([]int32, nodes)
	p.rank(v.all)
	p.effect.nodes = nodes
	return p.effect
}

type prediction struct {
	*survey
	from, to []int32
	nodes    int
	member   []int32
	effect   effect
}

// rank does to the samples of set what package wfo does to steps.
func (p *prediction) rank(set sampleSet) {
	var nodes []wfo.Node
	var arcs []wfo.Arc
	clear(p.member)
	last := make([]int32, p.nodes) // 1 + the latest target, which spares most repeats
	set.each(func(sample int) {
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
	parts := wfo.Components(nodes, arcs)
	for i, c := range parts {
		for _, node := range c.Nodes {
			p.member[node] = int32(i)
		}
	}
	inside := make([]sampleSet, len(parts))
	set.each(func(sample int) {
		if i := p.member[p.from[sample]]; i == p.member[p.to[sample]] {
			if inside[i] == nil {
				inside[i] = make(sampleSet, len(set))
			}
			inside[i][sample/64] |= 1 << (sample % 64)
		}
	})
	for i, set := range inside {
		if set == nil || slices.ContainsFunc(p.fair, func(f sampleSet) bool { return !f.meets(set) }) {
			continue
		}
		ranked := false
		for m, falls := range p.falls {
			if falls != nil && !p.rises[m].meets(set) && falls.meets(set) {
				ranked = true
				for k := range set {
					set[k] &^= falls[k]
				}
			}
		}
		if ranked {
			p.rank(set)
		} else {
			p.effect.samples += set.count()
			p.effect.stuckNodes += len(parts[i].Nodes)
		}
	}
}
