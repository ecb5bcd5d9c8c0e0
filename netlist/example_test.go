package netlist_test

import (
	"fmt"
	"log"

	"github.com/headway-hw/headway/netlist"
)

// Build a 2-bit counter and run it until it wraps.
func Example() {
	n := netlist.New()
	count := netlist.Vec{n.AddLatch("count[0]"), n.AddLatch("count[1]")}
	for i, next := range n.Add(count, netlist.Uint(1, 2)) {
		n.Latch(count[i]).Next = next
	}
	full := n.Equal(count, netlist.Uint(3, 2))

	sim, err := netlist.NewSim(n)
	if err != nil {
		log.Fatal(err)
	}
	sim.Reset()
	for step := range 5 {
		fmt.Println(step, sim.Bit(full))
		sim.Advance()
		sim.Eval()
	}
	// Output:
	// 0 false
	// 1 false
	// 2 false
	// 3 true
	// 4 false
}
