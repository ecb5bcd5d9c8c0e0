package bmc_test

import (
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
)

// foretoldTimer has a timer of some period, and a flag that it toggles. Two inputs must foretell
// them two steps ahead, as in the tableau of a formula. Another input restarts the timer.
func foretoldTimer(period uint64) *netlist.Goal {
	const width = 16
	n := netlist.New()
	var count netlist.Vec
	for range width {
		count = append(count, n.AddLatch(""))
	}
	expires, flag := n.Equal(count, netlist.Uint(period-1, width)), n.AddLatch("")
	for i, next := range n.Select(n.Or(expires, n.AddInput("")), netlist.Uint(0, width), n.Add(count, netlist.Uint(1, width))) {
		n.Latch(count[i]).Next = next
	}
	n.Latch(flag).Next = n.Xor(flag, expires)
	g := &netlist.Goal{Netlist: n, Fair: []netlist.Signal{{Lit: expires}}}
	for _, event := range []netlist.Lit{expires, flag} {
		early, late := n.AddLatch(""), n.AddLatch("")
		n.Latch(early).Next, n.Latch(late).Next = n.AddInput(""), early
		g.Constraints = append(g.Constraints, n.Xor(late, event).Not())
	}
	return g
}

func TestTheCoasterClosesALongLoopThatInputsMustForetell(t *testing.T) {
	const period = 30_000
	g := foretoldTimer(period)
	found := runTurns(t.Context(), g, (*bmc.Refuter).Coast, 200)
	if found == nil || !refutes(g, found) || len(found.Inputs)-found.Loop != 2*period {
		t.Fatalf("found a trace: %v, but no lasso of two periods", found != nil)
	}
}
