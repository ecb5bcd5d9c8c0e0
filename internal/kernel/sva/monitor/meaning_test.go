package monitor_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/sva"
	"github.com/headway-hw/headway/netlist"
)

// inputs returns a design of the inputs a, b, c, r and clk. The word w is {c, b}, and the latch q is 1 and then a.
func inputs() *design.Design {
	n := netlist.New()
	for _, name := range strings.Fields("a b c r clk") {
		n.AddWord(netlist.Word{Name: name, Bits: netlist.Vec{n.AddInput(name)}})
	}
	q := n.AddLatch("q")
	n.Latch(q).Init, n.Latch(q).Next = netlist.True, n.Inputs[0].Lit
	n.AddWord(netlist.Word{Name: "q", Bits: netlist.Vec{q}})
	n.AddWord(netlist.Word{Name: "w", Bits: netlist.Vec{n.Inputs[1].Lit, n.Inputs[2].Lit}})
	return &design.Design{Path: "inputs", InMemory: true, Netlist: n}
}

// spelt reads steps such as "a . (bc r)": each names its true inputs, and the loop is in
// parentheses. Without one, nothing is true from then on.
func spelt(text string) (l lasso) {
	if !strings.Contains(text, "(") {
		text += " (.)"
	}
	for step := range strings.FieldsSeq(text) {
		if step[0] == '(' {
			l.loop = len(l.letters)
		}
		letter := 0
		for i, name := range "abcr" {
			if strings.ContainsRune(step, name) {
				letter |= 1 << i
			}
		}
		l.letters = append(l.letters, letter)
	}
	return l
}

// The random test cannot see a misreading that the monitors and the direct reading share. These
// rows are worked out from IEEE 1800, clause 16: an initial property, runs on which it holds, and
// runs on which it fails.
var meanings = [][3]string{
	{"a ##2 b", "a . b", "a b, a . . b"},
	{"a ##0 b ##1 c", "ab c", "a b c"},
	{"##[2:3] b", ". . b, . . . b", ". b, . . . . b"},
	{"a ##1 b[*0] ##1 c", "a c", "ac, a b c"},
	{"a ##1 b[*0]", "a", "b"},
	{"b[*0] ##2 c", ". c", "c, . . c"},
	{"a ##0 b[*0:1]", "ab", "a"},
	{"b[*0:1] |=> c", "c, bc c", "., bc"},
	{"b[*0:1] |-> c", "., bc", "b"},
	{"(a ##1 b)[*2] ##1 c", "a b a b c", "a b c"},
	{"b[->2] ##1 c", "b . b c, b", "b b . c"},
	{"b[=2] ##1 c", "b b . c, b b", "b b b b c"},
	{"(a ##1 b) and (a ##2 c) |=> r", "a b c r", "a b cr"},
	{"(a ##[1:3] b) intersect (1 ##2 c)", "a b bc", "a b c b"},
	{"b[*2] within (a ##3 c)", "a b b c, a . b bc", "a . . bc b"},
	{"a throughout b[->1]", "a a ab, (a)", "a a b"},
	{"first_match(##[1:2] b) ##1 c", ". b c", ". b b c"},
	{"##[1:2] b ##1 c", ". b b c", ". b b"},
	{"##[1:$] 0", ".", ""},
	{"strong(##[1:$] b)", ". . b", "b"},
	{"(a ##1 a)[+] intersect (a ##1 (a ##1 a)[*] ##1 1[*0:1]) ##1 0", "", "a a"},
	{"not a ##1 b", "a c", "a b"},
	{"a #-# b", "ab", "b, a"},
	{"a[+] #=# b", "a a b", "(a)"},
	{"if (a) b else c", "ab, c", "ac, b"},
	{"(nexttime a) iff (nexttime [2] b)", ". a b, .", ". a, . . b"},
	{"a ##1 b implies c", "ac b, a", "a b, a bc"},
	{"a until b", "b, a b, (a)", "a . b"},
	{"a s_until b", "b, a b", "(a)"},
	{"a until_with b", "a ab, (a)", "a b"},
	{"a s_until_with b", "ab", "(a), b"},
	{"always [1:2] a", ". a a", "a a"},
	{"always [2:$] a", ". . (a)", ". . a a"},
	{"eventually [1:2] a", ". . a", "a . . a"},
	{"s_eventually [2:$] a", ". . . a", "a a"},
	{"s_eventually always a", ". (a)", "(a .)"},
	{"always s_eventually a", "(. a)", "a a"},
	{"disable iff (r) a ##2 b", "a r, a . r, r", "a . . r, . r"},
	{"disable iff (r) s_eventually a", ". . r", "."},
	{"reject_on (r) a ##1 b", "a b r", "a br"},
	{"accept_on (b) reject_on (r) a[*3]", "a br", "a r b"},
	{"@($global_clock iff c) a ##1 b", ". ac . bc, ac", "ac b c"},
	{"@($global_clock iff c) s_nexttime 1", "c . c, .", "c"},
	{"@($global_clock iff c) accept_on (r) a ##1 b", "ac r c", "ac . c"},
	{"@($global_clock iff c) sync_accept_on (r) a ##1 b", "ac rc", "ac r c"},
	{"@($global_clock iff c) ##1 $past(a)", "ac . c", "c a c"},
	{"@(posedge q) b ##1 c", ". ab . ac", "b a, . ab c a"},
	{"@(negedge q) b", "b, a b", "ab ."},
	{"@(posedge clk iff c) a ##1 b", "ac . bc", "ac b c"},
	{"##2 $past(a, 2) && $rose(b) && $fell(c) && $stable(r)", "a c b", "a bc b, . ac b, a . b, a c br"},
	{"##3 $past(a, 1, c)", ". ac", "ac c a"},
	{"##1 $changed(w) && !$rose(w)", "b bc, . c", ". b, c c"},
	{"$past(q) && $stable(q)", ".", ""},
	{"$onehot(w) ##1 $onehot0(w) ##1 $countbits(w, '0) == 2", "b, c c", "., b bc, b . c"},
	{"w + 1 == 4 && $countones(w) - 3 < 0", "bc", "b"},
	{"$isunknown(w[{a, b}]) && !$isunknown(w / 1)", "a", "b"},
	{"logic [1:0] v; (a, v = w) |-> ##[1:2] w == v", "ab c b", "ab c c b"},
	{"logic [2:0] v; (1, v = w + w) ##0 v == 6", "bc", "c"},
	{"bit signed [1:0] v; (1, v = w) ##0 v < 0", "c", "b"},
	{"logic [2:0] n = 0; (a, n++)[*1:4] ##1 b |-> n == 2", "a a b", "a b, a ab b"},
	{"logic [1:0] v; (a, v = w) |=> s_eventually w == v", "ab c b, a", "ab c bc"},
	{"bit v; always ((a, v = b) |=> s_eventually [0:3] c == v)", "ab a c", "ab a"},
	{"bit v; not ((a, v = b) ##1 c == v)[*2] and s_eventually r", "ab c a cr", "ab c a r"},
	{"bit v; always ((a, v = r) |-> ##[1:2] b ##[1:2] c == v)", "ar a b . c", "ar a b c c, ar a b"},
	{"bit v; ((a, v = 0) or (b, v = 1)) ##1 c == v", "a, b c, ab, ab c", "a c, b"},
}

