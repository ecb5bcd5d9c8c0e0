package structure_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// expectTerms compares the texts of terms, and has the kernel compile each.
func expectTerms(t *testing.T, g *goal.Goal, terms []term.Term, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, slices.Sorted(slices.Values(term.Texts(terms)))); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	for _, x := range terms {
		if got, err := g.Expression(claim.Text{Value: x.Text()}); err != nil || !slices.Equal(got, x.Bits()) {
			t.Errorf("%v is %v, want %v: %v", x, got, x.Bits(), err)
		}
	}
}

func TestSingleSignals(t *testing.T) {
	b := newBuilder()
	b.register("unread", 2)
	in := b.inputs(4)
	b.name("go!", in[0])
	b.name("twin", in[1])
	b.name("twin", in[2])
	b.name("$m", in[3]) // which the monitor hides
	b.assign(b.register("r", 1), netlist.Vec{b.All(in...)})
	g := b.goal(t, often("r"))()
	g.Monitors = append(g.Monitors, netlist.Word{Name: "$m", Bits: netlist.Vec{g.Netlist.AddLatch(""), g.Netlist.AddLatch("")}})
	terms := []term.Term{structure.Latch(g, netlist.False), structure.Latch(g, netlist.True)}
	for i, l := range g.Netlist.Latches {
		terms = append(terms, structure.Latch(g, l.Lit.NotIf(i != 1)))
	}
	for _, input := range g.Netlist.Inputs {
		x, ok := structure.Input(g, input.Lit.Not())
		if !ok {
			t.Fatalf("%v has no name", input)
		}
		terms = append(terms, x)
	}
	expectTerms(t, g, terms, "!$i1", "!$i2", "!$i3", "!$l2", "!$m[1]", `!\go! `, "$m[0]", "0", "1")
	if x, ok := structure.Input(g, g.Netlist.AddInput("")); ok {
		t.Errorf("an input that the design lacks is called %v", x)
	}
}

func TestTiedInputs(t *testing.T) {
	b := newBuilder()
	in, r := b.inputs(3), b.register("r", 2)
	b.assign(r, netlist.Vec{in[0], in[0]})
	b.Latch(r[0]).Init = in[1]
	b.Constraints = []netlist.Signal{{Lit: b.Or(in[2], r[1])}}
	g := b.goal(t, often("r"))()
	var terms []term.Term
	for _, tied := range structure.TiedInputs(g) {
		terms = append(terms, tied.Term)
	}
	expectTerms(t, g, terms, "$i1", "$i2")
}

func TestFileMonitorsAreNamelessAndNear(t *testing.T) {
	b := newBuilder()
	chain, named := b.register("", 3), b.AddLatch("named")
	b.assign(chain[:2], chain[1:])
	b.Fairness = []netlist.Signal{{Lit: b.And(chain[0], named)}}
	g := b.goal(t, often("0"))()
	expectTerms(t, g, structure.FileMonitors(g), "$l0", "$l1")
}

func TestKindsOfRegisters(t *testing.T) {
	b := newBuilder()
	// These names look like those of a nameless latch and of a monitor.
	count, shift, flag := b.register("$lcount", 8), b.register("$pend", 8), b.register("", 1)
	b.assign(count, b.plus(count, 1))
	b.assign(shift, append(slices.Clone(flag), shift[:7]...))
	b.register("$lone", 1)
	p := often("&$lcount && &$pend && $lone")
	p.Reset = claim.Text{Value: "$lone"}
	g := b.goal(t, p)()
	got := map[string][3]bool{}
	for _, r := range structure.Find(t.Context(), g) {
		got[r.Text()] = [3]bool{r.Nameless, r.Monitor, r.Width() > 1 && r.IsCounter(g.Netlist)}
	}
	want := map[string][3]bool{"$lcount": {2: true}, "$pend": {}, "$lone": {}, "$l16": {0: true}, goal.ResetLeft: {1: true}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("nameless, monitor, counter (-want +got):\n%s", diff)
	}
}
