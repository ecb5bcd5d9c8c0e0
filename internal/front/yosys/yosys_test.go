package yosys

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/source"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
)

// inFolder moves to a new folder with the files, given as pairs of path and text.
// Yosys's folder must be gone at the end.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	testtool.Need(t, "yosys")
	t.Chdir(t.TempDir())
	temporary := filepath.Join(t.TempDir(), "a b; c")
	files = append(files, filepath.Join(temporary, "keep"), "")
	for pair := range slices.Chunk(files, 2) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(pair[0]), 0o700), os.WriteFile(pair[0], []byte(pair[1]), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("TMPDIR", temporary)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(temporary); len(left) != 1 {
			t.Errorf("the temporary folder holds %v", left)
		}
	})
}

// eachYosys runs test with the Yosys on PATH, and with one that has slang in its place.
func eachYosys(t *testing.T, test func(*testing.T)) {
	t.Run("usual", test)
	t.Run("slang", func(t *testing.T) {
		folder := t.TempDir()
		if err := os.Symlink(testtool.Slang(t), filepath.Join(folder, "yosys")); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", folder+string(filepath.ListSeparator)+os.Getenv("PATH"))
		test(t)
	})
}

func build(t *testing.T, r Request) (*Model, *netlist.Netlist) {
	t.Helper()
	m, err := Build(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	n, err := aiger.Read(bytes.NewReader(m.AIGER), m.Top)
	if err != nil {
		t.Fatal(err)
	}
	return m, n
}

func wantConstant(t *testing.T, n *netlist.Netlist, name string, want uint64) {
	t.Helper()
	words := n.Lookup(name)
	if len(words) != 1 {
		t.Fatalf("%s is %v", name, words)
	}
	for i, l := range words[0].Bits {
		if l != netlist.False.NotIf(want>>i&1 == 1) {
			t.Fatalf("%s is %v, want %#x", name, words[0].Bits, want)
		}
	}
}

func TestParametersAndDefinesAreVerilogs(t *testing.T) {
	eachYosys(t, testParametersAndDefinesAreVerilogs)
}

func testParametersAndDefinesAreVerilogs(t *testing.T) {
	inFolder(t, "top.sv", "module top #(parameter N = 1, M = 1, S = 0) (output below, output [7:0] m, d, e, output [63:0] s);\n"+
		"assign below = N - 9 < 0, m = M, s = S, d = `D, e = `E; sub u(); endmodule\nmodule sub; wire w = 1; endmodule")
	m, n := build(t, Request{
		Files: []string{"top.sv"}, Params: []string{"N=20", "N=8", "M=-2", "S=\"a\"; \n`\\#\""}, Defines: []string{"D=(3 + 4)", "E"},
	})
	if m.Top != "top" || len(m.Warnings) > 0 {
		t.Errorf("got %s, %q", m.Top, m.Warnings)
	}
	for name, want := range map[string]uint64{"below": 1, "m": 0xfe, "d": 7, "e": 1, "s": 0x61223b200a605c23, "u.w": 1} {
		wantConstant(t, n, name, want)
	}
}

const reader = "`include \"near.svh\"\n`include \"../up.svh\"\n`include \"far.svh\"\n" + `module top(output [7:0] sum, a, b);
reg [7:0] m [0:0], k [0:0];
initial begin $readmemh("near.hex", m); $readmemh("data/here.hex", k); end
` + "assign sum = `NEAR + `UP + `FAR, a = m[0], b = k[0]; endmodule\n"

func TestNamesStayText(t *testing.T) { eachYosys(t, testNamesStayText) }

func testNamesStayText(t *testing.T) {
	var first []byte
	for _, name := range []string{
		"plain", "x; shell id", "x; shell touch marker;", "x\n!touch marker\n", `a"b`, `"a b"`, "a'b", "-p", "# a", "*", "[ab]?",
		"<script>", "`FAR", "$(touch marker)", "<<EOT", "~", "+", `a\`, "%s@",
	} {
		t.Run(name, func(t *testing.T) {
			inFolder(t, name+"/"+name+".sv", reader, name+"/near.svh", "`define NEAR 1\n", "up.svh", "`define UP 2\n",
				name+"i/far.svh", "`define FAR 4\n", name+"/near.hex", "5a\n", "data/here.hex", "c3\n",
				name+"/a1.sv", "not Verilog", name+"/bad"+name+".sv", "module top;\nwire = ;\nendmodule\n")
			r := Request{Files: []string{name + "/" + name + ".sv"}, Top: "top", Includes: []string{name + "i"}}
			m, n := build(t, r)
			wantConstant(t, n, "sum", 7)
			wantConstant(t, n, "a", 0x5a)
			wantConstant(t, n, "b", 0xc3)
			if first == nil {
				first = m.AIGER
			} else if !bytes.Equal(first, m.AIGER) {
				t.Error("the model depends on the paths")
			}
			bad := name + "/bad" + name + ".sv"
			if _, err := Build(t.Context(), Request{Files: []string{bad}}); err == nil || !strings.HasPrefix(err.Error(), source.Name(bad)+":2: ") {
				t.Errorf("got %v", err)
			}
			if name == "plain" {
				return
			}
			for flag, r := range map[string]Request{
				"--top": {Top: name}, "--param:": {Params: []string{name + "=1"}},
				"--param P": {Params: []string{"P=1" + name}}, "--define": {Defines: []string{name}},
			} {
				r.Files = []string{bad}
				if _, err := Build(t.Context(), r); err == nil || !strings.HasPrefix(err.Error(), flag) {
					t.Errorf("%s: got %v", flag, err)
				}
			}
		})
	}
}

