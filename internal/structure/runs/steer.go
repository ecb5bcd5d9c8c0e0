package runs

import (
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// steerRounds bounds the tries of one call of steer. A try is exact where the logic is a tree.
const steerRounds = 3

// helm changes the inputs of a step so that a literal holds, by tracing back from the
// literal, as test generators do.
type helm struct {
	target netlist.Lit
	// gates are those under the target that read an input.
	gates  []Gate
	inputs []netlist.Signal
	// can has, by variable, the lanes in which inputs could flip it, and want those in which they should.
	can, want Values
}

func newHelm(n *netlist.Netlist, target netlist.Lit) *helm {
	h := &helm{target: target, inputs: n.Inputs, can: make(Values, n.NumVars()), want: make(Values, n.NumVars())}
	_, h.gates = byInputs(n, netlist.Vec{target})
	return h
}

// byInputs returns the gates under roots that read no input, and those that do.
func byInputs(n *netlist.Netlist, roots netlist.Vec) (settled, driven []Gate) {
	reads := make([]bool, n.NumVars())
	for _, input := range n.Inputs {
		reads[input.Lit.Var()] = true
	}
	for _, g := range Cone(n, roots) {
		if reads[g.Out] = reads[g.A.Var()] || reads[g.B.Var()]; reads[g.Out] {
			driven = append(driven, g)
		} else {
			settled = append(settled, g)
		}
	}
	return settled, driven
}

// steer tries to give the target a value in some lanes. The gates that read no input must be up to
// date, and the others are then stale. Each input stays as it is in the lanes in which it is forced.
func (h *helm) steer(v, forced Values, rng *rand.Rand, value bool, lanes uint64) {
	for _, input := range h.inputs {
		h.can[input.Lit.Var()] = ^forced[input.Lit.Var()]
	}
	for range steerRounds {
		v.Eval(h.gates)
		wrong := lanes & v.Of(h.target.NotIf(value))
		if wrong == 0 {
			return
		}
		for _, g := range h.gates {
			a, b, canA, canB := v.Of(g.A), v.Of(g.B), h.can[g.A.Var()], h.can[g.B.Var()]
			h.can[g.Out] = a&b&(canA|canB) | ^(a&b)&(a|canA)&(b|canB)
		}
		if h.want[h.target.Var()] = wrong & h.can[h.target.Var()]; h.want[h.target.Var()] == 0 {
			return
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
			at := input.Lit.Var()
			v[at], h.want[at] = v[at]^h.want[at], 0
		}
	}
}

// rein is a constraint that reads one input, as that of a reset does. It goes before all steering,
// which would else meet most assumptions by a reset.
type rein struct {
	holds netlist.Lit
	input netlist.Var
	gates []Gate
}

func reins(n *netlist.Netlist, constraints []netlist.Lit) (found []rein) {
	for _, l := range constraints {
		var inputs []netlist.Var
		for v := range logic.NewWalk(n).Below([]netlist.Lit{l}) {
			if n.Kind(v) == netlist.KindInput {
				inputs = append(inputs, v)
			}
		}
		if len(inputs) == 1 {
			_, gates := byInputs(n, netlist.Vec{l})
			found = append(found, rein{l, inputs[0], gates})
		}
	}
	return found
}

// pull gives the input the value that the constraint needs in some lanes, and notes where it needs one.
func (r rein) pull(v, forced Values, lanes uint64) {
	drawn := v[r.input]
	holdsWith := func(value uint64) uint64 {
		v[r.input] = value
		v.Eval(r.gates)
		return v.Of(r.holds)
	}
	low, high := holdsWith(0), holdsWith(^uint64(0))
	needs := lanes & (low ^ high)
	v[r.input], forced[r.input] = drawn&^needs|high&needs, forced[r.input]|needs
}