func TestOperatorsMeanWhatTheStandardSays(t *testing.T) {
	for _, row := range meanings {
		for _, directive := range []sva.Directive{sva.Assert, sva.Assume} {
			g, err := compile(inputs(), directive, "initial "+row[0])
			if err != nil {
				t.Errorf("%s %s: %v", directive, row[0], err)
				continue
			}
			for i, runs := range row[1:] {
				for run := range strings.SplitSeq(runs, ", ") {
					if fails, sure := compare(t, newMachine(t, g, false), spelt(run)); !sure || run != "" && fails != (i == 1) {
						t.Errorf("%s %s fails on %q: %v", directive, row[0], run, fails)
					}
				}
			}
		}
	}
}

func TestACoverIsStrongAndNotVacuous(t *testing.T) {
	for _, row := range [][3]string{
		{"a ##[1:$] b", "a . b", "a"}, {"a |=> b", ". a b", "b"}, {"disable iff (r) a ##1 b", "a b r", "a br"}, {"always a", "(a)", "a a"},
		{"if (a) b", "ab", "b"}, {"if (r) (a |-> b) else b", "rab", "r"}, {"a implies b", "ab", "b"}, {"(always a) implies b", "(ab)", "ab b"},
		{"(a |-> b) and (r |=> b)", "r b", "b b"}, {"(a |-> b) or (r |=> b)", "ab", "b b"}, {"nexttime (a |-> b)", ". ab", "ab b"},
		{"always (a |-> b)", "ab (.)", "(b)"}, {"(a |-> b) s_until (r |-> b)", "rb", "b"}, {"r |-> (a |-> b)", "rab", "rb"},
	} {
		g, err := compile(inputs(), sva.Cover, row[0])
		if err != nil {
			t.Fatal(err)
		}
		for i, run := range row[1:] {
			if covered, sure := compare(t, newMachine(t, g, false), spelt(run)); !sure || covered != (i == 0) {
				t.Errorf("%s is covered on %q: %v", row[0], run, covered)
			}
		}
	}
}

// gates spells all that an engine sees of g.
func gates(g *goal.Goal) string {
	var spell func(l netlist.Lit) string
	spell = func(l netlist.Lit) string {
		if l.Negated() {
			return "!" + spell(l.Not())
		} else if origin, ok := g.Cone.Origin(l); g.Netlist.Kind(l.Var()) != netlist.KindAnd {
			return fmt.Sprint(origin, ok)
		}
		x, y := g.Netlist.Operands(l.Var())
		return fmt.Sprint(slices.Sorted(slices.Values([]string{spell(x), spell(y)})))
	}
	text := fmt.Sprint(spell(g.Good), spell(g.Bad), spell(g.Trigger), len(g.Netlist.Inputs))
	for _, l := range g.Netlist.Latches {
		text += fmt.Sprint(l.Name, l.Init, spell(l.Next))
	}
	for _, f := range g.Fair {
		text += spell(f.Lit)
	}
	return text
}

