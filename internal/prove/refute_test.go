package prove_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

func verdictOf(holds bool) result.Verdict {
	if holds {
		return result.Proved
	}
	return result.Refuted
}

func TestEveryVerdictEqualsExplicitSearch(t *testing.T) {
	eachSolver(t, func(t *testing.T, o prove.Options) {
		vacuous := 0
		for seed := range uint64(2000) {
			c := randprop.New(seed)
			c.AddAllState()
			n, r := c.Design.Netlist, decide(t, c.Design, c.Property, o).Result
			if want := verdictOf(c.Holds(n)); r.Verdict != want {
				t.Fatalf("seed %d: %q is %s (%s), want %s", seed, r.Name, r.Verdict, r.Reason, want)
			}
			if r.Verdict != result.Proved {
				continue
			}
			noRun, noFairRun := strings.Contains(r.Vacuous, "no run"), strings.Contains(r.Vacuous, "no fair run")
			if noRun == explicit.HasRun(n, c.Question) || noFairRun && explicit.HasFairRun(n, c.Question) {
				t.Fatalf("seed %d: wrong about vacuity: %q", seed, r.Vacuous)
			}
			if noRun || noFairRun {
				vacuous++
			}
		}
		if vacuous < 50 {
			t.Errorf("only %d vacuous proofs were tested", vacuous)
		}
	})
}

func load(t *testing.T, text string) *design.Design {
	t.Helper()
	path := filepath.Join(t.TempDir(), "design")
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, "; ", "\n")+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	d, err := design.Load(path, "")
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestKnownTraps(t *testing.T) {
	const bit = "1 sort bitvec 1; "
	const counter = bit + "2 sort bitvec 4; 3 zero 2; 4 state 2 c; 5 init 2 4 3; 6 inc 2 4; 7 next 2 4 6; 8 eq 1 4 3; "
	j0, often := spec.Property{Claim: claim.Of(claim.Builtin, "j0")}, func(e string) spec.Property { return spec.Property{Claim: claim.Of(claim.Often, e)} }
	for _, c := range []struct {
		name, design string
		property     spec.Property
		terms        []string
		want         result.Verdict
		vacuous      string
	}{
		{"fairness signals never true together", "aag 1 1 0 0 0 0 0 1 2; 2; 1; 1; 2; 3", j0, nil, result.Refuted, ""},
		{"empty justice set", "aag 1 1 0 0 0 0 0 1; 2; 0", j0, nil, result.Refuted, ""},
		{"empty justice set without a fair run", "aag 1 0 1 0 0 0 0 1 1; 2 1; 0; 3", j0, []string{"l0"}, result.Proved, "no fair run"},
		{"constraint fails in the next step", "aag 1 0 1 0 0 0 1 1; 2 1; 3; 1; 1", j0, nil, result.Proved, "no run"},
		{"bad step before the constraint fails", "aag 1 0 1 0 0 1 1; 2 1; 3; 3", spec.Property{Claim: claim.Of(claim.Builtin, "b0")}, nil, result.Refuted, ""},
		{"uninitialised latch", "aag 1 0 1 0 0; 2 2 2", often("!l0"), []string{"l0"}, result.Refuted, ""},
		{"initialised latch", "aag 1 0 1 0 0; 2 2", often("!l0"), []string{"l0"}, result.Proved, ""},
		{"goal reads an input", "aag 2 1 1 0 0; 2; 4 1", often("l0 && i0"), []string{"l0", "i0"}, result.Refuted, ""},
		{"fair line", bit + "2 input 1 x; 3 fair 2", often("x"), nil, result.Proved, ""},
		{"fair line on the other value", bit + "2 input 1 x; 3 fair -2", often("x"), nil, result.Refuted, ""},
		{"state without next", bit + "2 one 1; 3 state 1 s; 4 init 1 3 2", often("s"), []string{"s"}, result.Refuted, ""},
		{"justice on a counter that wraps", counter + "9 justice 1 8", j0, []string{"c == 0"}, result.Refuted, ""},
		{"condition never holds", "aag 1 0 1 0 0; 2 2", spec.Property{Claim: claim.Claim{Kind: claim.Responds, Subject: claim.Text{Value: "0"}, When: claim.Text{Value: "l0"}}},
			[]string{"l0"}, result.Proved, "l0 never holds"},
	} {
		t.Run(c.name, func(t *testing.T) {
			eachSolver(t, func(t *testing.T, o prove.Options) {
				c.property.Abstract = texts(c.terms...)
				r := decide(t, load(t, c.design), c.property, o).Result
				if r.Verdict != c.want || !strings.Contains(r.Vacuous, c.vacuous) || c.vacuous == "" && r.Vacuous != "" {
					t.Errorf("%s (%s), vacuous %q", r.Verdict, r.Reason, r.Vacuous)
				}
			})
		})
	}
}

