package verilog

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// inFolder makes the files in a new working folder.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for path, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

func preprocessText(t *testing.T, text string) (*Unit, error) {
	t.Helper()
	inFolder(t, map[string]string{"t.sv": text, "h.svh": "inc"})
	return Preprocess(t.Context(), Options{Files: []string{"t.sv"}})
}

var expansionRows = []struct{ name, text, want string }{
	{"plain", "`define A 1 + 2\n`A*`A", "1 + 2 * 1 + 2"},
	{"empty", "`define A\na `A b", "a b"},
	{"late binding", "`define A `B\n`define B 1\n`A\n`define B 2\n`A", "1 2"},
	{"space before parenthesis", "`define A (x) x\n`A", "( x ) x"},
	{"arguments", "`define M(a, b) b-a ab\n`M (f(1,2), {3,x[4,5]})", "{ 3 , x [ 4 , 5 ] } - f ( 1 , 2 ) ab"},
	{"strings in arguments", "`define M(a) a \"a `M\"\n`M(\",)\")", "\",)\" \"a `M\""},
	{"comments in arguments", "`define M(a,b) a b\n`M(1 /* , */, // )\n2)", "1 2"},
	{"defaults", "`define M(a=1, b=f(2,3), c=) [a b c]\n`M() `M(,4) `M(5,,6)", "[ 1 f ( 2 , 3 ) ] [ 1 4 ] [ 5 f ( 2 , 3 ) 6 ]"},
	{"no formals", "`define M() 1\n`M( )", "1"},
	{"swapped names", "`define M(a,b) a b\n`M(b,a)", "b a"},
	{"own argument", "`define M(a) (a)\n`M(`M(`M(1)))", "( ( ( 1 ) ) )"},
	{"list after the macro", "`define M(a) a+1\n`define N `M\n`N(2)", "2 + 1"},
	{"name as argument", "`define A 1\n`define M(n) `n\n`M(A)", "1"},
	{"paste", "`define M(a,b) a``_``b a``b\n`M(x,y)", "x_y xy"},
	{"pasted macro", "`define A_x 1\n`define M(n) `A_``n\n`M(x)", "1"},
	{"paste onto a macro", "`define P pre\n`define M(n) n``_q\n`M(`P)", "pre_q"},
	{"paste in an escaped name", "`define M(n) \\a.``n\n`M(b)+", `\a.b +`},
	{"escaped argument", "`define M(n) n+1\n`M(\\a,b )", `\a,b + 1`},
	{"quote", "`define M(a,b) `\"a: `\\`\"b`\\`\" //\\n`\"\n`M(l,r)", `"l: \"r\" //\n"`},
	{"quoted macro", "`define A 1\n`define S(a) `\"a`\"\n`S(`A \"x\"\ny)", `"1 \"x\" y"`},
	{"quote as argument", "`define I(a) a\n`define S(a) `I(`\"a,)`\")\n`S(x)", `"x,)"`},
	{"continuation", "`define A 1 \\\n 2 \\ \n 3\n4 `A", "4 1 2 3"},
	{"comments in the text", "`define A 1 // x \\\n 2 /* y\n */ 3 // z\n4 `A 5", "4 1 2 3 5"},
	{"slashes in a string", "`define A \"//\" 1\n`A", `"//" 1`},
	{"numbers", "`define W 8\n`define V ff\n`W'd3 8'h`V `W 'h `V", "8'd3 8'hff 8'hff"},
	{"base is no formal", "`define M(d,b0) d'd``d 1'b0\n`M(4,x)", "4'd4 1'b0"},
	{"define in a macro", "`define D(n,v) `define n``_x v \\\n z\n`D(a,1) `a_x", "z 1"},
	{"conditionals", "`define B\n`ifdef A 1 `elsif B 2 `elsif B 3 `else 4 `endif `ifndef A 5 `else 6 `endif", "2 5"},
	{"nested conditionals", "`ifdef A `ifdef B 1 `else 2 `endif `else `ifndef B 3 `endif `endif", "3"},
	{"skipped text", "`ifdef A\n// `endif\n\"`endif\" `U it's \"\n`include \"no\"\n`define Q `\"/*`\"\n`endif 1", "1"},
	{"conditional in a macro", "`define M(n) `ifdef n 1 \\\n`else 2 `endif\n`M(M) `M(N)", "1 2"},
	{"undef", "`define A\n`define B\n`undef A\n`ifdef A 1 `endif `ifdef B 2 `endif `undefineall `ifdef B 3 `endif", "2"},
	{"file and line", "`define L `__LINE__\n`__FILE__ `L\n`line 20 \"g.v\" 0\n`__FILE__ `L", `"t.sv" 2 "g.v" 20`},
	{"net types", "`default_nettype none a `resetall b", "`default_nettype none a `default_nettype wire b"},
	{"harmless", "`timescale 1 ns/10ps a `celldefine b `begin_keywords \"1800-2017\" c\n`pragma x y=1\nd `end_keywords", "a b c d"},
	{"operand from a macro", "`define T 1ns\n`timescale `T / `T\na", "a"},
	{"include", "a`include \"h.svh\"b `include <h.svh> // c", "a inc b inc"},
	{"include by macro", "`define F \"h.svh\"\n`define B h\n`define Q(n) `\"n.svh`\"\n`include `F\n`include `Q(`B)\nz", "inc inc z"},
	{"include in a macro", "`define I(f) `include f 1\n`I(\"h.svh\") 2", "inc 1 2"},
}

