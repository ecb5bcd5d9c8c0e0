package btor2

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
)

// Each operator feeds a state, whose values the format's own simulator computes
// from our witness. It lacks the overflow tests, cuts the amount of a left shift to
// 32 bits, and rotates by no more than the width, so the test stays within that.
func TestOperatorsAgreeWithBtorsim(t *testing.T) {
	btorsim := testtool.Optional(t, "btorsim")
	random := rand.New(rand.NewPCG(1, 2))
	shapes := map[form]string{formUnary: "2 3", formReduce: "1 3", formBinary: "2 3 4", formCompare: "1 3 4", formEqual: "1 3 4"}
	for _, op := range operators() {
		shape, ok := shapes[op.form]
		if !ok || strings.HasSuffix(op.keyword, "o") {
			continue
		}
		if op.keyword == "rol" || op.keyword == "ror" {
			shape = "2 3 6"
		}
		for _, width := range []int{1, 3, 4, 8, 32} {
			t.Run(fmt.Sprint(op.keyword, width), func(t *testing.T) {
				text := fmt.Sprintf("1 sort bitvec 1 / 2 sort bitvec %d / 3 input 2 / 4 input 2 / 5 constd 2 %[1]d / 6 urem 2 4 5 / "+
					"7 %s %s / 8 state %c r / 9 next %[4]c 8 7",
					width, op.keyword, shape, shape[0])
				compareWithBtorsim(t, btorsim, text, random)
			})
		}
	}
}

func compareWithBtorsim(t *testing.T, btorsim, text string, random *rand.Rand) {
	m := mustRead(t, text)
	n := m.Netlist
	run := &netlist.Trace{Init: make([]bool, len(n.Latches)), Inputs: make([][]bool, 200), Loop: netlist.NoLoop}
	for step := range run.Inputs {
		odds := []float64{0.5, 0.05, 0.95}[step%3] // The extremes are where operators differ.
		for range n.Inputs {
			run.Inputs[step] = append(run.Inputs[step], random.Float64() < odds)
		}
	}
	var witness strings.Builder
	if err := m.WriteWitness(&witness, "", run); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "w.wit")
	if err := os.WriteFile(path, []byte(witness.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	model := strings.TrimSuffix(path, ".wit") + ".btor2"
	if err := os.WriteFile(model, []byte(lines(text)), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), btorsim, "--states", model, path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %.300s", err, out)
	}
	r := word(t, n, "r")
	err = n.Replay(run, func(step int, s *netlist.Sim) error {
		if line := fmt.Sprintf("\n0 %0*b r#%d\n", len(r), get(s, r), step); step > 0 && !strings.Contains(string(out), line) {
			return fmt.Errorf("btorsim lacks %q, after the inputs %v", line, run.Inputs[step-1])
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
