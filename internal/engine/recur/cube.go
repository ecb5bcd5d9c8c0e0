package recur

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/ternary"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// mostCubeWork bounds the gate evaluations of one try.
const mostCubeWork = 1 << 26

// StaysInCube reports whether rounds of the loop's inputs from start refute the goal for ever, in a way
// that the kernel sees without a proof. A latch that a round does not repeat becomes unknown, until no
// more do.
func (s *Search) StaysInCube(start []bool, loop [][]bool) bool {
	g, n := s.Goal, s.Goal.Netlist
	home, values := logic.Map(start, ternary.Of), make(ternary.Step, n.NumVars())
	for work := 0; work < mostCubeWork; work += len(loop) * n.NumVars() {
		state, starving := slices.Clone(home), slices.Clone(g.Fair)
		for _, inputs := range loop {
			values.Eval(n, func(v netlist.Var) ternary.Value {
				switch n.Kind(v) {
				case netlist.KindLatch:
					return state[n.Position(v)]
				case netlist.KindInput:
					return ternary.Of(inputs[n.Position(v)])
				}
				return 0
			})
			s.Work += 2 * int64(n.NumVars())
			if values.At(g.Good) != ternary.Zero || slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return values.At(l) != ternary.One }) {
				return false
			}
			starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return values.At(f.Lit) == ternary.One })
			state = logic.Map(n.Latches, func(l netlist.Latch) ternary.Value { return values.At(l.Next) })
		}
		closed := true
		for i, value := range state {
			closed, home[i] = closed && home[i]|value == home[i], home[i]|value
		}
		if closed || len(starving) > 0 {
			return len(starving) == 0
		}
	}
	return false
}
