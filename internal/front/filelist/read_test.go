package filelist

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
)

// project makes a new working folder with a few sources, and with these files.
func project(t testing.TB, files map[string]string) {
	t.Chdir(t.TempDir())
	t.Setenv("RTL", "rtl")
	t.Setenv("ODD", "my rtl")
	t.Setenv("PLUS", "c++")
	t.Setenv("EMPTY", "")
	for _, name := range []string{"a.sv", "b.v", "h.svh", "rtl/c.sv", "rtl/d.sv", "rtl/.swap.sv", "inc/x", "c++/x", "my rtl/e; f.sv", "it's.sv", "x.vhd", "w.vlt"} {
		put(t, name, "")
	}
	for name, text := range files {
		put(t, name, text)
	}
}

func put(t testing.TB, name, text string) {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// dump has the files, and then each other field that is set.
func dump(c *Contents) string {
	text := strings.Join(c.Files, "|")
	for i, list := range [][]string{c.Includes, c.Libraries, c.LibraryFiles, c.Extensions, c.Defines, c.Undefines, c.Params, c.BlackBoxes, strings.Fields(c.Top), c.Warnings} {
		if len(list) > 0 {
			text += fmt.Sprintf(" %c:%s", "IyvYDUGBTW"[i], strings.Join(list, "|"))
		}
	}
	return filepath.ToSlash(text)
}

func TestSpellings(t *testing.T) {
	project(t, map[string]string{
		"rtl/local.f": "c.sv ../b.v +incdir+../inc -y . -F sub/deep.f", "rtl/sub/deep.f": "../d.sv", "rtl/plain.f": "rtl/c.sv",
		"rtl/mixed.f": "-f plain.f d.sv", "rtl/bare.f": "sub/deep.f",
	})
	for _, c := range []struct{ text, want string }{
		{"a.sv b.v\n\n\trtl/c.sv", "a.sv|b.v|rtl/c.sv"},
		{"// x.sv\n# y.sv\na.sv // z.sv\n/* p.sv\nq.sv */ b.v # $UNSET", "a.sv|b.v"},
		{"rtl//c.sv ./a.sv", "rtl/c.sv|a.sv"},
		{"a.sv \\\n b.v\\\nrtl/c.sv", "a.sv|b.v|rtl/c.sv"},
		{`rtl\c.sv .\a.sv`, "rtl/c.sv|a.sv"},
		{"rtl/*.sv", "rtl/c.sv|rtl/d.sv"},
		{"a.sv b.v ./a.sv rtl/../a.sv h.svh h.svh w.vlt", "a.sv|b.v|h.svh|h.svh"},
		{`"my rtl/e; f.sv"`, "my rtl/e; f.sv"},
		{`'my rtl/e; f.sv' it's.sv`, "my rtl/e; f.sv|it's.sv"},
		{`my\ rtl/e;\ f.sv`, "my rtl/e; f.sv"},
		{"my rtl/e; f.sv a.sv", "my rtl/e; f.sv|a.sv"},
		{`$ODD/"e; f.sv"`, "my rtl/e; f.sv"},
		{"$RTL/c.sv ${RTL}/d.sv $EMPTY", "rtl/c.sv|rtl/d.sv"},
		{"$(RTL)/c.sv %RTL%\\d.sv", "rtl/c.sv|rtl/d.sv"},
		{"$env(RTL)/c.sv $::env(RTL)/d.sv", "rtl/c.sv|rtl/d.sv"},
		{"${UNSET:-${RTL}}/c.sv ${RTL:-no}/d.sv", "rtl/c.sv|rtl/d.sv"},
		{`a.sv +incdir+inc+$PLUS+"my rtl"+ -Irtl -I inc -incdir .`, "a.sv I:inc|c++|my rtl|rtl|."},
		{"a.sv +incdir+absent", "a.sv W:l.f:1: there is no folder absent"},
		{"a.sv +define+A+B=2 -DC -D D=8'hff -DE='0 -DF='1", "a.sv D:A|B=2|C|D=8'hff|E='0|F='1"},
		{`a.sv +define+S=\"x\" -D'T="a b"' +define+U='"u"' -DV="1 + 2" -DW=\$clog2(8) -DX=7%2`, `a.sv D:S="x"|T="a b"|U="u"|V=1 + 2|W=$clog2(8)|X=7%2`},
		{"a.sv -UA -U B +define+A", "a.sv D:A U:B"},
		{"a.sv -y rtl +libdir+inc +libext+.v+.sv -v b.v", "a.sv y:rtl|inc v:b.v Y:.v|.sv"},
		{"a.sv --top-module t --top=t -GN=4 -G M=2 --blackbox ram", "a.sv G:N=4|M=2 B:ram T:t"},
		{"-sverilog +v2k -Wno-fatal -timescale=1ns/1ps --timescale 1ns/1ps a.sv", "a.sv"},
		{"-F rtl/local.f", "rtl/c.sv|b.v|rtl/d.sv I:inc y:rtl"},
		{"-F rtl/bare.f rtl/plain.f", "rtl/d.sv|rtl/c.sv"},
		{"a.sv -F rtl/mixed.f b.v -f rtl/plain.f", "a.sv|rtl/c.sv|rtl/d.sv|b.v"},
	} {
		put(t, "l.f", c.text)
		if got, err := Read([]string{"-f l.f"}); err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if dump(got) != c.want {
			t.Errorf("%q: got %s, want %s", c.text, dump(got), c.want)
		}
	}
}

func TestFaultsHaveTheirLine(t *testing.T) {
	project(t, map[string]string{"back.f": "\n-f ./l.f", "rtl/local.f": "c.sv", "rtl/plain.f": "a.sv"})
	for _, c := range []struct{ text, want string }{
		{"a.sv\n-f l.f", "l.f:2: the list includes itself: l.f -> l.f"},
		{"-f back.f", "back.f:2: the list includes itself: l.f -> back.f -> l.f"},
		{"/*\n*/\nno.sv", "l.f:3: no.sv: "},
		{"\r\n\r\n-F no.f", "l.f:3: no.f: "},
		{"-v no.v", "l.f:1: no.v: "},
		{"rtl/*.v", "l.f:1: rtl/*.v: "},
		{"-f rtl/local.f", "where -F in place of -f would look"},
		{"-F rtl/plain.f", "where -f in place of -F would look"},
		{"a.sv\n$UNSET/a.sv", "l.f:2: the environment variable UNSET is not set"},
		{"${RTL/a.sv\n}", "l.f:1: ${ has no }"},
		{"$(shell id)", `l.f:1: "shell id" is not the name of an environment variable`},
		{"\n\"a.sv\nb.v\"", `l.f:2: the quote " is not closed`},
		{"a.sv\n/* b.v", "l.f:2: the comment that begins here has no */"},
		{"a.sv\n\x00", "l.f:2: there is a NUL byte"},
		{"+incdri+inc", `l.f:1: unknown option "+incdri+inc"; did you mean +incdir+?`},
		{"a.sv -p", `l.f:1: unknown option "-p"`},
		{"a.sv +", `l.f:1: unknown option "+"`},
		{"a.sv -y", "l.f:1: -y needs a value"},
		{"a.sv +incdir+", "l.f:1: +incdir+ needs a value"},
		{"-y a.sv", "l.f:1: a.sv is not a folder"},
		{"rtl", "l.f:1: rtl is a folder"},
		{"back.f", "back.f:2: the list includes itself"},
		{"x.vhd", "l.f:1: x.vhd is not Verilog"},
		{"+define+A=1+2", `l.f:1: "2" is not a plain Verilog name`},
		{"--top 'a; b'", `l.f:1: "a; b" is not a plain Verilog name`},
		{"--top a\n--top b", "l.f:2: the top is a already"},
		{"// nothing", "l.f: the list names no Verilog file"},
	} {
		put(t, "l.f", c.text)
		if _, err := Read([]string{"-f l.f"}); err == nil || !strings.Contains(filepath.ToSlash(err.Error()), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want only %s", c.text, err, c.want)
		}
	}
}

func TestAsPeopleSaveIt(t *testing.T) {
	const text = "// sources\n+incdir+inc\n+define+A=1\na.sv\n\"my rtl/e; f.sv\"\n"
	project(t, nil)
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(strings.ReplaceAll(text, "\n", "\r\n"))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{
		text, "\ufeff" + text, string(wide), text + "\x1a", strings.TrimSpace(text), "// caf\xe9\n" + text,
		strings.ReplaceAll(text, "\n", "\r"), strings.ReplaceAll(text, "\n", " \t\r\n\n"), strings.ReplaceAll(text, "\n", "\u00a0\n\ufeff"),
	} {
		put(t, "l.f", saved)
		if got, err := Read([]string{"-F l.f"}); err != nil || dump(got) != "a.sv|my rtl/e; f.sv I:inc D:A=1" {
			t.Errorf("%q: got %+v (%v)", saved, got, err)
		}
	}
}

func TestParentOfALinkedFolder(t *testing.T) {
	project(t, map[string]string{"rtl/sub/l.f": "../c.sv", "c.sv": "", "through.f": "link/../d.sv", "d.sv": ""})
	if err := os.Symlink(filepath.Join("rtl", "sub"), "link"); err != nil {
		t.Skip(err)
	}
	got, err := Read([]string{"b.v", "-F link/l.f", "-f through.f", "a.sv"})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff("b.v|rtl/c.sv|rtl/d.sv|a.sv", dump(got)); diff != "" {
		t.Error(diff)
	}
}

func TestListsThatDoubleMeetTheLimit(t *testing.T) {
	project(t, map[string]string{"40.f": "a.sv"})
	for i := range 40 {
		put(t, fmt.Sprint(i, ".f"), fmt.Sprintf("-f %d.f -f %[1]d.f", i+1))
	}
	if _, err := Read([]string{"-f 0.f"}); err == nil || !strings.Contains(err.Error(), "too many lists") || strings.Count(err.Error(), "\n") > maxFaults {
		t.Errorf("got %v", err)
	}
}

// FuzzSplit wants words that are not empty or a fault, on a line that exists.
func FuzzSplit(f *testing.F) {
	f.Add("+define+A='1'+B=\"$(X:-y)\" \\\n/* c */ %PATH% ~/a\\ b // d")
	f.Fuzz(func(t *testing.T, text string) {
		words, line, _ := split(text)
		if line < 1 || line > 1+strings.Count(lineEnds.Replace(text), "\n") {
			t.Fatalf("line %d", line)
		}
		for _, w := range words {
			if w.text == "" || w.line > line {
				t.Fatalf("%+v", w)
			}
		}
		if got, err := Expand(Literal("x" + text)); !strings.Contains(text, "%") && (err != nil || got != "x"+text) {
			t.Fatalf("the literal comes back as %q (%v)", got, err)
		}
	})
}
