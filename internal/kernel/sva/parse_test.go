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

func TestFaultsHaveTheirPlace(t *testing.T) {
	// The fault is at the ^, if there is one.
	for text, want := range map[string]string{
		"(@(posedge slow) a) |=> ^b":    "two clocks",
		"a |=> @(negedge clk) ^b":       "two clocks",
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
		strings.Repeat("a + ", 1e6):     "too large",
		nest("(", "a ##1 b", ")", 1000): "nested too deeply",
	} {
		_, err := sva.Parser{Clock: sva.Text("posedge clk", 0)}.Parse(sva.Lex(strings.Replace(text, "^", "", 1), 0))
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
