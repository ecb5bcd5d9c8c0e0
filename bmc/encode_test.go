package bmc_test

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Six inputs have 64 values, so one simulation is the truth table of every gate.
func TestQueriesAndAssertionsAgainstTruthTables(t *testing.T) {
	columns := []uint64{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000}
	for seed := range uint64(1500) {
		rng, n := rand.New(rand.NewPCG(seed, 3)), netlist.New()
		lits := logic.Map(columns, func(uint64) netlist.Lit { return n.AddInput("") })
		reach := 2 + rng.IntN(40)
		pick := func() netlist.Lit { return lits[len(lits)-1-rng.IntN(min(reach, len(lits)))].NotIf(rng.IntN(2) == 0) }
		e, allowed := bmc.NewEncoder(n, sat.New()), ^uint64(0)
		for range 8 {
			for range rng.IntN(12) {
				lits = append(lits, n.And(pick(), pick()), n.Mux(pick(), pick(), lits[rng.IntN(len(columns))]))
			}
			sim := logic.NewSim(n)
			for i, column := range columns {
				sim.Set(lits[i], column)
			}
			sim.Eval()
			if l := pick(); rng.IntN(3) == 0 {
				e.Assert(l)
				allowed &= sim.Value(l)
			}
			a, b := pick(), pick()
			models := allowed & sim.Value(a) & sim.Value(b)
			status := e.Solver.Solve(t.Context(), sat.Unlimited, e.Lit(a), e.Lit(b))
			for i, column := range columns {
				if status == sat.Sat {
					models &= column ^ netlist.Spread(!e.Value(lits[i]))
				}
			}
			if (status == sat.Sat) != (models != 0) {
				t.Fatalf("seed %d: %v, with the models %#x", seed, status, models)
			}
		}
		e.Solver.Close()
	}
}

func TestASumOfProductsTakesOneVariable(t *testing.T) {
	n := netlist.New()
	sum := netlist.False
	for range 2 {
		sum = n.Or(sum, n.All(n.AddInput(""), n.AddInput(""), n.AddInput("")))
	}
	e := bmc.NewEncoder(n, sat.New())
	defer e.Solver.Close()
	if got, want := e.Lit(sum).Var(), sat.Var(1+len(n.Inputs)); got != want {
		t.Errorf("the sum has variable %d, want %d", got, want)
	}
}
