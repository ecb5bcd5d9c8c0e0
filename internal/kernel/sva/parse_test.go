package sva_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/sva"
)

var forms = [][2]string{
	{"a |-> b |=> c", "a |-> (b |=> c)"},
	{"a ##1 b[*2] ##[1:$] x == 0[->3]", "a ##1 (b [*2]) ##[1:$] (x == 0 [->3])"},
	{"##[+] a[+] ##[*] b[*]", "(##[1:$] (a [*1:$])) ##[0:$] (b [*0:$])"},
	{"not a ##1 b and c or d", "((not (a ##1 b)) and c) or d"},
	{"a throughout b ##1 c within d intersect e", "((a throughout (b ##1 c)) within d) intersect e"},
	{"a |-> s_eventually b until c iff d", "a |-> (s_eventually (b until (c iff d)))"},
	{"nexttime a implies s_always [1:2] b", "(nexttime [1] a) implies (s_always [1:2] b)"},
	{"(a || b) && {c, d} == f(x, y) #=# (e)", "(a || b) && {c, d} == f(x, y) #=# (e)"},
	{"if (a) if (b) c else d", "if (a) (if (b) c else d)"},
	{"(case (s) 0, 1: a; default b; endcase)", "if ((s)===(0)||(s)===(1)) a else b"},
	{"initial @(posedge clk) disable iff (r) ##(1 ? 2 : 3) u.and", "initial @(posedge clk) disable iff (r) ##(1 ? 2 : 3) u.and"},
	{"int n = 0; (a, n++)[*2] |-> n == 2", "int n$1; (1, n$1 = 0) |-> (((a, n$1 = (n$1)+(1)) [*2]) |-> n$1 == 2)"},
	{`\a|->b  |-> "c ##1" /* until */`, `\a|->b  |-> "c ##1"`},
	{"first_match(a ##[0:2] b) |=> accept_on (c) weak(d[=1:2])", "first_match(a ##[0:2] b) |=> (accept_on (c) weak(d [=1:2]))"},
}

func TestOperatorsGroupAsInTheStandard(t *testing.T) {
	for _, form := range forms {
		if p, err := sva.Closed(form[0]); err != nil || p.String() != form[1] {
			t.Errorf("%s reads as %v, %v; want %s", form[0], p, err, form[1])
		}
	}
}

const library = `
sequence works(n, last = done); busy[*n] ##1 last; endsequence
property leads(a, sequence b); a |=> b; endproperty
property carried(x); logic [3:0] v; @(posedge clk) disable iff (rst) (go, v = x[3:0]) |=> out == v; endproperty
sequence typed(bit [1:0] a, b); a ##1 b; endsequence
sequence counted(local input int n); (a, n -= 1) ##1 n == 0; endsequence
property ping; a |=> pong; endproperty
property pong; b |=> ping; endproperty
sequence twice(s); s ##1 s; endsequence
sequence other; @(posedge slow) a; endsequence`

func inLibrary(t *testing.T, text string) (*sva.Property, error) {
	t.Helper()
	named := map[string]*sva.Declaration{}
	for line := range strings.Lines(strings.TrimSpace(library)) {
		d, err := sva.Declare(sva.Lex(line, 1000))
		if err != nil {
			t.Fatal(err)
		}
		named[d.Name.Text] = d
	}
	lookup := func(name sva.Expr) *sva.Declaration { return named[strings.TrimPrefix(name.String(), "pkg::")] }
	return sva.Parser{Lookup: lookup, Clock: sva.Text("posedge clk", 0)}.Parse(sva.Lex(text, 0))
}

func TestInstancesAreExpanded(t *testing.T) {
	for text, want := range map[string]string{
		"leads(x || y, pkg::works(2))":       "@(posedge clk) (x || y) |=> ((busy [*2]) ##1 done)",
		"works(.last(z), .n(N + 1))":         "@(posedge clk) (busy [*(N + 1)]) ##1 z",
		"twice(twice(a))":                    "@(posedge clk) a ##1 a ##1 (a ##1 a)",
		"carried(v)":                         "logic [3:0] v$1; @(posedge clk) disable iff (rst) (go, v$1 = v[3:0]) |=> out == v$1",
		"typed(x,y)":                         "@(posedge clk) (type(bit [1:0])'(x)) ##1 (type(bit [1:0])'(y))",
		"counted(n)":                         "int n$1; @(posedge clk) (1, n$1 = n) ##0 ((a, n$1 = (n$1)-(1)) ##1 n$1 == 0)",
		"@(posedge slow) other |=> s.leads ": "@(posedge slow) a |=> s.leads",
	} {
		if p, err := inLibrary(t, text); err != nil || p.String() != want {
			t.Errorf("%s reads as %v, %v; want %s", text, p, err, want)
		}
	}
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	// The fault is at the ^, if there is one.
	for text, want := range map[string]string{
		"ping":                          "recursive",
		"other |=> ^b":                  "two clocks",
		"a |=> @(negedge clk) ^b":       "two clocks",
		"^works()":                      "needs an argument for n",
		"^works(1, 2, 3)":               "too many arguments",
		"^other.triggered":              "not supported",
		"a && ^other":                   "inside an expression",
		"a && (b ^|-> c)":               "inside an expression",
		"(a |-> b) ^##1 c":              "needs a sequence",
		"(a ##1 b)^[->2]":               "Boolean",
		"a |-> ^disable iff (r) b":      "whole property",
		"^eventually a":                 "bounded range",
		"(a, ^b = 1)":                   "local variable",
		"a ^|->":                        "found the end",
		"^(a ##1 b":                     "not closed",
		strings.Repeat("not ", 1e4):     "nested too deeply",
		strings.Repeat("a and ", 1e4):   "nested too deeply",
		nest("twice(", "a", ")", 40):    "too large",
		nest("(", "a ##1 b", ")", 1000): "nested too deeply",
	} {
		_, err := inLibrary(t, strings.Replace(text, "^", "", 1))
		var fault *sva.Error
		if at := strings.Index(text, "^"); !errors.As(err, &fault) || !strings.Contains(fault.Cause, want) || at >= 0 && fault.Pos != at {
			t.Errorf("%.60s: %#v; want %q", text, err, want)
		}
	}
	for _, text := range []string{"##[3:2] a", "##n a", "a[*-1]", "##[$:$] a", "##(1/0) a", "##4294967296 a", ""} {
		if _, err := sva.Closed(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func nest(open, middle, end string, depth int) string {
	return strings.Repeat(open, depth) + middle + strings.Repeat(end, depth)
}
