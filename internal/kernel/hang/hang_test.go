package hang_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/netlist"
)

// follower has a latch l0 that follows the input i0, beside a free-running counter.
func follower(counterWidth int) *design.Design {
	n := netlist.New()
	input, latch := n.AddInput(""), n.AddLatch("")
	n.Latch(latch).Next = input
	count := make(netlist.Vec, counterWidth)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	for i, next := range n.Add(count, netlist.Uint(1, counterWidth)) {
		n.Latch(count[i]).Next = next
	}
	return &design.Design{Path: "follower", Netlist: n}
}

func trace(d *design.Design, inputs string, loop int) *netlist.Trace {
	t := &netlist.Trace{Init: make([]bool, len(d.Netlist.Latches)), Loop: loop}
	for _, c := range inputs {
		t.Inputs = append(t.Inputs, []bool{c == '1'})
	}
	return t
}

func TestConfirmRefusesWrongTraces(t *testing.T) {
	text := func(s string) claim.Text { return claim.Text{Value: s} }
	often := func(e string, s spec.Settings) spec.Property {
		return spec.Property{Claim: claim.Claim{Kind: claim.Often, Subject: text(e)}}.Under(s)
	}
	for _, c := range []struct {
		property spec.Property
		inputs   string
		loop     int
		want     string
	}{
		{often("l0", spec.Settings{}), "", 0, "no steps"},
		{often("l0", spec.Settings{}), "01", 0, "does not close"},
		{often("l0", spec.Settings{}), "10", 0, "reaches the goal"},
		{often("l0", spec.Settings{}), "00", netlist.NoLoop, "not bad"},
		{often("l0", spec.Settings{Assumptions: claim.Assumptions{Assume: []claim.Text{text("i0")}}}), "0", 0, "breaks an assumption"},
		{often("l0", spec.Settings{Assumptions: claim.Assumptions{Fair: []claim.Text{text("i0")}}}), "100", 2, "i0 never holds"},
		{spec.Property{Claim: claim.Claim{Kind: claim.Reaches, Subject: text("l0")}}, "100", 2, "reaches the goal"},
		{spec.Property{Claim: claim.Claim{Kind: claim.Always, Subject: text("!l0")}}, "100", netlist.NoLoop, "not bad"},
	} {
		d := follower(2)
		if _, err := cex.Confirm(t.Context(), d, c.property.Claim, trace(d, c.inputs, c.loop)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s on %q: got %v, want %q", c.property.Title(), c.inputs, err, c.want)
		}
	}
}

func TestLoopIsRepeatedUntilItCloses(t *testing.T) {
	for width, steps := range map[int]int{4: 2 + 16, 16: 2 + 65536, 17: 3} {
		d := follower(width)
		h, err := cex.Confirm(t.Context(), d, claim.Of(claim.Often, "l0"), trace(d, "100", 2))
		if err != nil {
			t.Fatal(err)
		}
		if len(h.Trace.Inputs) != steps || h.Trace.Loop != 2 || h.ClosesOnCone != (width == 17) {
			t.Errorf("width %d: %d steps, loop at %d, on the cone: %v", width, len(h.Trace.Inputs), h.Trace.Loop, h.ClosesOnCone)
		}
	}
}

// The counter is in the goal's cone, and too wide to wrap. It matters only while l0 is 1.
func TestDriftingLatchesMustNotMatter(t *testing.T) {
	d := follower(20)
	p := spec.Property{Claim: claim.Of(claim.Often, "l0 && l20")}
	if h, err := cex.Confirm(t.Context(), d, p.Claim, trace(d, "00", 1)); err != nil || !h.ClosesOnCone {
		t.Errorf("with l0 low: %v", err)
	}
	if _, err := cex.Confirm(t.Context(), d, p.Claim, trace(d, "11", 1)); !errors.Is(err, hang.ErrOpenLoop) {
		t.Errorf("with l0 high: %v", err)
	}
}

func TestLongReplaysEndWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	d := follower(2000)
	long := trace(d, "0", 0)
	long.Inputs = slices.Repeat(long.Inputs, 1_000_000)
	if _, err := cex.Confirm(ctx, d, claim.Of(claim.Often, "l0 && l2000"), long); !errors.Is(err, context.Canceled) {
		t.Errorf("with the counter in the cone: %v", err)
	}
	long.Inputs = long.Inputs[:100_000]
	if h, err := cex.Confirm(ctx, d, claim.Of(claim.Often, "l0"), long); err != nil || !h.ClosesOnCone {
		t.Errorf("with the counter outside it: %v", err)
	}
}

func TestATraceGivesTheFirstValuesOfTheClaimsRegisters(t *testing.T) {
	d := follower(2)
	for _, c := range []struct {
		init  claim.Init
		first []bool
		want  string
	}{
		{claim.Any, []bool{false}, ""}, {"0", []bool{false}, ""},
		{claim.Any, []bool{true}, "reaches the goal"}, {"1", []bool{false}, "does not start the register $m"}, {claim.Any, nil, "latches"},
	} {
		p, lasso := claim.Of(claim.Often, "$m"), trace(d, "0", 0)
		p.State, lasso.Init = []claim.Register{{Name: "$m", Width: 1, Init: c.init, Next: claim.Text{Value: "$m"}}}, append(lasso.Init, c.first...)
		h, err := hang.Check(t.Context(), d, p, lasso)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) || err == nil && !h.Withstands(t.Context(), []int{0}) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
