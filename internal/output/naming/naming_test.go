package naming_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func stated(d *design.Design, id string) string {
	statement, assumptions := naming.Of(d).Describe(claim.Of(claim.Builtin, id))
	return strings.Join(append([]string{statement}, assumptions...), "; ")
}

// The files are what two versions of Yosys have made of checks.sv: see the script beside them.
func TestTheMonitorsOfYosysAreStatedAsTheirSource(t *testing.T) {
	want := []string{
		"assumes a holds infinitely often", "assumes each step with b is followed by c", "assumes each step with c is followed by count == 5",
		"assumes c holds in some step", "assumes b holds infinitely often",
		"claims a holds infinitely often", "claims each step with a is followed by b", "claims each step with b is followed by !c",
		"claims c holds in some step", "claims each step with count >= 3 is followed by held[1]", "claims b holds infinitely often",
	}
	files := must(filepath.Glob("testdata/checks*.[ab]*"))
	if len(files) < 6 {
		t.Fatalf("only %v", files)
	}
	for _, file := range files {
		d := must(design.Load(file, ""))
		var got []string
		names := naming.Of(d)
		for i, id := range goal.Builtins(d.Netlist) {
			statement, assumptions := names.Describe(claim.Of(claim.Builtin, id))
			got = append(got, "claims "+strings.TrimPrefix(statement, "on every fair run, "))
			for k := 0; i == 0 && k < len(assumptions); k++ {
				text, _, _ := strings.Cut(assumptions[k], " (prop_")
				got = append(got, "assumes "+text)
			}
		}
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got))); diff != "" {
			t.Errorf("%s:\n%s", file, diff)
		}
		for i, l := range d.Netlist.Latches {
			w, _, named := names.Register(l.Lit.Var())
			if isFirstStep := l.Next <= netlist.True; named == names.IsMonitor(l.Lit.Var()) && !isFirstStep || named && w.Name != "count" && w.Name != "held" {
				t.Errorf("%s: latch %d is called %q, and is a monitor's: %v", file, i, w.Name, names.IsMonitor(l.Lit.Var()))
			}
		}
	}
}

// watched returns a random circuit with the monitor of a claim and of an assumption, either of which may be
// sampled. With a flaw, one of their wires or first values is another.
func watched(rng *rand.Rand, flawed bool) *design.Design {
	n := netlist.New()
	all := []netlist.Lit{netlist.True}
	named := func(name string, l netlist.Lit) netlist.Lit {
		n.AddWord(netlist.Word{Name: name, Bits: netlist.Vec{l}})
		all = append(all, l)
		return l
	}
	some := func() netlist.Lit { return all[rng.IntN(len(all))].NotIf(rng.IntN(2) == 0) }
	named("a", n.AddInput("a"))
	state := netlist.Vec{named("x", n.AddLatch("x")), named("y", n.AddLatch("y"))}
	for _, l := range state {
		n.Latch(l).Next = n.Or(n.And(some(), some()), n.And(some(), some()))
	}
	pair := func() (trigger, reached netlist.Lit) {
		if trigger, reached = some(), n.Or(some(), some()); rng.IntN(2) == 0 {
			return trigger, reached
		}
		t, r := n.AddLatch(""), n.AddLatch("")
		n.Latch(t).Next, n.Latch(r).Next, n.Latch(r).Init = trigger, reached, [...]netlist.Lit{netlist.True, r}[rng.IntN(2)]
		return t, r
	}
	trigger, reached := pair()
	pick, armed, done := n.AddInput(""), n.AddLatch(""), n.AddLatch("")
	n.Latch(armed).Next = n.Or(armed, n.And(pick, trigger))
	n.Latch(done).Next = n.Or(done, n.And(n.Latch(armed).Next, reached))
	n.Justice = []netlist.Justice{{Lits: []netlist.Lit{n.And(armed, done.Not())}}}
	trigger, reached = pair()
	waiting := n.AddLatch("")
	n.Latch(waiting).Next = n.And(n.Or(waiting, trigger), reached.Not())
	n.Fairness = []netlist.Signal{{Lit: waiting.Not()}}
	if all = append(all, pick, armed, done, waiting); flawed {
		switch l := &n.Latches[rng.IntN(len(n.Latches))]; rng.IntN(4) {
		case 0:
			l.Init = netlist.True
		case 1:
			l.Next = n.Or(l.Next, some())
		case 2:
			l.Next = n.And(l.Next, some())
		default:
			n.Constraints = []netlist.Signal{{Lit: n.Or(some(), some())}}
		}
	}
	return &design.Design{Path: "watched", Netlist: n}
}

// holds decides the file's property by explicit search: as it stands, or with new monitors for the waits that are found.
func holds(d *design.Design, restated bool) (verdict, recognised bool) {
	n, names := d.Netlist.Clone(), naming.Of(d)
	q := explicit.Question{Fair: []netlist.Lit{n.Fairness[0].Lit}}
	for _, c := range n.Constraints {
		q.Constraints = append(q.Constraints, c.Lit)
	}
	if w, ok := names.Assumption(0); ok && restated {
		pending := n.AddLatch("")
		n.Latch(pending).Next = n.And(n.Or(pending, w.Trigger), w.Goal.Not())
		q.Fair[0] = n.Latch(pending).Next.Not()
	}
	w, recognised := names.Claim(0)
	if recognised && restated {
		return explicit.Responds(n, q, w.Trigger, w.Goal), true
	}
	return explicit.Justice(n, q, n.Justice[0].Lits), recognised
}