func TestExpansion(t *testing.T) {
	for _, row := range expansionRows {
		t.Run(row.name, func(t *testing.T) {
			unit, err := preprocessText(t, row.text)
			if err != nil {
				t.Fatal(err)
			}
			if got := words(unit.Tokens); got != row.want {
				t.Errorf("got %s, want %s", got, row.want)
			}
		})
	}
}

// doubling defines macros of which the last yields 2^60 times the seed.
func doubling(seed string) string {
	text := "`define M0 " + seed + "\n"
	for i := range 60 {
		text += fmt.Sprintf("`define M%d `M%d`M%d\n", i+1, i, i)
	}
	return text + "`M60"
}

var errorRows = []struct{ text, want string }{
	{"\n`A", "2: the macro `A is not defined"},
	{"`define A `B\n\n`A", "3: the macro `B is not defined"},
	{"` a", "1: a backtick must be followed"},
	{"a``b", "1: `` has a meaning only"},
	{"`define\nA", "1: `define must be followed"},
	{"`define ifdef 1", "1: `define ifdef: this is the name of a directive"},
	{"`define M(a,a) 1", "1: `define M: each argument needs a name"},
	{"`define M(a\n) 1", "1: `define M: the list of arguments is not closed"},
	{"`define A \"x\n", "1: this string is not closed"},
	{"`define M(a) a\n`M;", "2: the macro `M needs its arguments"},
	{"`define M(a) a\n`M(1,\n2)", "2: the macro `M is given 2 arguments, and takes 1"},
	{"`define M(a,b) a\n`M(1)", "2: the macro `M needs its argument b"},
	{"`define M(a) a\n`M((1)\n", "2: `M: the list of arguments is not closed"},
	{"`define M(a) a\n`M([1)]", "2: `M: a ) in the arguments closes nothing"},
	{"`define Q `\"a\n`Q", "2: the macro `Q opens a string"},
	{"`define C /``/\n`C a", "2: macros put together //"},
	{"`define S /\n`S/ a", "2: macros put together //"},
	{"\n`ifdef A\n\n", "2: this `ifdef or `ifndef has no `endif in its file"},
	{"\n`ifndef A\n\n", "2: this `ifdef or `ifndef has no `endif in its file"},
	{"`define M `ifndef A\n`M\n`endif", "2: this `ifdef or `ifndef has no `endif in the macro `M"},
	{"\n`endif", "2: this `endif has no `ifdef"},
	{"`ifdef A\n`else\n`elsif B\n`endif", "3: this `elsif follows the `else of the `ifdef on line 1"},
	{"`ifdef (A)\n`endif", "1: `ifdef must be followed"},
	{"`include \"no.svh\"", `1: cannot find the included file "no.svh"`},
	{"`include h.svh", "1: `include cannot take \"h.svh\""},
	{"`include `F", "1: the macro `F is not defined"},
	{"`include \"t.sv\"", "1: t.sv includes itself"},
	{"`default_nettype reg", "1: `default_nettype cannot take"},
	{"`timescale 1ns\na", "1: `timescale is cut short"},
	{"`unconnected_drive pull1", "1: `unconnected_drive is not modelled"},
	{"\n`pragma protect begin_protected\n", "2: encrypted source"},
	{"`protected\n", "1: encrypted source"},
	{"\n// synopsys translate_off\n// synopsys translate_on now", "2: this translate_off has no translate_on"},
	{"a\n/* b", "2: this comment is not closed"},
	{"abc\n// \x00", "2: there is a NUL byte"},
	{"a\n\x89PNG", "2: the byte 0x89 is not Verilog"},
	{"`define A `B\n`define B `A\n`A", "3: the macro `A uses itself"},
	{"`define M(a) `M(a a)\n`M(1)", "2: macros expand to more than"},
	{doubling("x"), "62: macros expand to more than"},
	{doubling(""), "62: macros expand to more than"},
}

