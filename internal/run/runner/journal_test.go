package runner

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

// forge changes an entry, and mends its digest.
func forge(t *testing.T, stem string, change func(*result.Property)) {
	t.Helper()
	var e entry
	files := evidence{"out", stem}
	text, err := os.ReadFile(files.entryPath())
	if err = errors.Join(err, json.Unmarshal(text, &e)); err != nil {
		t.Fatal(err)
	}
	change(&e.Result)
	e.Evidence = files.digestOf(&e.Result)
	text, err = json.Marshal(e)
	if err = errors.Join(err, os.WriteFile(files.entryPath(), text, 0o666)); err != nil {
		t.Fatal(err)
	}
}

func TestAProofInTheJournalIsNotTakenOnTrust(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "s.headway.toml": `design = "a.aag"
property = [
  {name = "sound", always = "up || !up"},
  {name = "lemma", always = "!up"},
  {name = "user", often = "!up", uses = "lemma"},
]`}, Invocation{Paths: []string{"s.headway.toml"}})
	want := mustRun(t, plan, Options{Out: "out"})
	for _, certificate := range []string{"", "a/sound.cert.json"} {
		forge(t, "a/lemma", func(r *result.Property) {
			*r = result.Property{Name: r.Name, Verdict: result.Proved, Certificate: certificate}
		})
		if diff := cmp.Diff(verdicts(&result.Run{Designs: want}), verdicts(&result.Run{Designs: mustRun(t, plan, Options{Out: "out"})})); diff != "" {
			t.Errorf("with the certificate %q: %s", certificate, diff)
		}
	}
	if got := want[0].Properties; got[1].Verdict != result.Refuted || got[2].Verdict != result.Undecided {
		t.Errorf("got %+v", got)
	}
}

func TestAResumedProofIsAsItWas(t *testing.T) {
	// Two bits count up to 3, and stay there.
	const counts = "aag 4 0 2 0 2\n2 7\n4 9\n6 2 5\n8 3 5\nl0 c[0]\nl1 c[1]\n"
	for engine, p := range map[string]spec.Property{
		"rank": reaches("c == 3"), "klive": reaches("c == 3"), "rlive": reaches("c == 3"), "ic3": {Claim: claim.Of(claim.Always, "c <= 3")},
	} {
		plan := planIn(t, map[string]string{"a.aag": counts}, Invocation{Paths: []string{"a.aag"}, Claims: []spec.Property{p}})
		want := mustRun(t, plan, Options{Out: "out", Prove: prove.Options{Engine: engine}, prove: withFault})
		got := mustRun(t, plan, Options{Out: "out", Prove: prove.Options{Engine: engine}, Start: func(_, title string) { t.Errorf("%s: %s is searched again", engine, title) }})
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" || got[0].Properties[0].Verdict != result.Proved {
			t.Errorf("%s: %s %s", engine, got[0].Properties[0].Verdict, diff)
		}
	}
}

func withFault(ctx context.Context, d *design.Design, p spec.Property, o prove.Options) (*prove.Outcome, error) {
	outcome, err := prove.Property(ctx, d, p, o)
	if err == nil {
		outcome.Result.Faults = []string{"an engine panicked"}
		outcome.Result.Caveats = []caveat.Caveat{{Kind: caveat.DeadEnd, Message: "found once"}}
	}
	return outcome, err
}

func TestTheJournalCannotHideVacuity(t *testing.T) {
	claim := spec.Property{Claim: claim.Claim{Name: "p", Kind: claim.Responds, Subject: claim.Text{Value: "up"}, When: claim.Text{Value: "0"}}}
	plan := planIn(t, map[string]string{"a.aag": rises}, Invocation{Paths: []string{"a.aag"}, Claims: []spec.Property{claim}})
	mustRun(t, plan, Options{Out: "out"})
	forge(t, "a/p", func(r *result.Property) { r.Vacuous, r.Vacuity, r.Caveats = "", result.Witnessed, nil })
	if got := mustRun(t, plan, Options{Out: "out"})[0].Properties[0]; got.Vacuous == "" || got.Vacuity == result.Witnessed {
		t.Errorf("got %+v", got)
	}
}

func TestAnAssertionThatVanishedIsKnownByItsLabel(t *testing.T) {
	with := func(labels ...string) *result.Design {
		d := &result.Design{Path: "top"}
		for i, label := range labels {
			d.Properties = append(d.Properties, result.Property{Name: "b" + string(rune('0'+i)), Label: label, Source: "top.sv:1", Verdict: result.Proved})
		}
		return d
	}
	for gone, old := range map[string]*result.Design{"first": with("first", "last"), "b0": with("", "last")} {
		if diff := cmp.Diff([]result.Vanished{{Path: "top", Property: gone, Was: result.Proved}}, vanished(old, with("last"), nil)); diff != "" {
			t.Error(diff)
		}
	}
}
