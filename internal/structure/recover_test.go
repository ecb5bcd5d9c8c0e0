package structure_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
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
		for _, l := range r.Bits() {
			if origin, ok := g.Cone.Origin(l); ok {
				want = append(want, h.Cone.Import(copies[origin.Var()].NotIf(origin.Negated())))
			}
		}
		if len(want) < 2 {
			continue
		}
		count++
		for _, got := range found {
			if slices.ContainsFunc(got.Bits(), func(l netlist.Lit) bool { return l.Var() == want[0].Var() }) && !slices.Equal(got.Bits(), want) {
				var places []string
				for _, l := range got.Bits() {
					if i := slices.Index(want, l); i >= 0 {
						places = append(places, fmt.Sprint(i))
					} else if slices.Contains(want, l.Not()) {
						places = append(places, "negated")
					} else {
						places = append(places, "other")
					}
				}
				lost[r.Text()] = fmt.Sprint(len(want), " bits, found ", places)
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

func TestRecovery(t *testing.T) {
	constant := netlist.Uint
	for name, build := range map[string]func(b builder){
		"up to a constant": func(b builder) {
			c := b.register("c", 32)
			b.assign(c, b.Select(b.Less(c, constant(3_000_000_000, 32)), b.plus(c, 1), constant(0, 32)))
		},
		"high bits never reached": func(b builder) {
			c := b.register("c", 16)
			b.assign(c, b.Select(b.Less(c, constant(1000, 16)), b.plus(c, 1), constant(0, 16)))
		},
		"down from a reload register": func(b builder) {
			c, reload := b.register("c", 24), b.register("reload", 24)
			b.assign(reload, b.Select(b.AddInput(""), b.inputs(24), reload))
			b.assign(c, b.Select(b.Any(c...), b.plus(c, -1), reload))
		},
		"up to a limit register": func(b builder) {
			c, limit := b.register("c", 32), b.register("limit", 32)
			b.assign(limit, b.Select(b.AddInput(""), b.inputs(32), limit))
			b.assign(c, b.Select(b.Equal(b.plus(c, 1), limit), constant(0, 32), b.plus(c, 1)))
		},
		"both ways": func(b builder) {
			c := b.register("c", 20)
			b.assign(c, b.Select(b.AddInput(""), b.plus(c, 1), b.plus(c, -1)))
		},
		"behind a prescaler": func(b builder) {
			fast, slow := b.register("fast", 24), b.register("slow", 16)
			tick := b.Equal(fast, constant(12_345_678, 24))
			b.assign(fast, b.Select(tick, constant(0, 24), b.plus(fast, 1)))
			b.assign(slow, b.Select(tick, b.plus(slow, 1), slow))
		},
		"some bits stored inverted": func(b builder) {
			c := b.register("", 16)
			c[1], c[4], c[5] = c[1].Not(), c[4].Not(), c[5].Not()
			b.name("c", c...)
			b.assign(c, b.Select(b.AddInput(""), b.plus(c, -1), c))
		},
		"a shift register and its copy": func(b builder) {
			s, held := b.register("s", 12), b.register("held", 12)
			b.assign(s, b.Select(b.AddInput(""), append(slices.Clone(s[1:]), b.AddInput("")), s))
			b.assign(held, b.Select(b.AddInput(""), s, held))
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBuilder()
			build(b)
			for seed := range uint64(10) {
				if count, lost := lostWords(t, b.design(), seed); count == 0 || len(lost) > 0 {
					t.Errorf("seed %d: of %d words, lost %v", seed, count, lost)
				}
			}
		})
	}
}

func TestStateRegisterIsRecovered(t *testing.T) {
	b := newBuilder()
	state := b.register("", 2)
	next := state
	for _, step := range [][2]uint64{{0, 1}, {1, 3}, {3, 2}, {2, 0}} {
		next = b.Select(b.And(b.Equal(state, netlist.Uint(step[0], 2)), b.AddInput("")), netlist.Uint(step[1], 2), next)
	}
	b.assign(state, next)
	b.expect(t, "$l0", "{$l1, $l0} == [0 1 2 3]")
}

func BenchmarkFind(b *testing.B) {
	d, err := design.Load("../../designs/bakery/bakery.aig", "")
	if err != nil {
		b.Fatal(err)
	}
	bare, _ := stripped(d.Netlist, rand.New(rand.NewPCG(1, 0)))
	for name, g := range map[string]*goal.Goal{"named": goalOf(b, d), "stripped": goalOf(b, bare)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				structure.Find(b.Context(), g)
			}
		})
	}
}
