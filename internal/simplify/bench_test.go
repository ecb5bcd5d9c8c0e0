package simplify_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/headway-hw/headway/internal/design"
	"github.com/headway-hw/headway/internal/goal"
	"github.com/headway-hw/headway/internal/simplify"
	"github.com/headway-hw/headway/internal/spec"
)

// BenchmarkSteps adds one step after another, on the first justice property of each
// file that the pattern in HEADWAY_BENCH matches.
func BenchmarkSteps(b *testing.B) {
	paths, _ := filepath.Glob(os.Getenv("HEADWAY_BENCH"))
	if len(paths) == 0 {
		b.Skip("skipped: HEADWAY_BENCH matches no file")
	}
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			d, err := design.Load(path, "")
			if err != nil {
				b.Fatal(err)
			}
			g, err := goal.Compile(d, spec.Property{Builtin: "j0"})
			if err != nil {
				b.Fatal(err)
			}
			for i, name := range []string{"cone", "constants", "latches", "gates"} {
				b.Run(name, func(b *testing.B) {
					var r *simplify.Reduced
					for b.Loop() {
						r = simplify.Goal(b.Context(), &g.Goal, switches(8|(1<<i-1)))
					}
					b.ReportMetric(float64(len(r.Goal.Netlist.Latches)), "latches")
					b.ReportMetric(float64(r.Goal.Netlist.NumGates()), "gates")
					b.ReportMetric(float64(len(r.Facts)), "facts")
				})
			}
		})
	}
}
