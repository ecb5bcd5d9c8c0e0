package icarus

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// table has, for each step, the values of some signals in binary.
type table [][]string

// run is a simulation: the module's inputs, and then its words.
type run struct{ stimulus, values table }

func randomStimulus(m *module, random *rand.Rand, steps int) table {
	g := generator{Rand: random}
	stimulus := make(table, steps)
	for step := range stimulus {
		for _, in := range m.inputs {
			alphabet := map[string]string{"rst": "0000001", "rst_n": "1111110"}[in.name]
			if alphabet == "" {
				alphabet = pick(&g, "01", "01", "01", "0001", "0111")
			}
			stimulus[step] = append(stimulus[step], g.digits(in.bits.size(), alphabet))
		}
	}
	return stimulus
}

// testBench reads a line of inputs for each step, and prints a line of values.
func testBench(m *module) string {
	var text strings.Builder
	var inputs, words []string
	for _, clock := range m.clocks {
		fmt.Fprintf(&text, "  reg %s = 0;\n", clock)
	}
	width := 0
	for _, in := range m.inputs {
		if width += in.bits.size(); strings.HasPrefix(in.name, "clk") {
			in.name = "tick_" + in.name
		}
		fmt.Fprintf(&text, "  reg %s = %q == \"rst_n\";\n", in.declaration(), in.name)
		inputs = append(inputs, in.name)
	}
	for _, w := range m.words {
		words = append(words, "dut."+w.name)
	}
	clocks, ticks := strings.Join(m.clocks, ", "), "1"
	if len(m.clocks) > 1 {
		ticks = "{tick_" + strings.Join(m.clocks, ", tick_") + "}"
	}
	return fmt.Sprintf(`module bench;
%s  top dut(.*);
  reg [%d:0] line;
  reg awake = 0;
  initial begin
    #1 awake = 1;
    while ($fscanf(32'h8000_0000, "%%b", line) == 1) begin
      #1 {%s} = line;
      #1 $display("=%s", %s);
      #1 {%s} = %s;
      #1 {%[6]s} = 0;
    end
  end
endmodule
`, &text, width-1, strings.Join(inputs, ", "), strings.Repeat(" %b", len(words)), strings.Join(words, ", "), clocks, ticks)
}

// simulator is a module, compiled with its test bench.
type simulator struct {
	*module
	// path is the module's source, and program what vvp runs.
	path, program string
}

func compile(t *testing.T, m *module) simulator {
	t.Helper()
	dir := t.TempDir()
	s, bench := simulator{m, filepath.Join(dir, "top.sv"), filepath.Join(dir, "bench.vvp")}, filepath.Join(dir, "bench.sv")
	for path, text := range map[string]string{s.path: m.source, bench: testBench(m)} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// By default Icarus widens expressions that have an unsized number, against the standard.
	command := exec.CommandContext(t.Context(), "iverilog", "-g2012", "-gstrict-expr-width", "-o", s.program, s.path, bench)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("iverilog: %v\n%s", err, output)
	}
	return s
}

func (s simulator) simulate(t *testing.T, stimulus table) run {
	t.Helper()
	var lines strings.Builder
	for _, inputs := range stimulus {
		lines.WriteString(strings.Join(inputs, "") + "\n")
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // lest a looping simulator outlive the test
	defer cancel()
	command := exec.CommandContext(ctx, "vvp", "-n", s.program)
	command.Stdin = strings.NewReader(lines.String())
	output, err := command.CombinedOutput()
	r := run{stimulus: stimulus}
	for line := range strings.Lines(string(output)) {
		if values, ok := strings.CutPrefix(line, "="); ok {
			r.values = append(r.values, strings.Fields(values))
		}
	}
	if err != nil || len(r.values) != len(stimulus) {
		t.Fatalf("vvp gave %d of %d steps (%v)\n%s", len(r.values), len(stimulus), err, output)
	}
	for step, values := range r.values {
		for i, w := range s.words {
			if !w.unknown && !isKnown(values[i]) {
				t.Fatalf("the simulator has an x where none can be\n%s", s.describe(r, step, i))
			}
		}
	}
	return r
}

func isKnown(value string) bool { return strings.Trim(value, "01") == "" }

// describe lists the inputs and the simulated values of a word up to a step, and all
// words around it.
func (m *module) describe(r run, last, word int) string {
	var text strings.Builder
	for step := range last + 1 {
		fmt.Fprintf(&text, "step %2d:", step)
		for i, in := range m.inputs {
			fmt.Fprintf(&text, " %s=%s", in.name, r.stimulus[step][i])
		}
		fmt.Fprintf(&text, "  gives %s=%s\n", m.words[word].name, r.values[step][word])
	}
	for step := max(last-1, 0); step <= last; step++ {
		fmt.Fprintf(&text, "all of step %d:", step)
		for i, w := range m.words {
			fmt.Fprintf(&text, " %s=%s", w.name, r.values[step][i])
		}
		text.WriteByte('\n')
	}
	return text.String()
}
