package deadline_test

import (
	"context"
	"errors"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func TestOnlyALongPassAfterTheEndIsCutShort(t *testing.T) {
	cause := errors.New("late")
	ended, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	for name, pass := range map[string]func(*netlist.Netlist, netlist.Lit){
		"build":  func(n *netlist.Netlist, _ netlist.Lit) { parity(n, len(n.Inputs)) },
		"unroll": func(n *netlist.Netlist, l netlist.Lit) { bmc.Unroll(n).Free().Lit(l) },
		"encode": func(n *netlist.Netlist, l netlist.Lit) { bmc.NewEncoder(n, sat.New()).Lit(l) },
	} {
		run := func(ctx context.Context, inputs int) (err error) {
			defer deadline.Catch(&err)
			n := netlist.New()
			l := parity(n, inputs)
			n.Poll = deadline.Watch(ctx)
			pass(n, l)
			return nil
		}
		if err := errors.Join(run(ended, 5000), run(t.Context(), 50_000)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if err := run(ended, 50_000); !errors.Is(err, cause) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func parity(n *netlist.Netlist, inputs int) (l netlist.Lit) {
	for range inputs {
		l = n.Xor(l, n.AddInput(""))
	}
	return l
}

func TestAnotherPanicPasses(t *testing.T) {
	defer func() {
		if p := recover(); p != "boom" {
			t.Errorf("got %v", p)
		}
	}()
	defer deadline.Catch(new(error))
	panic("boom")
}
