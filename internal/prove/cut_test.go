package prove_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/sat"
)

// fuse ends a context after so many steps, in place of a clock. A query has two.
type fuse struct {
	steps  atomic.Int64
	length int64
	cancel context.CancelFunc
}

// solve ends the context before a query, which is then not decided, or just after it.
func (f *fuse) solve(ctx context.Context, query func() sat.Status) sat.Status {
	f.burn()
	if ctx.Err() != nil {
		return sat.Unknown
	}
	defer f.burn()
	return query()
}

func (f *fuse) burn() {
	if f.steps.Add(1) == f.length {
		f.cancel()
	}
}

// cutShort decides p in full, or as far as most steps, and then with cuts at random steps. It
// returns how many of those were undecided.
func cutShort(t *testing.T, d *design.Design, p spec.Property, engine string, want result.Verdict, rng *rand.Rand, most int64, cuts int) (undecided int) {
	t.Helper()
	run := func(length int64) (steps int64) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		f := &fuse{length: length, cancel: cancel}
		o, err := prove.Property(ctx, d, p, prove.Options{Engine: engine, Solver: watch.Around(sat.New, f.solve)})
		if err != nil {
			t.Fatal(err)
		}
		r := o.Result
		if r.Faults != nil || r.Verdict != want && r.Verdict != result.Undecided || (r.Verdict == result.Proved) != (r.Vacuity != "") {
			t.Fatalf("%s, %s by %s, cut at %d: %s %s %q", d.Path, r.Name, engine, length, r.Verdict, r.Vacuity, r.Faults)
		}
		if r.Verdict == result.Undecided && ctx.Err() != nil {
			undecided++
		}
		return min(f.steps.Load(), length)
	}
	for whole := run(most); cuts > 0 && whole > 0; cuts-- {
		run(1 + rng.Int64N(whole))
	}
	return undecided
}

func TestASearchThatIsCutShortIsUndecided(t *testing.T) {
	for _, engine := range prove.Engines {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			rng, undecided := rand.New(rand.NewPCG(1, 1)), 0
			most := int64(1000)
			if engine == "bmc" { // which asks few and long questions
				most = 12
			}
			for seed := range uint64(50) {
				for _, c := range []randprop.Case{randprop.New(seed), randprop.NewRelation(seed), randprop.NewSourced(seed)} {
					undecided += cutShort(t, c.Design, c.Property, engine, verdictOf(c.Holds(c.Design.Netlist)), rng, most, 5)
				}
			}
			for _, name := range []string{"arq_link", "bakery", "dma_engine", "gcd", "rr_arbiter"} {
				for twin, want := range map[string]result.Verdict{"": result.Proved, "_broken": result.Refuted} {
					d, err := design.Load(fmt.Sprintf("../../designs/%s/%[1]s%s.aig", name, twin), "")
					if err != nil {
						t.Fatal(err)
					}
					undecided += cutShort(t, d, spec.Property{Claim: claim.Of(claim.Builtin, "j0")}, engine, want, rand.New(rand.NewPCG(2, 2)), most, 4)
				}
			}
			if undecided < 100 {
				t.Errorf("only %d searches were cut short", undecided)
			}
		})
	}
}
