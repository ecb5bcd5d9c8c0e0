package goal_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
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

func text(value string) claim.Text { return claim.Text{Value: value, Place: "here"} }

// holds decides g by explicit search of its own netlist, as [netlist.Goal] defines it.
func holds(g *goal.Goal) bool {
	n, q := g.Netlist, explicit.Question{Constraints: g.Constraints}
	for _, f := range g.Fair {
		q.Fair = append(q.Fair, f.Lit)
	}
	if g.Once {
		return explicit.Reaches(n, q, g.Good)
	}
	return explicit.Often(n, q, g.Good) && explicit.Always(n, q, g.Bad.Not())
}

// The oracle knows claims, resets and ticks by itself, and builds no monitor.
func TestAGoalMeansWhatItsClaimDoes(t *testing.T) {
	seen := map[string][2]int{}
	for seed := range uint64(2400) {
		c := randprop.New(seed)
		if seed%4 < 3 {
			c = [...]func(uint64) randprop.Case{randprop.NewSourced, randprop.Released, randprop.NewStateful}[seed%4](seed)
		}
		p, want := c.Property.Claim, c.Holds(c.Design.Netlist)
		if got := holds(must(goal.Compile(c.Design, p))); got != want {
			t.Fatalf("seed %d: the goal of %+v is %v", seed, p, got)
		}
		for feature, has := range map[string]bool{
			string(p.Kind): true, "reset": p.Reset.Value != "", "ticks": goal.CountsTicks(c.Design, p), "released": p.Released,
			"state": p.State != nil, "assume": p.Assume != nil, "fair": p.Fair != nil,
		} {
			counts := seen[feature]
			if has && want {
				counts[0]++
			} else if has {
				counts[1]++
			}
			seen[feature] = counts
		}
	}
	for feature, counts := range seen {
		if min(counts[0], counts[1]) < 20 || len(seen) != 11 {
			t.Errorf("%s, of %d features, holds and fails %v times", feature, len(seen), counts)
		}
	}
}

// counters has the 2-bit counters c, u.c and v.c, which the input go advances, and the
// wire out, which is c[0] outside the reset rst.
func counters() *design.Design {
	n := netlist.New()
	enable, rst := n.AddInput("go"), n.AddInput("rst")
	n.AddWord(netlist.Word{Name: "go", Bits: netlist.Vec{enable}})
	n.AddWord(netlist.Word{Name: "rst", Bits: netlist.Vec{rst}})
	for _, name := range []string{"c", "u.c", "v.c"} {
		c := netlist.Vec{n.AddLatch(""), n.AddLatch("")}
		for i, next := range n.Add(c, netlist.Vec{enable, netlist.False}) {
			n.Latch(c[i]).Next = n.And(next, rst.Not())
		}
		n.AddWord(netlist.Word{Name: name, Bits: c})
	}
	n.AddWord(netlist.Word{Name: "out", Bits: netlist.Vec{n.And(n.Latches[0].Lit, rst.Not())}})
	n.AddWord(netlist.Word{Name: "$mem[0]", Bits: netlist.Vec{enable}})
	n.AddWord(netlist.Word{Name: `\$escaped`, Bits: netlist.Vec{enable}})
	return &design.Design{Path: "counters", Netlist: n}
}

func compile(pairs ...string) *goal.Goal {
	return must(goal.Compile(counters(), randprop.Stating(pairs...).Claim))
}

func TestNamesOfAProof(t *testing.T) {
	for fact, want := range map[string]bool{
		"$next(c) == (rst ? 0 : c + go)":                true,
		"$next(c) == c":                                 false,
		"$next($pending) == !$good":                     true,
		"$good == (rst || c == 3 || !($pending || go))": true,
		"$fair == {go, c[1]}":                           true,
		"rst == ($reset_left != 0)":                     true,
		"$tied":                                         true,
	} {
		g := compile("when", "go", "reaches", "c == 3", "fair", "c[1]", "fair", "go", "reset", "rst")
		l := must(g.Condition(text(fact)))
		if got := explicit.Always(g.Netlist, explicit.Question{Constraints: g.Constraints}, l); got != want {
			t.Errorf("%s is %v", fact, got)
		}
	}
	for bad, want := range map[string]string{
		"$next(go)": "reads an input", "$next($next(c))": "takes one argument", "$next(c, c)": "takes one argument",
		"$latch(go)": "go", "$pending": "unknown signal", "$fair": "unknown signal", "rank(p, u)": "no function rank",
	} {
		if _, err := compile("often", "go").Expression(text(bad)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", bad, err, want)
		}
	}
}

func TestLatchSeesThroughAReset(t *testing.T) {
	g := compile("often", "go")
	at := func(name string) netlist.Lit { return must(g.Condition(text(name))) }
	if at("$latch(out)") != at("c[0]") || at("out") == at("c[0]") {
		t.Error("$latch(out) is not the latch c[0], or out is")
	}
}

func TestTiedSaysThatResetFunctionsHold(t *testing.T) {
	d := counters()
	d.Netlist.Latches[1].Init = d.Netlist.Latches[0].Lit.Not()
	g := must(goal.Compile(d, claim.Of(claim.Often, "c == 0")))
	if fact := must(g.Condition(text("$tied == (c[1] != c[0])"))); !explicit.Always(g.Netlist, explicit.Question{}, fact) {
		t.Error("$tied is not that c[1] has its reset value")
	}
}

