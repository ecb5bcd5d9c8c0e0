package explain_test

import (
	"flag"
	"io"
	"path/filepath"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/prove"
)

var files = flag.String("files", "../../../designs/[gru]*/*[^n].aig", "the designs whose first properties BenchmarkWording words")

// BenchmarkWording reports the time that it takes to name the claim and the proof of a file, and to write its text.
func BenchmarkWording(b *testing.B) {
	paths, _ := filepath.Glob(*files)
	var jobs []func()
	for _, path := range paths {
		d, err := design.Load(path, "")
		if err != nil {
			b.Fatal(err)
		}
		p := prove.Builtins(d)[0]
		o, err := prove.Property(b.Context(), d, p, prove.Options{})
		if err != nil {
			b.Fatal(err)
		}
		g, _ := goal.Compile(d, p.Claim)
		jobs = append(jobs, func() {
			r, names := o.Result, naming.Of(d)
			r.Claim, r.Assumptions = names.Describe(p.Claim)
			r.Glossary = names.Glossary(g, &r)
			_ = explain.Text(io.Discard, &r)
		})
	}
	for b.Loop() {
		for _, job := range jobs {
			job()
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(jobs)), "ms/file")
}
