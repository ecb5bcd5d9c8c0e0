package structure_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

// summary shows a register's name and all that is known of it but its distance.
func summary(all []structure.Register, r structure.Register) string {
	text := r.Text()
	if len(r.Equals) > 0 {
		text += fmt.Sprint(" == ", r.Equals)
	}
	if len(r.Bounds) > 0 {
		text += fmt.Sprint(" >= ", r.Bounds)
	}
	for _, peer := range r.Peers {
		text += " peer " + all[peer].Text()
	}
	for _, alias := range r.Aliases {
		text += " alias " + alias.Text()
	}
	return text
}

func summaries(all []structure.Register) []string {
	var lines []string
	for _, r := range all {
		lines = append(lines, summary(all, r))
	}
	return lines
}

// builder makes small designs.
type builder struct{ *netlist.Netlist }

func newBuilder() builder { return builder{netlist.New()} }

func (b builder) name(name string, bits ...netlist.Lit) {
	b.AddWord(netlist.Word{Name: name, Bits: bits})
}

// register adds latches, which are nameless if name is empty.
func (b builder) register(name string, width int) netlist.Vec {
	word := make(netlist.Vec, width)
	for i := range word {
		word[i] = b.AddLatch("")
	}
	if name != "" {
		b.name(name, word...)
	}
	return word
}

func (b builder) inputs(width int) netlist.Vec {
	word := make(netlist.Vec, width)
	for i := range word {
		word[i] = b.AddInput("")
	}
	return word
}

// assign sets the next value of latch literals.
func (b builder) assign(word, next netlist.Vec) {
	for i, l := range word {
		b.Latch(l).Next = next[i].NotIf(l.Negated())
	}
}

func (b builder) plus(word netlist.Vec, k int64) netlist.Vec {
	return b.Add(word, netlist.Uint(uint64(k), len(word)))
}

func (b builder) design() *design.Design { return &design.Design{Path: "test", Netlist: b.Netlist} }

// goal returns a maker of the goal of p.
func (b builder) goal(t *testing.T, p spec.Property) func() *goal.Goal {
	t.Helper()
	return func() *goal.Goal {
		g, err := goal.Compile(b.design(), p.Claim)
		if err != nil {
			t.Fatal(err)
		}
		return g
	}
}

func often(text string) spec.Property { return spec.Property{Claim: claim.Of(claim.Often, text)} }

func (b builder) expect(t *testing.T, text string, want ...string) {
	t.Helper()
	got := summaries(checked(t, b.goal(t, often(text))))
	slices.Sort(got)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", text, diff)
	}
}

func TestNames(t *testing.T) {
	b := newBuilder()
	count, state, gappy := b.register("u.count", 4), b.register("state", 2), b.register("", 3)
	b.name("count", count...)
	b.name("bus", slices.Concat(count, state)...)
	b.name("low", count[:3]...)
	b.name("gappy", gappy[0], netlist.Missing, gappy[1], gappy[1], netlist.True, gappy[2])
	b.register("twin", 1)
	b.register("twin", 1)
	b.register("v", 2)
	b.register("v[1]", 1)
	b.expect(t, "&bus", "count == [15] alias low alias bus", "state == [3]")
	b.expect(t, "count[3] && count[2]", "count[3:2] == [3]")
	b.expect(t, "gappy[0] && gappy[2] && gappy[5]", "{gappy[5], gappy[2], gappy[0]} == [7]")
	b.expect(t, "$l9 && $l12 && $l13", "$l9", "v[1:1]", "v[1]")
}

