package btor2

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/netlist"
)

func bools(digits string) (bits []bool) {
	for _, c := range digits {
		bits = append(bits, c == '1')
	}
	return bits
}

// trace takes values in the netlist's order, so the low bit of a word first.
func trace(init string, steps ...string) *netlist.Trace {
	t := &netlist.Trace{Init: bools(init), Loop: netlist.NoLoop}
	for _, step := range steps {
		t.Inputs = append(t.Inputs, bools(step))
	}
	return t
}

const witnessed = "1 sort bitvec 1 / 2 sort bitvec 2 / 3 input 2 in / 4 zero 2 / 5 state 2 known / 6 init 2 5 4 / 7 next 2 5 3 / " +
	"8 state 2 unknown / 9 next 2 8 8 / 10 redor 1 5 / 11 bad 10 / 12 justice 1 10"

func TestWitness(t *testing.T) {
	const frames = "#0 / 1 10 unknown#0 / @0 / 0 01 in@0 / @1 / 0 11 in@1 / ."
	for _, c := range []struct {
		name, text, property string
		trace                *netlist.Trace
		want                 string
	}{
		{"bad", witnessed, "b0", trace("0001", "10", "11"), "sat / b0 / " + frames},
		{"justice", witnessed, "j0", trace("0001", "10", "11"), "sat / j0 / " + frames},
		{"no property of the file", witnessed, "b1", trace("0001", "10", "11"), frames},
		{
			"states without next", "1 sort bitvec 1 / 2 one 1 / 3 state 1 / 4 state 1 s / 5 init 1 4 2", "",
			trace("0", "10", "00"), "#0 / 0 1 / @0 / #1 / 0 0 / 1 0 s#1 / @1 / .",
		},
		{
			"array", "1 sort bitvec 2 / 2 sort array 1 1 / 3 state 2 m / 4 next 2 3 3", "",
			trace("11100100", ""), "#0 / 0 [00] 11 m#0 / 0 [01] 01 m#0 / 0 [10] 10 m#0 / 0 [11] 00 m#0 / @0 / .",
		},
		{
			"monitors are left out", "1 sort bitvec 1 / 2 input 1 p.live_trig / 3 not 1 2 p.live_goal", "j0",
			trace("00", "10"), "#0 / @0 / 0 1 p.live_trig@0 / .",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got strings.Builder
			if err := mustRead(t, c.text).WriteWitness(&got, c.property, c.trace); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(lines(c.want), got.String()); diff != "" {
				t.Errorf("-want +got:\n%s", diff)
			}
		})
	}
}

func TestWitnessOfUnfitTrace(t *testing.T) {
	for cause, unfit := range map[string]*netlist.Trace{
		"no steps":    trace("0000"),
		"3 latches":   trace("000", "00"),
		"step 1":      trace("0000", "00", "0"),
		"reset value": trace("1000", "00"),
	} {
		var got strings.Builder
		err := mustRead(t, witnessed).WriteWitness(&got, "b0", unfit)
		if err == nil || !strings.Contains(err.Error(), cause) || got.Len() > 0 {
			t.Errorf("got %v and the text %q, want an error with %q and no text", err, &got, cause)
		}
	}
}
