package logic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// draw returns random logic over inputs and latches, and all its literals.
func draw(rng *rand.Rand) (*netlist.Netlist, []netlist.Lit) {
	n := netlist.New()
	lits := []netlist.Lit{netlist.True, n.AddInput(""), n.AddLatch(""), n.AddInput(""), n.AddLatch("")}
	pick := func() netlist.Lit { return lits[rng.IntN(len(lits))].NotIf(rng.IntN(2) == 0) }
	for range 20 {
		lits = append(lits, n.And(pick(), pick()))
	}
	return n, lits
}

func reads(n *netlist.Netlist, l netlist.Lit, v netlist.Var) bool {
	if l.Var() == v || n.Kind(l.Var()) != netlist.KindAnd {
		return l.Var() == v
	}
	a, b := n.Operands(l.Var())
	return reads(n, a, v) || reads(n, b, v)
}

func holds(n *netlist.Netlist, l netlist.Lit, leaf func(netlist.Lit) bool) bool {
	switch n.Kind(l.Var()) {
	case netlist.KindConst:
		return l.Negated()
	case netlist.KindAnd:
		a, b := n.Operands(l.Var())
		return (holds(n, a, leaf) && holds(n, b, leaf)) != l.Negated()
	default:
		return leaf(l.Var().Lit()) != l.Negated()
	}
}

func TestWalksAgreeWithRecursion(t *testing.T) {
	for seed := range uint64(200) {
		n, lits := draw(rand.New(rand.NewPCG(seed, 0)))
		roots, walk := lits[len(lits)-2:], logic.NewWalk(n)
		var want []netlist.Var
		read, gates := logic.Support(n, roots)
		for v := range netlist.Var(n.NumVars()) {
			below := reads(n, roots[0], v) || reads(n, roots[1], v)
			if read[v] != below {
				t.Fatalf("seed %d: the support is wrong about %d", seed, v)
			}
			if below {
				want = append(want, v)
			}
			if below && n.Kind(v) == netlist.KindAnd {
				gates--
			}
		}
		got := append(walk.Below(roots[:1]), walk.Below(roots[1:])...)
		if !slices.Equal(slices.Sorted(slices.Values(got)), want) || gates != 0 {
			t.Fatalf("seed %d: walked %v, want %v; the count of gates is off by %d", seed, got, want, gates)
		}
	}
}

func TestACopyEvaluatesAsItsSource(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, lits := draw(rng)
		to, values := netlist.New(), rng.Uint64()
		leaf := func(l netlist.Lit) bool { return values>>l.Var()&1 == 1 }
		origin := map[netlist.Lit]netlist.Lit{}
		copies := logic.Map(lits, logic.NewCopier(n, to, func(l netlist.Lit) netlist.Lit {
			input := to.AddInput("")
			origin[input] = l
			return input
		}).Lit)
		source, copied := logic.Evaluate(n, leaf), logic.Evaluate(to, func(l netlist.Lit) bool { return leaf(origin[l]) })
		for i, l := range lits {
			if want := holds(n, l, leaf); source.Bit(l) != want || copied.Bit(copies[i]) != want {
				t.Fatalf("seed %d: literal %d or its copy is not %v", seed, l, want)
			}
		}
	}
}
