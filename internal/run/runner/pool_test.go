package runner

import (
	"context"
	"os"
	"os/exec"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

const workerArgument = "be-a-worker"

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == workerArgument {
		_ = serve(misbehave) // the run reports a worker that ends
		return
	}
	if len(os.Args) == 2 && os.Args[1] == frailArgument {
		serveUntilInterim()
		return
	}
	os.Exit(m.Run())
}

func testWorker() *exec.Cmd {
	path, err := os.Executable()
	return &exec.Cmd{Path: path, Err: err, Args: []string{path, workerArgument}}
}

func bottomless(depth int) int {
	if depth < 0 {
		return 0
	}
	return bottomless(depth+1) + 1
}

// misbehave does what the property's name says.
func misbehave(ctx context.Context, d *design.Design, p spec.Property, o prove.Options) (*prove.Outcome, error) {
	switch p.Name {
	case "overflow":
		debug.SetMaxStack(1 << 20)
		os.Exit(bottomless(0))
	case "hang":
		time.Sleep(time.Hour)
	case "grow":
		var held []string
		for len(held) < 400 {
			held = append(held, strings.Repeat("x", 1<<20))
		}
	}
	return prove.Property(ctx, d, p, o)
}

var timeless = cmpopts.IgnoreFields(result.Property{}, "Seconds")

func TestAWorkerThatIsLostCostsOneProperty(t *testing.T) {
	plan := planIn(t, map[string]string{"a.aag": rises, "b.aag": rises, "a.headway.toml": `design = "a.aag"
property = [
  {name = "overflow", reaches = "up"},
  {name = "hang", reaches = "up", timeout = "1ms"},
  {name = "grow", reaches = "up", memory = "100M"},
  {name = "fine", reaches = "up", memory = "100M"},
  {name = "other", reaches = "up", design = "b.aag"},
]`}, Invocation{Paths: []string{"a.headway.toml"}})
	run, err := plan.Run(t.Context(), Options{Workers: 2, Worker: testWorker, leastReading: 3 * time.Second})
	want := []string{"a.aag: hang: undecided", "a.aag: grow: undecided", "a.aag: fine: proved", "b.aag: other: proved"}
	if diff := cmp.Diff(want, verdicts(run)); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
	d := run.Designs[0]
	for text, part := range map[string]string{d.Error: "stack", d.Properties[0].Reason: "timed out", d.Properties[1].Reason: "limit of 100MiB"} {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

func TestADesignThatNeverArrivesCostsItselfAlone(t *testing.T) {
	plan := planIn(t, map[string]string{"b.aag": rises}, Invocation{Paths: []string{"a.aag", "b.aag"}, Claims: []spec.Property{reaches("up")}})
	if err := exec.Command("mkfifo", "a.aag").Run(); err != nil {
		t.Skip("no named pipes:", err)
	}
	run, err := plan.Run(t.Context(), Options{Worker: testWorker, leastReading: 2 * time.Second})
	if diff := cmp.Diff([]string{"b.aag: reaches up: proved"}, verdicts(run)); err != nil || diff != "" || !strings.Contains(run.Designs[0].Error, "still not read") {
		t.Error(err, diff, run.Designs[0].Error)
	}
}

// linked has a rank and an invariant that cross designs and processes.
var linked = map[string]string{
	"a.aag": rises, "b.aag": "aag 1 0 1 1 0\n2 1\n2\nl0 up\no0 u.up\n", "s.headway.toml": `property = [
  {name = "a1", design = "a.aag", reaches = "up", abstract = "up", no_refine = true},
  {name = "a2", design = "a.aag", always = "!up"},
  {name = "b1", design = "b.aag", always = "up == u.up"},
  {name = "b2", design = "b.aag", reaches = "up", measure = "rank(a1, u)", uses = "b1"},
]`,
}

func mustRun(t *testing.T, plan *Plan, o Options) []result.Design {
	t.Helper()
	run, err := plan.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return run.Designs
}

func TestWorkersAndShardsChangeNoResult(t *testing.T) {
	plan := planIn(t, linked, Invocation{Paths: []string{"s.headway.toml"}})
	want := mustRun(t, plan, Options{Out: "here"})
	var shards []result.Design
	for i := range 3 {
		shards = append(shards, mustRun(t, plan, Options{Out: t.TempDir(), Shard: &result.Shard{Index: i + 1, Count: 3}})...)
	}
	for i := range shards {
		if shards[i].Order != i+1 {
			t.Errorf("design %d has the order %d", i+1, shards[i].Order)
		}
		shards[i].Order = 0
	}
	for _, got := range [][]result.Design{shards, mustRun(t, plan, Options{Out: "there", Workers: 2, Worker: testWorker})} {
		if diff := cmp.Diff(want, got, timeless, cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
	}
}

func TestOnlyWhatIsUnchangedIsResumed(t *testing.T) {
	plan := planIn(t, linked, Invocation{Paths: []string{"s.headway.toml"}})
	tried := func() (titles string) {
		mustRun(t, plan, Options{Out: "out", Start: func(_, title string) { titles += title }})
		return titles
	}
	tighten := func() error { plan.Jobs[1].Tasks[1].link.property.MaxNodes = 50; return nil }
	for i, step := range []struct {
		change func() error
		want   string
	}{
		{func() error { return nil }, "a1a2b1b2"},
		{func() error { return nil }, ""},
		{func() error { return os.Remove("out/a/a2.vcd") }, "a2"},
		{func() error { return os.WriteFile("out/.resume/b.b1.entry", []byte("{"), 0o666) }, "b1"},
		{tighten, "b2"},
		{func() error { return os.WriteFile("b.aag", []byte(linked["b.aag"]+"c\n"), 0o666) }, "b1b2"},
		{func() error { return os.RemoveAll("out/.resume") }, "a1a2b1b2"},
	} {
		if err := step.change(); err != nil {
			t.Fatal(err)
		}
		if got := tried(); got != step.want {
			t.Errorf("step %d tries %q, want %q", i, got, step.want)
		}
	}
}