func TestErrors(t *testing.T) {
	for _, row := range errorRows {
		_, err := preprocessText(t, row.text)
		if _, placed := errors.AsType[*Error](err); !placed || !strings.HasPrefix(err.Error(), "t.sv:"+row.want) {
			t.Errorf("%.60q: got %v, want t.sv:%s", row.text, err, row.want)
		}
	}
}

func TestHidden(t *testing.T) {
	const off, on = "// synopsys translate_off\n", "/* synthesis translate_on */"
	for _, row := range []struct {
		text, shown string
		hidden      []string
	}{
		{"a" + off + "b" + on + "c" + off + "d" + off + "e" + on + on + "f", "a c f", []string{"b", "d e"}},
		{off + on + "a", "a", nil},
		{off + "`define A 1\n`include \"h.svh\"\n`resetall" + on + "`A", "1", []string{"inc `default_nettype wire"}},
		{off + "`U(a) \x01 \"open\n`include \"no\"" + on + "b", "b", []string{"`U ( a ) `include \"no\""}},
		{"`ifdef A\n" + off + "`endif a", "a", nil},
		{"`define A 1 " + off + "`A a", "1 a", nil},
		{"`define M(a) a\n`M(1 " + off + "2" + on + "3)", "1 3", []string{"2"}},
	} {
		unit, err := preprocessText(t, row.text)
		if err != nil {
			t.Fatalf("%q: %v", row.text, err)
		}
		var hidden []string
		for _, stretch := range unit.Hidden {
			hidden = append(hidden, words(stretch))
		}
		if shown := words(unit.Tokens); shown != row.shown || !slices.Equal(hidden, row.hidden) {
			t.Errorf("%q: shows %q and hides %q", row.text, shown, hidden)
		}
	}
}

