package runner

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
)

func TestDesignsThatNeedEachOtherProveEachPropertyOnce(t *testing.T) {
	const both = "aag 1 0 1 1 0\n2 1\n2\nl0 up\no0 u.up\n"
	plan := planIn(t, map[string]string{"a.aag": both, "b.aag": both, "s.headway.toml": `property = [
  {name = "a2", design = "a.aag", reaches = "up", measure = "rank(b1, u)"},
  {name = "b2", design = "b.aag", reaches = "up", measure = ["rank(a1, u)", "rank(b1, u)"]},
  {name = "a1", design = "a.aag", reaches = "up", abstract = "up", no_refine = true},
  {name = "b1", design = "b.aag", reaches = "up", abstract = "up", no_refine = true},
]`}, Invocation{Paths: []string{"s.headway.toml"}})
	want := []string{"a.aag: a2: proved", "a.aag: a1: proved", "b.aag: b2: proved", "b.aag: b1: proved"}
	for round := range 40 {
		var calls atomic.Int32
		run, err := plan.Run(t.Context(), Options{
			Workers: 1 + round%4,
			prove: func(ctx context.Context, d *design.Design, p spec.Property, o prove.Options) (*prove.Outcome, error) {
				calls.Add(1)
				return prove.Property(ctx, d, p, o)
			},
		})
		if diff := cmp.Diff(want, verdicts(run)); err != nil || diff != "" || calls.Load() != 4 {
			t.Fatalf("round %d: %d calls, error %v\n%s", round, calls.Load(), err, diff)
		}
	}
}
