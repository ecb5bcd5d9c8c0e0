package rlive

import (
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// path is a run from reset that grows and shrinks at its end, and notices when it
// closes a fair loop.
type path struct {
	goal *netlist.Goal
	// own counts the latches on which a loop must close: all but the flags.
	own    int
	init   []bool
	inputs [][]bool
	// keys holds the state before each step, and first the earliest step of each
	// state that no good step follows.
	keys  []string
	first map[string]int
}

// place is the end of a path.
type place struct {
	steps int
	// state holds a literal of each latch, as it is after the last step.
	state []netlist.Lit
	// seen holds, for each fairness signal, 1 + the last step in which it held.
	seen []int
}

// begin empties the path, and returns its end.
func (p *path) begin(init []bool) place {
	p.init, p.inputs, p.keys, p.first = init, nil, nil, map[string]int{}
	at := place{seen: make([]int, len(p.goal.Fair))}
	for i, value := range init {
		at.state = append(at.state, p.goal.Netlist.Latches[i].Lit.NotIf(!value))
	}
	return at
}

// extend cuts the path back to from and adds steps. It returns the new end, or a lasso.
func (p *path) extend(from place, inputs [][]bool) (place, *netlist.Trace) {
	for step := from.steps; step < len(p.keys); step++ {
		if p.first[p.keys[step]] == step {
			delete(p.first, p.keys[step])
		}
	}
	p.keys, p.inputs = p.keys[:from.steps], p.inputs[:from.steps]

	n := p.goal.Netlist
	sim := simulate(n, from.state)
	seen, key := slices.Clone(from.seen), logic.State(sim, n.Latches[:p.own])
	for _, row := range inputs {
		if _, again := p.first[key]; !again {
			p.first[key] = len(p.keys)
		}
		p.keys, p.inputs = append(p.keys, key), append(p.inputs, row)
		apply(n, sim, row)
		for i, f := range p.goal.Fair {
			if sim.Bit(f.Lit) {
				seen[i] = len(p.keys)
			}
		}
		if sim.Bit(p.goal.Good) && len(p.first) > 0 {
			p.first = map[string]int{}
		}
		sim.Advance()
		key = logic.State(sim, n.Latches[:p.own])
		if loop, again := p.first[key]; again && (len(seen) == 0 || slices.Min(seen) > loop) {
			return place{}, &netlist.Trace{Init: p.init, Inputs: p.inputs, Loop: loop}
		}
	}
	end := place{steps: len(p.keys), seen: seen, state: make([]netlist.Lit, len(n.Latches))}
	for i, l := range n.Latches {
		end.state[i] = l.Lit.NotIf(!sim.Bit(l.Lit))
	}
	return end, nil
}

// simulate returns a simulator of n as it is now, with its latches set to state.
func simulate(n *netlist.Netlist, state []netlist.Lit) *netlist.Sim {
	sim := logic.NewSim(n)
	for _, l := range state {
		sim.Set(l, ^uint64(0))
	}
	return sim
}

// apply evaluates a step with these inputs.
func apply(n *netlist.Netlist, sim *netlist.Sim, row []bool) {
	logic.SetInputs(sim, n, row)
	sim.Eval()
}
