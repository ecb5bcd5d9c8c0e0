package expr_test

import (
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/netlist"
)

var values = []struct{ text, want string }{
	{"0", "1'd0"}, {"17", "5'd17"}, {"1_000", "10'd1000"}, {"5'd17", "5'd17"}, {"8 'H f_F", "8'd255"},
	{"'o17", "4'd15"}, {"'sd5", "4'd5"}, {"3'b0001", "3'd1"}, {"68'hf_0000_0000_0000_0000", "68'd276701161105643274240"},
	{"b - a", "4'd7"}, {"a + 4", "4'd0"}, {"a + 5'd4", "5'd16"}, {"a + 16", "5'd28"}, {"~a", "4'd3"},
	{"3 + 1", "2'd0"}, {"1 << 4", "1'd0"}, {"5'd1 << 4", "5'd16"}, {"-1", "1'd1"},
	{"a / 0", "4'd15"}, {"a % 0", "4'd12"}, {"a === 12", "1'd1"}, {"a !== 12", "1'd0"}, {"a==4'd12?1:0", "1'd1"},
	{"$signed(a) < 0", "1'd1"}, {"$signed(b) < 0", "1'd0"}, {"$signed(b) > -1", "1'd1"}, {"$signed(a) > -1", "1'd0"},
	{"$signed(a) == -4", "1'd1"}, {"$signed(a) == 12", "1'd0"}, {"$signed(b) < 3 + 1", "1'd1"}, {"$signed(a) < b", "1'd0"},
	{"$signed(a) < -(1 << 1)", "1'd1"}, {"$signed(a) == (one ? -4 : 4)", "1'd1"}, {"$signed(a) + 1 < 0", "1'd1"},
	{"$signed(a) >>> 1", "4'd14"}, {"a >>> 1", "4'd6"}, {"$signed(a) / 2", "4'd14"}, {"$signed(5) > 0", "1'd1"},
	{"$unsigned($signed(a)) < 0", "1'd0"}, {"4'sd15 < 0", "1'd1"}, {"$countones(x)", "4'd4"},
	{"$reverse(a)", "4'd3"}, {"$reverse({b, one})", "5'd28"}, {"$ungray(a)", "4'd8"}, {"$ungray(x ^ x >> 1)", "8'd165"},
	{"{a, b}", "8'd195"}, {"{2{p, one}}", "6'd45"}, {"{a, b}[5:2]", "4'd0"}, {"(a + b)[3]", "1'd1"},
	{"x[7:4]", "4'd10"}, {"x[2 +: 4]", "4'd9"}, {"x[5 -: 4]", "4'd9"}, {"x[3 + 1 +: 2]", "2'd2"}, {"x[p]", "1'd1"},
	{"x[a]", "1'd0"}, {"off[5]", "1'd1"}, {"off[7:6]", "2'd1"}, {"neg[-2]", "1'd1"}, {"neg[$signed(p)]", "1'd1"},
	{"m[1]", "4'd8"}, {"m[1][3]", "1'd1"}, {"m[ 2'd1 ]", "4'd8"}, {"m[p]", "4'd9"}, {"m[p][3:1]", "3'd4"}, {"m[b]", "4'd0"},
	{"thin[one][1]", "1'd1"}, {"v[1]", "3'd5"}, {"v [1]", "1'd0"}, {`\v [1]`, "1'd0"}, {"v[0]", "1'd1"},
	{"m[1][3] || p", "1'd1"}, {"m[1][0]   == m[1]", "1'd0"}, {"m[1][3]\t", "1'd1"},
	{"g[0].u.count[2:1]", "2'd3"}, {`u.\a+b  - 1`, "2'd2"}, {`\u.a+b`, "2'd3"}, {`\a+b .q[1]`, "1'd1"}, {`\1st `, "2'd1"},
	{`\top::state == 2`, "1'd1"}, {"top::state == 2", "1'd1"}, {`"two words"[2]`, "1'd1"}, {"$pending", "1'd1"}, {"gappy[5:4]", "2'd3"},
	{"gappy[one]", "1'd1"}, {"count(a, b) + 1", "4'd3"}, {"\ta\r\n&&\nb ", "1'd1"},
}

func TestValues(t *testing.T) {
	for _, c := range values {
		if got := sampleScope().eval(t, c.text); got != c.want {
			t.Errorf("%s = %s, want %s", c.text, got, c.want)
		}
	}
}