func TestDistance(t *testing.T) {
	b := newBuilder()
	far, assumed, near := b.register("far", 2), b.register("assumed", 1), b.register("near", 2)
	b.assign(b.register("goal", 2), near)
	b.assign(near, far)
	b.Constraints = []netlist.Signal{{Lit: assumed[0]}}
	var got []string
	for _, r := range checked(t, b.goal(t, often("goal"))) {
		got = append(got, fmt.Sprint(r.Text(), r.Distance))
	}
	slices.Sort(got)
	if diff := cmp.Diff([]string{"assumed1", "far2", "goal0", "near1"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestLatchesBehindWires(t *testing.T) {
	b := newBuilder()
	first, reset, value := b.AddLatch(""), b.register("reset", 1)[0], netlist.Uint(0x25, 8)
	b.Latch(first).Next = netlist.True
	flops := b.register("", 8)
	view := b.Select(reset, value, b.Select(first, flops, b.inputs(8)))
	b.name("count", view...)
	b.name("sum", b.plus(view, 3)...)
	b.assign(flops, b.Select(reset, value, b.plus(view, 1)))
	b.expect(t, "count == 99", "$l0", "$latch(count) == [99] alias count", "reset")

	g := b.goal(t, often("count"))()
	want, _ := g.Expression(claim.Text{Value: "{$l5, $l4, reset}"})
	if got, err := g.Expression(claim.Text{Value: "{$latch(count[3:2]), $latch(reset)}"}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for _, text := range []string{"$latch(sum)", "$latch($i0)", "$latch(count + 1)", "$latch()", "$latch("} {
		if _, err := g.Expression(claim.Text{Value: text}); err == nil {
			t.Errorf("%s compiles", text)
		}
	}
}

func TestComparisons(t *testing.T) {
	b := newBuilder()
	x, wide := b.register("x", 32), b.register("wide", 80)
	b.register("y", 32)
	b.name("go", b.AddInput(""))
	b.assign(x, b.Select(b.AddInput(""), b.plus(x, 1), x))
	b.assign(wide, b.Sub(wide, netlist.Uint(1, 80)))
	for text, want := range map[string][]string{
		"x == 1000":                           {"x == [1000]"},
		"x[15:0] == 7 && go && x[31:16] == 0": {"x == [7]"},
		"x < 1000":                            {"x >= [1000]"},
		"go && x > 1000 || x <= 77":           {"x >= [78 1001]"},
		"x + 1 >= 1000":                       {"x >= [999]"},
		"x + 1 == 1000":                       {"x == [999]"},
		"x[31:4] < 100":                       {"x >= [1600]"},
		"x[7:0] < 100":                        {"x[7:0] >= [100]"},
		"(y < 300 ? x : 0) != 9":              {"x == [9]", "y >= [300]"},
		"x[31]":                               {"x"},
		"(go ? 0 : x) < 12500":                {"x >= [12500]"},
		"wide > 80'h1_0000_0000_0000_0009":    {"wide >= [18446744073709551626]"},
		"x < y":                               {"x peer y", "y peer x"},
		"x + 1 == y":                          {"x peer y", "y peer x"},
		"(x - y) >> 31":                       {"x peer y", "y peer x"},
		"x == 5 && y == 6":                    {"x == [5]", "y == [6]"},
	} {
		b.expect(t, text, want...)
	}
}

func TestRandomCircuits(t *testing.T) {
	names := []string{"a", "a", "a[0]", "a[1]", "u.b", "l0", "$l1", "a+b", "two words", `\1`, goal.Pending, "$latch"}
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		b := builder{explicit.Random(rng)}
		for range rng.IntN(5) {
			w := netlist.Word{Name: names[rng.IntN(len(names))], Offset: rng.IntN(5) - 2}
			for range 1 + rng.IntN(4) {
				l := netlist.Lit(rng.IntN(2 * b.NumVars()))
				if kind := rng.IntN(8); kind == 0 {
					l = netlist.Missing
				} else if kind > 2 && len(b.Latches) > 0 {
					l = b.Latches[rng.IntN(len(b.Latches))].Lit.NotIf(l.Negated())
				}
				w.Bits = append(w.Bits, l)
			}
			b.AddWord(w)
		}
		b.name("p", netlist.Lit(rng.IntN(2*b.NumVars())))
		b.name("q", netlist.Lit(2*b.NumVars()-1))
		p := spec.Property{Claim: claim.Claim{Kind: claim.Responds, Subject: claim.Text{Value: "q"}, When: claim.Text{Value: "p"}}}
		p.Reset, p.ResetCycles = claim.Text{Value: "p"}, 3
		checked(t, b.goal(t, p))
	}
}

func TestEndedContextStillCoversEveryLatch(t *testing.T) {
	b := newBuilder()
	count := b.register("", 8)
	b.assign(count, b.plus(count, 1))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if found := structure.Find(ctx, goalOf(t, b.design())); len(found) != len(count) {
		t.Errorf("got %v, want each latch alone", summaries(found))
	}
}
