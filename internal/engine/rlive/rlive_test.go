package rlive_test

import (
	"context"
	"testing"

	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// counter claims that a counter stops. It counts when its input says so, and either
// wraps or stays at its greatest value.
func counter(width int, wraps bool) *netlist.Goal {
	n := netlist.New()
	count := make(netlist.Vec, width)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	counts := n.AddInput("")
	if !wraps {
		counts = n.And(counts, n.All(count...).Not())
	}
	for i, l := range n.Select(counts, n.Add(count, netlist.Uint(1, width)), count) {
		n.Latch(count[i]).Next = l
	}
	return &netlist.Goal{Netlist: n, Fair: []netlist.Signal{{Lit: counts}}}
}

func TestFindsALongLoop(t *testing.T) {
	proof, lasso := rlive.Decide(t.Context(), counter(8, true), sat.New)
	if proof != nil || lasso == nil || len(lasso.Inputs)-lasso.Loop < 256 {
		t.Fatalf("got the proof %v and the lasso %v, want a loop through all 256 values", proof, lasso)
	}
}

func TestNeedsOneShoalForEachRound(t *testing.T) {
	proof, lasso := rlive.Decide(t.Context(), counter(5, false), sat.New)
	if proof == nil || lasso != nil || len(proof.Shoals) != 31 {
		t.Fatalf("got the proof %v and the lasso %v, want 31 shoals", proof, lasso)
	}
}

func TestGivesUpWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if proof, lasso := rlive.Decide(ctx, counter(5, false), sat.New); proof != nil || lasso != nil {
		t.Fatalf("got the proof %v and the lasso %v", proof, lasso)
	}
}
