package abstract

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// maxCrawl is the longest chain of thresholds, each next to the last, that is followed.
const maxCrawl = 4

// extreme returns the greatest value of bits on the steps with all of where, or nil.
func (t *steps) extreme(where []netlist.Lit, bits netlist.Vec) *big.Int {
	found := t.seeds(where, 1)
	if found == nil && t.sample(where) {
		found = t.seeds(where, 1)
	}
	if found == nil {
		return nil
	}
	best, _ := found[0].batch.read(bits, found[0].lane)
	value, where := new(big.Int), slices.Clone(where)
	for i := len(bits) - 1; i >= 0; i-- {
		if best[i] == 0 && t.ask(where, bits[i]) {
			best, _ = t.mutate(&t.mutants, t.enc.Value).read(bits, 0)
		}
		value.SetBit(value, i, uint(best[i]))
		where = append(where, bits[i].NotIf(best[i] == 0))
	}
	return value
}

// thresholds returns new candidates that fence in the values that wide registers have on
// telling steps of c: on all, where the register goes against its habit, on the arcs of a
// cycle, and where a fairness signal holds.
func (r *refiner) thresholds(c *wfo.Component, v *survey) (list []*candidate) {
	t, inside := r.steps, r.within(c)
	with := func(more ...netlist.Lit) []netlist.Lit { return slices.Concat(inside, more) }
	shared := [][]netlist.Lit{inside}
	for _, arc := range r.cycleArcs(c) {
		shared = append(shared, with(r.ends(arc)...))
	}
	for _, f := range r.goal.Fair[:min(len(r.goal.Fair), 3)] {
		shared = append(shared, with(t.now.Lit(f.Lit)))
	}
	moving := 0
	for _, i := range r.wide() {
		w := r.options.Registers[i]
		now, next := t.now.Vec(w.Bits), t.next.Vec(w.Bits)
		falls := v.where(func(b *batch) uint64 { less, _ := b.compare(next, now); return less }).count()
		rises := v.where(func(b *batch) uint64 { less, _ := b.compare(now, next); return less }).count()
		if len(w.Bits) <= 2 || len(w.Bits) <= narrowWidth && w.isMachine() || falls+rises == 0 || moving == 4 {
			continue
		}
		moving++
		against := t.out.Less(now, next)
		if falls < rises {
			against = t.out.Less(next, now)
		}
		list = append(list, r.fence(i, inside, next)...)
		list = append(list, r.fence(i, with(against), next)...)
		for _, where := range append(shared, with(against)) {
			list = append(list, r.fence(i, where, now)...)
		}
	}
	return list
}

// fence returns the new thresholds around the values of a register, at one end of a step.
func (r *refiner) fence(register int, where []netlist.Lit, bits netlist.Vec) (list []*candidate) {
	greatest, flipped := r.steps.extreme(where, bits), r.steps.extreme(where, bits.Not())
	if greatest == nil || flipped == nil {
		return nil
	}
	w := r.options.Registers[register]
	least := new(big.Int).Lsh(big.NewInt(1), uint(len(bits)))
	least = plus(least.Sub(least, flipped), -1)
	for _, k := range []*big.Int{least, plus(greatest, 1)} {
		c := &candidate{terms: r.atLeast(w.Term, k), register: register, bound: k}
		known := c.terms == nil
		for _, old := range r.candidates {
			known = known || old.terms[0].Name == c.terms[0].Name
			if old.uses > 0 && old.register == register && old.bound != nil && adjacent(old.bound, k) {
				c.crawl = max(c.crawl, old.crawl+1)
			}
		}
		if !known && c.crawl <= maxCrawl {
			list, r.candidates = append(list, c), append(r.candidates, c)
		}
	}
	return list
}

// adjacent reports whether one step of a counter or a shift could lead from a to b.
func adjacent(a, b *big.Int) bool {
	near := func(x, y *big.Int) bool { return new(big.Int).Sub(x, y).BitLen() <= 3 }
	return near(a, b) || near(new(big.Int).Lsh(a, 1), b) || near(a, new(big.Int).Lsh(b, 1))
}

// cycleArcs returns a few arcs of c between different nodes, those of a short cycle.
func (r *refiner) cycleArcs(c *wfo.Component) (arcs []wfo.Arc) {
	const most = 6
	moves := *c
	moves.Arcs = slices.DeleteFunc(slices.Clone(c.Arcs), func(a wfo.Arc) bool { return a.From == a.To })
	if len(moves.Arcs) == 0 {
		return nil
	}
	cycle := moves.BadCycle(func(wfo.Arc) wfo.Labels { return wfo.Labels{} })
	for i, v := range cycle[:min(len(cycle), most)] {
		arcs = append(arcs, wfo.Arc{From: v, To: cycle[(i+1)%len(cycle)]})
	}
	return arcs
}