func TestValuesStartNoCommand(t *testing.T) { eachYosys(t, testValuesStartNoCommand) }

func testValuesStartNoCommand(t *testing.T) {
	inFolder(t, "top.sv", "module top #(parameter P = 0) (output o); assign o = 1; endmodule")
	marker, err := filepath.Abs("marker")
	if err != nil {
		t.Fatal(err)
	}
	for _, value := range []string{"x; shell touch " + marker, `x"; exec -- touch ` + marker + `; "`, "x\n!touch " + marker, "-h # *"} {
		build(t, Request{Files: []string{"top.sv"}, Top: "top", Params: []string{`P="` + value + `"`}})
		_, err := Build(t.Context(), Request{Files: []string{"top.sv"}, Top: "top", Defines: []string{"D=" + value}})
		if (err != nil) != strings.Contains(value, "\n") {
			t.Errorf("%q: got %v", value, err)
		}
	}
	if _, err := os.Stat(marker); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a command ran: %v", err)
	}
}

// Each labelled property reads only the input of its own name.
func TestLabelsNameTheirOwnProperties(t *testing.T) { eachYosys(t, testLabelsNameTheirOwnProperties) }

func testLabelsNameTheirOwnProperties(t *testing.T) {
	source := "module sub(input i); always @* deep: assert property (s_eventually i); endmodule\n" +
		"module top(input clk, z, a, m, b, y, c, deep, none); sub u(deep);\n" +
		"assume property (s_eventually none); assert property (s_eventually none); always @* assert (none);\n"
	for _, name := range []string{"z", "a", "m"} {
		source += fmt.Sprintf("always @* if (!%s) p%[1]s: assert property (s_eventually %[1]s);\n", name)
	}
	inFolder(t, "top.sv", source+"always @(posedge clk) if (c) pc: assert property (s_eventually !c);\n"+
		"always @* begin py: assert (y); pb: assert (b); end endmodule")
	m, n := build(t, Request{Files: []string{"top.sv"}})
	var got []string
	d, err := design.FromAIGER(m.Top, m.AIGER)
	if err != nil {
		t.Fatal(err)
	}
	for i, j := range n.Justice {
		reads, seen := "", map[netlist.Lit]bool{}
		for _, leaf := range d.Source.Justice[i].SVA.Leaves {
			reads += namedInputs(d.Netlist, leaf.Bits[0], seen)
		}
		got = append(got, j.Name+":"+reads)
	}
	for _, b := range n.Bad {
		got = append(got, b.Name+":"+namedInputs(n, b.Lit, map[netlist.Lit]bool{}))
	}
	slices.Sort(got)
	if want := ":none :none pa:a pb:b pc:c pm:m py:y pz:z u.deep:deep"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	if bytes.Contains(m.AIGER, []byte("probe")) || len(m.Warnings) > 0 {
		t.Errorf("a probe is left, or there are warnings: %q", m.Warnings)
	}
}

