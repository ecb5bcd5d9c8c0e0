package yosys

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

func TestAnOldYosysSaysHowToGetSlang(t *testing.T) {
	inFolder(t, "modern.sv", "interface link; logic v; endinterface\nmodule top; link l(); assign l.v = 1; endmodule",
		"plain.sv", "module top(output y); assign y = 1; endmodule", "slip.sv", "module top(output y); assign y = slip; endmodule")
	// This one has no slang, whatever the Yosys on PATH has.
	script := "#!/bin/sh\nif grep -q read_slang \"$3\"; then echo 'ERROR: No such command: read_slang'; exit 1; fi\nexec yosys \"$@\"\n"
	if err := os.WriteFile("old", []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	testtool.Need(t, "sh")
	for _, c := range []struct {
		file     string
		frontend Frontend
		start    string
		advised  bool
	}{
		{"modern.sv", Auto, "modern.sv:2: link is an interface", true},
		{"plain.sv", Slang, "plain.sv: this Yosys has no slang", true},
		{"slip.sv", Auto, "slip.sv:1: slip is not declared", false},
	} {
		_, err := Build(t.Context(), Request{Files: []string{c.file}, Program: "./old", Frontend: c.frontend})
		if err == nil || !strings.HasPrefix(err.Error(), c.start) || strings.Contains(err.Error(), howToGetSlang) != c.advised {
			t.Errorf("%s: got %v", c.file, err)
		}
	}
	build(t, Request{Files: []string{"plain.sv"}, Program: "./old"})
}

func TestWhatSlangRefusesIsTriedWithout(t *testing.T) {
	inFolder(t, "top.sv", "module top(input clk, a, output reg q);\nalways @(posedge clk) begin q = 0; if (a) q <= 1; end endmodule")
	r := Request{Files: []string{"top.sv"}, Program: testtool.Slang(t)}
	if m, _ := build(t, r); len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "since slang does not: top.sv:2: slang: ") {
		t.Errorf("got %q", m.Warnings)
	}
	r.Frontend = Slang
	if _, err := Build(t.Context(), r); err == nil || !strings.HasPrefix(err.Error(), "top.sv:2: slang: ") {
		t.Errorf("got %v", err)
	}
}

func TestLibraries(t *testing.T) { eachYosys(t, testLibraries) }

func testLibraries(t *testing.T) {
	inFolder(t, "top.sv", "`define STEP 1\nmodule top(output [7:0] y, z); outer #(2) u(y); own v(z); endmodule\nmodule own(output [7:0] y); assign y = 9; endmodule",
		"a; b/outer.v", "module outer #(parameter N = 0) (output [7:0] y); wire [7:0] w; inner u(w); assign y = w + N; endmodule",
		"second/inner.sv", "module inner(output [7:0] y); reg [7:0] m [0:0]; initial $readmemh(\"m.hex\", m); assign y = m[0] + `STEP; endmodule",
		"second/m.hex", "04", "second/outer.sv", "not Verilog", "second/own.sv", "not Verilog", "second/other.sv", "not Verilog")
	var sought []string
	_, n := build(t, Request{Files: []string{"top.sv"}, Libraries: []string{"a; b", "second/"}, Sought: func(path string) { sought = append(sought, path) }})
	wantConstant(t, n, "y", 7)
	wantConstant(t, n, "z", 9)
	slices.Sort(sought)
	want := []string{"a; b/inner.sv", "a; b/inner.v", "a; b/outer.sv", "a; b/outer.v", "m.hex", "second/inner.sv", "second/m.hex", "top.sv"}
	if sought = slices.Compact(sought); !slices.Equal(sought, want) {
		t.Errorf("sought %q, want %q", sought, want)
	}
}
