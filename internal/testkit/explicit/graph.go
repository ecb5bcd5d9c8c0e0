package explicit

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

const (
	// MaxBits is the most inputs and latches without a constant reset value,
	// taken together, that a circuit may have. It may have 64 latches in all.
	MaxBits = 20
	// MaxSteps is the most reachable steps that a circuit may have.
	MaxSteps = 1 << 20
	// MaxTicks is the most clocks that a reset may wait for.
	MaxTicks = 2
)

// step holds the value of each variable.
type step []bool

func (s step) holds(l netlist.Lit) bool { return s[l.Var()] != l.Negated() }

// state is what one step hands to the next.
type state struct {
	latches uint64 // one bit for each latch
	age     age
}

// age counts the earlier ticks of each clock, up to ResetCycles. A clock that is not
// given ticks in every step.
type age [MaxTicks]int

// graph has a vertex for each step that ends some path. A first step may be
// there twice, as itself and as a later step; the two have the same successors.
type graph struct {
	steps []step
	ages  []age
	first []int
	next  [][]int
	// exempt holds in the steps that are no part of a claim.
	exempt netlist.Lit
}

// explorer builds a graph.
type explorer struct {
	graph
	n           *netlist.Netlist
	q           Question
	constraints []netlist.Lit
}

func explore(n *netlist.Netlist, q Question) *graph {
	x := explorer{n: n, q: q, constraints: append(litsOf(n.Constraints), q.Constraints...)}
	if q.ResetCycles > 0 && !q.ResetCounts {
		x.exempt = q.Reset
	}
	for _, latches := range startCandidates(n) {
		x.first = append(x.first, x.addSteps(state{latches: latches}, true)...)
	}
	stepsIn := map[state][]int{}
	for v := 0; v < len(x.steps); v++ { //nolint:intrange // x.steps grows
		to := x.after(v)
		if _, seen := stepsIn[to]; !seen {
			stepsIn[to] = x.addSteps(to, false)
		}
		x.next = append(x.next, stepsIn[to])
	}
	return &x.graph
}

// startCandidates lists the latch values that agree with the constant reset
// values. Reset functions are checked later, once the inputs are known.
func startCandidates(n *netlist.Netlist) []uint64 {
	free := len(n.Inputs)
	for _, latch := range n.Latches {
		if latch.Init.Var() != 0 {
			free++
		}
	}
	if free > MaxBits || len(n.Latches) > 64 {
		panic(fmt.Sprintf("explicit: %d latches and %d free bits are too many", len(n.Latches), free))
	}
	all := []uint64{0}
	for i, latch := range n.Latches {
		for k, zero := range all {
			switch one := zero | 1<<i; latch.Init {
			case netlist.False:
			case netlist.True:
				all[k] = one
			default:
				all = append(all, one)
			}
		}
	}
	return all
}

// addSteps adds a vertex for each legal choice of the inputs in a state.
func (x *explorer) addSteps(at state, first bool) []int {
	var added []int
	for inputs := range uint64(1) << len(x.n.Inputs) {
		s := evaluate(x.n, at.latches, inputs)
		if !x.legal(s, at.age) || first && !x.isStart(s) {
			continue
		}
		if len(x.steps) == MaxSteps {
			panic(fmt.Sprintf("explicit: more than %d steps are reachable", MaxSteps))
		}
		added = append(added, len(x.steps))
		x.steps, x.ages = append(x.steps, s), append(x.ages, at.age)
	}
	return added
}

func (x *explorer) legal(s step, ticks age) bool {
	for _, c := range x.constraints {
		if !s.holds(c) {
			return false
		}
	}
	return x.q.ResetCycles == 0 || s.holds(x.q.Reset) == (slices.Min(ticks[:]) < x.q.ResetCycles)
}

// isStart reports whether each latch equals its Init in s. An uninitialised
// latch is its own Init, so it always does.
func (x *explorer) isStart(s step) bool {
	for _, latch := range x.n.Latches {
		if s.holds(latch.Lit) != s.holds(latch.Init) {
			return false
		}
	}
	return true
}

// after returns the state that follows the vertex v.
func (x *explorer) after(v int) state {
	to := state{age: x.ages[v]}
	for k, ticks := range to.age {
		if k >= len(x.q.Ticks) || x.steps[v].holds(x.q.Ticks[k]) {
			to.age[k] = min(ticks+1, x.q.ResetCycles)
		}
	}
	for i, latch := range x.n.Latches {
		if x.steps[v].holds(latch.Next) {
			to.latches |= 1 << i
		}
	}
	return to
}

// evaluate returns the step with the given latch and input values.
func evaluate(n *netlist.Netlist, latches, inputs uint64) step {
	s := make(step, n.NumVars())
	for v := range netlist.Var(n.NumVars()) {
		switch n.Kind(v) {
		case netlist.KindInput:
			s[v] = inputs>>n.Position(v)&1 == 1
		case netlist.KindLatch:
			s[v] = latches>>n.Position(v)&1 == 1
		case netlist.KindAnd:
			a, b := n.Operands(v)
			s[v] = s.holds(a) && s.holds(b)
		}
	}
	return s
}
