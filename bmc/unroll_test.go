package bmc_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Can a two-bit counter's top bit be set in each of the first steps?
func ExampleUnroll() {
	n := netlist.New()
	count := netlist.Vec{n.AddLatch("count[0]"), n.AddLatch("count[1]")}
	for i, next := range n.Add(count, netlist.Vec{n.AddInput("enable"), netlist.False}) {
		n.Latch(count[i]).Next = next
	}
	u := bmc.Unroll(n)
	e := bmc.NewEncoder(u.Netlist, sat.New())
	defer e.Solver.Close()
	step := u.Reset()
	for range 3 {
		fmt.Println(e.Solver.Solve(context.Background(), sat.Unlimited, e.Lit(step.Lit(count[1]))))
		step = step.Next()
	}
	// Output:
	// unsat
	// unsat
	// sat
}

// With the inputs and first latch values fixed, the solver must be forced to give
// every gate in every step its simulated value.
func TestAgainstSimulation(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := explicit.Random(rng)
		sim, err := netlist.NewSim(n)
		if err != nil {
			t.Fatal(err)
		}
		u := bmc.Unroll(n)
		e := bmc.NewEncoder(u.Netlist, sat.New())
		frame := u.Reset()
		choose := func(l netlist.Lit) {
			sim.Set(l, rng.Uint64())
			e.Assert(frame.Lit(l).NotIf(!sim.Bit(l)))
		}
		for _, l := range n.Latches {
			if l.Init == l.Lit {
				choose(l.Lit)
			}
		}
		for step := range 4 {
			for _, input := range n.Inputs {
				choose(input.Lit)
			}
			if sim.Eval(); step == 0 {
				sim.Reset()
			}
			for v := netlist.Var(n.NumVars() - 1); v > 0; v-- {
				right := e.Lit(frame.Lit(v.Lit())).NotIf(!sim.Bit(v.Lit()))
				if e.Solver.Solve(t.Context(), sat.Unlimited, right) != sat.Sat ||
					e.Solver.Solve(t.Context(), sat.Unlimited, right.Not()) != sat.Unsat {
					t.Fatalf("seed %d: variable %d differs in step %d", seed, v, step)
				}
			}
			sim.Advance()
			frame = frame.Next()
		}
	}
}

func TestDeepUnrolling(t *testing.T) {
	n := netlist.New()
	toggle := n.AddLatch("toggle")
	n.Latch(toggle).Next = toggle.Not()
	frame := bmc.Unroll(n).Reset()
	for range 200_001 {
		frame = frame.Next()
	}
	if got := frame.Lit(toggle); got != netlist.True {
		t.Errorf("got literal %d, want the constant 1", got)
	}
}
