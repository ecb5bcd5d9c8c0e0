package assertion

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/kernel/sva"
)

// These tests need no Yosys. What the probes mean is tested by package yosys, with testdata/sva.txtar.

func lex(t testing.TB, text string) *verilog.Unit {
	t.Helper()
	list, err := verilog.Lex(text, verilog.Place{File: "f", Line: 1})
	if err != nil {
		t.Fatal(err)
	}
	return &verilog.Unit{Tokens: list}
}

// statements returns those of set that u has a mark for, in order.
func statements(set *Set, u *verilog.Unit) (list []*Statement) {
	for _, token := range u.Tokens {
		if s := set.Marked(token.Text); s != nil {
			list = append(list, s)
		}
	}
	return list
}

// outline returns the property of s with the text of each operand, or its fault.
func outline(s *Statement) string {
	if s.Fault != nil {
		return s.Fault.Error()
	}
	for _, o := range s.Operands {
		*o.Expr = sva.Expr{{Text: "<" + o.Text("") + ">"}}
	}
	return s.Property.String()
}

func TestPropertiesAreWrittenOut(t *testing.T) {
	const packages = `package q; localparam K = 1; endpackage
		package pk; import q::K; typedef enum {A, B} e; sequence s(x); x == A ##K y; endsequence endpackage
		interface bus; logic v; property p(x); v |-> x; endproperty endinterface `
	for _, row := range []struct{ items, want string }{
		{"assert property (a + b |-> ##[1:N] c);", "<a + b> |-> (##[1:<N>] <c>)"},
		{"default disable iff r; assume property (a);", "disable iff (<r>) <a>"},
		{"assert property (p); property p; disable iff (x) a; endproperty default disable iff r;", "disable iff (<x>) <a>"},
		{"sequence s(x, n = 2); x [*n]; endsequence cover sequence (s(a || b) ##1 s(.n(M), .x(c)));", "(<a || b> [*2]) ##1 (<c> [*<M>])"},
		{"property p(a, b); a |-> b; endproperty assert property (p(b, a));", "<b> |-> <a>"},
		{"property p(a); s.a && a.s; endproperty assert property (p(u[1]));", "<s.a && u[1].s>"},
		{"property p(int n); n; endproperty assert property (p(a));", "<int'(a)>"},
		{"assert property (pk::s(A));", "<A == pk::A> ##<q::K> <pk::y>"},
		{"import pk::*; assert property (s(z));", "<z == A> ##<K> <pk::y>"},
		{"bus b[2](); assert property (b[1].p(v));", "<b[1].v> |-> <v>"},
		{"property p(r = $inferred_disable, c = $inferred_clock); @c disable iff (r) a; endproperty default disable iff x; assert property (p);", "disable iff (<x>) <a>"},
		{"property p; int v = a; b == v; endproperty assert property (p);", "logic v$1; (1, v$1 = <a>) |-> <b == v>"},
		{"property p(v); int w; (a, w = v) |-> v; endproperty assert property (p(w));", "logic w$1; (<a>, w$1 = <w>) |-> <w>"},
		{"let both(a, b) = $rose(a) && b; assert property (both(x, y | z));", "<$rose(x) && (y | z)>"},
		{"always @* if (a) assert (eventually b);", "s_eventually <b>"},
		{"property p(a); a; endproperty assert property (p);", "f:3: the property p needs its argument a, which has no default"},
		{"property p(a); a; endproperty assert property (p(a, b));", "f:3: the property p is given 2 arguments, and takes 1"},
		{"property p(a); a; endproperty assert property (p(.b(a)));", "f:3: the property p has no argument b, or is given it twice"},
		{"sequence s; t; endsequence sequence t;\n s; endsequence assert property (s);", "f:4: the sequence s uses itself"},
		{"property p; int v; (a, v = b) |-> $past(v); endproperty assert property (p);", "f:3: $past cannot read a local variable"},
		{"assert property (@(posedge a or posedge b) c);", "f:3: the clock @(posedge a or posedge b) has several events"},
		{"cover sequence (a |-> b);", "f:3: this is a property, and no sequence"},
		{"assert property (a |->\n);", "f:3: expected a sequence or a property"},
		{"task t; endtask assert property (a) else t();", "f:3: the action of a concurrent assertion may only print"},
		{"assert property (a) n++;", "f:3: the action of a concurrent assertion may only print"},
		{"always @(posedge c) begin automatic int k = a; assert property (##1 b == k); end", "f:3: k is a variable of a block"},
		{"reg v; always @(posedge c) for (int i = 0; i < 2; i++) begin v = a; assert property (v[i]); end", "f:3: this block assigns v with ="},
		{"reg v; always @* begin for (int i = 0; i < 2; i++) assert property (v[i]); v = a; end", "f:3: this block assigns v with ="},
		{"wire i; default disable iff i; for (genvar i = 0; i < 2; i++) assert property (a);", "f:3: i means something else here"},
		{"for (genvar i = 0; i < 2; i++) begin : g wire w; sequence s; w; endsequence end cover sequence (g[1].s);", "<g[1].w>"},
		{"wire b; always @(posedge c) assert property (##1 a == const'(b));", "f:3: const' of b, which may change"},
		{"always @(posedge c) begin automatic int k = a; assert property (s_eventually k); end", "f:3: k is a variable of a block"},
		{"task t(input k); assert property (s_eventually k); endtask", "f:3: k is a variable of a block"},
		{"always @(posedge c) for (int i = 0, k = a; i < 2; i++) assert property (##1 b == k);", "f:3: k is a variable of a block"},
		{"always @(posedge c) begin logic v; v = a; assert property (v); end", "f:3: this block assigns v with ="},
		{"always @* begin logic v; v = 1; assert property (v); v = a; end", "f:3: this block assigns v with ="},
		{"always @(posedge c) begin logic v; v = a; assert ($past(v)); end", "f:3: this block assigns v with ="},
		{"reg v; let l(i) = v[i]; always @(posedge c) for (int i = 0; i < 2; i++) begin v = a; assert property (l(i)); end", "f:3: this block assigns v with ="},
		{"reg v; function f(i); f = v; endfunction always @(posedge c) for (int i = 0; i < 2; i++) begin v = a; assert property (f(i)); end", "f:3: this block assigns v with ="},
		{"reg v; task t; v = a; endtask always @(posedge c) for (int i = 0; i < 2; i++) begin t; assert property (v[i]); end", "f:3: this block assigns v with ="},
		{"reg v; task t(output o); o = a; endtask always @(posedge c) for (int i = 0; i < 2; i++) begin t(v); assert property (v[i]); end", "f:3: this block assigns v with ="},
		{"always @(posedge c) begin begin : b reg v; v = a; end assert property (b.v); end", "f:3: this block assigns v with ="},
		{"always @* for (int i = 0; i < 2; i++) assume property (@(posedge c iff a[i]) b);", "f:3: the clock @(posedge c iff a[i]) reads a variable"},
		{"always @(posedge c) begin localparam N = 2; assert ($past(a, N, b)); end", "f:3: $past with a gate or a clock of its own"},
		{"always @(posedge c) assert property (a |=> @(posedge d) b);", "f:3: a property across two clocks"},
		{"wire a; if (1) begin assert property (a); wire a = 1; end", "f:3: a at f:3 is hidden by a later declaration"},
		{"assign w = a; property p; w; endproperty if (1) begin wire w = 1; assert property (p); end", "f:3: w means something else here"},
		{"if (1) begin : g property p; a; endproperty end else if (1) begin : g property p; 1; endproperty end cover sequence (g.p);", "<g.p>"},
		{"checker c; endchecker c u();", "f:3: c is a checker"},
		{"checker c; endchecker bind m c u();", "f:3: c is a checker"},
		{"default disable iff a; default disable iff b;", "f:3: this scope has a default disable iff already"},
		{"wire w = $rose(a);", "f:3: $rose has no clock here"},
	} {
		for _, dialect := range []Dialect{Yosys, Slang} {
			u := lex(t, packages+"module m; "+row.items+" endmodule")
			set, err := Rewrite(t.Context(), u, dialect)
			list := statements(set, u)
			if err != nil || len(list) != 1 {
				t.Errorf("%s: got %d statements, and %v", row.items, len(list), err)
			} else if got := outline(list[0]); got != row.want && (list[0].Fault == nil || !strings.HasPrefix(got, row.want)) {
				t.Errorf("%s:\n got %s\nwant %s", row.items, got, row.want)
			}
		}
	}
}

