package yosys

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// A race is between two ports, so the free values that settle it do not grow with the memory.
func TestADeeperDualPortMemoryHasNoMoreInputs(t *testing.T) {
	const text = `module top #(parameter DEPTH = 1) (input clk, input [7:0] a, b, x, y, output [7:0] q);
  reg [7:0] m [0:DEPTH-1];
  always @(posedge clk) m[a] <= x;
  always @(posedge clk) m[b] <= y;
  assign q = m[a];
endmodule`
	eachFrontend(t, func(t *testing.T, r Request) {
		r = withSource(t, r, text)
		inputs := func(depth string) int {
			r.Params = []string{"DEPTH=" + depth}
			return len(load(t, r).Netlist.Inputs)
		}
		if few, many := inputs("10"), inputs("200"); many != few {
			t.Errorf("10 words have %d inputs, and 200 have %d", few, many)
		}
	})
}

// BenchmarkLoad compares reading published designs, up to a loaded model, with a plain run of Yosys
// to BTOR2. The variable RTL names a folder that has alexforencich/verilog-axis and YosysHQ/picorv32.
func BenchmarkLoad(b *testing.B) {
	folder := os.Getenv("RTL")
	if folder == "" {
		b.Skip("skipped: RTL names no folder")
	}
	for _, frontend := range []Frontend{Classic, Slang} {
		for _, c := range []struct{ name, file, top, depth string }{
			{"fifo4096", "verilog-axis/rtl/axis_fifo.v", "axis_fifo", "4096"},
			{"fifo40960", "verilog-axis/rtl/axis_fifo.v", "axis_fifo", "40960"},
			{"picorv32", "picorv32/picorv32.v", "picorv32", ""},
		} {
			b.Run(string(frontend)+"/"+c.name, func(b *testing.B) {
				r := Request{Files: []string{filepath.Join(folder, c.file)}, Top: c.top, Undefines: []string{"FORMAL"}, Frontend: frontend}
				if r.Program = testtool.Need(b, "yosys"); frontend == Slang {
					r.Program = testtool.Slang(b)
				}
				script := "read_verilog -sv -defer " + r.Files[0] + "; hierarchy -top " + c.top
				if c.depth != "" {
					r.Params, script = []string{"DEPTH=" + c.depth}, script+" -chparam DEPTH "+c.depth
				}
				compareLoading(b, r, script+"; prep -flatten; memory -nomap -nordff; async2sync; dffunmap; write_btor "+filepath.Join(b.TempDir(), "plain.btor2"))
			})
		}
	}
}

func compareLoading(b *testing.B, r Request, script string) {
	var plain time.Duration
	for b.Loop() {
		m, err := Build(b.Context(), r)
		if err == nil {
			_, err = design.FromAIGER(m.Top, m.AIGER)
		}
		if err != nil {
			b.Fatal(err)
		}
		b.StopTimer()
		start := time.Now()
		if output, err := exec.Command(r.Program, "-q", "-p", script).CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, output)
		}
		plain += time.Since(start)
		runtime.GC()
		b.StartTimer()
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(b.Elapsed())/float64(plain), "x-plain")
	b.ReportMetric(float64(stats.Sys>>20), "peak-MiB-so-far")
}
