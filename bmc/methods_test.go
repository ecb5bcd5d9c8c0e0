package bmc_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// withTrap returns a random goal whose first constraint is hidden in a monitor, which
// starts to watch in the second step.
func withTrap(seed uint64) (g *netlist.Goal, holds bool) {
	n := explicit.Random(rand.New(rand.NewPCG(seed, 1)))
	started, valid := n.AddLatch(""), n.AddLatch("")
	kept := n.Latches[0].Lit.NotIf(seed%2 == 0)
	if len(n.Constraints) > 0 {
		kept, n.Constraints = n.Constraints[0].Lit, n.Constraints[1:]
	}
	n.Latch(started).Next = netlist.True
	n.Latch(valid).Next = n.Or(started.Not(), n.And(valid, kept))
	n.Fairness = append(n.Fairness, netlist.Signal{Lit: valid})
	g = &netlist.Goal{Netlist: n, Fair: n.Fairness, Good: n.Outputs[0].Lit}
	for _, c := range n.Constraints {
		g.Constraints = append(g.Constraints, c.Lit)
	}
	return g, explicit.Often(n, explicit.Question{}, g.Good)
}

type turn func(*bmc.Refuter, context.Context) *netlist.Trace

func runTurns(ctx context.Context, g *netlist.Goal, next turn, turns int) (found *netlist.Trace) {
	r := bmc.NewRefuter(g, sat.New())
	defer r.Close()
	for ; turns > 0 && found == nil; turns-- {
		found = next(r, ctx)
	}
	return found
}

func TestEachMethodAgainstExplicitSearch(t *testing.T) {
	deepen := func(r *bmc.Refuter, ctx context.Context) *netlist.Trace {
		found, _ := r.Deepen(ctx, sat.Unlimited)
		return found
	}
	for name, method := range map[string]struct {
		turn    turn
		percent int
	}{"unroll": {deepen, 100}, "slide": {(*bmc.Refuter).Slide, 98}, "explore": {(*bmc.Refuter).Explore, 98}, "coast": {(*bmc.Refuter).Coast, 90}} {
		failing, refuted := 0, 0
		for seed := range uint64(1200) {
			g, holds := randomGoal(seed)
			if seed%3 == 0 {
				g, holds = withTrap(seed)
			}
			turns := 12
			if !holds {
				failing, turns = failing+1, 40
			}
			if found := runTurns(t.Context(), g, method.turn, turns); found != nil {
				if refuted++; holds || !refutes(g, found) {
					t.Fatalf("%s, seed %d: holds is %v, trace %v", name, seed, holds, found)
				}
			}
		}
		if failing < 100 || refuted*100 < failing*method.percent {
			t.Errorf("%s found %d of %d", name, refuted, failing)
		}
	}
}

// guessedCounter counts to 199 and round again, but only as a constraint on the inputs
// that its latches copy. Random inputs break that at once.
func guessedCounter() *netlist.Goal {
	const width = 16
	n := netlist.New()
	var count, guess netlist.Vec
	for i := range width {
		count, guess = append(count, n.AddLatch("")), append(guess, n.AddInput(""))
		n.Latch(count[i]).Next = guess[i]
	}
	wraps := n.Equal(count, netlist.Uint(199, width))
	next := n.Select(wraps, netlist.Uint(0, width), n.Add(count, netlist.Uint(1, width)))
	return &netlist.Goal{Netlist: n, Constraints: []netlist.Lit{n.Equal(guess, next)}, Fair: []netlist.Signal{{Lit: wraps}}}
}

// Spare latches make the search close its loop on a few latches at a time.
func TestSearchWithManyLatches(t *testing.T) {
	for seed := range uint64(300) {
		g, holds := randomGoal(seed)
		for range 600 {
			spare := g.Netlist.AddLatch("")
			g.Netlist.Latch(spare).Next = spare
		}
		s := bmc.NewSearch(g, sat.New())
		var found *netlist.Trace
		for found == nil && !s.Dead() && (s.Depth() < 8 || !holds && s.Depth() < 300) {
			found, _ = s.Deepen(t.Context(), sat.Unlimited)
		}
		if (found == nil) != holds || found != nil && !refutes(g, found) {
			t.Fatalf("seed %d: holds is %v, trace %v", seed, holds, found)
		}
		s.Close()
	}
}

func TestTheWindowedSearchClosesALoopLongerThanItsWindow(t *testing.T) {
	g := guessedCounter()
	found := runTurns(t.Context(), g, (*bmc.Refuter).Slide, 100)
	if found == nil || !refutes(g, found) {
		t.Fatalf("trace %v", found)
	}
	if diff := cmp.Diff(found, runTurns(t.Context(), g, (*bmc.Refuter).Slide, 100)); diff != "" {
		t.Errorf("a second run differs:\n%s", diff)
	}
}
