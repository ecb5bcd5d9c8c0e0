package recur

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// choices returns the inputs that later rounds of l may have: the loop's own, and then such that each
// comparison of an input with the state comes out as in the loop.
func (s *Search) choices(l *Lasso) [][]netlist.Vec {
	n := s.Goal.Netlist
	partners, sim := partners(n), logic.NewSim(n)
	for i, latch := range n.Latches {
		sim.Set(latch.Lit, netlist.Spread(l.Start[i]))
	}
	var same, following []netlist.Vec
	for _, row := range l.Inputs[l.Loop:] {
		logic.SetInputs(sim, n, row)
		sim.Eval()
		constants, steered := make(netlist.Vec, len(row)), make(netlist.Vec, len(row))
		for i, value := range row {
			constants[i], steered[i] = netlist.False.NotIf(value), partners[i].NotIf(value != sim.Bit(partners[i]))
		}
		same, following = append(same, constants), append(following, steered)
		sim.Advance()
	}
	if slices.EqualFunc(same, following, slices.Equal) {
		return [][]netlist.Vec{same}
	}
	return [][]netlist.Vec{same, following}
}

// partners returns, for each input, the first signal of the state alone that an exclusive or sets
// against it, or False. An input that a latch takes in first is set against that signal's next value.
func partners(n *netlist.Netlist) netlist.Vec {
	found, readsInput := make(netlist.Vec, len(n.Inputs)), make([]bool, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		if readsInput[v] = n.Kind(v) == netlist.KindInput; n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			readsInput[v] = readsInput[a.Var()] || readsInput[b.Var()]
		}
	}
	isLatch := func(l netlist.Lit) bool { return n.Kind(l.Var()) == netlist.KindLatch }
	for v := range netlist.Var(n.NumVars()) {
		xor, ok := lift.AsChoice(n, v.Lit())
		if !ok || !xor.IsXor() {
			continue
		}
		for _, pair := range [][2]netlist.Lit{{xor.On, xor.Then}, {xor.Then, xor.On}} {
			input, partner := pair[0], pair[1]
			if isLatch(input) && isLatch(partner) {
				input, partner = logic.Next(n, input), logic.Next(n, partner)
			}
			if n.Kind(input.Var()) == netlist.KindInput && !readsInput[partner.Var()] && found[n.Position(input.Var())] == netlist.False {
				found[n.Position(input.Var())] = partner
			}
		}
	}
	return found
}
