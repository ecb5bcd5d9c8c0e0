package explain

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

func TestChainsAndFamiliesAreOneSentence(t *testing.T) {
	for want, p := range map[string]*result.Property{
		"Away from the goal, ('a', 'b', 'c') falls lexicographically on every step.": proof("1 a 1 b 1 c 1 0"),
		"Away from the goal, ('a'; 'q[i]' for each i = 5, 3, 1) never rises lexicographically. " +
			"It can stand still forever only if 'go' or 'ack' stays false, which no fair run allows.": proof("1 a 1 q[5] 1 q[3] 1 q[1] 2 go", "1 a 1 q[5] 1 q[3] 1 q[1] 1 ack"),
		"For each i in 0..2, where 'loc' is i, 'u[i+1].n - 1' falls on every step.": proof("3 u[1].n-1 1 0", "2 u[2].n-1 1 0", "1 u[3].n-1 1 0"),
		"In each of 2 loops where 'loc' is 0 or 2, 'n' falls on every step.":        proof("3 n 1 0", "2 0", "1 n 1 0"),
		// The inner measure may rise at the other node, so the two are no tuple.
		"Away from the goal, 'a' never rises. While it stands still:": proof("1 a 2 b 1 0", "1 a 1 0"),
	} {
		if got := Argument(p)[0]; got != strings.NewReplacer("'", "`", "n - 1", "n-1").Replace(want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestAFamilyStandsForJustItsMembers(t *testing.T) {
	variable, folded := regexp.MustCompile(`[({]i([-+]\d+)?[)}]|\bi([-+]\d+)?\b`), 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 4))
		var texts, expanded []string
		for range 12 {
			i := rng.IntN(5)
			texts = append(texts, fmt.Sprintf("$at%d < m[%d] + %d", i, []int{i, i + 1, 2}[rng.IntN(3)], []int{i + 2, 7}[rng.IntN(2)]))
		}
		for _, f := range families(texts, 2, seed%2 == 0) {
			if f.indices == nil {
				expanded = append(expanded, f.text)
			}
			for _, i := range f.indices {
				folded++
				expanded = append(expanded, variable.ReplaceAllStringFunc(f.text, func(use string) string {
					offset, _ := strconv.Atoi(strings.Trim(use, "(){}i"))
					return strconv.Itoa(i + offset)
				}))
			}
		}
		if diff := cmp.Diff(slices.Sorted(slices.Values(texts)), slices.Sorted(slices.Values(expanded))); diff != "" {
			t.Fatalf("seed %d:\n%s", seed, diff)
		}
	}
	if folded < 1000 {
		t.Errorf("only %d were folded", folded)
	}
}

func TestAnInvariantIsSummedUpByItsRegisters(t *testing.T) {
	p := proof("1 n 1 0")
	p.Invariant = []string{"wr - rd <= 8"}
	for i := range 40 {
		p.Invariant = append(p.Invariant, fmt.Sprintf("!u[%d].q[%d] || ptr[%d]", i%3, i, i*i%7)+strings.Repeat(" || full", i%2))
		if i < 4 {
			p.Invariant = append(p.Invariant, fmt.Sprintf("u[%d].q < 5", i))
		}
	}
	want := []string{
		"`wr - rd <= 8` holds at every step.", "`u[i].q < 5` holds at every step, for each i in 0..3.",
		"The rest of the invariant, 40 conditions, relates the bits of `ptr`, `full` and `u[i].q`.",
	}
	var whole strings.Builder
	if diff := cmp.Diff(want, Argument(p)[:3]); diff != "" || Whole(&whole, p) != nil || !strings.Contains(whole.String(), "!u[0].q[39] || ptr[2] || full") {
		t.Errorf("%s\n%s", diff, &whole)
	}
}

