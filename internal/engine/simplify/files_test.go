package simplify_test

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// files returns the files that the pattern in HEADWAY_BENCH matches, or else the examples.
func files(t testing.TB) []string {
	paths, err := filepath.Glob(cmp.Or(os.Getenv("HEADWAY_BENCH"), "../../../designs/*/*_broken.aig"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches: %v", err)
	}
	return paths
}

// firstJustice returns the goal of a file's j0.
func firstJustice(t testing.TB, path string) *netlist.Goal {
	d, err := design.Load(path, "")
	if err != nil {
		t.Fatal(err)
	}
	if len(d.Netlist.Justice) == 0 {
		t.Skip("skipped: the file has no justice property")
	}
	g, err := goal.Compile(d, claim.Of(claim.Builtin, "j0"))
	if err != nil {
		t.Fatal(err)
	}
	return &g.Goal
}

func TestTheFactsOfRealDesignsAreInductive(t *testing.T) {
	for _, path := range files(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			g := firstJustice(t, path)
			facts := simplify.Goal(t.Context(), g, all).Facts
			u := bmc.Unroll(g.Netlist)
			n, first, free := u.Netlist, u.Reset(), u.Free()
			legal := func(f *bmc.Frame) netlist.Lit { return n.All(f.Vec(g.Constraints)...) }
			hold := func(f *bmc.Frame) netlist.Lit {
				each := netlist.True
				for _, fact := range facts {
					each = n.And(each, n.Xor(f.Lit(fact[0]), f.Lit(fact[1])).Not())
				}
				return each
			}
			broken := n.Or(n.And(legal(first), hold(first).Not()), n.All(legal(free), hold(free), hold(free.Next()).Not()))
			solver := sat.New()
			defer solver.Close()
			if got := solver.Solve(t.Context(), sat.Unlimited, bmc.NewEncoder(n, solver).Lit(broken)); got != sat.Unsat {
				t.Errorf("a step that breaks the %d facts is %v", len(facts), got)
			}
		})
	}
}

// BenchmarkSteps adds one step after another. Its last row has no constants removed,
// which leaves the most for the solver.
func BenchmarkSteps(b *testing.B) {
	for _, path := range files(b) {
		b.Run(filepath.Base(path), func(b *testing.B) {
			g := firstJustice(b, path)
			for i, name := range []string{"cone", "constants", "latches", "gates", "no-constants"} {
				b.Run(name, func(b *testing.B) {
					o := simplify.Options{Cone: true, Constants: i >= 1 && i < 4, Latches: i >= 2, Gates: i >= 3}
					var r *simplify.Reduced
					for b.Loop() {
						r = simplify.Goal(b.Context(), g, o)
					}
					b.ReportMetric(float64(len(r.Goal.Netlist.Latches)), "latches")
					b.ReportMetric(float64(r.Goal.Netlist.NumGates()), "gates")
					b.ReportMetric(float64(len(r.Facts)), "facts")
				})
			}
		})
	}
}
