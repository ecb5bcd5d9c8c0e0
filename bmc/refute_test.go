package bmc_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func randomGoal(seed uint64) (g *netlist.Goal, holds bool) {
	n := explicit.Random(rand.New(rand.NewPCG(seed, 0)))
	g = &netlist.Goal{Netlist: n, Fair: n.Fairness, Good: n.Outputs[0].Lit, Once: seed%2 == 0}
	for _, c := range n.Constraints {
		g.Constraints = append(g.Constraints, c.Lit)
	}
	if g.Once {
		return g, explicit.Reaches(n, explicit.Question{}, g.Good)
	}
	return g, explicit.Often(n, explicit.Question{}, g.Good)
}

// refutes replays the lasso t and checks all that it must satisfy.
func refutes(g *netlist.Goal, t *netlist.Trace) bool {
	ok, starving := true, slices.Clone(g.Fair)
	var home, end []bool
	err := g.Netlist.Replay(t, func(step int, s *netlist.Sim) error {
		ok = ok && !slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return !s.Bit(l) })
		ok = ok && (!s.Bit(g.Good) || !g.Once && step < t.Loop)
		starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return step >= t.Loop && s.Bit(f.Lit) })
		end = end[:0]
		for _, l := range g.Netlist.Latches {
			if end = append(end, s.Bit(l.Next)); step == t.Loop {
				home = append(home, s.Bit(l.Lit))
			}
		}
		return nil
	})
	return err == nil && ok && len(starving) == 0 && slices.Equal(home, end)
}

func TestSearchAgainstExplicitSearch(t *testing.T) {
	for seed := range uint64(600) {
		g, holds := randomGoal(seed)
		s := bmc.NewSearch(g, sat.New())
		var found *netlist.Trace
		for found == nil && !s.Dead() && (s.Depth() < 12 || !holds && s.Depth() < 300) {
			found, _ = s.Deepen(t.Context(), sat.Unlimited)
		}
		if (found == nil) != holds || found != nil && !refutes(g, found) {
			t.Fatalf("seed %d: holds is %v, trace %v", seed, holds, found)
		}
		s.Close()
	}
}

func TestSimulationFindsRealLassos(t *testing.T) {
	failing, refuted := 0, 0
	for seed := range uint64(1500) {
		g, holds := randomGoal(seed)
		found := bmc.Simulate(t.Context(), g, seed, 512)
		if !holds {
			failing++
		}
		if found == nil {
			continue
		}
		if refuted++; holds || !refutes(g, found) || !refutes(g, bmc.Shorten(g, found)) {
			t.Fatalf("seed %d: holds is %v, trace %v", seed, holds, found)
		}
	}
	if refuted < failing*9/10 {
		t.Errorf("found %d of %d", refuted, failing)
	}
}

func TestTheLongestWaitIsThatOfItsTrace(t *testing.T) {
	waits, withRounds := 0, 0
	for seed := range uint64(1500) {
		g, _ := randomGoal(seed)
		w := bmc.LongestWait(t.Context(), g, seed, 64)
		if w.Trace == nil {
			continue
		}
		steps, rounds, starving := 0, 0, slices.Clone(g.Fair)
		err := g.Netlist.Replay(w.Trace, func(step int, s *netlist.Sim) error {
			if slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return !s.Bit(l) }) {
				t.Fatalf("seed %d: step %d breaks a constraint", seed, step)
			}
			steps++
			if starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return s.Bit(f.Lit) }); len(starving) == 0 {
				rounds, starving = rounds+1, slices.Clone(g.Fair)
			}
			if s.Bit(g.Good) {
				steps, rounds, starving = 0, 0, slices.Clone(g.Fair)
			}
			return nil
		})
		if err != nil || steps != w.Steps || rounds != w.Rounds {
			t.Fatalf("seed %d: %d steps and %d rounds, but the trace has %d and %d (%v)", seed, w.Steps, w.Rounds, steps, rounds, err)
		}
		if waits++; len(g.Fair) > 0 && rounds > 0 {
			withRounds++
		}
	}
	if waits < 50 || withRounds < 5 {
		t.Errorf("only %d waits were tested, %d of them with fair rounds", waits, withRounds)
	}
}

// longLoop has a thousand gates, and one hang: a loop of 10,000 steps with an input held.
func longLoop() *netlist.Goal {
	n := netlist.New()
	count := make(netlist.Vec, 32)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	wraps := n.Equal(count, netlist.Uint(9999, 32))
	for i, next := range n.Select(wraps, netlist.Uint(0, 32), n.Add(count, netlist.Uint(1, 32))) {
		n.Latch(count[i]).Next = next
	}
	square := n.Mul(count[:14], count[:14])
	return &netlist.Goal{Netlist: n, Good: n.Or(n.AddInput("leave"), n.Equal(square, netlist.Uint(2, 14)))}
}

// BenchmarkLongLasso reports the memory that the process has taken from the system.
func BenchmarkLongLasso(b *testing.B) {
	g := longLoop()
	var found *netlist.Trace
	for b.Loop() {
		r := bmc.NewRefuter(g, sat.New())
		for found = nil; found == nil; {
			found = r.Turn(b.Context())
		}
		r.Close()
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
	b.ReportMetric(float64(len(found.Inputs)), "steps")
	b.ReportMetric(float64(g.Netlist.NumGates()), "gates")
}