func TestMonitorsDoNotShow(t *testing.T) {
	p := proof("1 ~$l1 3 j0", "1 ~$l1 2 $latch(n) 1 ~$l3 1 f0", "1 ~$l1 1 $l4 1 j0")
	for i, values := range []string{"0 0", "1 0", "1 0"} {
		p.Ranking[i].Node["$l1"], p.Ranking[i].Node["$l2"], _ = strings.Cut(values, " ")
	}
	p.Graph, p.Invariant = [][2]int{{0, 1}, {1, 2}}, []string{"!($l1 && !$l2) || !$l4", "$l1 || !$l2", "$l3 || x$l1"}
	p.Glossary = &result.Glossary{
		Words: map[string]string{"$l3": "$past(!go)", "$l4": "!q[2]"}, Monitors: []string{"$l1", "$l2", "$l3"}, Waiting: map[string]int{"$l1": 1, "$l2": 0},
		Signals: map[string]result.Recurring{"j0": {}, "f0": {Label: "go", Lapse: "`go` stays false", Assumed: true}},
	}
	before, q := fmt.Sprint(*p), Readable(p)
	const want = `[{map[loc:1] (2, n, 1, go)} {map[loc:2] (1, !q[2], 1, 0)}] [[0 1]] ["q[2] <during a wait>" "$past(!go) || x$l1"]`
	if got := fmt.Sprintf("%v %v %q", q.Ranking, q.Graph, q.Invariant); got != want || fmt.Sprint(*p) != before {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAFoldedConditionIsTheSameDuringAWait(t *testing.T) {
	n := netlist.New()
	for _, name := range []string{"a", "b", "$on", "$off"} {
		n.AddWord(netlist.Word{Name: name, Bits: netlist.Vec{n.AddInput(name)}})
	}
	g, changed := reader{&result.Glossary{Waiting: map[string]int{"$on": 1, "$off": 0}}}, 0
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 5))
		var draw func(depth int) string
		draw = func(depth int) string {
			if depth == 0 {
				return []string{"a", "b", "$on", "$off", "$off == 0", "$on != 1"}[rng.IntN(6)]
			}
			forms := []string{"%s && %s", "%s || %s", "(%s) && !(%s)", "~(%s) || (%s)", "(%s ? %s : a)", "(%s) == (%s)"}
			return fmt.Sprintf(forms[rng.IntN(len(forms))], draw(rng.IntN(depth)), draw(depth-1))
		}
		text := draw(3)
		f := g.fold(text)
		compiled, err := goal.Compile(&design.Design{Netlist: n}, claim.Of(claim.Always, fmt.Sprintf("!$on || $off || !(%s) == !(%s)", text, f.text)))
		if err != nil || !explicit.Always(compiled.Netlist, explicit.Question{}, compiled.Bad.Not()) {
			t.Fatalf("seed %d: %s is not %s: %v", seed, text, f.text, err)
		}
		if f.changed {
			changed++
		}
	}
	if changed < 200 {
		t.Errorf("only %d were folded", changed)
	}
}

func TestAnyProofOrCycleFitsAScreen(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		name := func() string { return "u." + strings.Repeat(string(rune('a'+rng.IntN(26))), 1+rng.IntN(30)) }
		var descriptors []string
		var grow func(prefix string, depth int)
		grow = func(prefix string, depth int) {
			for number := 1 + rng.IntN(4); number > 0; number-- {
				if d := fmt.Sprint(prefix, number, " "); depth > 0 && rng.IntN(3) > 0 {
					grow(d+name()+" ", depth-1)
				} else {
					descriptors = append(descriptors, d+[]string{"0", name()}[rng.IntN(2)])
				}
			}
		}
		grow("", rng.IntN(5))
		p := proof(descriptors...)
		p.Claim, p.Certificate = name(), name()
		for range rng.IntN(8) {
			p.Assumptions, p.Invariant = append(p.Assumptions, name()), append(p.Invariant, name()+" < "+name())
			p.Ghosts = append(p.Ghosts, cert.Monitor{Name: "$" + name(), Next: name() + " + " + name()})
		}
		if seed%2 == 0 {
			p.Verdict, p.Reason, p.Certificate = result.Undecided, name(), ""
			for i, r := range p.Ranking {
				p.Cycle = append(p.Cycle, result.Hop{Node: r.Node, Measures: map[string]result.Change{name(): result.MayIncrease}})
				if r.Node[name()] = "1"; i < 5 {
					p.Stuck, p.Tried = append(p.Stuck, name()), append(p.Tried, result.Try{Engine: "rank", Reached: "40 frames", Advancing: true})
					p.Advice = append(p.Advice, strings.Repeat("word ", 20)+"`--cut "+name()+"`")
				}
			}
		}
		if got := text(t, p); strings.Count(got, "\n") > 40 {
			t.Fatalf("seed %d:\n%s", seed, got)
		}
	}
}

func TestAssumptionsAreMarkedAndFolded(t *testing.T) {
	p := proof("1 0")
	p.Assumptions = []string{"r[0] recurs", "r[1] recurs", "r[2] recurs", "r[3] recurs", "n != 1", "n != 2", "n != 3", "x", "x"}
	p.Needs = slices.Repeat([]result.Need{result.Needed}, len(p.Assumptions))
	p.Needs[3], p.Needs[8] = result.Unneeded, result.Unneeded
	want := []string{"r[i] recurs, for each i in 0..2", "r[3] recurs [not needed]", "n != 1", "n != 2", "n != 3", "x (2 instances) [1 not needed]"}
	if diff := cmp.Diff(want, Assumptions(p)); diff != "" || !strings.HasPrefix(Needs(p), "the proof needs 7 of the 9") {
		t.Errorf("%s\n%s", Needs(p), diff)
	}
}