func TestARecognisedMonitorMeansWhatIsSaid(t *testing.T) {
	verdicts, refused := map[bool]int{}, 0
	for seed := range uint64(1500) {
		flawed := seed%3 != 0
		d := watched(rand.New(rand.NewPCG(seed, 1)), flawed)
		want, recognised := holds(d, false)
		if got, _ := holds(d, true); got != want || !recognised && !flawed {
			t.Fatalf("seed %d: the property is %v, but %q is %v; recognised: %v", seed, want, stated(d, "j0"), got, recognised)
		}
		if verdicts[want]++; !recognised {
			refused++
		}
	}
	if min(verdicts[true], verdicts[false], refused) < 100 {
		t.Errorf("too few of a kind: %v, and %d refused", verdicts, refused)
	}
}

func TestAnExpressionIsItsLiteral(t *testing.T) {
	written := map[string]bool{}
	for seed := range uint64(400) {
		rng, n := rand.New(rand.NewPCG(seed, 2)), netlist.New()
		word := func(name string, width, offset int) (bits netlist.Vec) {
			for range width {
				bits = append(bits, n.AddInput("").NotIf(rng.IntN(4) == 0))
			}
			n.AddWord(netlist.Word{Name: name, Bits: bits, Offset: offset})
			return bits
		}
		u, v, index := word("u", 4, 0), word("v+", 4, 2), word("k", 2, 0)
		number := netlist.Uint(rng.Uint64N(16), 4)
		lits := []netlist.Lit{
			word("u[1]", 1, 0)[0], u[1], v[3], n.Equal(u, v), n.Less(u, v), n.Less(number, v), n.Equal(u, number),
			n.Mux(index[1], n.Mux(index[0], u[3], u[2]), n.Mux(index[0], u[1], u[0])),
		}
		some := func() netlist.Lit { return lits[rng.IntN(len(lits))].NotIf(rng.IntN(2) == 0) }
		for range 3 {
			lits = append(lits, [...]netlist.Lit{n.And(some(), some()), n.Xor(some(), some()), n.Mux(some(), some(), some())}[rng.IntN(3)])
		}
		d, l := &design.Design{Path: "words", Netlist: n}, some()
		text, ok := naming.Of(d).Expression(l)
		if !ok {
			continue
		}
		g := must(goal.Compile(d, claim.Of(claim.Always, text)))
		if !explicit.Always(g.Netlist, explicit.Question{}, g.Netlist.Xor(g.Bad, g.Cone.Import(l))) {
			t.Fatalf("seed %d: %s is another function", seed, text)
		}
		for _, form := range []string{" == ", " != ", " < ", " >= ", " ? ", " && ", " || ", "u[k]", "u [1]"} {
			written[form] = written[form] || strings.Contains(text, form)
		}
	}
	if strings.Contains(fmt.Sprint(written), "false") {
		t.Errorf("some form never came: %v", written)
	}
}

func TestWhatIsNoMonitorIsStatedPlainly(t *testing.T) {
	for text, want := range map[string]string{
		"aag 3 2 0 0 1 0 0 1 1;2;4;2;6;3;5;6 2 4;i0 a;i1 b": "on no fair run does each of a && b and !a hold infinitely often; !b holds infinitely often",
		"aag 2 2 0 0 0 0 1 1 1;2;4;2;1;2;4": "on no fair run does the signal of the file's property j0 hold infinitely often; " +
			"the file's constraint c0 holds at every step; the file's fairness signal f0 holds infinitely often",
		"aag 1 1 0 0 0 0 0 1;2;0":                      "there is no fair run",
		"aag 3 1 1 0 1 1 1;2;4 2;6;2;6 4 3;i0 a;c0 on": "a || !$past(a) holds at every reachable step; a holds at every step (on)",
	} {
		d := must(design.FromAIGER("plain", []byte(strings.ReplaceAll(text, ";", "\n")+"\n")))
		if got := stated(d, goal.Builtins(d.Netlist)[0]); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestDescribeShowsRegistersAndAssumptions(t *testing.T) {
	c := randprop.Stating("often", "c == $m", "fair", "go", "reset", "rst").Claim
	c.State = []claim.Register{{Name: "$m", Width: 2, Init: claim.Any, Next: claim.Text{Value: "$m"}}, {Name: "$p", Width: 1, Init: "1", Next: claim.Text{Value: "go"}}}
	statement, assumptions := naming.Of(&design.Design{Netlist: netlist.New()}).Describe(c)
	const want = "on every fair run, c == $m holds infinitely often, where the 2-bit register $m starts at any value and then takes $m; " +
		"the 1-bit register $p starts at 1 and then takes go"
	if statement != want || !slices.Equal(assumptions, []string{"rst holds in the first step and never again", "go holds infinitely often"}) {
		t.Errorf("got %q, assuming %q", statement, assumptions)
	}
}
