package prove_test

import (
	"context"
	"regexp"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/sat"
)

var readsCounter = regexp.MustCompile(`\bw\b`)

// The engines treat a register as a counter only from 7 to 12 bits on.
func TestEachEngineAgreesWithExplicitSearchOnWideCounters(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(140) {
		width := 7 + int(seed%7)
		c := randprop.New(seed, explicit.Wide(width))
		c.Property.Timeout = time.Minute
		want := verdictOf(c.Holds(c.Design.Netlist))
		for _, engine := range prove.Engines {
			if engine == "bmc" && want == result.Proved || engine == "ic3" && goal.IsLiveness(c.Design, c.Property.Claim) {
				continue // The one proves nothing, and the other would be klive again.
			}
			// An engine that can only count through is stopped by its work, and not by the time.
			var queries atomic.Int64
			ctx, cancel := context.WithCancel(t.Context())
			solver := watch.Before(sat.New, func() {
				if queries.Add(1) > 600 {
					cancel()
				}
			})
			o, err := prove.Property(ctx, c.Design, c.Property, prove.Options{Engine: engine, Solver: solver})
			cancel()
			if err != nil || len(o.Result.Faults) > 0 || o.Result.Verdict != want && o.Result.Verdict != result.Undecided {
				t.Fatalf("seed %d, %s: got %+v (%v), want %s", seed, engine, o, err, want)
			}
			for _, path := range widePaths(o, width) {
				seen[engine+" "+path]++
			}
		}
	}
	t.Log(seen)
	for path, least := range map[string]int{
		"rank measures it": 10, "rank measures 12 bits": 2, "auto measures 12 bits": 2, "klive measures it": 10,
		"klive takes it for a timer": 1, "bmc counts far": 5,
	} {
		if seen[path] < least {
			t.Errorf("%s in %d cases, want at least %d", path, seen[path], least)
		}
	}
}

// widePaths names what o shows of the code for wide registers.
func widePaths(o *prove.Outcome, width int) (paths []string) {
	if o.Hang != nil && len(o.Hang.Trace.Inputs) > 1<<6 {
		paths = append(paths, "counts far")
	}
	if o.Certificate == nil {
		return paths
	}
	measuresIt := func(r cert.Rank) bool {
		return slices.ContainsFunc(r.Descriptor, func(e cert.Entry) bool { return readsCounter.MatchString(e.Name) })
	}
	if slices.ContainsFunc(o.Certificate.Ranking, measuresIt) && len(o.Certificate.Ranking) < 1<<6 {
		paths = append(paths, "measures it")
		if width >= 12 {
			paths = append(paths, "measures 12 bits")
		}
	}
	if slices.ContainsFunc(o.Certificate.Monitors, func(m cert.Monitor) bool { return m.Name == "$rounds1" }) {
		paths = append(paths, "takes it for a timer")
	}
	return paths
}