func TestWhatCannotBeReadIsAnError(t *testing.T) {
	for text, want := range map[string]string{
		"module m;\n wire a assert property (a); endmodule":       "f:2: syntax error: assert property cannot stand here",
		"module m;\n assert property (a) endmodule":               "f:2: syntax error: a ; is missing",
		"module m;\n assert property a; endmodule":                "f:2: syntax error: this assert needs a property",
		"module m;\n assume sequence (a); endmodule":              "f:2: syntax error: write assume property",
		"module m;\n property p; a; endmodule":                    "f:2: syntax error: endproperty is missing",
		"module m;\n default clocking @(posedge c); endmodule":    "f:2: syntax error: this clocking has no endclocking",
		"assert property (a);":                                    "f:1: syntax error: an assertion must stand in a module",
		"checker c; endchecker\n bind top.u[1] c watch(.a(b));":   "f:2: c is a checker",
		"checker c; endchecker\n bind m : u, v c #(1) watch(.*);": "f:2: c is a checker",
	} {
		if _, err := Rewrite(t.Context(), lex(t, text), Slang); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestOtherCodeIsLeftAlone(t *testing.T) {
	const text = `typedef class c; virtual class c; extern function void f(); task t; a = 1; endtask endclass
		import "DPI-C" function int g(int a);
		module m import pk::*; #(parameter W = 1) (input clk);
		  covergroup cg @(posedge clk); coverpoint a iff (b); endgroup
		  let l(a) = a + 1;
		  always @(posedge clk iff en) y <= a; always @(posedge clk) begin : b
		    unique case (a) inside [0:1], 2: x <= a ? b : c; default x <= $past(a); endcase
		    do fork #1 z = 1; join_none while (a);
		    if (a) here: assert (a) else $error; else assume final (b);
		  end : b
		  generate case (W) 1: if (1) sub u(); else ; endcase endgenerate
		endmodule : m`
	u := lex(t, text)
	if _, err := Rewrite(t.Context(), u, Slang); err != nil || !slices.EqualFunc(u.Tokens, lex(t, text).Tokens, func(a, b verilog.Token) bool { return a.Text == b.Text }) {
		t.Errorf("got %v, and %s", err, verilog.Text(u.Tokens))
	}
}

// doubling returns a module whose sequence s<levels> has 2^levels Booleans, and that asserts it so many times.
func doubling(levels, assertions int) string {
	var text strings.Builder
	text.WriteString("module m; sequence s0; a; endsequence ")
	for i := range levels {
		fmt.Fprintf(&text, "sequence s%d; s%d or s%[2]d; endsequence ", i+1, i)
	}
	return text.String() + strings.Repeat(fmt.Sprintf("assert property (s%d);", levels), assertions) + " endmodule"
}

func TestLimits(t *testing.T) {
	var chain strings.Builder
	for i := range MaxDepth + 1 {
		fmt.Fprintf(&chain, "sequence s%d; s%d; endsequence ", i, i+1)
	}
	for text, want := range map[string]string{
		doubling(16, 1): fmt.Sprint("more than ", MaxTokens, " tokens"),
		"module m; clocking cb @c; input a = cb.a; endclocking assert property (cb.a); endmodule": fmt.Sprint("more than ", MaxDepth, " deep"),
		doubling(60, 1000): fmt.Sprint("more than ", MaxWork, " tokens"),
		"module m; " + chain.String() + " assert property (s0); endmodule":                                   fmt.Sprint("more than ", MaxDepth, " deep"),
		"module m; let a = 1; " + strings.Repeat("if (1) ", maxNesting):                                      fmt.Sprint("more than ", maxNesting, " deep"),
		"module m; always @(posedge c) w <= " + strings.Repeat("$rose(", 60) + "a" + strings.Repeat(")", 60): fmt.Sprint("more than ", MaxWork, " tokens"),
	} {
		u := lex(t, text)
		set, err := Rewrite(t.Context(), u, Slang)
		if list := statements(set, u); err == nil && len(list) > 0 {
			err = list[0].Fault
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", text, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Rewrite(ctx, lex(t, doubling(12, 1)), Slang); !errors.Is(err, context.Canceled) {
		t.Errorf("once stopped, got %v", err)
	}
}

func samples(t testing.TB) (texts []string) {
	archive, err := txtar.ParseFile("../yosys/testdata/sva.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		texts = append(texts, string(file.Data))
	}
	return texts
}

func FuzzRewrite(f *testing.F) {
	for _, text := range samples(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if list, err := verilog.Lex(text, verilog.Place{File: "f", Line: 1}); err == nil {
			checkRewrite(t, list)
		}
	})
}

// The fuzzer changes bytes, and so seldom makes a keyword.
func TestSourcesWithTokensOutOfPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range samples(t) {
		whole, err := verilog.Lex(text, verilog.Place{File: "f", Line: 1})
		for round := 0; err == nil && round < 40; round++ {
			list := slices.Clone(whole)
			for range 1 + random.IntN(3) {
				i, from := random.IntN(len(list)+1), random.IntN(len(whole))
				list = slices.Concat(list[:i], whole[from:min(from+random.IntN(4), len(whole))], list[min(i+random.IntN(4), len(list)):])
			}
			if random.IntN(8) == 0 {
				list = list[:random.IntN(len(list)+1)]
			}
			checkRewrite(t, list)
		}
	}
}

// checkRewrite checks that the pass ends without a panic, leaves its input alone, leaves no
// concurrent assertion, and loses none.
func checkRewrite(t *testing.T, list tokens) {
	for _, dialect := range []Dialect{Yosys, Slang} {
		u, given := &verilog.Unit{Tokens: list}, slices.Clone(list)
		set, err := Rewrite(t.Context(), u, dialect)
		if !slices.Equal(list, given) {
			t.Error("the tokens that were given have changed")
		}
		if err != nil {
			if fault, ok := errors.AsType[*verilog.Error](err); !ok || fault.Line == 0 {
				t.Errorf("%v has no line", err)
			}
			continue
		}
		marked := statements(set, u)
		if countConcurrent(u.Tokens) > 0 {
			t.Errorf("an assertion of %s\nis left in %s", verilog.Text(list), verilog.Text(u.Tokens))
		}
		// A fault refuses the design, and the body of a checker counts only through an instance.
		excused := slices.ContainsFunc(marked, func(s *Statement) bool { return s.Fault != nil }) || verilog.Mentions(list, "checker")
		if !excused && len(marked) < countConcurrent(list) {
			t.Errorf("%d assertions of %s\nare marked in %s", len(marked), verilog.Text(list), verilog.Text(u.Tokens))
		}
	}
}

func countConcurrent(t tokens) (n int) {
	for i := range t {
		if slices.Contains(words("assert assume restrict cover"), t[i].Text) && slices.Contains(words("property sequence"), at(t, i+1)) {
			n++
		}
	}
	return n
}
