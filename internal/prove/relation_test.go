package prove_test

import (
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func TestRandomRelationsAgreeWithExplicitSearch(t *testing.T) {
	for name, hint := range map[string]func(*randprop.Case){"exact": (*randprop.Case).AddAllState, "none": func(*randprop.Case) {}} {
		t.Run(name, func(t *testing.T) {
			verdicts := map[result.Verdict]int{}
			for seed := range uint64(600) {
				c := randprop.NewRelation(seed)
				hint(&c)
				want := result.Refuted
				if c.Holds(c.Design.Netlist) {
					want = result.Proved
				}
				r := decide(t, c.Design, c.Property, prove.Options{}).Result
				if verdicts[r.Verdict]++; r.Verdict != want {
					t.Errorf("seed %d: %s is %s, want %s (%s)", seed, c.Property.Title(), r.Verdict, want, r.Reason)
				}
			}
			if verdicts[result.Proved] < 100 || verdicts[result.Refuted] < 100 {
				t.Errorf("the cases are lopsided: %v", verdicts)
			}
		})
	}
}

// The Bakery's blocking relation, but for the case of equal positions.
const blockedBy = "a.loc == 10 && b.pos_valid && b.loc == 10 && a.loop == b.ndx && a.ndx != b.ndx && (b.pos < a.pos || b.pos == a.pos"

func TestBrokenTieBreakHasACycle(t *testing.T) {
	d, err := design.Load(bakeryFolder+"bakery.aig", "")
	if err != nil {
		t.Fatal(err)
	}
	p := spec.Property{Claim: claim.Of(claim.WellFounded, blockedBy+")")}
	o := decide(t, d, p, prove.Options{})
	states := o.Result.States
	if o.Result.Verdict != result.Refuted || len(states) < 2 {
		t.Fatalf("%s with the states %v", o.Result.Verdict, states)
	}
	var all []*netlist.Trace
	for i, h := range o.Cycle {
		a, b := states[i].Values, states[(i+1)%len(states)].Values
		if a["loc"] != "10" || a["pos"] != b["pos"] || a["loop"] != b["ndx"] || a["ndx"] == b["ndx"] {
			t.Errorf("%v is not blocked by %v", a, b)
		}
		all = append(all, h.Trace)
	}

	first := all[0]
	short := &netlist.Trace{Init: first.Init, Inputs: first.Inputs[:len(first.Inputs)-1], Loop: netlist.NoLoop}
	for name, traces := range map[string][]*netlist.Trace{"none": nil, "half": {first}, "short": append([]*netlist.Trace{short}, all[1:]...), "open": append(all, first)} {
		if _, err := hang.ConfirmCycle(d, p.Claim, traces); err == nil {
			t.Errorf("%s: confirmed", name)
		}
	}
	p.Assume = texts("loc != 3")
	if _, err := hang.ConfirmCycle(d, p.Claim, all); err == nil {
		t.Error("confirmed against an assumption")
	}
}

func TestWordsFitTheKind(t *testing.T) {
	for kind, p := range map[result.Kind]spec.Property{
		result.WellFounded: {Claim: claim.Of(claim.WellFounded, "a.pos < b.pos"), Options: spec.Options{Measure: texts("~pos")}},
		result.Safety:      {Claim: claim.Of(claim.Always, "loc < 18")},
	} {
		r := check(t, bakeryFolder+"bakery.aig", p)
		var text strings.Builder
		if err := explain.Text(&text, &r); err != nil || r.Verdict != result.Proved || r.Kind != kind {
			t.Fatalf("%s: %s as %s: %v", kind, r.Verdict, r.Kind, err)
		}
		for _, word := range []string{" run ", "goal", "progress"} {
			if strings.Contains(text.String(), word) {
				t.Errorf("%q is in\n%s", word, &text)
			}
		}
	}
}
