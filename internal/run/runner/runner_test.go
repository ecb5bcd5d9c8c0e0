package runner

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

// rises has a latch, up, that goes from 0 to 1 and stays there.
const rises = "aag 1 0 1 0 0\n2 1\nl0 up\n"

func reaches(e string) spec.Property { return spec.Property{Claim: claim.Of(claim.Reaches, e)} }

// planIn writes files to a new working folder, and plans r there.
func planIn(t *testing.T, files map[string]string, r Invocation) *Plan {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	plan, err := NewPlan(r)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func verdicts(run *result.Run) (lines []string) {
	for _, d := range run.Designs {
		for _, p := range d.Properties {
			lines = append(lines, d.Path+": "+p.Name+": "+string(p.Verdict))
		}
	}
	return lines
}

func TestSettingsMergeFromDefaultsToFlags(t *testing.T) {
	plan := planIn(t, map[string]string{"a.headway.toml": `
design = "a.aag"
assume = "file"
max_nodes = 1
reset_cycles = 1
[[property]]
reaches = "up"
assume = "property"
max_nodes = 2
reset_cycles = 2
`}, Invocation{
		Paths:    []string{"a.headway.toml"},
		Defaults: spec.Settings{Assumptions: claim.Assumptions{ResetCycles: 9}, Options: spec.Options{Timeout: time.Second}},
		Settings: spec.Settings{Assumptions: claim.Assumptions{Assume: []claim.Text{{Value: "flag"}}}, Options: spec.Options{MaxNodes: 3}},
	})
	want := spec.Settings{
		Assumptions: claim.Assumptions{
			Assume:      []claim.Text{{Value: "file"}, {Value: "property"}, {Value: "flag"}},
			ResetCycles: 2,
		},
		Options: spec.Options{
			Timeout:  time.Second,
			MaxNodes: 3,
		},
	}
	byValue := cmp.Comparer(func(a, b claim.Text) bool { return a.Value == b.Value })
	if diff := cmp.Diff(want, plan.Jobs[0].Tasks[0].Settings(), byValue); diff != "" {
		t.Error(diff)
	}
}

func TestEverySpellingOfADesignIsOneJob(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "a.headway.toml": `design = "./a.aag"`},
		Invocation{Paths: []string{"a.aag", "." + string(filepath.Separator) + "a.aag", "a.headway.toml", "."}})
	if len(plan.Jobs) != 1 || len(plan.Jobs[0].Tasks) != 2 {
		t.Errorf("want one job, with a task for the design and one for the spec file: %+v", plan.Jobs)
	}
}

func TestAPanicCostsOneProperty(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "b.aag": rises},
		Invocation{Paths: []string{"."}, Claims: []spec.Property{reaches("up"), reaches("1")}})
	run, err := plan.Run(t.Context(), Options{
		prove: func(ctx context.Context, d *design.Design, p spec.Property, o prove.Options) (*prove.Outcome, error) {
			if d.Path == "a.aag" && p.Subject.Value == "up" {
				panic("boom")
			}
			return prove.Property(ctx, d, p, o)
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"a.aag: reaches 1: proved", "b.aag: reaches up: proved", "b.aag: reaches 1: proved"}
	if diff := cmp.Diff(want, verdicts(run)); diff != "" {
		t.Error(diff)
	}
	if got := run.Designs[0].Error; !strings.HasPrefix(got, "a.aag: reaches up: internal error") || !strings.Contains(got, "boom") {
		t.Errorf("error %q", got)
	}
}

func TestResultsKeepThePlansOrder(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "b.aag": rises, "c.aag": rises},
		Invocation{Paths: []string{"."}, Claims: []spec.Property{reaches("up")}})
	var lastStarted sync.WaitGroup // by then b has finished
	lastStarted.Add(1)
	var order []string
	_, err := plan.Run(t.Context(), Options{
		Workers: 2,
		Done:    func(d *result.Design) { order = append(order, d.Path) },
		prove: func(ctx context.Context, d *design.Design, p spec.Property, o prove.Options) (*prove.Outcome, error) {
			switch d.Path {
			case "a.aag":
				lastStarted.Wait()
			case "c.aag":
				lastStarted.Done()
			}
			return prove.Property(ctx, d, p, o)
		},
	})
	if diff := cmp.Diff([]string{"a.aag", "b.aag", "c.aag"}, order); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestAnInterruptLeavesTheRestUndecided(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "b.aag": rises},
		Invocation{Paths: []string{"."}, Claims: []spec.Property{reaches("up")}})
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	run, err := plan.Run(ctx, Options{Progress: func(Progress) { interrupt() }})
	want := []string{"a.aag: reaches up: proved", "b.aag: reaches up: undecided"}
	if diff := cmp.Diff(want, verdicts(run)); err != nil || diff != "" {
		t.Error(err, diff)
	}
}