// places lists each token as text@file:line.
func places(t *testing.T, o Options) string {
	t.Helper()
	unit, err := Preprocess(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for _, token := range unit.Tokens {
		list = append(list, token.Text+"@"+filepath.ToSlash(token.String()))
	}
	return strings.Join(list, " ")
}

func TestPlaces(t *testing.T) {
	inFolder(t, map[string]string{
		"a.sv":  "`define M(x) x \\\n m\n/*\n*/ a `M(\nb\n) c\n`include \"h.svh\"\n`ifdef U\n\n`endif d",
		"h.svh": "\nh",
		"b.sv":  "`M(e)\n`line 7 \"gen.py\" 0\nf",
	})
	want := "a@a.sv:4 b@a.sv:4 m@a.sv:4 c@a.sv:6 h@h.svh:2 d@a.sv:10 e@b.sv:1 m@b.sv:1 f@gen.py:7"
	if got := places(t, Options{Files: []string{"a.sv", "b.sv"}}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestIncludeSearch(t *testing.T) {
	inFolder(t, map[string]string{
		"rtl/t.sv": "`include \"1\"\n`include \"2\"\n`include \"3\"\n`include \"sub/4\"\n`include \"guard\"",
		"1":        "a", "rtl/1": "no", "rtl/2": "b", "i/2": "no", "i/3": "c", "j/3": "no",
		"j/sub/4": "`include \"5\"", "j/sub/5": "d", "rtl/5": "no",
		"guard": "`ifndef G\n`define G\n`include \"guard\"\ne\n`endif",
	})
	want := "a@1:1 b@rtl/2:1 c@i/3:1 d@j/sub/5:1 e@guard:4"
	if got := places(t, Options{Files: []string{"rtl/t.sv"}, Includes: []string{"i", "j/"}}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestIncludeBomb(t *testing.T) {
	files := map[string]string{"40": ""}
	for i := range 40 {
		files[fmt.Sprint(i)] = strings.Repeat(fmt.Sprintf("`include \"%d\"\n", i+1), 2)
	}
	inFolder(t, files)
	if _, err := Preprocess(t.Context(), Options{Files: []string{"0"}}); err == nil || !strings.Contains(err.Error(), "too much is included") {
		t.Errorf("got %v", err)
	}
}

func TestOptions(t *testing.T) {
	inFolder(t, map[string]string{"t.sv": "`A `ifdef B b `endif `undefineall `C"})
	o := Options{Files: []string{"t.sv"}, Defines: []Define{{"A", "1"}, {"B", ""}, {"A", "2 // x"}, {"C", "(`A)"}}, Undefines: []string{"B", "D"}}
	if got, want := places(t, o), "2@t.sv:1 (@t.sv:1 2@t.sv:1 )@t.sv:1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, bad := range []Define{{"1A", ""}, {"line", ""}, {"A", "1\n2"}, {"A", "/*"}} {
		if _, err := Preprocess(t.Context(), Options{Defines: []Define{bad}}); err == nil || !strings.HasPrefix(err.Error(), "--define: ") {
			t.Errorf("%q: got %v", bad, err)
		}
	}
	if _, err := Preprocess(t.Context(), Options{Files: []string{"no.sv"}}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestFilesAsSaved(t *testing.T) {
	const plain = "`define A 1 \\\n 2\n// note\na `A\nb\n"
	utf16 := "\xff\xfe" + strings.Join(strings.Split(plain, ""), "\x00") + "\x00"
	for name, text := range map[string]string{
		"mark":            "\ufeff" + plain,
		"UTF-16":          utf16,
		"CRLF":            strings.ReplaceAll(plain, "\n", "\r\n"),
		"doubled CR":      strings.ReplaceAll(plain, "\n", "\r\r\n"),
		"CR":              strings.ReplaceAll(plain, "\n", "\r"),
		"mixed":           strings.Replace(plain, "note\n", "note\r", 1),
		"no-break spaces": strings.ReplaceAll(plain, " ", "\u00a0"),
		"Latin-1":         strings.NewReplacer(" ", "\xa0", "note", "caf\xe9").Replace(plain),
		"trailing spaces": strings.ReplaceAll(plain, "\n", " \t\n"),
		"no last newline": strings.TrimSpace(plain),
		"DOS end":         plain + "\x1a",
	} {
		inFolder(t, map[string]string{"h": text, "t": "`include \"h\"c"})
		const once = "a@h:4 1@h:4 2@h:4 b@h:5 "
		if got := places(t, Options{Files: []string{"h", "t"}}); got != once+once+"c@t:1" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestCancelled(t *testing.T) {
	inFolder(t, map[string]string{"t.sv": "a"})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Preprocess(ctx, Options{Files: []string{"t.sv"}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// A netlist must not cost an allocation for each token or line.
func TestLargeNetlist(t *testing.T) {
	const cells, line = 50_000, "  NAND2 \\u/g[1] (.A(n1), .B(bus[12]), .C(1'b0), .Y(n3)); // cell\n"
	inFolder(t, map[string]string{"t.v": strings.Repeat(line, cells)})
	allocations := testing.AllocsPerRun(1, func() {
		unit, err := Preprocess(t.Context(), Options{Files: []string{"t.v"}})
		if err != nil || len(unit.Tokens) != 31*cells || unit.Tokens[len(unit.Tokens)-1].Line != cells {
			t.Fatalf("the netlist is misread: %v", err)
		}
	})
	if allocations > 500 {
		t.Errorf("%v allocations", allocations)
	}
}

func FuzzPreprocess(f *testing.F) {
	for _, row := range expansionRows {
		f.Add(row.text)
	}
	for _, row := range lexRows {
		f.Add(row.text)
	}
	f.Add("a // synopsys translate_off\n`U \"b\n/* synopsys translate_on */")
	path := filepath.Join(f.TempDir(), "t.sv")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "include") && strings.ContainsAny(text, `/\`) {
			t.Skip("it might read outside its folder")
		}
		if tokens, err := Lex(text, Place{"f", 1}); err == nil {
			checkText(t, tokens)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if unit, err := Preprocess(t.Context(), Options{Files: []string{path}}); err == nil {
			if _, err := Lex(Text(unit.Tokens), Place{"f", 1}); err != nil {
				t.Errorf("%q cannot be read again: %v", Text(unit.Tokens), err)
			}
		}
	})
}
