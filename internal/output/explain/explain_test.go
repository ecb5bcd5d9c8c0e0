package explain

import (
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

// proof returns a property whose nodes have loc 0, 1 and so on, and descriptors
// such as "4 runs 11 0".
func proof(descriptors ...string) *result.Property {
	p := &result.Property{Name: "p", Verdict: result.Proved, Nodes: len(descriptors), Arcs: 1, Seconds: 0.004}
	for loc, text := range descriptors {
		rank := cert.Rank{Node: cert.Node{"loc": strconv.Itoa(loc)}}
		for word := range strings.FieldsSeq(text) {
			entry := cert.Entry{Name: word}
			if number, err := strconv.Atoi(word); err == nil {
				entry = cert.Entry{Number: number}
			}
			rank.Descriptor = append(rank.Descriptor, entry)
		}
		p.Ranking = append(p.Ranking, rank)
	}
	return p
}

func text(t *testing.T, p *result.Property) string {
	t.Helper()
	var out strings.Builder
	if err := Text(&out, p); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestProof(t *testing.T) {
	p := proof("2 runs 3 0", "2 runs 2 loop 2 0", "2 runs 2 loop 1 0", "2 runs 1 ready", "1 0")
	p.Claim, p.Assumptions, p.Terms = "every fair run reaches done", []string{"ready recurs"}, []string{"loc", "done"}
	p.Ranking[4].Node["done"] = "1"
	want := strings.ReplaceAll(`p: proved (5 nodes, 1 arc, 4 ms)
  Claim:    every fair run reaches done
  Assuming: ready recurs

  Why it makes progress:
    - In the loop of 4 nodes where 'loc' is 0..3, 'runs' never rises. While it stands still:
      - In the loop of 2 nodes where 'loc' is 1..2, 'loop' never rises, and keeps falling.
      - Where 'loc' is 3, a run can stay only if 'ready' stays false, which no fair run allows.
    - No other cycle is left, so no fair run can put off the goal forever.

  Ranking, highest first (descriptors compare from the left; no step raises one):
    loc  done  descriptor
      0     -  (2, runs, 3, 0)
      1     -  (2, runs, 2, loop, 2, 0)
      2     -  (2, runs, 2, loop, 1, 0)
      3     -  (2, runs, 1, ready)
      4     1  (1, 0)
`, "'", "`")
	if diff := cmp.Diff(want, text(t, p)); diff != "" {
		t.Error(diff)
	}
}

func TestCycle(t *testing.T) {
	p := &result.Property{
		Name: "p", Verdict: result.Undecided, Seconds: 2.5, Reason: "no measure ranks a cycle",
		Measures: []string{"n", "m"}, Advice: []string{"Add a measure."},
		Cycle: []result.Hop{
			{Node: cert.Node{"loc": "9"}, Measures: map[string]result.Change{"n": result.Decreases, "m": result.Unchanged}},
			{Node: cert.Node{"loc": "10"}, Measures: map[string]result.Change{"n": result.MayIncrease, "m": result.Unchanged}},
		},
	}
	const want = `p: undecided (2.5 s)
  Reason:   no measure ranks a cycle

  A cycle of 2 arcs that nothing ranks, with the terms before each arc | the measures on it:
    arc     loc  |  n             m
    1 -> 2    9  |  decreases     unchanged
    2 -> 1   10  |  may increase  unchanged

  This is a cycle of the abstraction: the design may or may not be able to follow it forever.

  What to try:
    - Add a measure.
`
	if diff := cmp.Diff(want, text(t, p)); diff != "" {
		t.Error(diff)
	}
}

func TestArgumentNeedsAProof(t *testing.T) {
	p := proof("2 0", "1 0")
	if got := Argument(p); len(got) != 1 || !strings.Contains(got[0], "no cycle") {
		t.Errorf("got %q", got)
	}
	p.Verdict = result.Undecided
	if got := Argument(p); got != nil {
		t.Errorf("an undecided property has the argument %q", got)
	}
}

func TestLongResultsAreCutWithANote(t *testing.T) {
	var descriptors []string
	for i := range 500 {
		descriptors = append(descriptors, strconv.Itoa(500-i)+" m 1 0")
	}
	for want, p := range map[string]*result.Property{
		"there are 500 loops": proof(descriptors...),
		"x...x":               proof("1 " + strings.Repeat("x", 10000) + " 1 0"),
	} {
		if got := text(t, p); !strings.Contains(got, want) || !strings.Contains(got, "--json") || len(got) > 4000 {
			t.Errorf("want %q and a note in:\n%s", want, got)
		}
	}
}

func TestControlCharactersAreEscaped(t *testing.T) {
	const odd = "a\x1b[2J\r\u009b\u202e\x9b"
	p := proof("1 m 1 f")
	p.Name, p.Claim, p.Reason, p.Assumptions, p.Advice = odd, odd, odd, []string{odd}, []string{odd}
	p.Ranking[0].Node[odd], p.Ranking[0].Descriptor[1].Name, p.Ranking[0].Descriptor[3].Name = odd, odd, odd
	p.Cycle = []result.Hop{{Node: cert.Node{odd: odd}, Measures: map[string]result.Change{odd: odd}}}
	got := text(t, p) + strings.Join(Argument(p), "\n")
	hidden := func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }
	if strings.ContainsFunc(got, hidden) || strings.IndexByte(got, 0x9b) >= 0 || !strings.Contains(got, `a\x1b[2J`) {
		t.Errorf("got %q", got)
	}
}

func TestComparisonsReadAsTrueOrFalse(t *testing.T) {
	p := proof("2 n 1 0", "1 0")
	p.Terms, p.Ranking[0].Node["n == 0"], p.Ranking[1].Node["n == 0"] = []string{"n == 0"}, "0", "1"
	if got := Argument(p)[0]; !strings.Contains(got, "Where `n == 0` is false,") {
		t.Errorf("got %q", got)
	}
}

func TestProofsByRounds(t *testing.T) {
	p := proof("1 n 1 0")
	p.Engine, p.Invariant, p.InvariantSize = "rlive", []string{"a", "b", "c", "d", "e"}, 300
	if got := strings.Join(Argument(p), " "); !strings.Contains(got, "296 conditions") || !strings.Contains(got, "each round leads to an earlier") {
		t.Errorf("got %q", got)
	}
}
