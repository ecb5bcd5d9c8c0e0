package caveats_test

import (
	"context"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/caveat"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
	"github.com/headway-hw/headway/internal/prove/caveats"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// misreadable has counters of four bits: wraps takes every value, stops stays below 10, and so
// does cleared, once rst has held. The counter slow has 40 bits, and in and wide are inputs.
func misreadable() *design.Design {
	n := netlist.New()
	word := func(name string, width int, add func(string) netlist.Lit) netlist.Vec {
		bits := make(netlist.Vec, width)
		for i := range bits {
			bits[i] = add(name)
		}
		n.AddWord(netlist.Word{Name: name, Bits: bits})
		return bits
	}
	count := func(bits netlist.Vec, restart netlist.Lit) {
		for i, l := range n.Add(bits, netlist.Uint(1, len(bits))) {
			n.Latch(bits[i]).Next = n.And(l, restart.Not())
		}
	}
	rst := word("rst", 1, n.AddInput)[0]
	word("in", 4, n.AddInput)
	word("wide", 30, n.AddInput)
	count(word("wraps", 4, n.AddLatch), netlist.False)
	count(word("slow", 40, n.AddLatch), netlist.False)
	stops, cleared := word("stops", 4, n.AddLatch), word("cleared", 4, n.AddLatch)
	count(stops, n.Equal(stops, netlist.Uint(9, 4)))
	count(cleared, n.Or(rst, n.Equal(cleared, netlist.Uint(9, 4))))
	for _, l := range cleared {
		n.Latch(l).Init = l
	}
	n.AddWord(netlist.Word{Name: "i1", Bits: netlist.Vec{rst}})
	n.AddWord(netlist.Word{Name: "credit", Bits: stops})
	shapes := map[string]design.Shape{"credit": {Packed: []design.Range{{Left: 3}}, Signed: true}}
	return &design.Design{Path: "top.sv", Netlist: n, Source: design.Source{Top: "top", Shapes: shapes}}
}

// stating makes a property of such as "always: x; assume: y".
func stating(text string) spec.Property {
	var pairs []string
	for part := range strings.SplitSeq(text, "; ") {
		pairs = append(pairs, strings.SplitN(part, ": ", 2)...)
	}
	return randprop.Stating(pairs...)
}

var quotedInCaveat = regexp.MustCompile("`([^`]*)`")

func TestMisreadings(t *testing.T) {
	d := misreadable()
	// Each row gives the conditions that get a caveat.
	for text, want := range map[string]string{
		"always: wraps + 1 != 0":                            "wraps + 1 != 0",
		"always: stops + 1 != 0":                            "",
		"always: stops + 7 != 0":                            "stops + 7 != 0",
		"often: credit < -1 || credit == 3":                 "",
		"often: credit + 1 < credit":                        "credit + 1 < credit",
		"often: ~rst == 0":                                  "~rst == 0",
		"reaches: in[wraps]":                                "in[wraps]",
		"reaches: wraps < 4 && in[wraps]":                   "",
		"reaches: wide[stops]":                              "",
		"when: in / stops; reaches: rst":                    "in / stops",
		"when: rst; reaches: in - 1 == 15":                  "in - 1 == 15",
		"when: rst; reaches: in; assume: $pending + 1 == 1": "",
		"when: rst; reaches: in; fair: $pending + 1 == 0":   "$pending + 1 == 0",
		"always: slow + 1 > slow":                           "",
		"always: slow[30:0] + 1 != 0":                       "slow[30:0] + 1 != 0",
		"often: rst; fair: in + 1 == 0":                     "in + 1 == 0",
		"always: rst; fair: in + 1 == 0":                    "",
		"often: in; reset: ~rst == 0":                       "~rst == 0",
		// The assumptions and the reset decide which steps count.
		"always: in + 1 != 0; assume: in < 9":                  "",
		"always: cleared + 1 != 0":                             "cleared + 1 != 0",
		"always: cleared + 1 != 0; reset: rst":                 "",
		"often: rst; assume: wraps + 1 < 8":                    "",
		"often: rst; assume: in + 1 != 0":                      "in + 1 != 0",
		"always: in + 1 > in; assume: in + 1 != 0":             "in + 1 != 0",
		"often: rst; assume: in + 1 != 0; assume: in + 1 > in": "in + 1 != 0, in + 1 > in",
		// The copies of a relation are apart in time.
		"well_founded: a.stops + 1 == b.stops":                    "",
		"well_founded: a.stops == b.wraps + 1":                    "a.stops == b.wraps + 1",
		"well_founded: a.stops == 2 && a.stops + b.stops + 5 > 0": "a.stops == 2 && a.stops + b.stops + 5 > 0",
	} {
		var got []string
		for _, c := range caveats.Misreadings(t.Context(), d, stating(text), sat.New) {
			quoted := quotedInCaveat.FindAllStringSubmatch(c.Message, -1)
			if c.Kind != caveat.Reading || len(quoted) != 3 {
				t.Fatalf("%s: got %v", text, c)
			}
			got = append(got, quoted[0][1])
			for _, spelling := range quoted[1:] {
				again := strings.Replace(text, ": "+quoted[0][1], ": "+spelling[1], 1)
				for _, c := range caveats.Misreadings(t.Context(), d, stating(again), sat.New) {
					if strings.HasPrefix(c.Message, "Verilog gives "+spelling[0]) {
						t.Errorf("%s: %v", again, c)
					}
				}
			}
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got caveats on %q, want %q", text, got, want)
		}
	}
}

func TestTheCaveatShowsBothMeanings(t *testing.T) {
	d := misreadable()
	p := spec.Property{Claim: claim.Claim{Kind: claim.Always, Subject: claim.Text{Value: "in[0] + in[1]\n  <= 1", Place: "top.headway.toml:7:11"}}}
	want := []caveat.Caveat{{
		Kind: caveat.Reading, Source: "top.headway.toml:7",
		Message: "Verilog gives `in[0] + in[1] <= 1` another value in a reachable step; " +
			"write `in[0] + in[1] <= 1'd1` for the meaning that was checked, or `(in[0] + 32'd0) + in[1] <= 1` for Verilog's",
	}}
	if diff := cmp.Diff(want, caveats.Misreadings(t.Context(), d, p, sat.New)); diff != "" {
		t.Fatal(diff)
	}
	for i, quoted := range quotedInCaveat.FindAllStringSubmatch(want[0].Message, -1) {
		outcome, err := prove.Property(t.Context(), d, stating("always: "+quoted[1]), prove.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if want := []result.Verdict{result.Proved, result.Proved, result.Refuted}[i]; outcome.Result.Verdict != want {
			t.Errorf("%s is %s, want %s", quoted[1], outcome.Result.Verdict, want)
		}
	}
}

func TestAnOrdinaryPropertyNeedsNoSolver(t *testing.T) {
	p := stating("when: wraps == 3 && !rst; reaches: stops >= 5 || slow[7:4] != 0; assume: in < 9; fair: in[2]; reset: rst")
	if got := caveats.Misreadings(t.Context(), misreadable(), p, nil); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestWhatIsNotSettledGetsTheCaveat(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for text, ctx := range map[string]context.Context{"always: stops + 1 != 0": ended, "always: slow[30:0] + 1 != 0": t.Context()} {
		if got := caveats.Misreadings(ctx, misreadable(), stating(text), sat.New); len(got) != 1 || !strings.Contains(got[0].Message, "may be reachable") {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestPositions(t *testing.T) {
	const l0 = "the design has no signal `l0`, so that was taken as latch 0 (wraps); write `$l0` if the position is meant [position]"
	for text, want := range map[string]string{
		"often: l0 && !l0; fair: l0": l0, "well_founded: a.l0 && !b.l0": l0, "often: $l0 && $i1": "", "often: i1": "",
	} {
		var got []string
		for _, c := range caveats.Misreadings(t.Context(), misreadable(), stating(text), sat.New) {
			got = append(got, c.String())
		}
		if strings.Join(got, "\n") != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	nameless := netlist.New()
	nameless.AddLatch("")
	if got := caveats.Misreadings(t.Context(), &design.Design{Netlist: nameless}, stating("often: l0"), sat.New); got != nil {
		t.Errorf("a file without names gets %v", got)
	}
}

func TestNoExampleCanBeMisread(t *testing.T) {
	properties := 0
	err := filepath.WalkDir("../../../designs", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".toml") {
			return err
		}
		file, err := spec.Read(path)
		if err != nil {
			return err
		}
		for _, p := range file.Properties {
			if p = p.Under(file.With(p.Settings())); p.Design == "" {
				p.Design, p.Map = file.Design, file.Map
			}
			d, err := design.Load(p.Design, p.Map)
			if err != nil {
				return err
			}
			for _, c := range caveats.Misreadings(t.Context(), d, p, sat.New) {
				t.Error(c)
			}
			properties++
		}
		return nil
	})
	if err != nil || properties == 0 {
		t.Errorf("read %d properties: %v", properties, err)
	}
}
