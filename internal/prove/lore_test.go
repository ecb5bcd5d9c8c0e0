package prove

import (
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/sketch"
)

// IC3 over latches would have to list the values of the two counters.
func TestAPropertyTakesTheInvariantsOfAnother(t *testing.T) {
	d := sketch.Design(t, "go; slip; a:32 = 1 <= a + go; b:32 <= b + (go && !slip); odd <= !odd")
	const relation = "a - b == 1"
	first := randprop.Stating("always", relation, "assume", "!slip")
	first.Invariant = append(first.Invariant, first.Subject)
	shared := Options{}.Sharing(&Lore{})
	if o, err := Property(t.Context(), d, first, shared); err != nil || !slices.Contains(shared.lore.all(), relation) {
		t.Fatalf("%+v, %v; the lore is %q", o, err, shared.lore.all())
	}
	shared.lore.add(&cert.Certificate{Invariant: []string{"gone == 1", "odd", "a != 3"}})

	for assumption, want := range map[string]result.Verdict{"!slip": result.Proved, "1": result.Refuted} {
		j := newJob(d, randprop.Stating("always", "a - b != 5", "assume", assumption), shared)
		if ready, err := j.prepare(t.Context()); !ready {
			t.Fatal(err)
		}
		recall(t.Context(), j.problem, shared.lore.all())
		if posted := j.problem.Board.Invariants(); (len(posted) == 1 && len(posted[0]) == 1) != (want == result.Proved) {
			t.Fatalf("assuming %s, the board has %d invariants", assumption, len(posted))
		}
		if o := j.accept(t.Context(), safety.Engine{}.Run(t.Context(), j.problem)); o.Result.Verdict != want || j.faults.All() != nil {
			t.Errorf("assuming %s: %s, with the faults %q", assumption, o.Result.Verdict, j.faults.All())
		}
	}
}
