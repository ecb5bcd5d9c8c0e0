package prove_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
)

func BenchmarkBakery(b *testing.B) {
	d, err := design.Load(bakeryFolder+"bakery.aig", "")
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if o, err := prove.Property(b.Context(), d, bakery("runs", "loop"), prove.Options{}); err != nil || o.Certificate == nil {
			b.Fatal("no proof", err)
		}
	}
}

// BenchmarkFiles decides the own properties of the designs that the pattern in
// HEADWAY_BENCH matches. It is meant for profiles.
func BenchmarkFiles(b *testing.B) {
	paths, _ := filepath.Glob(os.Getenv("HEADWAY_BENCH"))
	if len(paths) == 0 {
		b.Skip("HEADWAY_BENCH matches no file")
	}
	for b.Loop() {
		for _, path := range paths {
			d, err := design.Load(path, "")
			if err != nil {
				b.Fatal(err)
			}
			for _, p := range prove.Builtins(d) {
				p.Timeout = 5 * time.Second
				if _, err := prove.Property(b.Context(), d, p, prove.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
}
