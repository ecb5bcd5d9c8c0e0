package main

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
)

func TestMain(m *testing.M) {
	serveMeter()
	os.Exit(m.Run())
}

// randomGoal returns a goal, and whether it holds by brute force.
func randomGoal(seed uint64) (netlist.Goal, bool) {
	n := explicit.Random(rand.New(rand.NewPCG(seed, 0)), explicit.MaxLatches(4))
	g := netlist.Goal{Netlist: n, Fair: n.Fairness}
	for _, c := range n.Constraints {
		g.Constraints = append(g.Constraints, c.Lit)
	}
	p, other, q := n.Outputs[0].Lit, n.Outputs[1].Lit, explicit.Question{}
	switch seed % 4 {
	case 0:
		g.Fair = append([]netlist.Signal{{Lit: p}, {Lit: other}}, g.Fair...)
		return g, explicit.Justice(n, q, []netlist.Lit{p, other})
	case 1:
		g.Good = p
		return g, explicit.Often(n, q, p)
	case 2:
		g.Good, g.Once = p, true
		return g, explicit.Reaches(n, q, p)
	}
	g.Good, g.Bad = netlist.True, p.Not()
	return g, explicit.Always(n, q, p)
}

func TestTranslationKeepsTheVerdict(t *testing.T) {
	count := map[bool]int{}
	for seed := range uint64(600) {
		g, want := randomGoal(seed)
		n := toSafety(g)
		if got := explicit.Always(n, explicit.Question{}, n.Bad[0].Lit.Not()); got != want {
			t.Fatalf("seed %d: safe is %v, want %v", seed, got, want)
		}
		count[want]++
	}
	if min(count[true], count[false]) < 100 {
		t.Errorf("the verdicts are lopsided: %v", count)
	}
}

func TestABCAgreesWithBruteForce(t *testing.T) {
	o, folder := options{abc: testtool.Optional(t, "berkeley-abc")}, t.TempDir()
	for seed := range uint64(12) {
		g, want := randomGoal(seed)
		if err := writeAIGER(folder+"/"+safetyFile, toSafety(g)); err != nil {
			t.Fatal(err)
		}
		a, err := o.runABC(t.Context(), folder, "pdr", time.Minute)
		if err != nil || !a.verdict.decided() || (a.verdict == holds) != want {
			t.Errorf("seed %d: got %v, %v; want holds to be %v", seed, a, err, want)
		}
	}
}

func TestTable(t *testing.T) {
	o := options{timeout: 8 * time.Second}
	at := func(v verdict, seconds time.Duration) answer { return answer{verdict: v, wall: seconds * time.Second} }
	text := o.markdown([]row{
		{task: task{file: "a"}, headway: at(holds, 1), pdr: at(unknown, 3)},
		{task: task{file: "b", expected: holds}, headway: at(fails, 2), pdr: at(fails, 5), bmc: at(fails, 1)},
	}, 3)
	for _, want := range []string{
		"after 2 of 3", "DISAGREEMENT on `b", "| Headway | 2 | 1 | 1 | 3.00 |", "| ABC | 1 | 0 | 1 | 9.00 |",
		"totals | 3.00 |", "ratios | 2.00 |", "slower | 1 |",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}
