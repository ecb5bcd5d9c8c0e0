package netlist_test

import (
	"testing"

	"github.com/headway-hw/headway/netlist"
)

func TestMayRise(t *testing.T) {
	const width = 6
	for pair := range uint64(1 << (2 * width)) {
		a, b := pair>>width, pair%(1<<width)
		got := netlist.New().MayRise(netlist.Uint(a, width), netlist.Uint(b, width))
		if a < b && got != netlist.True || (a == b || a == b+1) && got != netlist.False {
			t.Fatalf("from %d to %d: %d", a, b, got)
		}
	}
}
