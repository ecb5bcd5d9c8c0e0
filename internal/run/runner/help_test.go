package runner

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

func TestProvedAssertionsHelpOpenOnes(t *testing.T) {
	// A 1 moves from a to c. The latch far has nothing to do with them.
	const line = "aag 4 0 4 0 0\n2 1\n4 2\n6 4\n8 1\nl0 a\nl1 b\nl2 c\nl3 far\n"
	// Each is undecided unless it is given the one that it needs.
	needs := map[string]string{"s_eventually c": "b |=> c", "b |=> c": "a |=> b", "a |=> b": "", "far |=> far": "a |=> b", "c |-> a": "nothing"}
	var claims []spec.Property
	for _, text := range []string{"s_eventually c", "b |=> c", "a |=> b", "far |=> far", "c |-> a"} {
		claims = append(claims, spec.Property{Claim: claim.Of(claim.Assert, text)})
	}
	var mutex sync.Mutex
	tries, announced := map[string]int{}, 0
	run, err := planIn(t, map[string]string{"a.aag": line}, Invocation{Paths: []string{"a.aag"}, Claims: claims}).Run(t.Context(), Options{
		Workers:  2,
		Progress: func(Progress) { announced++ },
		prove: func(ctx context.Context, d *design.Design, p spec.Property, o prove.Options) (*prove.Outcome, error) {
			mutex.Lock()
			defer mutex.Unlock()
			tries[p.Subject.Value]++
			if need := needs[p.Subject.Value]; need != "" && !slices.Contains(o.Chain.Lemmas, claim.Of(claim.Assert, need).Title()) {
				return &prove.Outcome{Result: result.Property{Verdict: result.Undecided, Reason: "too hard"}}, nil
			}
			return prove.Property(ctx, d, p, o)
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range run.Designs[0].Properties {
		got = append(got, string(p.Verdict)+p.Reason)
	}
	if diff := cmp.Diff([]string{"proved", "proved", "proved", "undecidedtoo hard", "undecidedtoo hard"}, got); diff != "" || announced != len(claims) {
		t.Errorf("%d verdicts were announced\n%s", announced, diff)
	}
	if diff := cmp.Diff(map[string]int{"a |=> b": 1, "b |=> c": 2, "s_eventually c": 3, "far |=> far": 1, "c |-> a": 4}, tries); diff != "" {
		t.Error(diff)
	}
}
