package refute

import (
	"errors"
	"testing"

	"github.com/headway-hw/headway/internal/engine/recur"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// held returns the hang that a few turns find, or nil. The replay must accept it.
func held(t *testing.T, d *design.Design, c claim.Claim) *hang.Hang {
	t.Helper()
	g, err := goal.Compile(d, c)
	if err != nil {
		t.Fatal(err)
	}
	search := newTails(g, recur.Search{Goal: g, Solver: sat.New})
	for range 6 {
		if lasso := search.turn(t.Context()); lasso != nil {
			return confirmed(t, g, lasso)
		}
	}
	return nil
}

func confirmed(t *testing.T, g *goal.Goal, lasso *netlist.Trace) *hang.Hang {
	t.Helper()
	whole, err := cex.Lift(g, lasso)
	if err != nil {
		t.Fatalf("%s: %v", g.Design.Path, err)
	}
	h, err := hang.Check(t.Context(), g.Design, g.Claim, whole)
	if errors.Is(err, hang.ErrOpenLoop) {
		h, err = cex.ConfirmOpen(t.Context(), g, lasso, sat.New)
	}
	if err != nil {
		t.Fatalf("%s: %v", g.Design.Path, err)
	}
	return h
}

func TestTailsAgreeWithExplicitSearch(t *testing.T) {
	failing, found := 0, 0
	for seed := range uint64(400) {
		c := randprop.New(seed)
		if seed%4 == 0 {
			c = randprop.New(seed, explicit.Wide(8))
		}
		if !goal.IsLiveness(c.Design, c.Property.Claim) {
			continue
		}
		holds, h := c.Holds(c.Design.Netlist), held(t, c.Design, c.Property.Claim)
		if holds && h != nil {
			t.Fatalf("seed %d: a property that holds was refuted", seed)
		} else if !holds {
			failing++
		}
		if h != nil {
			found++
		}
	}
	if 2*found < failing || failing < 50 {
		t.Errorf("%d of %d hangs were found", found, failing)
	}
}

// The low two bits of a counter never show 3 if they count to 2, and else do.
func TestACounterNeedNotRepeat(t *testing.T) {
	for last, hangs := range map[uint64]bool{2: true, 3: false} {
		n := netlist.New()
		count := make(netlist.Vec, 40)
		for i := range count {
			count[i] = n.AddLatch("")
		}
		low, high := count[:2], count[2:]
		carry := n.Equal(low, netlist.Uint(last, 2))
		next := append(n.Select(carry, netlist.Uint(0, 2), n.Add(low, netlist.Uint(1, 2))), n.Select(carry, n.Add(high, netlist.Uint(1, 38)), high)...)
		for i, l := range next {
			n.Latches[i].Next = l
		}
		n.AddWord(netlist.Word{Name: "count", Bits: count})
		h := held(t, &design.Design{Path: "counter", Netlist: n}, claim.Of(claim.Often, "&count"))
		if (h != nil) != hangs || hangs && !h.Drifts {
			t.Errorf("counting to %d: %+v", last, h)
		}
	}
}
