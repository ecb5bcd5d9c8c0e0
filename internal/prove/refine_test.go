package prove_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func dropHints(p *spec.Property) { p.Abstract, p.Measure, p.NoRefine = nil, nil, false }

// provesAgain checks that the hints of a proof are enough without refinement.
func provesAgain(t *testing.T, d *design.Design, o *prove.Outcome) {
	t.Helper()
	if o.Result.Verdict != result.Proved || o.Result.Engine != "rank" {
		return
	}
	p := o.Hinted()
	if r := decide(t, d, p, prove.Options{}).Result; !p.NoRefine || r.Verdict != result.Proved {
		t.Fatalf("%s: %s is %s with the terms %v and measures %v", d.Path, r.Name, r.Verdict, p.Abstract, p.Measure)
	}
}

func TestRefinementAgreesWithExplicitSearch(t *testing.T) {
	for seed := range uint64(3000) {
		c := randprop.New(seed)
		if seed%3 == 0 {
			c.AddHints(seed)
			c.Property.NoRefine = false
		}
		o := decide(t, c.Design, c.Property, prove.Options{})
		if want := verdictOf(c.Holds(c.Design.Netlist)); o.Result.Verdict != want {
			t.Fatalf("seed %d: %q is %s, want %s", seed, o.Result.Name, o.Result.Verdict, want)
		}
		provesAgain(t, c.Design, o)
	}
}

func TestFoundBakeryProofIsShortAndRepeats(t *testing.T) {
	p := bakery()
	dropHints(&p)
	for _, name := range []string{"bakery.aig", "bakery.btor2", "testdata/bakery_w64.aig"} {
		first, second := check(t, bakeryFolder+name, p), check(t, bakeryFolder+name, p)
		if first.Verdict != result.Proved || first.Nodes > 21 || len(first.Invariant) > 0 {
			t.Errorf("%s: %s with %d nodes, terms %v", name, first.Verdict, first.Nodes, first.Terms)
		}
		if diff := cmp.Diff(first.Ranking, second.Ranking); diff != "" {
			t.Errorf("%s: the second proof differs:\n%s", name, diff)
		}
	}
}

// A counter that moves only when an input lets it hangs, but too late for any search.
func TestUndecidedNamesTheAwaitedInput(t *testing.T) {
	n := netlist.New()
	count, ack := make(netlist.Vec, 40), n.AddInput("ack")
	for i := range count {
		count[i] = n.AddLatch("")
	}
	waits := n.And(n.Equal(count, netlist.Uint(1<<39, 40)), ack.Not())
	for i, next := range n.Select(waits, count, n.Add(count, netlist.Uint(1, 40))) {
		n.Latch(count[i]).Next = next
	}
	n.AddWord(netlist.Word{Name: "count", Bits: count})
	n.AddWord(netlist.Word{Name: "ack", Bits: netlist.Vec{ack}})
	d, p := &design.Design{Path: "waits", Netlist: n}, spec.Property{Claim: claim.Of(claim.Often, "count == 0")}
	p.Timeout = hopeless

	r := decide(t, d, p, prove.Options{Engine: "rank"}).Result // The refuter would show that the count can stop.
	if r.Verdict != result.Undecided || len(r.Cycle) == 0 ||
		!slices.ContainsFunc(r.Advice, func(advice string) bool { return strings.Contains(advice, "`--fair ack`") }) {
		t.Errorf("%s, cycle %v, advice %q", r.Verdict, r.Cycle, r.Advice)
	}
	p.Fair, p.Timeout = texts("ack"), 0
	if r := decide(t, d, p, prove.Options{}).Result; r.Verdict != result.Proved {
		t.Errorf("with the advice taken: %s", r.Verdict)
	}
}