// namedInputs joins the first names of the inputs that l depends on.
func namedInputs(n *netlist.Netlist, l netlist.Lit, seen map[netlist.Lit]bool) string {
	if l = l.NotIf(l.Negated()); seen[l] {
		return ""
	}
	seen[l] = true
	switch v := l.Var(); n.Kind(v) {
	case netlist.KindInput:
		name, _, _ := strings.Cut(n.Inputs[n.Position(v)].Name, " ")
		return name
	case netlist.KindLatch:
		return namedInputs(n, n.Latches[n.Position(v)].Next, seen)
	case netlist.KindAnd:
		a, b := n.Operands(v)
		return namedInputs(n, a, seen) + namedInputs(n, b, seen)
	default:
		return ""
	}
}

const (
	head  = "module top(input clk, other, a, output reg p, q);\n"
	parts = "\nendmodule\n(* blackbox *) module box #(parameter W = 1) (input i, output o); endmodule\n" +
		"(* keep_hierarchy *) module flop(input c, d, output reg q); always @(posedge c) q <= d; endmodule\n"
)

func TestWarnings(t *testing.T) { eachYosys(t, testWarnings) }

func testWarnings(t *testing.T) {
	for body, want := range map[string]string{
		"flop f(clk, a, p), g(clk, p, q);":                                                    "",
		"always @(posedge clk, posedge other) if (other) {p, q} <= 0; else {p, q} <= {q, a};": "",
		"wire [2:0] v = {v[1:0], a}; wire [2:0] w = {w[1:0], a} ^ v; assign {p, q} = w;":      "",
		"flop f(clk, a, p), g(other, p, q);":                                                  "",
		"(* anyseq *) wire u; flop f(u & a, a, p); assign q = 0;":                             "no known clock (top.sv:5)",
		"always @* if (a) p = other; assign q = 0;":                                           "level-sensitive latches (p)",
		"box b(a, p); box #(2) c(a, q);":                                                      "black boxes (b, c)",
		"wire u; assign p = u & a, q = 0;":                                                    "undriven wires (u)",
		"assign {p, q} = 0; always @* cover (a);":                                             "",
		"assign p = a & other, p = a | other, q = 0;":                                         "more than one driver (p)",
		"assign p = a, p = 0, q = 0;":                                                         "more than one driver (p)",
		"assign typo = a, p = typo, q = 0;":                                                   "is implicitly declared",
	} {
		t.Run("", func(t *testing.T) {
			inFolder(t, "top.sv", head+body+parts)
			m, _ := build(t, Request{Files: []string{"top.sv"}, Top: "top"})
			if len(m.Warnings) != min(len(want), 1) || !strings.Contains(strings.Join(m.Warnings, ""), want) {
				t.Errorf("%s: got %q, want %q", body, m.Warnings, want)
			}
		})
	}
}

// Lock-step is an assumption exactly where it changes the model.
func TestOneClockPaysNothing(t *testing.T) { eachYosys(t, testOneClockPaysNothing) }

