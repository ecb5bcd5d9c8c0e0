package spec

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"
)

// pointsOf has a line for each design of each property of text: its label, and its flags.
func pointsOf(t *testing.T, text string, flags Verilog) (lines []string) {
	t.Helper()
	f, err := parse(filepath.Join("d", "s"), []byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	var written bytes.Buffer
	if err := Write(&written, f); err != nil {
		t.Fatal(err)
	}
	again, _ := parse(f.Path, written.Bytes())
	for i, p := range f.Stated() {
		points := f.Points(p, flags)
		if diff := cmp.Diff(points, again.Points(again.Stated()[i], flags)); diff != "" {
			t.Errorf("%q changes when it is written:\n%s", text, diff)
		}
		for _, point := range points {
			lines = append(lines, filepath.ToSlash(point.Label+": "+strings.Join(point.Verilog.Args(), " ")))
		}
	}
	return lines
}

func TestPoints(t *testing.T) {
	t.Setenv("RTL", "../ip")
	const top, property = "sources = 'a.sv'\n", "[[property]]\noften = 'x'\n"
	for _, c := range []struct {
		text  string
		flags Verilog
		want  string
	}{
		{`sources = ['$RTL\a.sv', '-f b.f', 'c$$.sv']` + "\nlists = ['l.f', 'm.f']\nincludes = '.'", Verilog{}, ": -F d/l.f -F d/m.f ip/a.sv -f d/b.f d/c$.sv --include d"},
		{top + "params = ['B=2', 'A=1', 'B=3']", Verilog{}, ": d/a.sv --param A=1 --param B=3"},
		{top + `params = {A = 0x10, B = true, C = "4'hf", D = '"s"', E = -1_0}`, Verilog{}, `: d/a.sv --param A=16 --param B=1 --param C=4'hf --param D="s" --param E=-10`},
		{top + "[defines]\nA = 1\n[params]\nB = 2\n" + property, Verilog{}, ": d/a.sv --param B=2 --define A=1"},
		{top + "sweep.W = [8, 1]\nsweep.D = [2]\nparams.N = 1", Verilog{}, "D=2, W=8: d/a.sv --param D=2 --param N=1 --param W=8|D=2, W=1: d/a.sv --param D=2 --param N=1 --param W=1"},
		{top + "sweep.W = [1, 2]", Verilog{Params: []string{"W=7"}, Defines: []string{"X"}}, "W=7: d/a.sv --param W=7 --define X"},
		{top + "sweep.W = [1, 2]\n" + property + "params.W = 3\n" + property + "[property.sweep]\nW = [4]", Verilog{}, "W=3: d/a.sv --param W=3|W=4: d/a.sv --param W=4"},
		{top + "params.W = 1\n" + property + "sweep.W = [1]\n" + property, Verilog{}, "W=1: d/a.sv --param W=1|: d/a.sv --param W=1"},
		{top + property + "sweep.W = [1, 2]\n" + property + "top = 'leaf'", Verilog{Params: []string{"W=2"}}, "W=2: d/a.sv --param W=2|top leaf: d/a.sv --top leaf"},
		{top + "undefines = 'A'\ndefines = 'B'\n" + property + "defines = 'A'\nundefines = 'B'", Verilog{}, "define A, undefine B: d/a.sv --define A --undefine B"},
		{top + property + "design = 'a.aig'\n" + property + "sources = 'b.sv'", Verilog{}, "sources b.sv: d/a.sv d/b.sv"},
		{"design = 'a.aig'\n" + property + property + "lists = 'l.f'", Verilog{}, "sources -F l.f: -F d/l.f"},
	} {
		if got := strings.Join(pointsOf(t, c.text, c.flags), "|"); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestFaultsOfVerilogKeys(t *testing.T) {
	const top, property = "sources = 'a.sv'\n", "[[property]]\noften = 'x'\n"
	many := "[" + strings.Join(strings.Split("123456789", ""), ",") + "]\n"
	for _, c := range []struct{ text, want string }{
		{top + "design = 'a.aig'", "s:2:1: design and sources both name the design"},
		{top + "map = 'a.map'", "s:2:1: map goes with AIGER only"},
		{"sources = []", "s:1:1: sources must not be empty"},
		{"sources = '$HEADWAY_UNSET/a.sv'", "s:1:1: sources is wrong: the environment variable HEADWAY_UNSET is not set"},
		{"design = 'a.aig'\nsweep.N = [1]", "s:2:1: sweep goes with Verilog"},
		{"design = 'a.aig'\n" + property + "top = 't'", "s:4:1: top goes with Verilog"},
		{top + property + "design = 'a.aig'\nparams.N = 1", "s:5:1: params goes with Verilog"},
		{top + "define = 'A'", `s:2:1: unknown key "define"; did you mean defines?`},
		{top + "yosys = 'sh'", `s:2:1: unknown key "yosys"`},
		{top + "[defines]\nA = 1\nexpect = 'fail'", "s:4:1: expect stands in the table defines"},
		{top + "defines.A = false", "s:2:1: defines.A would be defined even as false"},
		{top + "params.N = [1, 2]", "s:2:1: params.N has several values"},
		{top + "params = {N = 1, N = 2}", `s:2:18: "N" is given twice`},
		{top + "params = {N = 1}\nparams.M = 2", "s:3:1: params is given twice"},
		{top + "sweep.N = []", "s:2:1: sweep.N must be a list of one value or more"},
		{top + "sweep.N = [1, 0x1]", `s:2:1: sweep has "N=1" twice`},
		{top + "sweep = 'N'", `s:2:1: sweep gives "N" no value`},
		{top + "params.N = 1\nsweep.N = [1, 2]", `s:3:1: "N" is in params too`},
		{top + "[sweep]\nA = " + many + "B = " + many + property + "[property.sweep]\nC = " + many + "D = " + many, "s:7:2: the sweep has more than the limit"},
	} {
		if _, err := parse("s", []byte(c.text)); err == nil || !strings.HasPrefix(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want only %s", c.text, err, c.want)
		}
	}
}

func TestTablesOfValuesAreTOML(t *testing.T) {
	const text = "lists = 'l'\nparams.A = 1\nparams.B = 1.5\n[sweep]\nC = [1, 0x2]\n[[property]]\noften = 'x'\nparams = {A = 1, B = true}\n[property.defines]\nE = 'e'\n"
	for at := range len(text) {
		for _, put := range []string{"", "0", "_", "-", `"`, "[", "]", "{", "=", ".", ",", "\n", "\n[params]\n", "\n[property.defines]\n", "\nparams.A = 2\n"} {
			for _, text := range []string{text[:at] + put + text[at:], text[:at] + put + text[at+1:]} {
				if _, err := parse("s", []byte(text)); err == nil && toml.Unmarshal([]byte(text), new(map[string]any)) != nil {
					t.Fatalf("accepted %q", text)
				}
			}
		}
	}
}