var faults = []struct {
	text   string
	column int
	cause  string
}{
	{" ", 1, "empty"},
	{"a +", 4, "found the end"},
	{"a b", 3, `expected an operator, found "b"`},
	{"a = 1", 3, `write "=="`},
	{"(a", 3, `expected ")"`},
	{"a)", 2, `found ")"`},
	{"a ? b", 6, `expected ":"`},
	{"&& a", 1, "expected a name"},
	{"a ** 2", 3, "not supported"},
	{`"two words" é`, 13, `found "é"`},
	{`count("é") + ?`, 14, `found "?"`},
	{`"two`, 1, "not closed"},
	{`a + \ `, 5, "after the backslash"},
	{"a + 3'd8", 5, "needs 4 bits"},
	{"0'd0", 1, "above 0"},
	{"4'b1x", 5, "x and z"},
	{"4'b12", 5, "not a digit in base 2"},
	{"0x1f", 2, "'h1f"},
	{"4'q1", 3, "base"},
	{"4'h_", 4, "digits"},
	{"a[4]", 3, "a has the bits [3:0]"},
	{"off[0]", 5, "off has the bits [7:4]"},
	{"a[99999999999999999999:0]", 3, "out of range"},
	{"a[0:3]", 3, "reversed"},
	{"a[p:0]", 3, "constants"},
	{"a[0 +: p]", 8, "constant above 0"},
	{"{0{a}}", 2, "constant above 0"},
	{"a + ready", 5, "did you mean Ready?"},
	{"count == 0", 1, "did you mean g[0].u.count?"},
	{"g[1].u.count", 1, "did you mean g[0].u.count?"},
	{"gapy[1]", 1, "did you mean gappy?"},
	{"top#state", 1, `did you mean \top#state ?`},
	{"m[7]", 1, "did you mean m[0] or m[1] or m[2]?"},
	{"nothing_like_it", 1, `unknown signal "nothing_like_it"`},
	{"!twin", 2, "ambiguous: 2 different signals"},
	{"1 + gappy", 5, "lacks gappy[3:2] (synthesis drops constant and unread bits); select bits that it has: {gappy[5:4], gappy[1:0]}"},
	{"gappy[2:0]", 1, "it has: gappy[1:0]"},
	{"gappy[2]", 1, "it has: {gappy[5:4], gappy[1:0]}"},
	{"gappy[p]", 1, "lacks gappy[3:2]"},
	{"thin[one]", 1, "it has: thin[one][1]"},
	{"holed[p]", 1, "lacks the word holed[1]"},
	{"ragged[p]", 1, "same bits"},
	{"m[wide]", 3, "at most 16 bits"},
	{"a + f(1)", 5, "unknown function f"},
	{"count(a", 8, `expected ")"`},
	{"4000000000'd1", 1, "too wide"},
	{"{2000{{2000{a}}}}", 1, "too wide"},
	{"{25000{a}} * {25000{b}}", 12, "too large"},
	{"{25000{a}} / 3", 12, "too large"},
}

func TestErrors(t *testing.T) {
	for _, c := range faults {
		_, err := expr.Compile(c.text, sampleScope())
		var fault *expr.Error
		if !errors.As(err, &fault) || fault.Column != c.column || !strings.Contains(fault.Cause, c.cause) {
			t.Errorf("%s: got %v\nwant column %d: %s", c.text, err, c.column, c.cause)
		}
	}
}

func TestErrorPointsAtTheColumn(t *testing.T) {
	_, err := expr.Compile("a +\t* b", sampleScope())
	want := "column 5: expected a name, a number or a bracket, found \"*\"\n  a + * b\n      ^"
	if diff := cmp.Diff(want, err.Error()); diff != "" {
		t.Error(diff)
	}
	_, err = expr.Compile(strings.Repeat("a + ", 500)+"@"+strings.Repeat(" + a", 500), sampleScope())
	lines := strings.Split(err.Error(), "\n")
	if len(lines[1]) > 130 || strings.Index(lines[1], "@") != strings.Index(lines[2], "^") {
		t.Errorf("a long text is shown as\n%v", err)
	}
}

