package explicit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/netlist"
)

const circuits = 2000

func seeded(seed int, opts ...Option) *netlist.Netlist {
	return Random(rand.New(rand.NewPCG(uint64(seed), 1)), opts...)
}

func hasResetFunction(n *netlist.Netlist) bool {
	return slices.ContainsFunc(n.Latches, func(l netlist.Latch) bool { return l.Init.Var() != 0 && l.Init != l.Lit })
}

func TestRandomKeepsItsPromises(t *testing.T) {
	for seed := range circuits {
		n := seeded(seed)
		if err := n.CheckResets(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(n.Latches) < 1 || len(n.Latches) > 6 || len(n.Inputs) > 2 {
			t.Fatalf("seed %d: %d latches, %d inputs", seed, len(n.Latches), len(n.Inputs))
		}
		for _, name := range []string{"r0", "p0", "p1", "p2", "p3"} {
			if len(n.Lookup(name)) != 1 {
				t.Fatalf("seed %d: no single word %s", seed, name)
			}
		}
		if diff := cmp.Diff(n.Latches, seeded(seed).Latches); diff != "" {
			t.Fatalf("seed %d does not repeat:\n%s", seed, diff)
		}
		n = seeded(seed, MaxLatches(2), MaxInputs(0), NoResetFunctions(), NoAssumptions())
		if len(n.Latches) > 2 || len(n.Inputs)+len(n.Constraints)+len(n.Fairness) > 0 || hasResetFunction(n) {
			t.Fatalf("seed %d: an option was ignored", seed)
		}
	}
}

// Tests built on Random are only as good as its mix of cases.
func TestRandomIsVaried(t *testing.T) {
	var q Question
	counts := map[string]int{}
	for seed := range circuits {
		n := seeded(seed)
		p0, p1, live := n.Outputs[0].Lit, n.Outputs[1].Lit, HasFairRun(n, q)
		for name, seen := range map[string]bool{
			"reaches":        live && Reaches(n, q, p0),
			"often":          live && Often(n, q, p0),
			"responds":       live && Responds(n, q, p1, p0),
			"hangs":          !Reaches(n, q, p0),
			"no fair run":    !live,
			"reset function": hasResetFunction(n),
			"needs fairness": live && Often(n, q, p0) && !Often(withoutFairness(n), q, p0),
			"empty justice":  len(n.Justice) > 0 && len(n.Justice[0].Lits) == 0,
		} {
			if seen {
				counts[name]++
			}
		}
	}
	t.Log(counts)
	for name, percent := range map[string]int{
		"reaches": 33, "often": 33, "responds": 33, "hangs": 20,
		"no fair run": 2, "reset function": 5, "needs fairness": 2, "empty justice": 2,
	} {
		if 100*counts[name] < percent*circuits {
			t.Errorf("%s: %d of %d circuits, want %d%% or more", name, counts[name], circuits, percent)
		}
	}
}

func withoutFairness(n *netlist.Netlist) *netlist.Netlist {
	unfair := *n
	unfair.Fairness = nil
	return &unfair
}

// hasCycleByFixpoint finds fair cycles without components: it strikes out the
// vertices that cannot step on towards each wanted signal, until none can go.
func hasCycleByFixpoint(g *graph, within set, wanted []netlist.Lit) bool {
	for {
		before := len(within.members())
		for _, l := range append(wanted, netlist.True) {
			at, leads := g.where(l), make(set, len(within))
			for changed := true; changed; {
				changed = false
				for v := range leads {
					if within[v] && !leads[v] && slices.ContainsFunc(g.next[v], func(w int) bool { return within[w] && at[w] || leads[w] }) {
						leads[v], changed = true, true
					}
				}
			}
			within = leads
		}
		if len(within.members()) == before {
			return before > 0
		}
	}
}

func TestComponentsAgreeWithFixpoint(t *testing.T) {
	for seed := range circuits {
		n := seeded(seed)
		g, fair := explore(n, Question{}), litsOf(n.Fairness)
		within := g.where(n.Outputs[0].Lit.Not())
		if got, want := g.hasCycle(within, fair), hasCycleByFixpoint(g, within, fair); got != want {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// A latch that remembers an open request turns Responds and Reaches into Often.
func TestPropertiesAgreeWithMonitors(t *testing.T) {
	for seed := range circuits {
		n := seeded(seed)
		var q Question
		if len(n.Inputs) > 0 {
			q = Question{Reset: n.Inputs[0].Lit, ResetCycles: seed % 3, ResetCounts: seed%4 == 0}
		}
		when, e := n.Outputs[1].Lit, n.Outputs[0].Lit
		responds, reaches := Responds(n, q, when, e), Reaches(n, q, e)
		asked, seen := n.AddLatch("asked"), n.AddLatch("seen")
		counts := netlist.True
		if q.ResetCycles > 0 && !q.ResetCounts {
			counts = q.Reset.Not()
		}
		open := n.And(n.Or(asked, n.And(when, counts)), e.Not())
		n.Latch(asked).Next, n.Latch(seen).Next = open, n.Or(seen, n.And(e, counts))
		if Often(n, q, open.Not()) != responds || Justice(n, q, []netlist.Lit{seen.Not()}) != reaches {
			t.Fatalf("seed %d: monitors disagree with Responds = %v or Reaches = %v", seed, responds, reaches)
		}
	}
}

func BenchmarkRandomAndReaches(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		n := Random(rng)
		Reaches(n, Question{}, n.Outputs[0].Lit)
	}
}
