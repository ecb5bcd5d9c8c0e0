package bound_test

import (
	"flag"
	"path/filepath"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/prove/bound"
	"github.com/headway-hw/headway/sat"
)

var files = flag.String("files", "../../../designs/[gpsu]*/*[^n].aig", "the designs of BenchmarkBound, as a pattern")

// BenchmarkBound reports the time that it takes to find and to check the bound of a file's j0, and their
// share of the time for the whole verdict.
func BenchmarkBound(b *testing.B) {
	paths, err := filepath.Glob(*files)
	if err != nil || len(paths) == 0 {
		b.Fatal("there are no files:", err)
	}
	var whole, finding, checking time.Duration
	proofs := 0.0
	timed := func(sum *time.Duration, work func() error) {
		start := time.Now()
		if err := work(); err != nil {
			b.Fatal(err)
		}
		*sum += time.Since(start)
	}
	for b.Loop() {
		for _, path := range paths {
			var d *design.Design
			var o *prove.Outcome
			var spans cert.Bound
			timed(&whole, func() (err error) {
				if d, err = design.Load(path, ""); err == nil {
					o, err = prove.Property(b.Context(), d, spec.Property{Claim: claim.Of(claim.Builtin, "j0")}, prove.Options{})
				}
				return err
			})
			if o.Certificate == nil {
				continue
			}
			checked, err := cert.Check(b.Context(), d, o.Certificate, sat.New)
			timed(&finding, func() error {
				spans = bound.Derive(b.Context(), checked, naming.Of(d), sat.New, bound.Usual)
				return err
			})
			timed(&checking, func() error {
				_, err := checked.WithBound(b.Context(), spans, sat.New)
				return err
			})
			proofs++
		}
	}
	b.ReportMetric(finding.Seconds()*1000/proofs, "ms/find")
	b.ReportMetric(checking.Seconds()*1000/proofs, "ms/check")
	b.ReportMetric(100*float64(finding+checking)/float64(whole), "%/verdict")
}
