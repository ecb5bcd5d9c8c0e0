package prove_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/design"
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
