package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
)

// sbyAnswer is what SBY makes of a call: PASS, FAIL, UNKNOWN or ERROR.
type sbyAnswer struct {
	status, output string
	witness        []string
}

// callAsSBY merges the streams and reads them by SBY's rules. What would crash
// or mislead SBY fails the test.
func callAsSBY(t *testing.T, args ...string) sbyAnswer {
	t.Helper()
	var merged bytes.Buffer
	exit := run(args, &merged, &merged)
	a := sbyAnswer{output: merged.String()}
	if !utf8.ValidString(a.output) || !strings.HasSuffix(a.output, "\n") {
		t.Fatalf("SBY reads whole lines of UTF-8: %q", a.output)
	}
	for line := range strings.Lines(a.output) {
		switch line = strings.TrimSpace(line); {
		case a.status == "FAIL" && !slices.Contains(a.witness, "."):
			a.witness = append(a.witness, line)
		case a.status != "":
			t.Fatalf("%q follows the answer:\n%s", line, a.output)
		case strings.HasPrefix(line, "u"):
			t.Fatalf("SBY would read %q as a depth", line)
		default:
			a.status = map[string]string{"0": "PASS", "1": "FAIL", "2": "UNKNOWN"}[line]
		}
	}
	if (exit == statusOK) != (a.status != "") {
		t.Fatalf("exit status %d with the verdict %q:\n%s", exit, a.status, a.output)
	}
	if exit != statusOK {
		a.status = "ERROR"
	}
	return a
}

func (a sbyAnswer) expect(t *testing.T, status string, texts ...string) {
	t.Helper()
	if a.status != status {
		t.Errorf("got %s, want %s:\n%s", a.status, status, a.output)
	}
	for _, text := range texts {
		if !strings.Contains(a.output, text) {
			t.Errorf("no %q in:\n%s", text, a.output)
		}
	}
}

func TestSuproveProtocol(t *testing.T) {
	// The latch 4 is set from the second step on, so the justice literal 5 holds once
	// only. The input 2 may hold forever. The bad state 0 is Yosys's dummy.
	const (
		good      = "aag 2 1 1 0 0 1 0 1\n2\n4 1\n0\n1\n5\n"
		lateHang  = "aag 2 1 1 0 0 1 0 2\n2\n4 1\n0\n1\n1\n5\n2\n"
		twoGood   = "aag 2 1 1 0 0 1 0 2\n2\n4 1\n0\n1\n1\n5\n0\n"
		realBad   = "aag 2 1 1 0 0 1 0 1\n2\n4 1\n2\n1\n5\n"
		noRun     = "aag 2 1 1 0 0 1 1 1\n2\n4 1\n0\n5\n1\n2\n"
		noJustice = "aag 2 1 1 0 0 1\n2\n4 1\n0\n"
		names     = "input 0 0 up\nlatch 0 0 started\n"
		sby       = "headway +simple_liveness"
	)
	for _, test := range []struct{ name, call, model, aim, status, text string }{
		{"proof", sby, good, names, "PASS", "c j0: proved"},
		{"flag", "headway --suprove", good, "", "PASS", ""},
		{"flag and mode", "headway --suprove +simple_liveness", good, "", "PASS", ""},
		{"link", "bin/suprove +simple_liveness", good, "", "PASS", ""},
		{"link without mode", "bin/suprove.exe", good, "", "PASS", ""},
		{"all hold", sby, twoGood, "", "PASS", "j1: proved"},
		{"second fails", sby, lateHang, names, "FAIL", "\n1\nj1\n"},
		{"assumption by name", sby + " --assume !up", lateHang, names, "PASS", ""},
		{"bad map", sby, good, "latch 7 0 \xff\n0\n", "PASS", "without the names"},
		{"bad map and hint", sby + " --abstract started --no-refine", good, "junk\n", "PASS", "without hints"},
		{"bad map and assumption", sby + " --assume !up", lateHang, "junk\n", "ERROR", "up"},
		{"unknown hint", sby + " --measure nothing", good, names, "ERROR", "nothing"},
		{"safety is ignored", sby, realBad, "", "PASS", "b0 is a safety property"},
		{"vacuous", sby, noRun, "", "PASS", "leave no run"},
		{"nothing to check", sby, noJustice, "", "UNKNOWN", "no liveness property"},
		{"time-out", sby + " --timeout 1ns", lateHang, "", "UNKNOWN", "timed out"},
		{"unknown flag", sby + " --mesure x", good, names, "ERROR", "did you mean --measure"},
		{"verdicts in a flag", sby + " --x\n0\nu\xff", good, "", "ERROR", ""},
		{"other mode", "headway +simple", good, "", "ERROR", "+simple is not supported"},
		{"bad model", sby, "aag 1", names, "ERROR", "model.aig"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for name, text := range map[string]string{"model.aig": test.model, "model.aim": test.aim} {
				if text == "" {
					continue
				}
				if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			callAsSBY(t, append(strings.Split(test.call, " "), "model.aig")...).expect(t, test.status, test.text)
			if log, _ := os.ReadFile("model.headway/log.txt"); (len(log) > 0) != (test.aim != "") {
				t.Errorf("a log goes with a map, but the map is %q and the log %q", test.aim, log)
			}
		})
	}
}

