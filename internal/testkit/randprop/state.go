package randprop

import (
	"fmt"
	"math/rand/v2"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/netlist"
)

// addState gives the claim the registers $mark and $seen, which is also what engines call a
// monitor, and returns conditions on them. For explicit search the circuit gets a nameless twin of
// each, which no text reads.
func (c *Case) addState(rng *rand.Rand) []netlist.Signal {
	n, probe := c.Design.Netlist, fmt.Sprint("p", rng.IntN(4))
	r, p := n.Lookup("r0")[0].Bits, n.Lookup(probe)[0].Bits[0]
	declare := func(name string, width int, next func(netlist.Vec) (string, netlist.Vec)) netlist.Vec {
		twin, first := make(netlist.Vec, width), rng.Uint64N(1<<width)
		for i := range twin {
			twin[i] = n.AddLatch("")
		}
		init, bits := claim.Init(fmt.Sprint(first)), netlist.Uint(first, width)
		if rng.IntN(2) == 0 {
			init, bits = claim.Any, twin
		}
		text, after := next(twin)
		for i, l := range twin {
			n.Latch(l).Init, n.Latch(l).Next = bits[i], after[i]
		}
		c.Property.State = append(c.Property.State, claim.Register{Name: name, Width: width, Init: init, Next: claim.Text{Value: text}})
		return twin
	}
	mark := declare("$mark", len(r), func(mark netlist.Vec) (string, netlist.Vec) {
		if rng.IntN(2) == 0 {
			return "$mark", mark
		}
		return probe + " ? r0 : $mark", n.Select(p, r, mark)
	})
	marked := n.Equal(r, mark)
	flag := declare("$seen", 1, func(flag netlist.Vec) (string, netlist.Vec) {
		if rng.IntN(2) == 0 {
			return "$seen || r0 == $mark", netlist.Vec{n.Or(flag[0], marked)}
		}
		return "{r0, $seen ^ " + probe + "}", netlist.Vec{n.Xor(flag[0], p)}
	})[0]
	return []netlist.Signal{
		{Name: "r0 == $mark", Lit: marked}, {Name: "$seen", Lit: flag},
		{Name: "r0 >= $mark || " + probe, Lit: n.Or(n.Less(r, mark).Not(), p)}, {Name: "!$seen || !$mark[0]", Lit: n.And(flag, mark[0]).Not()},
	}
}
