package ic3_test

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// counter adds a register that counts from 0 to last and starts again.
func counter(n *netlist.Netlist, width int, last uint64) netlist.Vec {
	var count netlist.Vec
	for range width {
		count = append(count, n.AddLatch(""))
	}
	next := n.Select(n.Equal(count, netlist.Uint(last, width)), netlist.Uint(0, width), n.Add(count, netlist.Uint(1, width)))
	for i, l := range count {
		n.Latch(l).Next = next[i]
	}
	return count
}

func TestResumesAfterAnyQueryIsCancelled(t *testing.T) {
	for seed := range uint64(2000) {
		rng, n, constraints := random(seed)
		constraints = append(constraints, ic3.TieResets(n))
		bad := rare(rng, n)
		var cancel context.CancelFunc
		e := ic3.New(n, constraints, watch.Before(sat.New, func() {
			if rng.IntN(6) == 0 {
				cancel()
			}
		}))
		got := ic3.Unknown
		for try := 0; got == ic3.Unknown && try < 1e6; try++ {
			ctx, stop := context.WithCancel(t.Context())
			cancel = stop
			got = e.Check(ctx, bad, 0)
			stop()
		}
		if err := judge(n, constraints, bad, e, got); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		e.Close()
	}
}

func TestBudgetsDoNotChangeADeepTrace(t *testing.T) {
	n := netlist.New()
	count := counter(n, 8, 250)
	bad := n.And(n.AddInput(""), n.Equal(count, netlist.Uint(200, 8)))
	run := func(budget int) (trace *netlist.Trace, checks, queries int) {
		e := ic3.New(n, nil, watch.Before(sat.New, func() { queries++ }))
		defer e.Close()
		for e.Check(t.Context(), bad, budget) == ic3.Unknown {
			checks++
		}
		return e.Trace(), checks, queries
	}
	whole, _, queries := run(0)
	if err := checkTrace(n, nil, bad, whole); err != nil {
		t.Fatal(err)
	}
	sliced, checks, slicedQueries := run(10)
	if diff := cmp.Diff(whole, sliced); diff != "" || queries != slicedQueries || checks < 10 {
		t.Errorf("%d queries at once, %d in %d checks\n%s", queries, slicedQueries, checks, diff)
	}
}

func TestInvariantsAreTrimmedAndKept(t *testing.T) {
	n, queries := netlist.New(), 0
	a, b := counter(n, 5, 20), counter(n, 5, 18)
	e := ic3.New(n, nil, watch.Before(sat.New, func() { queries++ }))
	defer e.Close()
	var costs []int
	for _, count := range []netlist.Vec{a, b, a} {
		bad := n.Equal(count, netlist.Uint(27, 5))
		queries = 0
		if err := judge(n, nil, bad, e, e.Check(t.Context(), bad, 0)); err != nil {
			t.Fatal(err)
		}
		costs = append(costs, queries-2*len(e.Invariant()))
		for _, clause := range e.Invariant() {
			if v := clause[0].Var(); v < count[0].Var() || v > count.Sign().Var() {
				t.Errorf("the clause %v is about the other counter", clause)
			}
		}
	}
	if costs[2] > 2 {
		t.Errorf("beyond trimming, a second proof took %d queries and the first %d", costs[2], costs[0])
	}
}

func TestResetsThatReadInputsNeedTying(t *testing.T) {
	// x starts as the input and is 0 ever after, so it is never 1 while the input is 0.
	n := netlist.New()
	in, x := n.AddInput(""), n.AddLatch("")
	n.Latch(x).Init, n.Latch(x).Next = in, netlist.False
	check := func(constraints ...netlist.Lit) ic3.Status {
		e := ic3.New(n, constraints, sat.New)
		defer e.Close()
		return e.Check(t.Context(), n.And(x, in.Not()), 0)
	}
	if loose, tied := check(), check(ic3.TieResets(n)); loose != ic3.Unknown || tied != ic3.Safe {
		t.Errorf("got %v, and %v when tied; want unknown and safe", loose, tied)
	}
}
