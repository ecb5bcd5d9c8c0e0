package monitor_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
)

// lasso has a letter for each step, with a bit for each input of the design.
type lasso struct {
	letters []int
	loop    int
}

func (l lasso) after(at int) int {
	if at+1 == len(l.letters) {
		return l.loop
	}
	return at + 1
}

// machine runs a goal state by state, for all choices.
type machine struct {
	g      *goal.Goal
	safety bool
	sim    *netlist.Sim
	states []string // a byte for each latch
	// firsts counts the states that a run may begin with, which come first.
	firsts int
	number map[string]int
	arcs   map[[2]int][]arc
}

// arc is a step that keeps the constraints.
type arc struct {
	to        int
	good, bad bool
	fair      uint64
}

// newMachine starts each sampled value at open, and each mark at any value.
func newMachine(t *testing.T, g *goal.Goal, open bool) *machine {
	t.Helper()
	sim, err := netlist.NewSim(g.Netlist)
	if err != nil {
		t.Fatal(err)
	}
	m := &machine{g: g, safety: !goal.IsLiveness(g.Design, g.Claim), sim: sim, number: map[string]int{}, arcs: map[[2]int][]arc{}}
	marks := slices.DeleteFunc(slices.Clone(g.State), func(l netlist.Lit) bool { return strings.Contains(g.Netlist.Latch(l).Name, "past") })
	for m.firsts = 0; m.firsts < 1<<len(marks); m.firsts++ {
		m.state(func(l netlist.Latch) bool {
			if i := slices.Index(marks, l.Lit); i >= 0 {
				return m.firsts>>i&1 == 1
			}
			return l.Init == netlist.True || l.Init == l.Lit && open
		})
	}
	return m
}

func (m *machine) state(value func(netlist.Latch) bool) int {
	bits := make([]byte, len(m.g.Netlist.Latches))
	for i, l := range m.g.Netlist.Latches {
		if value(l) {
			bits[i] = 1
		}
	}
	if _, known := m.number[string(bits)]; !known {
		m.number[string(bits)], m.states = len(m.states), append(m.states, string(bits))
	}
	return m.number[string(bits)]
}

// eval gives the 64 copies of the simulator the choices from first on.
func (m *machine) eval(state, letter, first int) {
	for i, l := range m.g.Netlist.Latches {
		m.sim.Set(l.Lit, netlist.Spread(m.states[state][i] == 1))
	}
	for i, input := range m.g.Design.Netlist.Inputs {
		if l, read := m.g.Cone.Find(input.Lit); read {
			m.sim.Set(l, netlist.Spread(letter>>i&1 == 1))
		}
	}
	for i, l := range m.g.Choices {
		var values uint64
		for lane := range 64 {
			values |= uint64((first+lane)>>i&1) << lane
		}
		m.sim.Set(l, values)
	}
	m.sim.Eval()
}

func (m *machine) from(state, letter int) []arc {
	arcs, known := m.arcs[[2]int{state, letter}]
	for choice := 0; !known && choice < 1<<len(m.g.Choices); choice++ {
		if choice%64 == 0 {
			m.eval(state, letter, choice)
		}
		bit := func(l netlist.Lit) bool { return m.sim.Value(l)>>(choice%64)&1 == 1 }
		if slices.ContainsFunc(m.g.Constraints, func(l netlist.Lit) bool { return !bit(l) }) {
			continue
		}
		a := arc{to: m.state(func(l netlist.Latch) bool { return bit(l.Next) }), good: bit(m.g.Good), bad: bit(m.g.Bad)}
		for i, f := range m.g.Fair {
			if bit(f.Lit) {
				a.fair |= 1 << i
			}
		}
		if !slices.Contains(arcs, a) {
			arcs = append(arcs, a)
		}
	}
	m.arcs[[2]int{state, letter}] = arcs
	return arcs
}

// prefix reports whether some choices get through the letters, and whether some reach a bad step.
func (m *machine) prefix(letters []int) (through, bad bool) {
	states := map[int]bool{}
	for s := range m.firsts {
		states[s] = true
	}
	for _, letter := range letters {
		next := map[int]bool{}
		for s := range states {
			for _, a := range m.from(s, letter) {
				next[a.to], bad = true, bad || a.bad
			}
		}
		states = next
	}
	return len(states) > 0, bad
}

// refutes reports whether some choices make l a counterexample. It is unsure after too many states.
func (m *machine) refutes(l lasso) (refutes, sure bool) {
	const most = 1000
	nodes, number := make([][2]int, m.firsts), map[[2]int]int{}
	for s := range nodes {
		nodes[s][0], number[[2]int{s, 0}] = s, s
	}
	var out [][]arc
	for i := 0; i < len(nodes); i++ {
		out = append(out, nil)
		for _, a := range m.from(nodes[i][0], l.letters[nodes[i][1]]) {
			to := [2]int{a.to, l.after(nodes[i][1])}
			if a.bad || len(nodes) > most {
				return true, a.bad
			}
			if _, known := number[to]; !known {
				number[to], nodes = len(nodes), append(nodes, to)
			}
			if a.to = number[to]; !a.good {
				out[i] = append(out[i], a)
			}
		}
	}
	// Emerson and Lei: keep the nodes that can reach, among those kept, an arc with each signal.
	kept := slices.Repeat([]bool{true}, len(nodes))
	for before := []bool(nil); !slices.Equal(before, kept); {
		before = slices.Clone(kept)
		for signal := range max(len(m.g.Fair), 1) {
			reaches := make([]bool, len(nodes))
			for changed := true; changed; {
				changed = false
				for i := range slices.Backward(nodes) {
					if kept[i] && !reaches[i] && slices.ContainsFunc(out[i], func(a arc) bool {
						return kept[a.to] && (reaches[a.to] || len(m.g.Fair) == 0 || a.fair>>signal&1 == 1)
					}) {
						reaches[i], changed = true, true
					}
				}
			}
			kept = reaches
		}
	}
	return slices.Contains(kept, true), true
}

// run returns the values of reads on l, whose loop it repeats until the design and the sampled
// values repeat too.
func (m *machine) run(l lasso, reads netlist.Vec) (steps [][]bool, loop int) {
	seen := map[[2]int]int{}
	for state, at := 0, 0; ; at = l.after(at) {
		if loop, again := seen[[2]int{state, at}]; again {
			return steps, loop
		}
		seen[[2]int{state, at}] = len(steps)
		m.eval(state, l.letters[at], 0)
		row := make([]bool, len(reads))
		for i, l := range reads {
			row[i] = m.sim.Bit(l)
		}
		steps, state = append(steps, row), m.state(func(l netlist.Latch) bool {
			_, ofDesign := m.g.Cone.Origin(l.Lit)
			return m.sim.Bit(l.Next) && (ofDesign || strings.Contains(l.Name, "past"))
		})
	}
}