func testOneClockPaysNothing(t *testing.T) {
	for body, oneClock := range map[string]bool{
		"wire same = clk; flop f(clk, a, p), g(same, p, q);":                                  true,
		"always @(negedge clk, posedge other) if (other) {p, q} <= 0; else {p, q} <= {q, a};": true,
		"flop f(clk, a, p); assign q = clk & a;":                                              true,
		"flop f(clk, a, p), g(other, p, q);":                                                  false,
		"flop f(clk, a, p); reg m [0:1]; always @(posedge other) m[a] <= p; assign q = m[p];": false,
		"flop f(clk, a, p); always @(negedge clk) q <= p;":                                    false,
		"wire gated = clk & a; flop f(gated, a, p), g(gated, p, q);":                          false,
		"flop f(clk, a, p); always @* if (clk) q = p;":                                        false,
	} {
		t.Run("", func(t *testing.T) {
			inFolder(t, "top.sv", head+body+parts)
			m, n := build(t, Request{Files: []string{"top.sv"}, Top: "top"})
			locked, _ := build(t, Request{Files: []string{"top.sv"}, Top: "top", LockStep: true})
			if bytes.Equal(m.AIGER, locked.AIGER) != oneClock || bytes.Contains(locked.AIGER, []byte("--lock-step")) == oneClock {
				t.Errorf("%s: the models are\n%q and\n%q", body, m.AIGER, locked.AIGER)
			}
			if oneClock && (len(n.Latches) > 2 || len(n.Inputs) != 3 || len(n.Fairness) > 0) {
				t.Errorf("%s: got %v, %v and %v", body, n.Latches, n.Inputs, n.Fairness)
			}
			if words := n.Lookup("p"); !oneClock && n.Kind(words[0].Bits[0].Var()) != netlist.KindLatch {
				t.Errorf("%s: p is no latch", body)
			}
		})
	}
}

func TestUnknownValuesStayFree(t *testing.T) { eachYosys(t, testUnknownValuesStayFree) }

func testUnknownValuesStayFree(t *testing.T) {
	inFolder(t, "top.sv", head+"box b(a, p); always @(posedge clk) q <= 1; wire x = 1'bx; wire u; wire v = u & a;"+parts)
	_, n := build(t, Request{Files: []string{"top.sv"}, Top: "top"})
	for _, name := range []string{"p", "q", "x", "u", "v"} {
		if words := n.Lookup(name); len(words) != 1 || words[0].Bits[0] <= netlist.True {
			t.Errorf("%s is %v", name, words)
		}
	}
}

func TestErrors(t *testing.T) { eachYosys(t, testErrors) }

func testErrors(t *testing.T) {
	for _, c := range []struct {
		body string
		r    Request
		want string
	}{
		{"wire x, y; assign x = a & y, y = x | other, p = x;", Request{Top: "top"}, "top.sv:2: there is a combinational loop through x, y"},
		{"wire w = a;", Request{Top: "top", BlackBoxes: []string{"flip"}}, "no module flip to be a black box"},
		{"wire w = a;", Request{Top: "top", Frontend: "verific"}, "--frontend"},
		{"wire w = a;", Request{Top: "top", Libraries: []string{"top.sv"}}, "-y needs a folder"},
		{"missing m(a);", Request{Top: "top"}, "missing"},
		{"wire w = a;", Request{}, "it could be flop, top"},
		{"", Request{Top: "tip"}, "tip"},
		{"wire w = a;", Request{Top: "top", Params: []string{"NOPE=1"}}, "NOPE"},
		{"", Request{Includes: []string{"top.sv"}}, "needs a folder"},
		{"", Request{Program: "./absent"}, "apt install yosys"},
	} {
		t.Run("", func(t *testing.T) {
			inFolder(t, "top.sv", head+c.body+parts)
			c.r.Files = []string{"top.sv"}
			_, err := Build(t.Context(), c.r)
			if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), own) {
				t.Errorf("got %v, want %s", err, c.want)
			}
			t.Log(err)
		})
	}
}

func TestCancellationStopsYosys(t *testing.T) {
	inFolder(t, "top.sv", head+parts)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, Request{Files: []string{"top.sv"}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
