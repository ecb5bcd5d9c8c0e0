package wave

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// readVCD returns each variable's value in each step, by its path and range.
func readVCD(t *testing.T, text string) map[string][]string {
	t.Helper()
	header, body, _ := strings.Cut(text, "$enddefinitions $end")
	var path []string
	codes, now, values := map[string]string{}, map[string]string{}, map[string][]string{}
	for command := range strings.SplitSeq(header, "$end") {
		switch f := strings.Fields(command); {
		case len(f) == 0:
		case f[0] == "$scope":
			path = append(path, f[2])
		case f[0] == "$upscope":
			path = path[:len(path)-1]
		case f[0] == "$var":
			name := strings.Join(path, "/") + "/" + strings.Join(f[4:], "")
			if codes[name] != "" {
				t.Fatalf("%s is declared twice", name)
			}
			codes[name] = f[3]
		}
	}
	for line := range strings.Lines(body) {
		switch f := strings.Fields(line); {
		case len(f) == 0 || line[0] == '$':
		case line[0] == '#' && strings.HasSuffix(f[0], "5"):
			for name, code := range codes {
				values[name] = append(values[name], now[code])
			}
		case line[0] == 'b':
			now[f[1]] = strings.TrimLeft(f[0][1:len(f[0])-1], "0") + f[0][len(f[0])-1:]
		case line[0] != '#':
			now[f[0][1:]] = line[:1]
		}
	}
	return values
}

func TestVCDAgreesWithReplay(t *testing.T) {
	for seed := range uint64(200) {
		h := randomRun(t, seed)
		got := readVCD(t, vcd(t, h))
		for _, w := range h.Goal.Design.Netlist.Words() {
			name := "design/" + w.Name
			if len(w.Bits) > 1 {
				name += fmt.Sprintf("[%d:0]", len(w.Bits)-1)
			}
			var want []string
			for _, value := range replayed(t, h, w) {
				want = append(want, strconv.FormatUint(value, 2))
			}
			if !slices.Equal(want, got[name]) {
				t.Fatalf("seed %d: %s is %v, want %v", seed, name, got[name], want)
			}
		}
	}
}

func TestVCDHoldsTheHierarchyAndTheProperty(t *testing.T) {
	const count, zero = "0 1 10 11 0 1 10 11", "0 0 0 0 0 0 0 0"
	want := map[string]string{
		"headway/clock":            "1 1 1 1 1 1 1 1",
		"headway/step[31:0]":       "0 1 10 11 100 101 110 111",
		"headway/loop":             "0 0 0 0 1 1 1 1",
		"headway/goal":             "1 1 0 0 0 0 0 0",
		"headway/condition":        "0 0 1 0 0 0 0 0",
		"headway/fair__req":        "1 1 0 1 1 1 1 1",
		"headway/pending":          "0 0 0 1 1 1 1 1",
		"design/req":               "0 0 1 0 0 0 0 0",
		"design/flag":              "0 0 0 0 1 1 1 1",
		"design/ack":               zero,
		"design/i1":                zero,
		"design/l3":                zero,
		"design/low[1:0]":          count,
		"design/u/count[1:0]":      count,
		"design/u/core/count[1:0]": count,
		"design/u/gappy[6:4]":      "1x0 1x1 1x0 1x1 1x0 1x1 1x0 1x1",
	}
	got := map[string]string{}
	for name, values := range readVCD(t, vcd(t, stuck(t, 2))) {
		got[name] = strings.Join(values, " ")
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestGTKWaveReadsAnyName(t *testing.T) {
	toFST, toVCD := testtool.Need(t, "vcd2fst"), testtool.Need(t, "fst2vcd")
	names := []string{
		"$end", "a $end\n$upscope $end", "a b", "a\tb", "a_b", "", ".", "x..y", "x.", "\x1b[2J", "\xff\x00", "größe", `\esc `,
		"<script>", `a"b`, "x; shell id",
		"mem[3]", "gen[0].q", "q[7:0]", "[", "twice", "twice", "u", strings.Repeat("n", 9000), strings.Repeat("s.", 9000),
	}
	for i := range 100 {
		names = append(names, fmt.Sprint("many", i))
	}
	text := vcd(t, stuck(t, 6, names...))
	want := readVCD(t, text)
	if plain := readVCD(t, vcd(t, stuck(t, 6))); len(want) != len(plain)+len(names) {
		t.Errorf("%d names add %d variables", len(names), len(want)-len(plain))
	}
	in, fst := filepath.Join(t.TempDir(), "in.vcd"), filepath.Join(t.TempDir(), "out.fst")
	if err := os.WriteFile(in, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.CommandContext(t.Context(), toFST, in, fst).CombinedOutput(); err != nil {
		t.Fatalf("vcd2fst: %v\n%s", err, out)
	}
	back, err := exec.CommandContext(t.Context(), toVCD, fst).Output()
	if err != nil {
		t.Fatalf("fst2vcd: %v", err)
	}
	if diff := cmp.Diff(want, readVCD(t, string(back))); diff != "" {
		t.Error(diff)
	}
}
