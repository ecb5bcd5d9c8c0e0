package engine_test

import (
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/testkit/sketch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func TestACutLeavesOutWhatOnlyItReads(t *testing.T) {
	d := sketch.Design(t, "x:8; a:8 <= a * x + 3; b:8 <= b + 1; n:8 <= n == 0 ? a ^ b : n - 1")
	for _, name := range []string{"a", "b"} { // which makes them the words of a memory
		d.Netlist.AddWord(netlist.Word{Name: "m[" + map[string]string{"a": "0", "b": "1"}[name] + "]", Bits: d.Signals(name)[0].Bits})
	}
	for cut, latches := range map[string]int{"a": 16, "b[7:4]": 20, "m": 8, "m[1]": 16, "x": 24} {
		property := spec.Property{Claim: claim.Of(claim.Often, "n == 0"), Options: spec.Options{Cut: []claim.Text{{Value: cut}}}}
		p := engine.NewProblem(d, property, cert.Chain{}, sat.New, simplify.Default())
		if err := p.Compile(t.Context()); err != nil {
			t.Fatal(err)
		}
		small, err := p.Localised(t.Context(), p.Hinted().Cut)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(small.Plain().Netlist.Latches); got != latches {
			t.Errorf("with %s cut there are %d latches, want %d", cut, got, latches)
		}
	}
}
