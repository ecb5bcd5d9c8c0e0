package btor2

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/testkit/explicit"
)

// randomMachine returns a design with the signals 2 to 13, among them trigger and goal.
func randomMachine(rng *rand.Rand) (text string, trigger, goal int) {
	pick := func(below int) int { return (2 + rng.IntN(below-2)) * (1 - 2*rng.IntN(2)) }
	text = "1 sort bitvec 1 / 2 input 1 / 3 state 1 / 4 state 1 / 5 state 1 / 6 zero 1"
	for id := 7; id < 14; id++ {
		text += fmt.Sprintf(" / %d %s 1 %d %d", id, []string{"and", "xor"}[rng.IntN(2)], pick(id), pick(id))
	}
	for state := 3; state <= 5; state++ {
		text += fmt.Sprintf(" / %d init 1 %d 6 / %d next 1 %[2]d %[4]d", 20+state, state, 30+state, pick(14))
	}
	trigger, goal = pick(14), pick(14)
	return text + fmt.Sprintf(" / 40 uext 1 %d 0 trigger / 41 uext 1 %d 0 goal", trigger, goal), trigger, goal
}

// The oracle decides "each trigger is followed by the goal" without a monitor.
func TestLivenessWiresAgainstOracle(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	seen := map[bool]int{}
	for range 1000 {
		text, trigger, goal := randomMachine(rng)
		wires := func(id int, label string) string {
			return fmt.Sprintf(" / %d uext 1 %d 0 %s_trig / %d uext 1 %d 0 %[3]s_goal", id, trigger, label, id+1, goal)
		}
		plain := mustRead(t, text).Netlist
		want := explicit.Responds(plain, explicit.Question{}, word(t, plain, "trigger")[0], word(t, plain, "goal")[0])
		seen[want]++
		if got := verdicts(mustRead(t, text+wires(50, "p.live")).Netlist); !cmp.Equal(got, []bool{want}) {
			t.Fatalf("the claim gives %v, want %v, in\n%s", got, want, lines(text))
		}
		assumed := mustRead(t, text+wires(50, "p.fair")).Netlist
		when, then := word(t, assumed, "trigger")[0], word(t, assumed, "goal")[0]
		if !explicit.Responds(assumed, explicit.Question{}, when, then) {
			t.Fatalf("the assumption lets a trigger wait for ever in\n%s", lines(text))
		}
		// A run meets the assumption if its goal recurs, or if it has no trigger.
		// Dropping such runs would prove false claims.
		for _, ask := range []func(*circuit) explicit.Question{
			func(n *circuit) explicit.Question { return explicit.Question{Fair: word(t, n, "goal")} },
			func(n *circuit) explicit.Question { return explicit.Question{Constraints: word(t, n, "trigger").Not()} },
			func(n *circuit) explicit.Question {
				return explicit.Question{Constraints: []lit{n.Or(word(t, n, "trigger")[0].Not(), word(t, n, "goal")[0])}}
			},
		} {
			if explicit.HasFairRun(plain, ask(plain)) != explicit.HasFairRun(assumed, ask(assumed)) {
				t.Fatalf("the assumption drops a run that meets it in\n%s", lines(text))
			}
		}
		if want && !explicit.HasFairRun(assumed, explicit.Question{}) {
			t.Fatalf("a true assumption leaves no run in\n%s", lines(text))
		}
	}
	if seen[true] < 100 || seen[false] < 100 {
		t.Errorf("the verdicts are one-sided: %v", seen)
	}
}

func TestLivenessOrderAndTwins(t *testing.T) {
	n := mustRead(t, "1 sort bitvec 1 / 2 one 1 / 3 input 1 z._TECHMAP_REPLACE_.live_goal / 4 uext 1 2 0 z.live_goal / "+
		"5 uext 1 2 0 z.live_trig / 6 output 2 a.live_trig / 7 uext 1 3 0 a._TECHMAP_REPLACE_.live_goal / 8 justice 1 3 own").Netlist
	var names []string
	for _, justice := range n.Justice {
		names = append(names, justice.Name)
	}
	if diff := cmp.Diff([]string{"own", "a", "z"}, names) + cmp.Diff([]bool{false, false, true}, verdicts(n)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	if found := n.Lookup("z._TECHMAP_REPLACE_.live_goal"); len(found) > 0 {
		t.Errorf("a twin is a word: %v", found)
	}
}
