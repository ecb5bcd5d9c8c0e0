package wave

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

// stuck returns a hang whose request, in step 2, is never acknowledged. A counter
// wraps once in the stem, which sets a flag, and once in the loop.
func stuck(t testing.TB, width int, extraNames ...string) *hang.Hang {
	t.Helper()
	n := netlist.New()
	req, flag, ack, unrelated := n.AddInput("req"), n.AddLatch(""), n.AddLatch(""), n.AddLatch("")
	n.AddLatch("")
	n.AddInput("")
	count := make(netlist.Vec, width)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	for i, next := range n.Add(count, netlist.Uint(1, width)) {
		n.Latch(count[i]).Next = next
	}
	n.Latch(flag).Next = n.Or(flag, n.All(count...))
	n.Latch(ack).Next = n.And(n.And(req, flag), count[0])
	n.Latch(unrelated).Next = unrelated.Not()
	for _, w := range []netlist.Word{
		{Name: "u.core.count", Bits: count},
		{Name: "u.count", Bits: count},
		{Name: "low", Bits: count[:2]},
		{Name: "u.gappy", Bits: netlist.Vec{unrelated, netlist.Missing, netlist.True}, Offset: 4},
		{Name: "req", Bits: netlist.Vec{req}},
		{Name: "ack", Bits: netlist.Vec{ack}},
		{Name: "flag", Bits: netlist.Vec{flag}},
	} {
		n.AddWord(w)
	}
	for i, name := range extraNames {
		n.AddWord(netlist.Word{Name: name, Bits: netlist.Vec{count[i%width], unrelated}})
	}
	trace := &netlist.Trace{Init: make([]bool, len(n.Latches)), Inputs: slices.Repeat([][]bool{{false, false}}, 2<<width), Loop: 1 << width}
	trace.Inputs[2] = []bool{true, false}
	p := spec.Property{Claim: claim.Claim{Kind: claim.Responds, Subject: claim.Text{Value: "ack"}, When: claim.Text{Value: "req"}}}
	p.Fair = []claim.Text{{Value: "!req"}}
	h, err := cex.Confirm(t.Context(), &design.Design{Path: "stuck.aig", Netlist: n}, p.Claim, trace)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

// randomRun returns a run of a random circuit, which need refute nothing.
func randomRun(t *testing.T, seed uint64) *hang.Hang {
	t.Helper()
	c, rng := randprop.New(seed), rand.New(rand.NewPCG(seed, 1))
	g, err := goal.Compile(c.Design, c.Property.Claim)
	if err != nil {
		t.Fatal(err)
	}
	small := &netlist.Trace{Inputs: make([][]bool, 1+rng.IntN(100))}
	small.Loop = rng.IntN(len(small.Inputs)+1) - 1
	for step := range small.Inputs {
		for range g.Netlist.Inputs {
			small.Inputs[step] = append(small.Inputs[step], rng.IntN(2) == 0)
		}
	}
	trace, err := cex.Lift(g, small)
	if err != nil {
		t.Fatal(err)
	}
	return &hang.Hang{Goal: g, Trace: trace}
}

// replayed returns the value of a narrow word without gaps in every step.
func replayed(t *testing.T, h *hang.Hang, w netlist.Word) (values []uint64) {
	t.Helper()
	err := h.Goal.Design.Netlist.Replay(h.Trace, func(_ int, s *netlist.Sim) error {
		var value uint64
		for i, l := range w.Bits {
			value |= s.Value(l) & 1 << i
		}
		values = append(values, value)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func summary(t testing.TB, h *hang.Hang) *result.Trace {
	t.Helper()
	gist, err := Summary(t.Context(), h)
	if err != nil {
		t.Fatal(err)
	}
	return gist
}

func TestSummaryAgreesWithReplay(t *testing.T) {
	compared := 0
	for seed := range uint64(400) {
		h := randomRun(t, seed)
		gist := summary(t, h)
		if gist.Steps <= mostSteps && len(gist.Shown) != gist.Steps || len(gist.Shown) > mostSteps || !slices.IsSorted(gist.Shown) {
			t.Fatalf("seed %d: of %d steps, %v are shown", seed, gist.Steps, gist.Shown)
		}
		for _, got := range gist.Signals {
			word := h.Goal.Design.Signals(got.Name)[0]
			values, want := replayed(t, h, word), result.Signal{Name: got.Name, Width: len(word.Bits)}
			for _, step := range gist.Shown {
				want.Values = append(want.Values, strconv.FormatUint(values[step], 10))
			}
			want.Steady = gist.Loop >= 0 && len(slices.Compact(values[gist.Loop:])) == 1
			if diff := cmp.Diff(want, got); diff != "" {
				t.Fatalf("seed %d: %s", seed, diff)
			}
			compared++
		}
	}
	if compared < 400 {
		t.Errorf("only %d signals were shown", compared)
	}
}

func TestSummaryOfALongHang(t *testing.T) {
	gist := summary(t, stuck(t, 12))
	var names []string
	for _, s := range gist.Signals {
		names = append(names, fmt.Sprint(s.Name, " ", s.Steady))
	}
	if diff := cmp.Diff([]string{"req true", "ack true", "u.count false", "flag true"}, names); diff != "" {
		t.Error(diff)
	}
	for _, step := range []int{0, 2, 3, 4095, 4096, 8191} {
		if !slices.Contains(gist.Shown, step) {
			t.Errorf("step %d is not among %v", step, gist.Shown)
		}
	}
	gist.Signals, gist.Shown = nil, nil
	want := &result.Trace{Steps: 8192, Loop: 4096, Never: "ack", Since: 2, Condition: "req", Recurring: []string{"!req"}}
	if diff := cmp.Diff(want, gist); diff != "" {
		t.Error(diff)
	}
}

func TestAWordWithGapsIsNotGivenANumber(t *testing.T) {
	if got := shown([]byte("1x0"), false); got != "'b1x0" {
		t.Errorf("got %s", got)
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := WriteVCD(w, stuck(t, 3)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func vcd(t testing.TB, h *hang.Hang) string {
	t.Helper()
	var text strings.Builder
	if err := WriteVCD(&text, h); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func BenchmarkLongHang(b *testing.B) {
	h := stuck(b, 16)
	for _, job := range []struct {
		name string
		run  func() error
	}{
		{"Replay", func() error { return h.Replay(func(int, *netlist.Sim, *netlist.Sim) error { return nil }) }},
		{"Summary", func() error { _, err := Summary(b.Context(), h); return err }},
		{"VCD", func() error { return WriteVCD(io.Discard, h) }},
	} {
		b.Run(job.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := job.run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