// Without terms the pacer's j0 is never decided, and nothing times out.
func TestSuproveLooksPastHardProperty(t *testing.T) {
	d, err := design.Load("../../designs/pacer/pacer.aig", "")
	if err != nil {
		t.Fatal(err)
	}
	failing := d.Netlist.Justice[0]
	failing.Lits = []netlist.Lit{netlist.True}
	d.Netlist.Justice = append(d.Netlist.Justice, failing)
	model := filepath.Join(t.TempDir(), "two.aig")
	if err := atomicfile.Write(model, func(w io.Writer) error { return aiger.Write(w, d.Netlist, aiger.Binary) }); err != nil {
		t.Fatal(err)
	}
	callAsSBY(t, "headway", livenessMode, "--no-refine", model).expect(t, "FAIL", "\n1\nj1\n")
}

// sbyModel makes model/design_aiger.aig in a new working folder, by the passes that SBY runs.
func sbyModel(t *testing.T, name string, broken int) string {
	yosys := testtool.Need(t, "yosys")
	verilog, err := filepath.Abs(filepath.Join("../../designs", name, name+".sv"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.Mkdir("model", 0o777); err != nil {
		t.Fatal(err)
	}
	script := fmt.Sprintf("chparam -set BROKEN %d %s; prep -top %[2]s; ", broken, name) +
		"async2sync; chformal -assume -early; opt_clean; formalff -setundef -clk2ff -ff2anyinit; " +
		"chformal -assert2assume; setundef -undriven -anyseq; opt -fast; rename -witness; " +
		"flatten; setattr -unset keep; delete -output; opt -full; techmap; opt -fast; memory_map -formal; " +
		"formalff -clk2ff -ff2anyinit; simplemap; dffunmap; aigmap; opt_clean; " +
		"write_aiger -I -B -zinit -no-startoffset -map model/design_aiger.aim model/design_aiger.aig"
	if out, err := exec.Command(yosys, "-q", "-f", "verilog -sv -formal", "-p", script, verilog).CombinedOutput(); err != nil {
		t.Fatalf("yosys: %v\n%s", err, out)
	}
	return "model/design_aiger.aig"
}

func TestSuproveProvesSBYModel(t *testing.T) {
	model := sbyModel(t, "pacer", 0)
	callAsSBY(t, "headway", livenessMode, model).expect(t, "PASS", "`timer`")
	callAsSBY(t, "headway", livenessMode, "--no-refine", "--timeout", "200ms", model).expect(t, "UNKNOWN")
	callAsSBY(t, "headway", livenessMode, "--no-refine", "--abstract", "resting", "--abstract", "timer[0]", "--measure", "timer", model).expect(t, "PASS")
	var out bytes.Buffer
	verify := []string{"headway", "verify", "--map", "model/design_aiger.aim", model, "model/design_aiger.headway/j0.cert.json"}
	if run(verify, &out, &out) != statusOK {
		t.Errorf("the certificate is refused:\n%s", &out)
	}
}

func TestSuproveRefutesSBYModel(t *testing.T) {
	model := sbyModel(t, "bakery", 1)
	a := callAsSBY(t, "headway", livenessMode, model)
	a.expect(t, "FAIL", "\n1\nj0\n", "\n.\n")
	if vcd, err := os.ReadFile("model/design_aiger.headway/j0.vcd"); !bytes.Contains(vcd, []byte(" loc ")) {
		t.Errorf("the waveform lacks the map's names: %v", err)
	}
	t.Run("aigsim", func(t *testing.T) {
		replay := exec.Command(testtool.Optional(t, "aigsim"), "-c", model)
		replay.Stdin = strings.NewReader("1\n" + strings.Join(a.witness, "\n") + "\n")
		if out, err := replay.CombinedOutput(); err != nil {
			t.Errorf("the witness is refused: %v\n%s", err, out)
		}
	})
}
