package aiger_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
)

func run(t *testing.T, dir, tool string, args ...string) string {
	t.Helper()
	cmd := exec.Command(testtool.Need(t, tool), args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, out)
	}
	return string(out)
}

func load(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func save(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// synthesise runs the Yosys commands on testdata/names.v in a new folder.
func synthesise(t *testing.T, commands string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	save(t, dir, "names.v", load(t, "testdata", "names.v"))
	run(t, dir, "yosys", "-q", "-p", "read_verilog names.v; hierarchy -top top; proc; flatten; memory -nordff; "+
		"techmap; opt_clean; dffunmap; setundef -zero; aigmap; opt_clean; "+commands)
	return dir
}

func TestYosysRegistersKeepTheirValues(t *testing.T) {
	for _, flags := range []string{
		"-symbols", "-map m", "-vmap m", "-symbols -map m", "-ascii -symbols -vmap m",
		"-zinit -symbols", "-zinit -map m", "-zinit -vmap m", "-zinit -ascii -symbols -vmap m",
	} {
		t.Run(flags, func(t *testing.T) {
			dir := synthesise(t, "write_aiger -no-startoffset "+flags+" f")
			mapText := ""
			if strings.Contains(flags, "map") {
				mapText = load(t, dir, "m")
			}
			n, err := readMapped(load(t, dir, "f"), mapText)
			if err != nil {
				t.Fatal(err)
			}
			checkRegisters(t, n)
		})
	}
}

// checkRegisters runs names.v for two steps, with all that is free set to 1.
func checkRegisters(t *testing.T, n *netlist.Netlist) {
	t.Helper()
	s, err := netlist.NewSim(n)
	if err != nil {
		t.Fatal(err)
	}
	for _, input := range n.Inputs {
		s.Set(input.Lit, 1)
	}
	for _, latch := range n.Latches {
		s.Set(latch.Lit, 1)
	}
	s.Reset()
	for step, values := range []map[string]uint64{
		{"count": 5, "free": 3, "u.q": 2, "staged": 2, "mem[4]": 1, "mem[5]": 3, "y": 6},
		{"count": 6, "free": 0, "u.q": 3, "staged": 3, "mem[4]": 1, "mem[5]": 3, "y": 9},
	} {
		for name, want := range values {
			found := n.Lookup(name)
			if len(found) != 1 || found[0].Gaps() != nil {
				t.Fatalf("%s is %v", name, found)
			}
			var got uint64
			for i, l := range found[0].Bits {
				got |= s.Value(l) & 1 << i
			}
			if got != want {
				t.Errorf("step %d: %s is %d, want %d", step, name, got, want)
			}
		}
		s.Advance()
		s.Eval()
	}
}

func TestABCFindsOutputEquivalent(t *testing.T) {
	dir := synthesise(t, "write_aiger -zinit in.aig; write_aiger -zinit -ascii in.aag")
	cec := func(n *netlist.Netlist) string {
		save(t, dir, "out.aig", write(t, n, aiger.Binary))
		return run(t, dir, "berkeley-abc", "-q", "cec -n in.aig out.aig")
	}
	for _, name := range []string{"in.aig", "in.aag"} {
		n := read(t, load(t, dir, name))
		if out := cec(n); !strings.Contains(out, "Networks are equivalent") {
			t.Errorf("%s: %s", name, out)
		}
		n.Latches[0].Next = n.Latches[0].Next.Not()
		if out := cec(n); !strings.Contains(out, "NOT EQUIVALENT") {
			t.Errorf("%s with a fault: %s", name, out)
		}
	}
}

// TestFolder reads and writes back every AIGER file, other than an empty one,
// under the folder that HEADWAY_AIGER_DIR names.
func TestFolder(t *testing.T) {
	dir := os.Getenv("HEADWAY_AIGER_DIR")
	if dir == "" {
		t.Skip("HEADWAY_AIGER_DIR is not set")
	}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if ext := filepath.Ext(name); err != nil || ext != ".aig" && ext != ".aag" {
			return err
		}
		if text := load(t, dir, name); text != "" {
			t.Run(name, func(t *testing.T) { checkRoundTrip(t, read(t, text)) })
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
