package prove_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

// Each engine alone gives no wrong verdict, and gives every verdict that it is meant to.
func TestEachEngineAgreesWithExplicitSearch(t *testing.T) {
	for _, e := range []struct {
		name string
		must result.Verdict // or both
	}{{"rank", result.Proved}, {"bmc", result.Refuted}, {"ic3", ""}, {"klive", ""}, {"rlive", ""}, {"l2s", ""}, {"local", ""}} {
		for _, plain := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/no-simplify=%v", e.name, plain), func(t *testing.T) {
				t.Parallel()
				for seed := range uint64(1000) {
					if plain {
						seed += 1000
					}
					c := randprop.New(seed)
					c.Property.Timeout = time.Minute
					want := verdictOf(c.Holds(c.Design.Netlist))
					r := decide(t, c.Design, c.Property, prove.Options{Engine: e.name, NoSimplify: plain}).Result
					if r.Verdict != want && (r.Verdict != result.Undecided || e.must == "" || e.must == want) {
						t.Fatalf("seed %d: %q is %s (%s), want %s", seed, r.Name, r.Verdict, r.Reason, want)
					}
				}
			})
		}
	}
}

func TestUnknownEngine(t *testing.T) {
	c := randprop.New(0)
	if _, err := prove.Property(t.Context(), c.Design, spec.Property{Claim: claim.Of(claim.Often, "p0")}, prove.Options{Engine: "oracle"}); err == nil {
		t.Error("it was accepted")
	}
}

// scrambledRetries waits for a 32-bit timer in each state of a shift register with feedback,
// whose order no measure follows.
func scrambledRetries() *design.Design {
	n := netlist.New()
	timer, state := make(netlist.Vec, 32), make(netlist.Vec, 4)
	reload := make(netlist.Vec, len(timer))
	for i := range timer {
		timer[i], reload[i] = n.AddLatch(""), n.AddInput("")
	}
	for i := range state {
		state[i] = n.AddLatch("")
	}
	expired := n.Any(timer...).Not()
	shifted := append(netlist.Vec{n.Xor(state[3], state[2]).Not()}, state[:3]...)
	for i, next := range append(n.Select(expired, reload, n.Sub(timer, netlist.Uint(1, 32))), n.Select(expired, shifted, state)...) {
		n.Latches[i].Next = next
	}
	n.AddWord(netlist.Word{Name: "timer", Bits: timer})
	for i, l := range state {
		n.AddWord(netlist.Word{Name: fmt.Sprint("s", i), Bits: netlist.Vec{l}})
	}
	return &design.Design{Path: "retries", Netlist: n}
}

func TestKLivenessRanksATimer(t *testing.T) {
	p := spec.Property{Claim: claim.Of(claim.Often, "{s3, s2, s1, s0} == 9")}
	r := decide(t, scrambledRetries(), p, prove.Options{Engine: "klive"}).Result
	descriptors := fmt.Sprint(r.Ranking)
	if r.Verdict != result.Proved || r.Engine != "klive" || !strings.Contains(descriptors, "timer") || !strings.Contains(descriptors, "$rounds1") {
		t.Errorf("%s by %s: %s", r.Verdict, r.Engine, descriptors)
	}
}

// These keep the ranking engine busy or stuck, so that the others start. CI runs this
// test under the race detector.
func TestRacingEnginesAgree(t *testing.T) {
	for goal, want := range map[string]result.Verdict{
		"{s3, s2, s1, s0} == 9":  result.Proved,
		"{s3, s2, s1, s0} == 15": result.Refuted,
	} {
		p := spec.Property{Claim: claim.Of(claim.Often, goal)}
		if r := decide(t, scrambledRetries(), p, prove.Options{}).Result; r.Verdict != want {
			t.Errorf("%s is %s (%s), want %s", r.Name, r.Verdict, r.Reason, want)
		}
	}
	for _, name := range []string{"credit_link", "dma_engine", "gcd", "pacer"} {
		path := fmt.Sprintf("../../designs/%s/%[1]s_broken.aig", name)
		if r := check(t, path, spec.Property{Claim: claim.Of(claim.Builtin, "j0")}); r.Verdict != result.Refuted {
			t.Errorf("%s is %s (%s)", path, r.Verdict, r.Reason)
		}
	}
}
