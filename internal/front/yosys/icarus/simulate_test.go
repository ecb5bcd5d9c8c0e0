package icarus

import (
	"cmp"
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

// randomStimulus changes the inputs in each whole cycle. With half cycles it does so after
// the clock rises, as the model assumes, but changes the clock's gate after it falls.
func (s simulator) randomStimulus(random *rand.Rand, steps int) table {
	g := generator{Rand: random}
	stimulus, phase := make(table, steps), g.IntN(2)
	for step := range stimulus {
		high := step%2 == phase
		for i, in := range s.inputs {
			alphabet := map[string]string{"rst": "0000001", "rst_n": "1111110"}[in.name]
			value := g.digits(in.bits.size(), cmp.Or(alphabet, pick(&g, "01", "01", "01", "0001", "0111")))
			isGate := s.mayGlitch && in.name == "gate"
			switch {
			case in.name == "clk":
				value = digit(high || !s.halves)
			case s.halves && step > 0 && high == isGate:
				value = stimulus[step-1][i]
			case s.halves && high && isGate:
				value = "0" // as it is before the first step
			}
			stimulus[step] = append(stimulus[step], value)
		}
	}
	return stimulus
}

// bench reads a line of inputs for each step, and prints a line of values. The line begins
// with the clocks that tick at the step's end or, with +halves, with the clock's level.
const bench = `module bench;
%s  top dut(.*);
  reg [%d:0] ticks;
  reg [%d:0] inputs;
  reg [%d:0] line;
  reg awake = 0;
  initial while ($fscanf(32'h8000_0000, "%%b", line) == 1) begin
    {ticks, inputs} = line;
    {%[5]s} = $test$plusargs("halves") ? ticks : 0;
    #1 awake = 1;
    #1 {%[6]s} = inputs;
    #1 $display("=%[7]s", %[8]s);
    if (!$test$plusargs("halves")) {%[5]s} = ticks;
    #1;
  end
endmodule
`

func testBench(m *module) string {
	var declarations strings.Builder
	var inputs, words []string
	clocks, width := len(m.clocks), 0
	for _, in := range m.inputs {
		fmt.Fprintf(&declarations, "  reg %s = %s;\n", in.declaration(), digit(in.name == "rst_n"))
		inputs, width = append(inputs, in.name), width+in.bits.size()
	}
	for _, w := range m.words {
		words = append(words, "dut."+w.name)
	}
	return fmt.Sprintf(bench, &declarations, clocks-1, width-clocks-1, width-1, strings.Join(m.clocks, ", "),
		strings.Join(inputs[clocks:], ", "), strings.Repeat(" %b", len(words)), strings.Join(words, ", "))
}

// simulator is a module, compiled with its test bench.
type simulator struct {
	*module
	// path is the module's source, and program what vvp runs.
	path, program string
	// halves says that a step is one level of the only clock, and not a whole cycle.
	halves bool
}

func compile(t *testing.T, m *module) simulator {
	t.Helper()
	dir := t.TempDir()
	s := simulator{module: m, path: filepath.Join(dir, "top.sv"), program: filepath.Join(dir, "bench.vvp")}
	benchPath := filepath.Join(dir, "bench.sv")
	for path, text := range map[string]string{s.path: m.source, benchPath: testBench(m)} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// By default Icarus widens expressions that have an unsized number, against the standard.
	command := exec.CommandContext(t.Context(), "iverilog", "-g2012", "-gstrict-expr-width", "-o", s.program, s.path, benchPath)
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
	if s.halves {
		command.Args = append(command.Args, "+halves")
	}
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
