package prove_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/run/solvers"
	"github.com/headway-hw/headway/internal/testkit/randprop"
)

func texts(values ...string) (list []claim.Text) {
	for _, v := range values {
		list = append(list, claim.Text{Value: v})
	}
	return list
}

func decide(t *testing.T, d *design.Design, p spec.Property, o prove.Options) *prove.Outcome {
	t.Helper()
	outcome, err := prove.Property(t.Context(), d, p, o)
	if err != nil {
		t.Fatal(err)
	}
	if r := outcome.Result; len(r.Faults) > 0 || strings.Contains(r.Reason, "internal error") {
		t.Fatalf("%s: %s: %s %q", d.Path, p.Title(), r.Reason, r.Faults)
	}
	return outcome
}

func eachSolver(t *testing.T, test func(*testing.T, prove.Options)) {
	t.Helper()
	for _, s := range solvers.All() {
		t.Run(s.Name, func(t *testing.T) { test(t, prove.Options{Solver: s.New}) })
	}
}

func check(t *testing.T, path string, p spec.Property) result.Property {
	t.Helper()
	d, err := design.Load(path, "")
	if err != nil {
		t.Fatal(err)
	}
	return decide(t, d, p, prove.Options{}).Result
}

const bakeryFolder = "../../designs/bakery/"

// hopeless is the time-out of a search that cannot succeed.
const hopeless = 1500 * time.Millisecond

func bakery(measures ...string) spec.Property {
	return spec.Property{Claim: claim.Of(claim.Reaches, "done"), Options: spec.Options{
		Abstract: texts("loc", "done", "loop == 0", "runs == 0"),
		Measure:  texts(measures...),
		NoRefine: true,
	}}
}

func TestBakeryHasThePapersDescriptors(t *testing.T) {
	want := []string{
		"15 (4, runs, 12, 0)", "0 (4, runs, 11, 0)", "1 (4, runs, 10, 0)", "2 (4, runs, 9, 0)",
		"5 (4, runs, 8, loop, 3, 0)", "3 (4, runs, 8, loop, 2, 0)", "4 (4, runs, 8, loop, 1, 0)",
		"5 (4, runs, 7, 0)", "6 (4, runs, 6, 0)", "7 (4, runs, 5, 0)", "12 (4, runs, 4, loop, 5, 0)",
		"8 (4, runs, 4, loop, 4, 0)", "9 (4, runs, 4, loop, 3, 0)", "10 (4, runs, 4, loop, 2, 0)",
		"11 (4, runs, 4, loop, 1, 0)", "12 (4, runs, 3, 0)", "13 (4, runs, 2, 0)", "14 (4, runs, 1, 0)",
		"15 (3, 0)", "16 (2, 0)", "17 (1, 0)",
	}
	paths, _ := filepath.Glob(bakeryFolder + "testdata/bakery_w*")
	if len(paths) < 12 {
		t.Fatalf("found only %v", paths)
	}
	for _, path := range paths {
		r := check(t, path, bakery("runs", "loop"))
		var got []string
		for _, rank := range r.Ranking {
			got = append(got, rank.Node["loc"]+" "+rank.Descriptor.String())
		}
		if diff := cmp.Diff(want, got); diff != "" || r.Verdict != result.Proved || r.Arcs != 23 {
			t.Errorf("%s: %s with %d arcs (-want +got):\n%s", path, r.Verdict, r.Arcs, diff)
		}
	}
}

func TestBakeryWithoutRunsShowsTheOuterLoop(t *testing.T) {
	r := check(t, bakeryFolder+"bakery.aig", bakery("loop"))
	var got []string
	for _, hop := range r.Cycle {
		got = append(got, hop.Node["loc"])
	}
	if want := strings.Fields("0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15"); r.Verdict != result.Undecided || !slices.Equal(got, want) {
		t.Errorf("%s with the cycle %v", r.Verdict, got)
	}
}

func TestBakerysOwnProperty(t *testing.T) {
	p := bakery("runs", "loop")
	p.Kind, p.Subject.Value = claim.Builtin, "j0"
	for name, proved := range map[string]bool{"bakery.aig": true, "bakery.btor2": true, "bakery_broken.aig": false} {
		if r := check(t, bakeryFolder+name, p); (r.Verdict == result.Proved) != proved {
			t.Errorf("%s: %s (%s)", name, r.Verdict, r.Reason)
		}
	}
}

func TestLimits(t *testing.T) {
	p := bakery("loop")
	p.Abstract, p.MaxNodes = texts("loc", "runs"), 100
	if r := check(t, bakeryFolder+"bakery.aig", p); r.Verdict != result.Undecided || !strings.Contains(r.Reason, "most values is runs") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
	p.MaxNodes, p.Timeout = 1<<30, 20*time.Millisecond
	if r := check(t, bakeryFolder+"bakery.aig", p); r.Verdict != result.Undecided || !strings.Contains(r.Reason, "timed out") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestRandomHintsNeverProveAFalsehood(t *testing.T) {
	proved := 0
	for seed := range uint64(4000) {
		c := randprop.New(seed)
		c.AddHints(seed)
		if decide(t, c.Design, c.Property, prove.Options{}).Result.Verdict != result.Proved {
			continue
		}
		if proved++; !c.Holds(c.Design.Netlist) {
			t.Fatalf("seed %d: proved the false %q", seed, c.Property.Title())
		}
	}
	if proved < 1000 {
		t.Errorf("only %d proofs were tested", proved)
	}
}
