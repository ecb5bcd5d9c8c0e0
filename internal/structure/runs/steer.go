package runs

import (
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// steerRounds bounds the tries of one call of steer. A try is exact where the logic is a tree.
const steerRounds = 3

// helm changes the inputs of a step so that a literal holds, by tracing back from the
// literal, as test generators do.
type helm struct {
	target netlist.Lit
	// gates are those under the target that read an input, and inputs those that they read.
	gates  []Gate
	inputs []netlist.Var
	// can has, by variable, the lanes in which inputs could flip it, and want those in which they should.
	can, want Values
}

func newHelm(n *netlist.Netlist, target netlist.Lit) *helm {
	h := &helm{target: target, can: make(Values, n.NumVars()), want: make(Values, n.NumVars())}
	note := func(l netlist.Lit) {
		if v := l.Var(); n.Kind(v) == netlist.KindInput && h.can[v] == 0 {
			h.can[v], h.inputs = ^uint64(0), append(h.inputs, v)
		}
	}
	note(target)
	for _, g := range Cone(n, netlist.Vec{target}) {
		note(g.A)
		note(g.B)
		if h.can[g.Out] = h.can[g.A.Var()] | h.can[g.B.Var()]; h.can[g.Out] != 0 {
			h.gates = append(h.gates, g)
		}
	}
	return h
}

// steer tries to give the target a value in some lanes, and reports whether it changed an
// input. Of the gates it then keeps only its own up to date.
func (h *helm) steer(v Values, rng *rand.Rand, value bool, lanes uint64) (changed bool) {
	for range steerRounds {
		v.Eval(h.gates)
		wrong := lanes & v.Of(h.target.NotIf(value))
		if wrong == 0 {
			return changed
		}
		for _, g := range h.gates {
			a, b, canA, canB := v.Of(g.A), v.Of(g.B), h.can[g.A.Var()], h.can[g.B.Var()]
			h.can[g.Out] = a&b&(canA|canB) | ^(a&b)&(a|canA)&(b|canB)
		}
		if h.want[h.target.Var()] = wrong & h.can[h.target.Var()]; h.want[h.target.Var()] == 0 {
			return changed
		}
		for _, g := range slices.Backward(h.gates) {
			if want := h.want[g.Out]; want != 0 {
				a, b := v.Of(g.A), v.Of(g.B)
				first := h.can[g.A.Var()] & (rng.Uint64() | ^h.can[g.B.Var()])
				h.want[g.A.Var()] |= want & (^a | b&first)
				h.want[g.B.Var()] |= want & (^b | a&^first)
				h.want[g.Out] = 0
			}
		}
		for _, input := range h.inputs {
			v[input], h.want[input] = v[input]^h.want[input], 0
		}
		changed = true
	}
	return changed
}
