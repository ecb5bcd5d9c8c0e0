package ic3_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// random returns a circuit and its constraints, which are no longer listed in it.
func random(seed uint64) (*rand.Rand, *netlist.Netlist, []netlist.Lit) {
	rng := rand.New(rand.NewPCG(seed, 3))
	n := explicit.Random(rng, explicit.MaxLatches(9))
	var constraints []netlist.Lit
	for _, c := range n.Constraints {
		constraints = append(constraints, c.Lit)
	}
	n.Constraints = nil
	return rng, n, constraints
}

// rare returns a conjunction of a few signals.
func rare(rng *rand.Rand, n *netlist.Netlist) netlist.Lit {
	l := n.Outputs[rng.IntN(len(n.Outputs))].Lit.NotIf(rng.IntN(2) == 0)
	for range rng.IntN(5) {
		l = n.And(l, n.Latches[rng.IntN(len(n.Latches))].Lit.NotIf(rng.IntN(2) == 0))
	}
	return l
}

func all(s *netlist.Sim, lits []netlist.Lit) uint64 {
	value := ^uint64(0)
	for _, l := range lits {
		value &= s.Value(l)
	}
	return value
}

func satisfied(s *netlist.Sim, clauses []ic3.Clause) uint64 {
	value := ^uint64(0)
	for _, clause := range clauses {
		var some uint64
		for _, l := range clause {
			some |= s.Value(l)
		}
		value &= some
	}
	return value
}

// checkInvariant tries every value of the latches and inputs, 64 at a time.
func checkInvariant(n *netlist.Netlist, constraints []netlist.Lit, bad netlist.Lit, clauses []ic3.Clause) error {
	s, err := netlist.NewSim(n)
	if err != nil {
		return err
	}
	var free []netlist.Lit
	for _, l := range n.Latches {
		free = append(free, l.Lit)
	}
	if slices.ContainsFunc(slices.Concat(clauses...), func(l netlist.Lit) bool { return !slices.Contains(free, l.Var().Lit()) }) {
		return errors.New("a clause has more than latches")
	}
	for _, in := range n.Inputs {
		free = append(free, in.Lit)
	}
	for base := 0; base < 1<<len(free); base += 64 {
		for i, l := range free {
			var values uint64
			for k := range 64 {
				values |= uint64((base+k)>>i&1) << k
			}
			s.Set(l, values)
		}
		s.Eval()
		first := ^uint64(0)
		for _, l := range n.Latches {
			first &^= s.Value(l.Lit) ^ s.Value(l.Init)
		}
		if first&^satisfied(s, clauses) != 0 {
			return errors.New("the invariant fails at reset")
		}
		inside := satisfied(s, clauses) & all(s, constraints)
		if inside&s.Value(bad) != 0 {
			return errors.New("the invariant allows bad")
		}
		if s.Advance(); inside&^satisfied(s, clauses) != 0 {
			return errors.New("the invariant is not inductive")
		}
	}
	return nil
}

func checkTrace(n *netlist.Netlist, constraints []netlist.Lit, bad netlist.Lit, trace *netlist.Trace) error {
	if len(trace.Inputs) == 0 {
		return errors.New("the trace is empty")
	}
	return n.Replay(trace, func(step int, s *netlist.Sim) error {
		if all(s, constraints) == 0 {
			return errors.New("the trace breaks a constraint")
		}
		if step == len(trace.Inputs)-1 && !s.Bit(bad) {
			return errors.New("the last step is not bad")
		}
		return nil
	})
}

// judge holds an answer and its evidence to explicit search.
func judge(n *netlist.Netlist, constraints []netlist.Lit, bad netlist.Lit, e *ic3.Engine, got ic3.Status) error {
	switch safe := explicit.Always(n, explicit.Question{Constraints: constraints}, bad.Not()); {
	case safe && got == ic3.Safe:
		return checkInvariant(n, constraints, bad, e.Invariant())
	case !safe && got == ic3.Unsafe:
		return checkTrace(n, constraints, bad, e.Trace())
	}
	return errors.New("wrong answer: " + got.String())
}

// plain hides that a solver is structured.
func plain() sat.Solver { return struct{ sat.Solver }{sat.New()} }

func TestAgreesWithExplicitSearchIncrementally(t *testing.T) {
	var counts [3]int
	for seed := range uint64(3000) {
		rng, n, constraints := random(seed)
		constraints = append(constraints, ic3.TieResets(n))
		e := ic3.New(n, constraints, []sat.Factory{sat.New, sat.New, plain}[seed%3])
		for round := range 5 {
			bad := rare(rng, n)
			switch rng.IntN(6) {
			case 0:
				constraints = append(constraints, rare(rng, n).Not())
				e.Grant(constraints[len(constraints)-1])
			case 1:
				seen := n.AddLatch("")
				n.Latch(seen).Next = n.Or(seen, rare(rng, n))
				bad = n.And(bad, seen)
			case 2:
				e.Check(t.Context(), rare(rng, n), 1+rng.IntN(20))
			}
			got, budget := ic3.Unknown, rng.IntN(3)
			for try := 0; got == ic3.Unknown && try < 1e6; try++ {
				got = e.Check(t.Context(), bad, budget)
			}
			if err := judge(n, constraints, bad, e, got); err != nil {
				t.Fatalf("seed %d, round %d: %v", seed, round, err)
			}
			counts[got]++
		}
		e.Close()
	}
	if counts[ic3.Safe] < 2000 || counts[ic3.Unsafe] < 2000 {
		t.Errorf("the answers are lopsided: %v", counts)
	}
}

func TestStartsFromACube(t *testing.T) {
	for seed := range uint64(2000) {
		rng, n, constraints := random(seed)
		_, twin, _ := random(seed)
		var start []netlist.Lit
		for i, l := range n.Latches {
			if twin.Latches[i].Init = l.Lit; rng.IntN(5) > 0 {
				zero := rng.IntN(2) == 0
				start = append(start, l.Lit.NotIf(zero))
				twin.Latches[i].Init = netlist.True.NotIf(zero)
			}
		}
		bad := rare(rand.New(rand.NewPCG(seed, 4)), n)
		rare(rand.New(rand.NewPCG(seed, 4)), twin)
		e := ic3.NewFrom(n, constraints, start, sat.New)
		if err := judge(twin, constraints, bad, e, e.Check(t.Context(), bad, 0)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		e.Close()
	}
}