func TestAResponseIsTheGoalOfWhen(t *testing.T) {
	for text, want := range map[string][2]string{
		"a |-> s_eventually b":                 {"a", "b"},
		"a && !c |-> s_eventually w == 2":      {"a && !c", "w == 2"},
		"disable iff (r) a |-> s_eventually b": {"a", "b || r"},
		"a |-> strong(##[0:$] b)":              {"a", "b"},
		"a |-> strong(b[->1])":                 {"a", "b"},
		"if (a) s_eventually b":                {"a", "b"},
	} {
		asserted, flags := claim.Of(claim.Assert, text), claim.Of(claim.Reaches, want[1]).After(claim.Text{Value: want[0]})
		asserted.Assume, flags.Fair = []claim.Text{{Value: "s_eventually clk"}}, []claim.Text{{Value: "clk"}}
		g, err := goal.Compile(inputs(), asserted)
		if err != nil {
			t.Fatal(err)
		}
		if when, _ := goal.Compile(inputs(), flags); gates(g) != gates(when) {
			t.Errorf("%s is\n%s, and not\n%s", text, gates(g), gates(when))
		}
	}
}

func TestMonitorsAreSmall(t *testing.T) {
	// The registers and their widths; then the number of choices.
	for text, want := range map[string]string{
		"assert a |-> b":                                                "0",
		"assert a |=> s_eventually b":                                   "$pending:1 0",
		"assert disable iff (r) a |-> strong(##[1:$] b)":                "$pending:1 0",
		"assert a |-> b s_until c":                                      "$pending:1 $found:1 0",
		"assert a |-> ##[1:100000] b":                                   "$pending:3 $count:17 1",
		"assert a |=> b[*1000000] ##1 c":                                "$pending:3 $count:20 1",
		"assert a |-> ##[1:999] b ##[1:999] c":                          "$pending:6 $count:10 $count2:10 1",
		"assert a |-> b[->1000] ##1 c":                                  "$pending:4 $count:10 1",
		"assert logic [1:0] v; (a, v = w) |-> ##1000 w == v":            "$pending:2 $local_v:2 $count:10 1",
		"assert logic [1:0] v; (a, v = w) |-> s_eventually q && w == v": "$pending:1 $local_v:2 0",
		"assume a |-> ##[1:100000] b":                                   "$assume1_pending:3 $assume1_count:17 0",
		"assume disable iff (r) a |-> s_eventually b":                   "$assume1_pending:1 0",
		"assume a |-> ##1000 b":                                         "$assume1_pending:1000 0",
		"assume logic [1:0] v; (a, v = w) |=> nexttime w == v":          "$assume1_pending:1 $assume1_pending2:1 $assume1_local_v:2 $assume1_local_v2:2 0",
	} {
		directive, property, _ := strings.Cut(text, " ")
		g, err := compile(inputs(), sva.Directive(directive), property)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, m := range g.Monitors {
			got += fmt.Sprintf("%s:%d ", m.Name, len(m.Bits))
		}
		if got += fmt.Sprint(len(g.Choices)); got != want {
			t.Errorf("%s has %s; want %s", text, got, want)
		}
	}
}

func TestWhatCannotBeDoneExactlyIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"assume bit v; (a, v = b) |-> s_eventually c == v":        "column 23: any number of threads",
		"assert bit v; (a, v = b)[*0:1] ##1 v":                    "column 29: the local variable v is read where",
		"assert bit v = 0; (a, v = b) and (c ##1 v)":              "one operand of and assigns",
		"assert bit v; (a[*0:1], v = b) ##1 c":                    "cannot assign",
		"assert bit v = 0; accept_on (v) a":                       "cannot read the local variable v",
		"assert bit v = 0; a |=> $past(v)":                        "no earlier value",
		"assert real v; a":                                        "expected the type",
		"assert a |-> a[*2] intersect b[*3]":                      "column 13: this sequence can match no tick",
		"assert a[*0] |-> b":                                      "can match no tick",
		"assert a |-> ##1 $past(b && nope)":                       `column 22: `,
		"assert @(negedge clk) a":                                 "does not say when",
		"assert @(posedge a) b":                                   "does not say when",
		"assert @(posedge (q && a)) b":                            "does not say when",
		"assert $rose(a, @(posedge c))":                           "no clock of its own",
		"assert $past(a, 1000000)":                                "65536 bits",
		"assume a |-> ##100000 b":                                 "too large",
		"assert a[*1:100000] intersect b[*1:100000] |-> c":        "too large",
		"assert first_match(##[0:$] a ##30 b) |-> c":              "too large",
		"assert " + strings.Repeat("(nexttime a) iff ", 40) + "b": "too large",
	} {
		directive, property, _ := strings.Cut(text, " ")
		if _, err := compile(inputs(), sva.Directive(directive), property); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v; want %q", text, err, want)
		}
	}
}
