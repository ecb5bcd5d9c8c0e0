package bdd

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func inputs(n *netlist.Netlist, width int) netlist.Vec {
	return logic.Map(make(netlist.Vec, width), func(netlist.Lit) netlist.Lit { return n.AddInput("") })
}

func ungray(n *netlist.Netlist, v netlist.Vec) netlist.Vec {
	v = slices.Clone(v)
	for i := len(v) - 2; i >= 0; i-- {
		v[i] = n.Xor(v[i], v[i+1])
	}
	return v
}

func gray(n *netlist.Netlist, v netlist.Vec) netlist.Vec {
	return netlist.Bitwise(n.Xor, v, v[1:].Extend(len(v), netlist.False))
}

// randomQuestion combines words that are wide enough to have controls, places and codes.
func randomQuestion(rng *rand.Rand) (n *netlist.Netlist, all []netlist.Lit, places Places) {
	const width = 25
	n, places = netlist.New(), Places{}
	words, flags := []netlist.Vec{inputs(n, width), inputs(n, width)}, inputs(n, 3)
	word := func() netlist.Vec { return words[rng.IntN(len(words))] }
	flag := func() netlist.Lit { return flags[rng.IntN(len(flags))].NotIf(rng.IntN(2) == 0) }
	for range 4 {
		a, b := word(), word()
		words = append(words, []func() netlist.Vec{
			func() netlist.Vec { return n.Sub(a, b) },
			func() netlist.Vec { return n.Add(a, netlist.Uint(1, width)) },
			func() netlist.Vec { return n.Select(flag(), a, b) },
			func() netlist.Vec { return n.Select(n.And(flag(), flag()), a, b) },
			func() netlist.Vec { return ungray(n, words[rng.IntN(2)]) },
			func() netlist.Vec { return gray(n, a) },
		}[rng.IntN(6)]())
		flags = append(flags, n.Less(word(), word()), n.Equal(word(), word()))
	}
	for range rng.IntN(3) {
		places.Align(n, word())
	}
	return n, logic.Map(make([]int, 4), func(int) netlist.Lit { return flag() }), places
}

func satisfiable(ctx context.Context, n *netlist.Netlist, all []netlist.Lit) bool {
	enc := bmc.NewEncoder(n, sat.New())
	defer enc.Solver.Close()
	return enc.Solver.Solve(ctx, sat.Unlimited, logic.Map(all, enc.Lit)...) == sat.Sat
}

func TestModelsReplayAndTheSolverRefutesEachCore(t *testing.T) {
	counts := map[sat.Status]int{}
	for seed := range uint64(400) {
		n, all, places := randomQuestion(rand.New(rand.NewPCG(seed, 0)))
		a := decide(n, all, places, stepsPerSignal)
		counts[a.Status]++
		if a.Status == sat.Sat && logic.All(logic.Evaluate(n, a.Model), all) == 0 {
			t.Errorf("seed %d: the model breaks a conjunct", seed)
		}
		if a.Status == sat.Unsat && satisfiable(t.Context(), n, a.Core) {
			t.Errorf("seed %d: the core can hold", seed)
		}
	}
	if counts[sat.Sat] < 100 || counts[sat.Unsat] < 100 {
		t.Errorf("too few of some answer: %v", counts)
	}
}

// A pointer chases another, in binary or in Gray code. The diagrams keep within their linear budget at any width.
func TestAGapNeverRisesInLinearWork(t *testing.T) {
	same := func(_ *netlist.Netlist, v netlist.Vec) netlist.Vec { return v }
	for name, code := range map[string][2]func(*netlist.Netlist, netlist.Vec) netlist.Vec{"binary": {same, same}, "Gray": {gray, ungray}} {
		for _, width := range []int{32, 2048} {
			for guarded, want := range map[bool]sat.Status{true: sat.Unsat, false: sat.Sat} {
				n, places := netlist.New(), Places{}
				wr, rd := inputs(n, width), inputs(n, width)
				moves := n.And(n.AddInput(""), n.Or(n.Equal(wr, rd).Not(), netlist.True.NotIf(guarded)))
				next := n.Select(moves, code[0](n, n.Add(code[1](n, rd), netlist.Uint(1, width))), rd)
				gap := func(rd netlist.Vec) netlist.Vec { return n.Sub(code[1](n, wr), code[1](n, rd)) }
				places.Align(n, gap(rd))
				if got := decide(n, []netlist.Lit{n.Less(gap(rd), gap(next))}, places, stepsPerSignal); got.Status != want {
					t.Errorf("%s, %d bits, guarded %v: %v", name, width, guarded, got.Status)
				}
			}
		}
	}
}

func TestTheSolverHasTheLastWordWhereDiagramsGiveUp(t *testing.T) {
	n := netlist.New()
	a, b := inputs(n, 24), inputs(n, 24)
	differ := []netlist.Lit{n.Equal(n.Mul(a, b), n.Mul(b, a)).Not()}
	for _, last := range []sat.Status{sat.Sat, sat.Unsat} {
		r := Relief{Places: Places{}}
		r.Places.Align(n, a)
		answer := r.Solve(t.Context(), n, nil, differ, func(budget sat.Budget) sat.Status {
			if budget == hardConflicts {
				return sat.Unknown
			}
			return last
		})
		if answer.Status != last || answer.Model != nil || answer.Core != nil || r.losses <= 0 {
			t.Errorf("the solver said %v, and the answer is %v after %d losses", last, answer.Status, r.losses)
		}
	}
}
