package rlive_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// counter claims that a counter stops. It counts when its input says so, and either
// wraps for ever, or goes once round from 4 to 3, so that no bit is a stabilising constraint.
func counter(t *testing.T, width int, wraps bool) *engine.Problem {
	t.Helper()
	n := netlist.New()
	count := make(netlist.Vec, width)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	counts := n.AddInput("")
	if !wraps {
		counts = n.And(counts, n.Equal(count, netlist.Uint(3, width)).Not())
		n.Latch(count[2]).Init = netlist.True
	}
	for i, l := range n.Select(counts, n.Add(count, netlist.Uint(1, width)), count) {
		n.Latch(count[i]).Next = l
	}
	n.Justice = []netlist.Justice{{Lits: []netlist.Lit{counts}}}
	n.Constraints = []netlist.Signal{{Lit: n.Or(n.AddInput(""), count.Sign())}} // which keeps the counter in the cone
	p := engine.NewProblem(&design.Design{Netlist: n}, spec.Property{Claim: claim.Of(claim.Builtin, "j0")}, cert.Chain{}, sat.New, simplify.Options{})
	if err := p.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestFindsALongLoop(t *testing.T) {
	a := rlive.Engine{}.Run(t.Context(), counter(t, 8, true))
	if a.Proof != nil || a.Traces == nil || len(a.Traces[0].Inputs)-a.Traces[0].Loop < 256 {
		t.Fatalf("got the proof %v and the lasso %v, want a loop through all 256 values", a.Proof, a.Traces)
	}
}

func TestNeedsOneShoalForEachRound(t *testing.T) {
	a := rlive.Engine{}.Run(t.Context(), counter(t, 5, false))
	if a.Proof == nil || a.Traces != nil || strings.Count(fmt.Sprint(a.Proof.Ranking), "?") != 31 {
		t.Fatalf("got the proof %v and the lasso %v, want 31 shoals", a.Proof, a.Traces)
	}
}

func TestGivesUpWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if a := (rlive.Engine{}).Run(ctx, counter(t, 5, false)); a.Proof != nil || a.Traces != nil {
		t.Fatalf("got the proof %v and the lasso %v", a.Proof, a.Traces)
	}
}
