package abstract_test

import (
	"context"
	"fmt"

	"github.com/headway-hw/headway/abstract"
	"github.com/headway-hw/headway/netlist"
)

// A 64-bit register that starts at any value and counts down reaches 0.
func ExampleProve() {
	n := netlist.New()
	count := make(netlist.Vec, 64)
	for i := range count {
		count[i] = n.AddLatch(fmt.Sprintf("count[%d]", i))
	}
	for i, next := range n.Sub(count, netlist.Uint(1, 64)) {
		n.Latch(count[i]).Init, n.Latch(count[i]).Next = count[i], next
	}
	zero := n.Any(count...).Not()

	r, err := abstract.Prove(context.Background(), &netlist.Goal{Netlist: n, Good: zero, Once: true}, abstract.Options{
		Terms:    []abstract.Term{{Name: "count == 0", Bits: netlist.Vec{zero}}},
		Measures: []abstract.Term{{Name: "count", Bits: count}},
	})
	if err != nil {
		panic(err)
	}
	fmt.Println("proved:", r.Proved())
	for _, node := range r.Nodes {
		fmt.Println(node.Facts[0].Term.Name, "is", node.Facts[0].Value, "rank", node.Descriptor.Numbers)
	}
	// Output:
	// proved: true
	// count == 0 is 0 rank [2 1]
	// count == 0 is 1 rank [1]
}