func TestBadClaimsAreRefused(t *testing.T) {
	type row struct {
		claim claim.Claim
		want  string
	}
	of := func(pairs ...string) claim.Claim { return randprop.Stating(pairs...).Claim }
	with := func(name string, width int, init claim.Init, next string) claim.Claim {
		c := of("when", "go", "reaches", "go", "reset", "rst")
		c.State = []claim.Register{{Name: name, Width: width, Init: init, Next: text(next)}}
		return c
	}
	released := with("$m", 1, "0", "0")
	released.Released = true
	rows := []row{
		{of(), "exactly one of"}, {of("when", "go", "often", "go"), "when goes with reaches"}, {claim.Of(claim.Responds, "go"), "when goes with"},
		{of("builtin", "j0"), "none of its own"}, {of("well_founded", "c < b.c"), "two copies"}, {of("well_founded", "1"), "names no copy"},
		{of("always", "1", "fair", "nothing"), "unknown signal"}, {released, "format 3"},
		{with("$m", 0, "0", "0"), "0 bits"}, {with("$m", 1<<21, "0", "0"), "all together"},
	}
	for _, special := range []string{"$good", "$tied", "$fair", "$next(c)", "rank(p, u)"} {
		rows = append(rows, row{of("often", special), "column 1"}, row{of("often", "go", "assume", special), "column 1"}, row{with("$m", 1, "0", special), "column 1"})
	}
	for _, name := range []string{"$pending", "$reset_left", "$good", "$l0", "$mem", "$escaped"} {
		rows = append(rows, row{with(name, 1, "0", "0"), "is taken"})
	}
	for _, name := range []string{"c", "", "$l0[0]", "$u.c"} {
		rows = append(rows, row{with(name, 1, "0", "0"), "a name such as"})
	}
	for _, init := range []claim.Init{"", "4", "-1", "go"} {
		rows = append(rows, row{with("$m", 2, init, "0"), "no first value"})
	}
	for _, r := range rows {
		if _, err := goal.Compile(counters(), r.claim); err == nil || !strings.Contains(err.Error(), r.want) {
			t.Errorf("%+v: got %v, want %s", r.claim, err, r.want)
		}
	}
}

func TestARelationSeesTheOtherStepThroughMirrors(t *testing.T) {
	g := compile("well_founded", "a.c < b.c")
	c, mirrors := must(g.Expression(text("c"))), netlist.Vec{}
	for _, l := range c {
		mirrors = append(mirrors, g.Relation.Mirrors[slices.IndexFunc(g.Relation.Mirrors, func(m netlist.Mirror) bool { return m.Signal == l })].Input)
	}
	if same := g.Netlist.Xor(g.Relation.Holds, g.Netlist.Less(c, mirrors)).Not(); !explicit.Always(g.Netlist, explicit.Question{}, same) {
		t.Error("the relation is not c < its mirrors")
	}
}

func TestAnInstanceHasJustTheModulesNames(t *testing.T) {
	g := compile("when", "go", "reaches", "c == 3")
	widths := must(g.Reads([]string{"c + 1"}))
	scope := must(g.Instance("u", widths, nil))
	if got := must(expr.Compile("c", scope)); !slices.Equal(got, must(g.Expression(text("u.c")))) {
		t.Error("c is not u.c")
	}
	if _, err := expr.Compile("go", scope); err == nil {
		t.Error("the instance sees the top's go")
	}
	for instance, widths := range map[string]map[string]int{"w": {"c": 2}, "u": {"c": 3}, "v": {goal.ResetLeft: 1}} {
		if _, err := g.Instance(instance, widths, nil); err == nil {
			t.Errorf("%s has %v", instance, widths)
		}
	}
	for _, alien := range []string{"$pending", "$l0", "l0"} {
		if _, err := g.Reads([]string{alien}); err == nil {
			t.Errorf("a module may read %s", alien)
		}
	}
}

func TestNoLemmaIsAddedWhereAMonitorHidesASignal(t *testing.T) {
	for _, name := range []string{"$pending", "$pending[0]", `\$pending`} {
		d := counters()
		d.Netlist.AddWord(netlist.Word{Name: name, Bits: netlist.Vec{netlist.False}})
		g := must(goal.Compile(d, randprop.Stating("when", "go", "reaches", "0").Claim))
		if err := g.AddLemma(must(goal.Compile(d, claim.Of(claim.Always, "!"+expr.Quote(name))))); err == nil {
			t.Errorf("a fact about the design's %s was granted of the monitor", name)
		}
	}
}

func TestACloneKeepsTheLiteralsAndGrowsAlone(t *testing.T) {
	g := compile("when", "go", "reaches", "c == 3", "fair", "go")
	g.Define(func(g *goal.Goal) goal.Functions {
		return func(_ string, args []string) (netlist.Vec, error) { return g.Expression(text(args[0])) }
	})
	full := must(g.Condition(text("f(c) == 3")))
	vars, clone := g.Netlist.NumVars(), g.Clone()
	if must(clone.Condition(text("c == 3"))) != full || clone.Good != g.Good {
		t.Error("the clone has other literals")
	}
	u := must(clone.Expression(text("f(u.c)")))
	must(clone.AddMonitor("$m", 1))
	clone.Fair[0].Lit, clone.Netlist.Latches[0].Next = netlist.False, netlist.False
	if g.Netlist.NumVars() != vars || len(g.Monitors) != 1 || g.Fair[0].Lit == netlist.False || g.Netlist.Latches[0].Next == netlist.False {
		t.Error("the original has changed")
	}
	must(g.Expression(text("v.c")))
	if slices.Equal(u, must(g.Expression(text("u.c")))) {
		t.Error("the two share what they import")
	}
}
