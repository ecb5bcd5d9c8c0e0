package btor2

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

// FuzzRead wants a located error, or a design that can take a step.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		witnessed,
		"1 sort bitvec 2 / 2 sort array 1 1 / 3 state 2 m / 4 constd 1 -2 / 5 init 2 3 4 / 6 write 2 3 4 -4 / 7 read 1 6 4 / 8 write 2 6 7 7 / 9 next 2 3 8",
		"1 sort bitvec 1 / 2 state 1 p.live_trig / 3 not 1 2 p.live_goal / 4 init 1 2 3 / 5 fair -2 ; comment",
		"1 sort bitvec 3 / 2 sort bitvec 6 / 3 input 1 / 4 consth 1 7 / 5 smod 1 3 4 / 6 concat 2 5 3 / 7 slice 1 6 4 2 / 8 sext 2 7 3 / 9 output -8 o",
		yosysHeader + " / 1 sort bitvec 1 / 2 input 1 / 3 constraint 2 / " + yosysFooter,
	} {
		f.Add(lines(seed))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if isSlow(text) {
			t.Skip("the design is too large to fuzz")
		}
		m, err := Read(strings.NewReader(text), "t.btor2")
		if err != nil {
			var fault *Error
			if !errors.As(err, &fault) || fault.Line < 1 || fault.Line > len(text)+1 {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		n := m.Netlist
		s := newSim(t, n)
		s.Reset()
		run := &netlist.Trace{Inputs: [][]bool{make([]bool, len(n.Inputs))}, Loop: netlist.NoLoop}
		for _, latch := range n.Latches {
			run.Init = append(run.Init, s.Bit(latch.Lit))
		}
		if err := m.WriteWitness(io.Discard, "b0", run); err != nil {
			t.Fatal(err)
		}
	})
}

// isSlow reports whether text is within the limits, but takes long to build.
func isSlow(text string) bool {
	f, err := parse(strings.NewReader(text), "", MaxArrayBits)
	if err != nil || f.checkSize() != nil {
		return false
	}
	var gates int64
	for i := 1; i < len(f.nodes); i++ {
		gates += f.ownCost(&f.nodes[i]) + f.nameCost(i)
	}
	return gates > 100_000
}
