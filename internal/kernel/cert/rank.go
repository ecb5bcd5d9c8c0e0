package cert

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// ranker lists the ways in which the rank can fail to fall between two steps.
type ranker struct {
	out       *netlist.Netlist
	fair      []netlist.Signal
	now, next step
	cases     []Case
}

// level compares the numbers of sibling components, given that the ranks are equal
// before them, which is what tied says.
func (r *ranker) level(siblings []*Component, tied []netlist.Lit) {
	if len(siblings) == 0 {
		return
	}
	fail := func(lits []netlist.Lit, format string, args ...any) {
		r.cases = append(r.cases, Case{Fault: fmt.Sprintf(format, args...), Lits: slices.Concat(tied, lits)})
	}
	below, climbs, stalls := netlist.False, netlist.False, netlist.False
	for _, c := range siblings {
		stays := []netlist.Lit{r.now.at(c.Inside), r.next.at(c.Inside)}
		climbs = r.out.Or(climbs, r.out.And(below, stays[1]))
		below = r.out.Or(below, stays[0])
		switch {
		case c.Parts != nil:
			before, after := r.now.all(c.Measure), r.next.all(c.Measure)
			fail(append(stays, r.out.Less(before, after)), "the measure %s increases in the component %v", c.Follower, c.Prefix)
			r.cases[len(r.cases)-1].Word = before
			r.level(c.Parts, slices.Concat(tied, stays, []netlist.Lit{r.out.Equal(before, after)}))
		case c.Fair >= 0:
			fail(append(stays, r.now.at(r.fair[c.Fair].Lit)), "the rank stays equal while %s holds in the component %v", c.Follower, c.Prefix)
		default:
			stalls = r.out.Or(stalls, r.out.All(stays...))
		}
	}
	where := "among the outermost components"
	if prefix := siblings[0].Prefix; len(prefix) > 1 {
		where = fmt.Sprintf("inside %v", prefix[:len(prefix)-1])
	}
	fail([]netlist.Lit{climbs}, "a step leads to a higher number %s", where)
	fail([]netlist.Lit{stalls}, "the rank stays equal at a descriptor that ends in 0 %s", where)
}
