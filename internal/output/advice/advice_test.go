package advice

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

// timer is loaded from a shift register by start, counts down unless it is stalled, and has a reset.
func timer() *design.Design {
	n := netlist.New()
	word := func(name string, width int, add func(string) netlist.Lit) (bits netlist.Vec) {
		for range width {
			bits = append(bits, add(name))
		}
		n.AddWord(netlist.Word{Name: name, Bits: bits})
		return bits
	}
	rst, start, stall := word("rst", 1, n.AddInput)[0], word("start", 1, n.AddInput)[0], word("stall", 1, n.AddInput)[0]
	busy, left, shifted := word("busy", 1, n.AddLatch)[0], word("left", 16, n.AddLatch), word("it's", 16, n.AddLatch)
	fewer, bit := n.Sub(left, netlist.Uint(1, 16)), word("bit", 2, n.AddInput)[0]
	n.Latch(busy).Next = n.And(rst.Not(), n.Mux(busy, n.Any(left...), start))
	for i, l := range left {
		n.Latch(l).Next = n.And(rst.Not(), n.Mux(busy, n.Mux(stall, l, fewer[i]), shifted[i]))
		n.Latch(shifted[i]).Next, bit = n.Mux(busy, shifted[i], bit), shifted[i]
	}
	return &design.Design{Path: "timer", Netlist: n}
}

func TestTheStepsSuitTheRegisters(t *testing.T) {
	d, p := timer(), randprop.Stating("often", "!busy")
	p.Timeout = 3 * time.Second
	g, err := goal.Compile(d, p.Claim)
	if err != nil {
		t.Fatal(err)
	}
	r := result.Property{Kind: result.Liveness, Tried: []result.Try{{Engine: "rank"}, {Engine: "rlive", Advancing: true}}}
	Add(naming.Of(d), g, p, &r)
	want := []string{
		"`left` counts down. If the wait ends when it is low enough, give it as a measure: `--measure left`",
		"The abstraction does not follow `busy`. If that rules out what it is stuck on, add it: `--abstract busy`",
		"Registers near the goal wait for `!stall`. If the environment always gives it in the end, assume so: `--fair '!stall'`",
		"`\\it's ` and its logic are 21% of what the claim depends on. If its value does not matter, leave it out: `--cut '\\it'\\''s '`",
		"When the time ran out, rlive was still advancing: `--timeout 30s`",
	}
	if diff := cmp.Diff(want, r.Advice) + cmp.Diff([]string{"busy", "left", "it's"}, r.Stuck); diff != "" {
		t.Error(diff)
	}
}

func TestAWaitIsCountedInWhatCounts(t *testing.T) {
	for file, want := range map[string]*result.Explored{
		"uart_tx/uart_tx": {Length: 7, Unit: result.Steps}, "fifo/fifo": {Length: 7, Unit: result.Rounds},
	} {
		d, err := design.Load("../../../designs/"+file+".aig", "")
		if err != nil {
			t.Fatal(err)
		}
		g, err := goal.Compile(d, randprop.Stating("builtin", "j0").Claim)
		if err != nil {
			t.Fatal(err)
		}
		// Under the file's monitor no step is good, so the steps before a wait begins are in Steps too.
		if diff := cmp.Diff(want, Explored(naming.Of(d), g, bmc.Wait{Steps: 90, Rounds: 7})); diff != "" || Explored(naming.Of(d), g, bmc.Wait{Steps: 90}) != nil {
			t.Errorf("%s: %s", file, diff)
		}
	}
}
