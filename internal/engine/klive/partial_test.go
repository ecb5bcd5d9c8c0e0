package klive

import (
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

func TestATimerCutsOnlyTheRegisterThatItReads(t *testing.T) {
	n := netlist.New()
	var registers []structure.Register
	for _, name := range []string{"cnt", "retry_cnt"} {
		bits := make(netlist.Vec, timerWidth)
		for i := range bits {
			bits[i] = n.AddLatch("")
		}
		for i, next := range n.Sub(bits, netlist.Uint(1, len(bits))) {
			n.Latch(bits[i]).Next = next
		}
		registers = append(registers, structure.Register{Term: term.Named(name, bits)})
	}
	retries := registers[1].Term
	timers, wide := findTimers(n, registers, []term.Term{retries})
	if want := term.On(n).Reads(retries); len(timers) != 1 || !timers[0].measure.Same(retries) || !slices.Equal(wide, want) {
		t.Errorf("got the timers %v and the latches %v, want retry_cnt and %v", timers, wide, want)
	}
}
