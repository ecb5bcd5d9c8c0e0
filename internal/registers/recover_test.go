package registers_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/design"
	"github.com/headway-hw/headway/internal/goal"
	"github.com/headway-hw/headway/netlist"
)

// stripped returns a copy of n without names and with its latches shuffled, and
// the copy of each variable.
func stripped(n *netlist.Netlist, rng *rand.Rand) (*design.Design, []netlist.Lit) {
	m, copies := netlist.New(), make([]netlist.Lit, n.NumVars())
	of := func(l netlist.Lit) netlist.Lit { return copies[l.Var()].NotIf(l.Negated()) }
	for _, i := range rng.Perm(len(n.Latches)) {
		copies[n.Latches[i].Lit.Var()] = m.AddLatch("")
	}
	for v := range netlist.Var(n.NumVars()) {
		if n.Kind(v) == netlist.KindInput {
			copies[v] = m.AddInput("")
		} else if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			copies[v] = m.And(of(a), of(b))
		}
	}
	for _, latch := range n.Latches {
		m.Latch(of(latch.Lit)).Next, m.Latch(of(latch.Lit)).Init = of(latch.Next), of(latch.Init)
	}
	for _, c := range n.Constraints {
		m.Constraints = append(m.Constraints, netlist.Signal{Lit: of(c.Lit)})
	}
	for _, j := range n.Justice {
		lits := make([]netlist.Lit, len(j.Lits))
		for i, l := range j.Lits {
			lits[i] = of(l)
		}
		m.Justice = append(m.Justice, netlist.Justice{Lits: lits})
	}
	return &design.Design{Path: "stripped", Netlist: m}, copies
}

// lostWords strips d, and returns how many of its named registers of several bits
// there are, and for those that do not come back exactly, what holds their lowest bit.
func lostWords(t *testing.T, d *design.Design, seed uint64) (count int, lost map[string]string) {
	t.Helper()
	bare, copies := stripped(d.Netlist, rand.New(rand.NewPCG(seed, 0)))
	found := checked(t, func() *goal.Goal { return goalOf(t, bare) })
	g, h := goalOf(t, d), goalOf(t, bare)
	lost = map[string]string{}
	for _, r := range checked(t, func() *goal.Goal { return goalOf(t, d) }) {
		var want netlist.Vec
		for _, l := range r.Bits {
			if origin, ok := g.Cone.Origin(l); ok {
				want = append(want, h.Cone.Import(copies[origin.Var()].NotIf(origin.Negated())))
			}
		}
		if len(want) < 2 {
			continue
		}
		count++
		for _, got := range found {
			if slices.ContainsFunc(got.Bits, func(l netlist.Lit) bool { return l.Var() == want[0].Var() }) && !slices.Equal(got.Bits, want) {
				var places []string
				for _, l := range got.Bits {
					if i := slices.Index(want, l); i >= 0 {
						places = append(places, fmt.Sprint(i))
					} else if slices.Contains(want, l.Not()) {
						places = append(places, "negated")
					} else {
						places = append(places, "other")
					}
				}
				lost[r.Name] = fmt.Sprint(len(want), " bits, found ", places)
			}
		}
	}
	return count, lost
}

// TestOutsideRecovery measures how many named words come back without their names.
func TestOutsideRecovery(t *testing.T) {
	words, missed := 0, 0
	eachDesign(t, outsideFolder(t), func(t *testing.T, d *design.Design) {
		t.Helper()
		count, lost := lostWords(t, d, 1)
		words, missed = words+count, missed+len(lost)
		for name, got := range lost {
			t.Log(t.Name(), "lost", name, got)
		}
	})
	t.Logf("%d of %d words came back exactly", words-missed, words)
}
