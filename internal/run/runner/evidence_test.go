package runner

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/output/result"
)

func TestNamesAreSafeAndDistinct(t *testing.T) {
	long := strings.Repeat("x", 500)
	titles := []string{"a b", "a-b", "A b", "a b 2", "a !b", "..", "../../x", `C:\x`, "/", "", "nul", "COM1", "é", "è", "a\x00", long, long + "y", "results.json"}
	safe := regexp.MustCompile(`^[a-z0-9_][a-z0-9_-]{0,63}$`)
	for _, name := range []func(string) string{stemOf, folderOf} {
		var names []string
		for _, title := range titles {
			names = append(names, name(title))
		}
		seen := map[string]bool{}
		for i, got := range distinct(names) {
			if !safe.MatchString(got) || device.MatchString(got) || seen[got] {
				t.Errorf("%.20q is called %q", titles[i], got)
			}
			seen[got] = true
		}
	}
	if stemOf("reaches a") == stemOf("reaches !a") {
		t.Error("two runs would share the files of different properties")
	}
	plan := Plan{Jobs: []Job{{Path: "x/Top.aig"}, {Path: "y/top.btor2.gz"}, {Path: "top-2.aag"}, {Path: "-"}}}
	if diff := cmp.Diff([]string{"top", "top-3", "top-2", "stdin"}, plan.folders()); diff != "" {
		t.Error(diff)
	}
}

func runTo(t *testing.T, plan *Plan, out string) result.Design {
	t.Helper()
	run, err := plan.Run(t.Context(), Options{Out: out})
	if err != nil {
		t.Fatal(err)
	}
	return run.Designs[0]
}

func TestEvidenceOfAnEarlierVerdictGoes(t *testing.T) {
	const holds, fails = "aag 1 0 1 0 0 1\n2 0\n2\n", "aag 1 0 1 0 0 1\n2 1\n2\n"
	plan := planIn(t, map[string]string{"a.aag": holds}, Invocation{Paths: []string{"a.aag"}, Settings: spec.Settings{Options: spec.Options{Abstract: []claim.Text{{Value: "l0"}}}}})
	for _, step := range [][2]string{{holds, "b0.cert.json"}, {fails, "b0.aiw b0.vcd"}, {holds, "b0.cert.json"}, {"aag", ""}} {
		if err := os.WriteFile("a.aag", []byte(step[0]), 0o666); err != nil {
			t.Fatal(err)
		}
		d := runTo(t, plan, "out")
		entries, err := os.ReadDir(filepath.Join("out", "a"))
		var names []string
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		if got := strings.Join(names, " "); err != nil || got != step[1] {
			t.Errorf("%q leaves %q, want %q (%v, %+v)", step[0], got, step[1], err, d)
		}
	}
}

func TestAFailedWriteIsNoPass(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "a": "a file in the folder's place"},
		Invocation{Paths: []string{"a.aag"}, Claims: []spec.Property{reaches("up")}})
	if d := runTo(t, plan, "."); len(d.Properties) != 0 || !strings.Contains(d.Error, "cannot write") {
		t.Errorf("got %+v", d)
	}
}

func TestEachStateOfACycleHasItsFiles(t *testing.T) {
	const toggles = "aag 1 0 1 0 0\n2 3\nl0 x\n"
	for _, step := range [][2]string{
		{"a.x != b.x", "r.state1.aiw r.state1.vcd r.state2.aiw r.state2.vcd"},
		{"a.x == b.x", "r.state1.aiw r.state1.vcd"},
		{"a.x < b.x", "r.cert.json"},
	} {
		out := filepath.Join(filepath.Dir(t.TempDir()), "out") // the same in each step
		claim := spec.Property{Claim: claim.Claim{Name: "r", Kind: claim.WellFounded, Subject: claim.Text{Value: step[0]}}}
		r := runTo(t, planIn(t, map[string]string{"a.aag": toggles}, Invocation{Paths: []string{"a.aag"}, Claims: []spec.Property{claim}}), out).Properties[0]
		entries, err := os.ReadDir(filepath.Join(out, "a"))
		var names []string
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		if got := strings.Join(names, " "); err != nil || got != step[1] {
			t.Errorf("%s leaves %q, want %q (%v)", step[0], got, step[1], err)
		}
		if r.Verdict == result.Refuted && (r.VCD != "a/r.state1.vcd" || r.Witness != r.States[0].Witness) {
			t.Errorf("%s names %s and %s", step[0], r.VCD, r.Witness)
		}
	}
}
