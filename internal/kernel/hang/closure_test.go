package hang_test

import (
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/engine/recur"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/closure"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func TestAClosureCountsOnlyWithItsProofs(t *testing.T) {
	d := sketch.Design(t, "ack; n:20 <= n == 1000 ? 0 : n + 1")
	p := randprop.Stating("often", "ack || n > 1000", "fair", "n == 999").Claim
	g, err := goal.Compile(d, p)
	if err != nil {
		t.Fatal(err)
	}
	search, small := recur.Search{Goal: g, Solver: sat.New}, &netlist.Trace{Init: make([]bool, 20), Inputs: [][]bool{{false}}}
	found := search.Close(t.Context(), search.Follow(t.Context(), small), recur.MostEffort)
	whole, err := cex.Lift(g, small)
	if found == nil || err != nil {
		t.Fatal(found, err)
	}
	if h, err := hang.CheckOpen(t.Context(), d, p, whole, found); err != nil || !h.Drifts || h.Steered || len(h.Rare) != 1 {
		t.Fatalf("got %+v, %v", h, err)
	}
	for name, tamper := range map[string]func(*closure.Set){
		"other inputs":      func(c *closure.Set) { c.Inputs = []netlist.Vec{{netlist.True}} },
		"no steps":          func(c *closure.Set) { c.Inputs = nil },
		"a stray input":     func(c *closure.Set) { c.Inputs = []netlist.Vec{{1 << 20}} },
		"a missing proof":   func(c *closure.Set) { c.Proofs = c.Proofs[:1] },
		"no rare signal":    func(c *closure.Set) { c.Rare, c.Proofs = nil, c.Proofs[:1] },
		"the proofs turned": func(c *closure.Set) { c.Proofs = []*cert.Certificate{c.Proofs[0], c.Proofs[0]} },
		"every state": func(c *closure.Set) {
			all := *c.Proofs[0]
			all.Invariant, c.Proofs = nil, slices.Clone(c.Proofs)
			c.Proofs[0] = &all
		},
	} {
		c := *found
		tamper(&c)
		if _, err := hang.CheckOpen(t.Context(), d, p, whole, &c); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	for _, other := range [][]string{{"often", "ack || n > 999", "fair", "n == 999"}, {"often", "ack || n > 1000", "fair", "n == 1001"},
		{"often", "ack || n > 1000", "fair", "n == 999", "assume", "n != 500"}} {
		if _, err := hang.CheckOpen(t.Context(), d, randprop.Stating(other...).Claim, whole, found); err == nil {
			t.Errorf("accepted for %q", other)
		}
	}
}
