package design

import (
	"os"
	"strings"
	"testing"

	"github.com/headway-hw/headway/designs"
	"github.com/headway-hw/headway/netlist"
)

// load loads content from a file whose name says nothing of its format.
func load(t *testing.T, content, names string) (*Design, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for path, text := range map[string]string{"top": content, "names": names} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if names == "" {
		return Load("top", "")
	}
	return Load("top", "names")
}

func mustLoad(t *testing.T, content, names string) *Design {
	t.Helper()
	d, err := load(t, content, names)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestFormatIsToldByContent(t *testing.T) {
	for extension, witness := range map[string]string{"aig": ".aiw", "aag": ".aiw", "btor2": ".wit"} {
		data, err := designs.Files.ReadFile("bakery/bakery." + extension)
		if err != nil {
			t.Fatal(err)
		}
		forms := []string{string(data)}
		if extension != "aig" {
			forms = append(forms, "\uFEFF"+strings.ReplaceAll(string(data), "\n", "\r\n"))
		}
		for _, form := range forms {
			d := mustLoad(t, form, "")
			if loc := d.Signals("loc"); len(loc) != 1 || len(loc[0].Bits) != 5 || d.WitnessExtension() != witness {
				t.Errorf("%s: loc is %v, witnesses end in %s", extension, loc, d.WitnessExtension())
			}
		}
	}
}

func TestSaysWhatElseAFileIs(t *testing.T) {
	for content, want := range map[string]string{
		" \n":                          "empty",
		"; a comment\n":                "nothing but comments",
		"// top\nmodule top;\n":        "Verilog source",
		"# Yosys\n.model top\n":        "BLIF",
		"# Yosys\nautoidx 1\n":         "RTLIL",
		"# spec\ndesign=\"a.aig\"\n":   "a spec file",
		"input 0 0 clk\n":              "--map",
		"1\nj0\n0\n.\n":                "a witness",
		"sat\nb0\n":                    "a witness",
		"$date today $end\n":           "VCD",
		"\x1b[2J\n":                    `begins with "\x1b[2J"`,
		"aag 1 1 0 0 0\n":              "top:",
		"1 sort bitvec 1\n2 not 1 9\n": "top:2:",
	} {
		_, err := load(t, content, "")
		if err == nil || !strings.HasPrefix(err.Error(), "top:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

const toggle = "aag 2 1 1 1 0\n2\n4 5\n5\n"

func TestMapNamesAIGEROnly(t *testing.T) {
	const names = "input 0 0 go\n"
	d := mustLoad(t, toggle, names)
	if got := d.Signals("go"); len(got) != 1 || got[0].Bits[0] != d.Netlist.Inputs[0].Lit {
		t.Errorf("go is %v", got)
	}
	if _, err := load(t, "1 sort bitvec 1\n", names); err == nil || !strings.Contains(err.Error(), "AIGER only") {
		t.Errorf("got %v", err)
	}
	if _, err := Load("-", "-"); err == nil || !strings.Contains(err.Error(), "both") {
		t.Errorf("got %v", err)
	}
}

func TestPositionsYieldToNames(t *testing.T) {
	d := mustLoad(t, toggle+"i0 l0\n", "")
	input, latch := d.Netlist.Inputs[0].Lit, d.Netlist.Latches[0].Lit
	for name, want := range map[string]netlist.Lit{"l0": input, "$l0": latch, "i0": input, "o0": latch.Not()} {
		if got := d.Signals(name); len(got) != 1 || got[0].Bits[0] != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
	for _, name := range []string{"", "$", "l", "l1", "i00", "i-0", "o99999999999999999999"} {
		if got := d.Signals(name); len(got) != 0 {
			t.Errorf("%q is %v", name, got)
		}
	}
}

func TestWitnessIsInTheDesignsFormat(t *testing.T) {
	const btor = "1 sort bitvec 1\n2 input 1\n3 state 1\n4 next 1 3 2\n5 bad 2\n"
	for _, c := range []struct {
		design, property string
		loop             int
		want             string
	}{
		{toggle, "", netlist.NoLoop, "1\nb0\n0\n1\n0\n.\n"},
		{toggle, "", 0, "1\nj0\n0\n1\n0\n.\n"},
		{toggle, "j2", 0, "1\nj2\n0\n1\n0\n.\n"},
		{btor, "b0", netlist.NoLoop, "sat\nb0\n#0\n0 0\n@0\n0 1\n@1\n0 0\n.\n"},
	} {
		var got strings.Builder
		trace := &netlist.Trace{Init: []bool{false}, Inputs: [][]bool{{true}, {false}}, Loop: c.loop}
		if err := mustLoad(t, c.design, "").WriteWitness(&got, c.property, trace); err != nil || got.String() != c.want {
			t.Errorf("got %q, %v, want %q", &got, err, c.want)
		}
	}
}