// eachExample checks, without its hints, every property of every spec file in designs/,
// except those of the Bakery system: they build on each other, so cmd/headway tests them.
func eachExample(t *testing.T, visit func(name string, d *design.Design, o *prove.Outcome)) {
	t.Helper()
	paths, _ := filepath.Glob("../../designs/*/*.headway.toml")
	if len(paths) == 0 {
		t.Fatal("no spec files")
	}
	for _, path := range paths {
		if strings.HasPrefix(filepath.Base(path), "system") {
			continue
		}
		f, err := spec.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range f.Properties {
			d, err := design.Load(p.Design, p.Map)
			if err != nil {
				t.Fatal(err)
			}
			p = p.Under(f.With(p.Settings()))
			dropHints(&p)
			p.Timeout = 0
			visit(strings.TrimSuffix(filepath.Base(path), ".headway.toml"), d, decide(t, d, p, prove.Options{}))
		}
	}
}

func TestExamplesAreProvedAndTwinsRefuted(t *testing.T) {
	t.Parallel()
	eachExample(t, func(name string, d *design.Design, o *prove.Outcome) {
		r := o.Result
		if r.Verdict != verdictOf(!strings.Contains(name, "_broken")) || r.Vacuous != "" || r.Caveats != nil {
			t.Fatalf("%s: %s is %s %s%s %v", name, r.Name, r.Verdict, r.Reason, r.Vacuous, r.Caveats)
		}
		if r.Verdict == result.Proved && r.Vacuity != result.Witnessed {
			t.Errorf("%s: the vacuity of %s is %s", name, r.Name, r.Vacuity)
		}
		provesAgain(t, d, o)
		if name == "pacer_broken" && (r.Trace.Steps-r.Trace.Loop != 2048 || r.LoopClosesOn != "all") ||
			name == "poller_broken" && (r.Trace.Steps > 10 || r.LoopClosesOn != "cone") {
			t.Errorf("%s: %d steps, loop at %d, closes on %s", name, r.Trace.Steps, r.Trace.Loop, r.LoopClosesOn)
		}
	})
}

func TestAigsimAcceptsTheTwinsLassos(t *testing.T) {
	aigsim := testtool.Optional(t, "aigsim")
	paths, _ := filepath.Glob("../../designs/*/*_broken.aig")
	accepted := 0
	for _, path := range paths {
		d, err := design.Load(path, "")
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range prove.Builtins(d) {
			p.NoRefine = true
			h := decide(t, d, p, prove.Options{}).Hang
			if h == nil || h.ClosesOnCone {
				continue
			}
			var witness bytes.Buffer
			if err := h.WriteWitness(&witness); err != nil {
				t.Fatal(err)
			}
			command := exec.Command(aigsim, "-c", path)
			command.Stdin = &witness
			if out, err := command.CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", path, err, out)
			}
			accepted++
		}
	}
	if t.Logf("%d lassos", accepted); accepted < 2 {
		t.Error("too few lassos")
	}
}