func TestCondition(t *testing.T) {
	for text, want := range map[string]netlist.Lit{"4": netlist.True, "3'd0": netlist.False} {
		if got, err := expr.Condition(text, newScope()); got != want || err != nil {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestOnlyUsedBitsAreAskedFor(t *testing.T) {
	s := sampleScope()
	s.eval(t, "x[6:3][1] + m[one][2]")
	if diff := cmp.Diff([]string{"x:4", "one:0", "m[0]:2", "m[1]:2"}, s.asked); diff != "" {
		t.Error(diff)
	}
}

func TestCallArguments(t *testing.T) {
	s := sampleScope()
	s.eval(t, `count( a + 1 , {a, b}, "x, )" , \a,b) , "a" + f(1, 2))`)
	if diff := cmp.Diff([]string{"a + 1", "{a, b}", "x, )", `\a,b)`, `"a" + f(1, 2)`}, s.args); diff != "" {
		t.Error(diff)
	}
}

func TestNestingIsLimited(t *testing.T) {
	for _, c := range [][2]string{{"(", ")"}, {"{", "}"}, {"~", ""}, {"x[", "]"}, {"$signed(", ")"}, {"a ? ", " : b"}} {
		nest := func(depth int) string { return strings.Repeat(c[0], depth) + "a" + strings.Repeat(c[1], depth) }
		if _, err := expr.Compile(nest(expr.MaxNesting), sampleScope()); err != nil {
			t.Error(err)
		}
		for _, depth := range []int{expr.MaxNesting + 1, 100_000} {
			if _, err := expr.Compile(nest(depth), sampleScope()); err == nil || !strings.Contains(err.Error(), "nested") {
				t.Errorf("%d of %q: got %v", depth, c[0], err)
			}
		}
	}
}

func TestLongChains(t *testing.T) {
	const count = 100_000
	for _, c := range []struct{ text, want string }{
		{strings.Repeat("a == 3 || ", count) + "b == 3", "1'd1"},
		{strings.Repeat("a == 3 ? 1 : ", count) + "b", "4'd3"},
		{"$countones({" + strings.Repeat("one, ", count-1) + "one})", "17'd100000"},
		{"a" + strings.Repeat("[0]", count), "1'd0"},
	} {
		if got := sampleScope().eval(t, c.text); got != c.want {
			t.Errorf("%.30s... = %s, want %s", c.text, got, c.want)
		}
	}
}

func TestRepeatedWideWorkIsLimited(t *testing.T) {
	_, err := expr.Compile(strings.Repeat("1000000'd0 || ", 100_000)+"0", newScope())
	if err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}

var spellings = map[string]string{
	"g[0].u.q": "g[0].u.q", "m[4][-1]": "m[4][-1]", "$l12": "$l12", "$signed": "$signed", "a.0": "a.0",
	"a+b": `\a+b `, `\1st`: `\\1st `, "1st": `\1st `, "a::b#1@2": `\a::b#1@2 `, "a[1:0]": `\a[1:0] `, "a.": `\a. `,
	"a[0]b": `\a[0]b `, `"`: `\" `, "é": `\é `, `a.\b`: `\a.\b `,
	"a b": `"a b"`, "": `""`, "a\n\xff\\": `"a\n\xff\\"`,
	"a[0][0][0][0][0][0][0][0][0]": `\a[0][0][0][0][0][0][0][0][0] `,
}

func TestQuote(t *testing.T) {
	for name, want := range spellings {
		if got := expr.Quote(name); got != want {
			t.Errorf("Quote(%q) = %q, want %q", name, got, want)
		}
	}
}

func FuzzQuote(f *testing.F) {
	for name := range spellings {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		s := newScope()
		s.add(name, 3, 0, big.NewInt(6))
		text := strings.ReplaceAll("{N,N[1]}+N", "N", expr.Quote(name))
		if got := s.eval(t, text); got != "4'd3" {
			t.Errorf("%s = %s", text, got)
		}
	})
}

// veryWide matches a width or a count of copies that may be valid, but slow to fuzz.
var veryWide = regexp.MustCompile(`[\d_]{4}\s*[{']`)

// A factor with few ones costs few adders, however wide the other is.
func TestAWideProductWithAConstantFits(t *testing.T) {
	if bits, err := expr.Compile("{200}*{25200{b}}", sampleScope()); err != nil || len(bits) != 4*25200 {
		t.Errorf("got %d bits and %v", len(bits), err)
	}
}

func FuzzCompile(f *testing.F) {
	for _, c := range values {
		f.Add(c.text)
	}
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if veryWide.MatchString(text) {
			t.Skip()
		}
		bits, err := expr.Compile(text, sampleScope())
		var fault *expr.Error
		switch {
		case err == nil:
			if len(bits) == 0 || slices.Contains(bits, netlist.Missing) {
				t.Errorf("got the bits %v", bits)
			}
		case !errors.As(err, &fault) || fault.Column < 1 || fault.Column > utf8.RuneCountInString(text)+1:
			t.Errorf("got an error without a place: %v", err)
		case !strings.HasSuffix(err.Error(), "^"):
			t.Errorf("got an error without a caret: %v", err)
		}
	})
}

func BenchmarkCompile(b *testing.B) {
	s := sampleScope()
	b.ReportAllocs()
	for b.Loop() {
		if _, err := expr.Compile("g[0].u.count == 5 && !x[3]", s); err != nil {
			b.Fatal(err)
		}
	}
}
