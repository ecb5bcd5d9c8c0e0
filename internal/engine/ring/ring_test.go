package ring

import (
	"testing"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Either search must do without the other, and find no cycle where there is none.
func TestEachSearchAgreesWithExplicitSearch(t *testing.T) {
	for name, turn := range map[string]func(*Search) []*netlist.Trace{
		"sampler":  func(s *Search) []*netlist.Trace { return s.sampler.turn(t.Context()) },
		"unroller": func(s *Search) []*netlist.Trace { return s.unroller.turn(t.Context(), s.unroller.choose()) },
	} {
		for seed := range uint64(400) {
			c := randprop.NewRelation(seed)
			g, err := goal.Compile(c.Design, c.Property.Claim)
			if err != nil {
				t.Fatal(err)
			}
			holds, turns := c.Holds(c.Design.Netlist), 300
			if holds {
				turns = 8
			}
			s := New(&g.Goal, sat.New())
			var traces []*netlist.Trace
			for ; traces == nil && turns > 0; turns-- {
				traces = turn(s)
			}
			s.Close()
			for i := range traces {
				if traces[i], err = cex.Lift(g, traces[i]); err != nil {
					t.Fatal(err)
				}
			}
			if _, err := hang.ConfirmCycle(c.Design, c.Property.Claim, traces); holds != (traces == nil) || !holds && err != nil {
				t.Errorf("%s, seed %d: %s is %v, with %d states: %v", name, seed, c.Property.Title(), holds, len(traces), err)
			}
		}
	}
}
