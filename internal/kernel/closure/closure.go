// Package closure states that a run can go on for ever, fairly and without a good step, although it may
// never repeat a state.
//
// The evidence is a choice of inputs, and a set of states that is closed under that choice. The set is the
// invariant of an ordinary certificate, about the circuit that [Set.Rounds] makes. Package hang checks it.
package closure

import (
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Set is a choice of inputs, and the proofs that it keeps a run within a set of states.
type Set struct {
	// Inputs has, for each step of a round and each input of the goal's netlist, a literal of that
	// netlist. The input takes the value that the literal has where all inputs are 0.
	Inputs []netlist.Vec
	// Rare lists the fairness signals that need not hold in every round.
	Rare []int
	// Proofs are those of the claims that Rounds returns.
	Proofs []*cert.Certificate

	// Solver serves the checker.
	Solver sat.Factory
}

// Rounds returns a design without inputs that starts at home, a state of g, and makes a whole round in
// each step. If the claims hold of it, then the rounds keep g's constraints, are fair and are never good.
func (c *Set) Rounds(g *goal.Goal, home []bool) (*design.Design, []claim.Claim) {
	n, out := g.Netlist, netlist.New()
	first := make(netlist.Vec, len(n.Latches))
	for i := range first {
		first[i] = out.AddLatch("")
		out.Latch(first[i]).Init = netlist.False.NotIf(home[i])
	}
	step := func(state, inputs netlist.Vec) *netlist.Cone {
		cone := netlist.NewCone(n)
		cone.Netlist = out
		for i, l := range n.Latches {
			cone.Bind(l.Lit, state[i])
		}
		for i, input := range n.Inputs {
			cone.Bind(input.Lit, inputs[i])
		}
		return cone
	}
	state, safe, seen := first, netlist.True, make(netlist.Vec, len(g.Fair))
	for _, row := range c.Inputs {
		before, inputs := step(state, make(netlist.Vec, len(row))), make(netlist.Vec, len(row))
		for i, l := range row {
			inputs[i] = before.Import(l)
		}
		now := step(state, inputs)
		for _, l := range append(netlist.Vec{g.Good.Not()}, g.Constraints...) {
			safe = out.And(safe, now.Import(l))
		}
		for i, f := range g.Fair {
			seen[i] = out.Or(seen[i], now.Import(f.Lit))
		}
		state = make(netlist.Vec, len(state))
		for i, l := range n.Latches {
			state[i] = now.Import(l.Next)
		}
	}
	for i, l := range state {
		out.Latches[i].Next = l
	}
	claims := []claim.Claim{claim.Of(claim.Always, "$o0")}
	out.Outputs = []netlist.Signal{{Lit: safe}}
	for i, l := range seen {
		if slices.Contains(c.Rare, i) {
			claims = append(claims, claim.Of(claim.Often, fmt.Sprint("$o", len(out.Outputs))))
			out.Outputs = append(out.Outputs, netlist.Signal{Lit: l})
		} else {
			out.Outputs[0].Lit = out.And(out.Outputs[0].Lit, l)
		}
	}
	nameRegisters(g, out, first)
	return &design.Design{Path: g.Design.Path, Netlist: out, InMemory: true}, claims
}

// nameRegisters gives the copies of g's latches their words, which mean nothing and help a prover.
func nameRegisters(g *goal.Goal, out *netlist.Netlist, copies netlist.Vec) {
	for i, w := range g.Design.Netlist.Words() {
		var bits netlist.Vec
		for _, l := range w.Bits {
			if l == netlist.Missing {
				break
			}
			if own, ok := g.Cone.Find(l); ok && g.Netlist.Kind(own.Var()) == netlist.KindLatch {
				bits = append(bits, copies[g.Netlist.Position(own.Var())].NotIf(own.Negated()))
			}
		}
		if len(bits) > 1 {
			out.AddWord(netlist.Word{Name: fmt.Sprint("word", i), Bits: bits})
		}
	}
}
