package btor2

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/testkit/explicit"
)

// verdicts says of each bad and then each justice property whether it holds.
func verdicts(n *circuit) (holds []bool) {
	for _, bad := range n.Bad {
		holds = append(holds, explicit.Always(n, explicit.Question{}, bad.Lit.Not()))
	}
	for _, justice := range n.Justice {
		holds = append(holds, explicit.Justice(n, explicit.Question{}, justice.Lits))
	}
	return holds
}

func TestBehaviour(t *testing.T) {
	// Line 7 is 1 in the first step only.
	const prelude = "1 sort bitvec 1 / 2 sort bitvec 2 / 3 sort array 1 2 / 4 zero 1 / 5 constd 2 2 / 6 input 1 / " +
		"7 state 1 / 8 init 1 7 -4 / 9 next 1 7 4 / "
	const holds, fails = true, false
	for _, c := range []struct {
		name, text string
		want       []bool
	}{
		{"constant init", "10 state 2 / 11 init 2 10 5 / 12 next 2 10 10 / 13 neq 1 10 5 / 14 bad 13 / 15 bad -13", []bool{holds, fails}},
		{"no init", "10 state 1 / 11 next 1 10 10 / 12 bad 10 / 13 bad -10 / 14 justice 2 10 -10", []bool{fails, fails, holds}},
		{"init by itself", "10 state 1 / 11 init 1 10 10 / 12 next 1 10 10 / 13 bad 10 / 14 bad -10", []bool{fails, fails}},
		{"init by a later state", "10 state 1 / 11 state 1 / 12 init 1 10 -11 / 13 next 1 10 10 / 14 next 1 11 11 / " +
			"15 eq 1 10 11 / 16 bad 15 / 17 bad 10 / 18 bad -10", []bool{holds, fails, fails}},
		{"init by an input", "10 state 1 / 11 init 1 10 6 / 12 next 1 10 10 / 13 neq 1 10 6 / 14 and 1 13 7 / 15 bad 14 / 16 bad 13",
			[]bool{holds, fails}},
		{"partial init", "10 state 2 / 11 and 2 10 5 / 12 state 2 / 13 init 2 12 11 / 14 next 2 12 12 / " +
			"15 slice 1 12 0 0 / 16 slice 1 12 1 1 / 17 bad 15 / 18 bad 16 / 19 justice 2 16 -16", []bool{holds, fails, holds}},
		{"no next", "10 state 1 / 11 justice 2 10 -10", []bool{fails}},
		{"init and no next", "10 state 1 / 11 init 1 10 4 / 12 and 1 10 7 / 13 bad 12 / 14 justice 2 10 -10", []bool{holds, fails}},
		{"later init and no next", "10 state 1 / 11 one 1 / 12 init 1 10 -11 / 13 and 1 10 7 / 14 bad 13 / 15 justice 2 10 -10",
			[]bool{holds, fails}},
		{"negated next", "10 state 1 / 11 next 1 10 -10 / 12 justice 2 10 -10", []bool{fails}},
		{"one word for an array", "10 state 3 / 11 init 3 10 5 / 12 next 3 10 10 / 13 read 2 10 6 / 14 neq 1 13 5 / 15 bad 14", []bool{holds}},
		{"array filled in part", "10 state 3 / 11 write 3 10 4 5 / 12 state 3 / 13 init 3 12 11 / 14 next 3 12 12 / " +
			"15 read 2 12 6 / 16 neq 1 15 5 / 17 and 1 16 -6 / 18 bad 17 / 19 bad 16", []bool{holds, fails}},
		{"memory", "10 state 3 / 11 init 3 10 5 / 12 write 3 10 4 -5 / 13 next 3 10 12 / 14 read 2 10 6 / 15 neq 1 14 5 / " +
			"16 and 1 15 6 / 17 bad 16 / 18 bad 15", []bool{holds, fails}},
		{"constraint", "10 constraint -6 / 11 bad 6 / 12 bad -6 / 13 justice 1 6", []bool{holds, fails, holds}},
		{"justice", "10 justice 1 7 / 11 justice 1 -7 / 12 justice 2 6 7 / 13 justice 0", []bool{holds, fails, holds, fails}},
		{"fair", "10 state 1 / 11 next 1 10 10 / 12 fair 10 / 13 justice 1 -10 / 14 justice 1 10", []bool{holds, fails}},
		{"fair signals need not coincide", "10 fair 6 / 11 fair -6 / 12 justice 1 6", []bool{fails}},
		{"outputs are no properties", "10 output 6", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			if diff := cmp.Diff(c.want, verdicts(mustRead(t, prelude+c.text).Netlist)); diff != "" {
				t.Errorf("verdicts (-want +got):\n%s", diff)
			}
		})
	}
}

func TestStateWithoutNextIsNoLatch(t *testing.T) {
	if n := mustRead(t, "1 sort bitvec 3 / 2 state 1").Netlist; len(n.Inputs) != 3 || len(n.Latches) != 0 {
		t.Errorf("got %d inputs and %d latches, want 3 and 0", len(n.Inputs), len(n.Latches))
	}
}

func TestNames(t *testing.T) {
	n := mustRead(t, "1 sort bitvec 1 / 2 sort bitvec 2 / 3 sort array 1 1 / 4 input 1 s;c ; top.sv:1.2-3.4|top.sv:5.1-5.2 / "+
		"5 state 2 / 6 output 5 q / 7 uext 2 5 0 u0.cnt / 8 not 2 5 / 9 uext 2 8 0 inverse / 10 next 2 5 8 / "+
		"11 state 3 / 12 next 3 11 11 mem / 13 bad 4 top.sv:7.1-7.9 / 14 uext 1 4 0 twice / 15 not 1 4 twice / "+
		"16 uext 2 5 0 q / 17 constraint 4 legal / 18 fair 4 often / 19 justice 1 4 stuck").Netlist
	var words, signals []string
	for _, w := range n.Words() {
		words = append(words, w.Name)
	}
	for _, l := range n.Latches {
		signals = append(signals, l.Name)
	}
	signals = append(signals, n.Inputs[0].Name, n.Outputs[0].Name, n.Outputs[1].Name,
		n.Bad[0].Name, n.Constraints[0].Name, n.Fairness[0].Name, n.Justice[0].Name)
	count := vec{n.Latches[0].Lit, n.Latches[1].Lit}
	for _, diff := range []string{
		cmp.Diff([]string{"s;c", "q", "u0.cnt", "inverse", "mem[0]", "mem[1]", "twice", "twice"}, words),
		cmp.Diff([]string{
			"q[0] u0.cnt[0]", "q[1] u0.cnt[1]", "mem[0]", "mem[1]", "s;c twice", "q[0]", "q[1]",
			"top.sv:7.1-7.9", "legal", "often", "stuck",
		}, signals),
		cmp.Diff([]vec{count, count, count.Not()}, []vec{word(t, n, "q"), word(t, n, "u0.cnt"), word(t, n, "inverse")}),
	} {
		if diff != "" {
			t.Errorf("-want +got:\n%s", diff)
		}
	}
}
