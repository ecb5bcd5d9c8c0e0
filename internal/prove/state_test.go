package prove_test

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func TestClaimsWithRegistersAgreeWithExplicitSearch(t *testing.T) {
	verdicts, engines := map[result.Verdict]int{}, map[string]int{}
	for seed := range uint64(400) {
		c, engine := randprop.NewStateful(seed), []string{"", "rank", "klive", "rlive", "ic3"}[seed%5]
		want := result.Refuted
		if c.Holds(c.Design.Netlist) {
			want = result.Proved
		}
		r := decide(t, c.Design, c.Property, prove.Options{Engine: engine}).Result
		if r.Verdict != want && (engine == "" || r.Verdict != result.Undecided) || !strings.Contains(r.Claim, "register $mark starts at") {
			t.Fatalf("seed %d, engine %q: %q is %s (%s), want %s", seed, engine, r.Claim, r.Verdict, r.Reason, want)
		}
		if c.Property.Kind == claim.Often && r.Verdict == result.Proved && r.Vacuity != result.Unsettled &&
			(r.Vacuity == result.Witnessed) != explicit.HasFairRun(c.Design.Netlist, c.Question) {
			t.Fatalf("seed %d: %q is %s", seed, r.Claim, r.Vacuity)
		}
		if verdicts[r.Verdict]++; r.Verdict == result.Proved {
			engines[r.Engine]++
		}
	}
	if min(verdicts[result.Proved], verdicts[result.Refuted]) < 50 || len(engines) < 4 {
		t.Errorf("too little was decided: %v, proofs by %v", verdicts, engines)
	}
}

func TestEachStateOfARelationChoosesItsOwnFirstValue(t *testing.T) {
	d := &design.Design{Path: "empty", Netlist: netlist.New()}
	for init, want := range map[claim.Init]result.Verdict{claim.Any: result.Refuted, "2": result.Proved} {
		p := randprop.Stating("well_founded", "a.$m != b.$m")
		p.State = []claim.Register{{Name: "$m", Width: 2, Init: init, Next: claim.Text{Value: "$m"}}}
		if r := decide(t, d, p, prove.Options{}).Result; r.Verdict != want {
			t.Errorf("%q is %s (%s)", r.Claim, r.Verdict, r.Reason)
		}
	}
}
