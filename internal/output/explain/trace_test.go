package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/output/result"
)

func TestHang(t *testing.T) {
	p := &result.Property{
		Name: "p", Verdict: result.Refuted, Witness: "d/p.aiw", VCD: "d/p.vcd", LoopClosesOn: "cone",
		Trace: &result.Trace{
			Steps: 100, Loop: 2, Shown: []int{0, 1, 2, 99}, Never: "ack", Condition: "req", Since: 1, Recurring: []string{"ready"},
			Signals: []result.Signal{
				{Name: "ack", Width: 1, Values: []string{"1", "0", "0", "0"}, Steady: true},
				{Name: "n", Width: 7, Values: []string{"0", "0", "0", "97"}},
			},
		},
	}
	want := strings.ReplaceAll(`p: refuted (<1 ms)

  How it hangs: after a stem of 2 steps (0..1), a loop of 98 steps (2..99) repeats forever.

          step  ack   n
    stem     0    1   0
             1    0   0
    loop     2    0   0
           ...
            99    0  97

  In the loop:
    - 'ack' never holds, though 'req' has waited for it since step 1.
    - These never change: 'ack' = 0.
    - These fairness signals hold in every round: 'ready'.
    - Only the latches that can influence the property and its assumptions repeat, which is enough.
      A tool that wants every latch to repeat will reject the witness.

  Witness:  d/p.aiw
  Waveform: d/p.vcd
`, "'", "`")
	if diff := cmp.Diff(want, text(t, p)); diff != "" {
		t.Error(diff)
	}
}

func TestALargeTraceFitsTheTerminal(t *testing.T) {
	trace := &result.Trace{Steps: 48, Loop: -1, Violated: "ok"}
	for step := range trace.Steps {
		trace.Shown = append(trace.Shown, step)
	}
	for i := range 12 {
		values := slices.Repeat([]string{"0"}, trace.Steps)
		values[40] = "77"
		trace.Signals = append(trace.Signals, result.Signal{Name: "\x1b[2Jsome.long.name" + strconv.Itoa(i), Width: 7, Values: values})
	}
	got := text(t, &result.Property{Name: "p", Verdict: result.Refuted, Trace: trace})
	for _, want := range []string{"`ok` is false in step 47", "bad    47", " 77", "more signals"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
	lines := strings.Split(got, "\n")
	if len(lines) > 40 || slices.ContainsFunc(lines, func(l string) bool { return len(l) > lineWidth }) || strings.Contains(got, "\x1b") {
		t.Errorf("too large, or not plain text:\n%s", got)
	}
}

func TestAVacuousProofSaysSoInItsFirstLine(t *testing.T) {
	p := &result.Property{Name: "p", Verdict: result.Proved, Vacuous: "no run is fair", Claim: "c", Certificate: "d/p.cert.json"}
	const want = `p: proved, but VACUOUS (<1 ms)
  Vacuous:  no run is fair
  Claim:    c

  Certificate: d/p.cert.json
`
	if diff := cmp.Diff(want, text(t, p)); diff != "" {
		t.Error(diff)
	}
}

func TestEveryRefutationFitsAScreen(t *testing.T) {
	long := &result.Trace{Steps: 500, Loop: 200, Drifts: true, Never: "done", Recurring: []string{"ready"}, Cause: &result.Cause{
		Fate: result.Starved, Escape: 3, Reset: &result.Reset{Condition: "rst", Step: 2},
		Suggestion: &result.Suggestion{Flags: "--fair ack", SVA: slices.Repeat([]string{"assume"}, 8), Verdict: result.Undecided, Restricts: strings.Repeat("so ", 50)},
	}}
	for step := range 48 {
		long.Shown = append(long.Shown, 10*step)
	}
	for i := range 10 {
		name := fmt.Sprint("some.rather.deep.instance.state", i)
		long.Signals = append(long.Signals, result.Signal{Name: name, Width: 1, Values: slices.Repeat([]string{"0", "1"}, 24)})
		long.Cause.Circle = append(long.Cause.Circle, name)
		long.Cause.Links = append(long.Cause.Links, result.Link{Signal: name, Steady: true, Value: "1", Because: long.Cause.Circle})
	}
	finite := *long
	finite.Loop, finite.Cause = -1, nil
	for name, p := range map[string]*result.Property{
		"a hang": {Trace: long}, "a bad step": {Trace: &finite},
		"a cycle": {States: slices.Repeat([]result.State{{Witness: "w", VCD: "v"}}, 100)},
	} {
		p.Verdict, p.Claim, p.Assumptions, p.Witness, p.VCD = result.Refuted, "it ends", []string{"a", "b", "c"}, "w", "v"
		if got := text(t, p); strings.Count(got, "\n") > 40 {
			t.Errorf("%s has %d lines:\n%s", name, strings.Count(got, "\n"), got)
		}
	}
}
