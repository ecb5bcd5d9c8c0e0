// Package recur finds out whether a loop that does not close is a hang all the same.
//
// It is, if it leads into a recurrent set (Gupta, Henzinger, Majumdar, Rybalchenko and Xu, "Proving
// Non-Termination"): states from which some inputs keep the constraints, meet the fairness, avoid the
// goal and come back to the set. Once the inputs are chosen, that is a question of safety about a
// circuit without inputs, which the provers answer and package hang checks.
//
// The inputs are the loop's own, or else follow the signals that they are compared with (inputs.go). The
// set is a cube where simulation with unknown values shows that (cube.go), and else an invariant.
package recur

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/ration"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/closure"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// LeastEffort is the least that a proof is given. An effort finds all that a smaller one does.
	LeastEffort = 1 << 22
	// MostEffort is the most.
	MostEffort = 1 << 28
	// mostCopies bounds the gates of a round, and workPerCopy is the price of making one.
	mostCopies, workPerCopy = 1 << 20, 100
	// triedRounds are simulated before a proof is sought.
	triedRounds = 128
)

// Search is about the loops of one goal.
type Search struct {
	// Goal has no gates but those of its claim, and is only read.
	Goal   *goal.Goal
	Solver sat.Factory
	// Work counts what has been done, in gate evaluations.
	Work int64
}

// Lasso is a path of the goal, within its constraints, whose loop has no good step and may not close.
type Lasso struct {
	*netlist.Trace
	// Start is the state before the loop, and End that after it.
	Start, End []bool
	// starving lists the fairness signals that hold nowhere in the loop.
	starving []int
}

// Follow runs t. It returns nil if that is no [Lasso], or if ctx ends.
func (s *Search) Follow(ctx context.Context, t *netlist.Trace) *Lasso {
	g, n := s.Goal, s.Goal.Netlist
	l, valid := &Lasso{Trace: t}, true
	for i := range g.Fair {
		l.starving = append(l.starving, i)
	}
	err := n.Replay(t, func(step int, sim *netlist.Sim) error {
		valid = valid && logic.All(sim, g.Constraints)&1 == 1 && (!sim.Bit(g.Good) || step < t.Loop && !g.Once)
		if step >= t.Loop {
			l.starving = slices.DeleteFunc(l.starving, func(i int) bool { return sim.Bit(g.Fair[i].Lit) })
		}
		if step == t.Loop {
			l.Start = logic.Map(n.Latches, func(l netlist.Latch) bool { return sim.Bit(l.Lit) })
		}
		if step == len(t.Inputs)-1 {
			l.End = logic.Map(n.Latches, func(l netlist.Latch) bool { return sim.Bit(l.Next) })
		}
		return ctx.Err()
	})
	if s.Work += int64(len(t.Inputs) * n.NumVars()); err != nil || !valid {
		return nil
	}
	return l
}

// Close returns the way in which l goes on for ever, or nil. Each prover has the effort for each proof.
func (s *Search) Close(ctx context.Context, l *Lasso, effort int64) *closure.Set {
	copies := (len(l.Inputs) - l.Loop) * s.Goal.Netlist.NumVars()
	if copies > mostCopies || slices.Equal(l.Start, l.End) || slices.ContainsFunc(l.starving, func(i int) bool { return !MayBeRare(s.Goal, i) }) {
		return nil
	}
	for _, inputs := range s.choices(l) {
		s.Work += int64(copies * workPerCopy)
		if c := (&closure.Set{Inputs: inputs, Solver: s.Solver}); ctx.Err() == nil && s.complete(ctx, c, l, effort) {
			return c
		}
	}
	return nil
}

// MayBeRare reports whether a fairness signal can wait for a counter, and so recur without holding in
// the loop. It reads no input, and is not of a monitor, for the kernel reads SVA on the loop as well.
func MayBeRare(g *goal.Goal, fair int) bool {
	f := g.Fair[fair]
	read, _ := logic.Support(g.Netlist, []netlist.Lit{f.Lit})
	return fair >= g.Justice && (len(g.Temporal) == 0 || slices.Contains(claim.Values(g.Claim.Fair), f.Name)) &&
		!slices.ContainsFunc(g.Netlist.Inputs, func(input netlist.Signal) bool { return read[input.Lit.Var()] })
}

// complete gives c its rare signals and its proofs, if it can.
func (s *Search) complete(ctx context.Context, c *closure.Set, l *Lasso, effort int64) bool {
	for i := range s.Goal.Fair {
		if MayBeRare(s.Goal, i) {
			c.Rare = append(c.Rare, i)
		}
	}
	rounds, claims := c.Rounds(s.Goal, l.End)
	always := s.simulate(rounds.Netlist)
	if !always[0] {
		return false
	}
	mayBe := c.Rare
	c.Rare = nil
	for k, i := range mayBe {
		if !always[k+1] || slices.Contains(l.starving, i) {
			c.Rare = append(c.Rare, i)
		}
	}
	if len(c.Rare) < len(mayBe) {
		rounds, claims = c.Rounds(s.Goal, l.End)
	}
	for _, claimed := range claims {
		proof := s.prove(ctx, rounds, claimed, effort)
		if proof == nil {
			return false
		}
		c.Proofs = append(c.Proofs, proof)
	}
	return true
}

// simulate reports, for each output of a circuit without inputs, whether it holds in its first steps.
func (s *Search) simulate(n *netlist.Netlist) []bool {
	sim, always := logic.NewSim(n), slices.Repeat([]bool{true}, len(n.Outputs))
	sim.ResetLatches()
	for round := 0; round < triedRounds && always[0]; round++ {
		sim.Eval()
		for i, output := range n.Outputs {
			always[i] = always[i] && sim.Bit(output.Lit)
		}
		sim.Advance()
		s.Work += int64(n.NumVars())
	}
	return always
}

func (s *Search) prove(ctx context.Context, d *design.Design, c claim.Claim, effort int64) *cert.Certificate {
	engines := []engine.Engine{safety.Engine{}, ranking.Engine{MaxQueries: MostEffort}}
	if c.Kind == claim.Often {
		engines = engines[1:]
	}
	p := engine.NewProblem(d, spec.Property{Claim: c}, cert.Chain{}, s.Solver, simplify.Default())
	if p.Compile(ctx) != nil {
		return nil
	}
	for _, e := range engines {
		a, work := ration.Run(ctx, e, p, effort)
		if s.Work += work + int64(d.Netlist.NumVars()*workPerCopy); a.Proof != nil || a.Traces != nil {
			return a.Proof
		}
	}
	return nil
}
