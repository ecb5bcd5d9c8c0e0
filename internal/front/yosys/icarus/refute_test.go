package icarus

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/netlist"
)

func (r run) violates(c claim) bool {
	return slices.ContainsFunc(r.values, func(values []string) bool { return c.subject(values) == c.value })
}

// lateClaim returns a claim that r violates, if it can only after some steps.
func lateClaim(r run, random *rand.Rand) (best claim, found bool) {
	latest := -1
	for range 6 {
		values := r.values[random.IntN(len(r.values))]
		c := claim{word: random.IntN(len(values))}
		if c.value = values[c.word]; random.IntN(2) == 0 {
			c.position = random.IntN(len(c.value))
			c.value = c.value[random.IntN(len(c.value)-c.position) : len(c.value)-c.position]
		}
		first := slices.IndexFunc(r.values, func(values []string) bool { return c.subject(values) == c.value })
		if isKnown(c.value) && first > latest {
			best, latest = c, first
		}
	}
	return best, latest >= 0
}

// refute has the prover refute p, which makes a claim that the simulator has seen
// violated, and drives the simulator with the trace.
func (m *model) refute(t *testing.T, p spec.Property, c claim, counts *counts) {
	t.Helper()
	outcome, err := prove.Property(t.Context(), m.outline, p, prove.Options{})
	if err != nil {
		t.Fatalf("%s: %v", m.text(c), err)
	}
	if outcome.Hang == nil {
		t.Fatalf("%s is %s, but the simulator violates it", m.text(c), outcome.Result.Verdict)
	}
	r := m.simulate(t, m.stimulusOf(t, outcome.Hang.Goal.Design.Netlist, outcome.Hang.Trace))
	last := len(r.values) - 1
	got := c.subject(r.values[last])
	for i := range len(got) {
		if isKnown(got[i:i+1]) && got[i] != c.value[i] {
			t.Fatalf("the refutation of %s does not replay\n%s", m.text(c), m.describe(r, last, c.word))
		}
	}
	if isKnown(got) {
		counts.refutations++
	}
	m.compare(t, r, counts)
}

func (m *model) stimulusOf(t *testing.T, n *netlist.Netlist, trace *netlist.Trace) table {
	t.Helper()
	stimulus := make(table, len(trace.Inputs))
	inputs := lookUp(t, n, m.inputs)
	err := n.Replay(trace, func(step int, s *netlist.Sim) error {
		for i, bits := range inputs {
			value := ""
			for _, l := range slices.Backward(bits) {
				value += digit(s.Bit(l) || m.isImplicitClock(i))
			}
			stimulus[step] = append(stimulus[step], value)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return stimulus
}
