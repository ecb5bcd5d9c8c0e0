package verilog

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// macroWriter writes random sources in which a macro uses only earlier ones.
type macroWriter struct {
	*rand.Rand
	arity []int
}

func (w *macroWriter) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *macroWriter) phrase(depth int, formals []string) string {
	var items []string
	for range 1 + w.IntN(3) {
		item := w.pick("a", "p", "q1", "12", "+", "<=", `"s, )"`, "`W'd3", "8'h`V", "4 'b 10", "$f", "/* , */ c")
		switch choice := w.IntN(8); {
		case choice < 2 && len(formals) > 0:
			item = w.pick(formals...)
		case choice == 2 && depth > 0:
			item = fmt.Sprintf(w.pick("(%s, %s)", "{%s,%s}", "x[%s:%s]"), w.phrase(depth-1, formals), w.phrase(depth-1, formals))
		case choice == 3:
			item = fmt.Sprintf(w.pick("`JOIN(%s,%s)", "`QUOTE(%s,%s)"), w.pick("u", "v"), w.pick("w", "7"))
		case choice < 6 && depth > 0 && len(w.arity) > 0:
			item = w.use(depth-1, formals)
		}
		items = append(items, item)
	}
	return strings.Join(items, " ")
}

func (w *macroWriter) use(depth int, formals []string) string {
	m := w.IntN(len(w.arity))
	if w.arity[m] == 0 {
		return fmt.Sprintf("`M%d", m)
	}
	actuals := make([]string, w.arity[m])
	for i := range actuals {
		if i == 0 || w.IntN(3) > 0 {
			actuals[i] = w.phrase(depth, formals)
		}
	}
	return fmt.Sprintf("`M%d(%s)", m, strings.Join(actuals, ","))
}

func (w *macroWriter) definition() string {
	arity := w.IntN(3)
	formals := []string{"p", "q"}[:arity]
	text := fmt.Sprintf("`define M%d%s %s%s%s%s\n", len(w.arity), []string{"", "(p)", "(p, q=5)"}[arity],
		w.phrase(1, formals), w.pick(" ", " \\\n "), w.phrase(1, formals), w.pick("", " // note"))
	w.arity = append(w.arity, arity)
	return text
}

func (w *macroWriter) lines(depth int) string {
	text := ""
	for range 1 + w.IntN(4) {
		switch flag := w.pick("F", "G", "H"); w.IntN(6) {
		case 0:
			text += w.pick("`define ", "`undef ") + flag + "\n"
		case 1:
			text += "`include \"h.svh\"\n"
		case 2, 3:
			if depth > 0 {
				text += w.pick("`ifdef ", "`ifndef ") + flag + "\n" + w.lines(depth-1) +
					w.pick("", "`elsif G\n"+w.lines(depth-1)) + w.pick("", "`else\n"+w.lines(depth-1)) + "`endif\n"
			}
		default:
			text += w.phrase(2, nil) + " ;\n"
		}
	}
	return text
}

func TestAgainstIcarus(t *testing.T) {
	iverilog := testtool.Need(t, "iverilog")
	const prelude = "`define W 8\n`define V f0\n`define JOIN(i,j) i``_``j\n`define QUOTE(i,j) `\"i `\\`\"j`\\`\"`\"\n"
	compared := 0
	for seed := range uint64(60) {
		w := macroWriter{Rand: rand.New(rand.NewPCG(seed, 0))}
		text := prelude
		for range 4 {
			text += w.definition()
		}
		text += w.lines(3) + w.lines(3)
		inFolder(t, map[string]string{"t.sv": text, "h.svh": "`ifndef H\n`define H\nh `W\n`endif\n"})
		output, err := exec.CommandContext(t.Context(), iverilog, "-g2012", "-E", "-o", "-", "t.sv").Output()
		if err != nil {
			t.Fatalf("iverilog: %v\n%s", err, text)
		}
		want, err := Lex(string(output), Place{"iverilog", 1})
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		unit, err := Preprocess(t.Context(), Options{Files: []string{"t.sv"}})
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		if got := words(unit.Tokens); got != words(want) {
			t.Fatalf("%s\ngot  %s\nwant %s", text, got, words(want))
		}
		compared += len(want)
	}
	if compared < 1000 {
		t.Errorf("only %d tokens were compared", compared)
	}
}

func TestHidesWhatYosysHides(t *testing.T) {
	yosys := testtool.Need(t, "yosys")
	comments := []string{
		"// synopsys translate_off", "//synthesis\ttranslate_off  ", "/*synopsys translate_off*/", "/*\n synthesis translate_off\n*/",
		"// synopsystranslate_off", "// pragma translate_off", "// SYNOPSYS translate_off", "// synthesis_off", "/// synopsys translate_off",
		"// synopsys translate_off why", "// synthesis synthesis_off", "/** synopsys translate_off */", "// /* synopsys translate_off */",
		"`define A // synopsys translate_off",
	}
	text := "module m;\n"
	for i, comment := range comments {
		text += fmt.Sprintf("%s\nwire w%d_;\n// synopsys translate_on\n", comment, i)
	}
	unit, err := preprocessText(t, text+"endmodule\n")
	if err != nil {
		t.Fatal(err)
	}
	dump, err := exec.CommandContext(t.Context(), yosys, "-p", "read_verilog -sv t.sv; dump").Output()
	if err != nil {
		t.Fatal(err)
	}
	for i, comment := range comments {
		wire := fmt.Sprintf("w%d_", i)
		if ours, theirs := strings.Contains(words(unit.Tokens), wire), strings.Contains(string(dump), `wire \`+wire); ours != theirs {
			t.Errorf("after %q a wire is seen: %v here, %v by Yosys", comment, ours, theirs)
		}
	}
}
