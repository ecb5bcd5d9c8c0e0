package settle

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

const (
	// firstBudget is the solver calls that IC3 has for a conjecture. They double with each pass.
	firstBudget = 500
	// The random runs take about runWork gate evaluations, and have at most mostSteps steps.
	runWork, mostSteps = 1 << 23, 1024
	// They change their leanings after so many steps.
	moodSteps = 64
)

// reach asks IC3 about the conjectures that no known run refutes. Its literals are the model's.
type reach struct {
	model  *engine.Model
	prover *engine.Prover
	later  *logic.Copier
	// settled holds in the steps that the conjectures are about.
	settled netlist.Lit
	// open are those of this pass, and hard the ones that have outlasted its budget.
	open, hard []conjecture
	budget     int
	traces     []*netlist.Trace
	clauses    []ic3.Clause
	// lemmas counts those of the model that the search has been told.
	lemmas int
}

// Deepen looks for further levels for about so many solver calls, and reports whether it has found any.
func (c *Chain) Deepen(ctx context.Context, calls int) (grew bool) {
	if len(c.levels) == mostLevels {
		return false
	}
	if c.reach == nil {
		n := c.model.Netlist
		c.reach = &reach{model: c.model, prover: c.model.Prover(ic3.New(n, c.model.Interest(), c.solver)), budget: firstBudget}
		c.reach.later = logic.NewCopier(n, n, func(l netlist.Lit) netlist.Lit { return logic.Next(n, l) })
		c.conjecture(ctx)
	}
	r, s := c.reach, c.search
	for limit := r.prover.Calls() + calls; r.prover.Calls() < limit && len(r.open)+len(r.hard) > 0 && ctx.Err() == nil; {
		known := len(r.clauses)
		r.work(ctx, limit)
		lemmas := c.model.Lemmas()[r.lemmas:]
		if r.lemmas += len(lemmas); len(r.clauses) == known && len(lemmas) == 0 {
			continue
		}
		s.assert(slices.Concat(s.now.Vec(lemmas), s.next.Vec(lemmas))...)
		for _, clause := range r.clauses[known:] {
			s.assert(s.n.Any(s.now.Vec(netlist.Vec(clause))...), s.n.Any(s.next.Vec(netlist.Vec(clause))...))
		}
		c.Invariant = c.model.Clauses(r.clauses)
		c.model.PostInvariant(r.clauses)
		if c.grow(ctx) {
			grew = true
			c.conjecture(ctx)
		}
	}
	return grew
}

// Clauses returns the invariant as IC3 gave it.
func (c *Chain) Clauses() []ic3.Clause {
	if c.reach == nil {
		return nil
	}
	return c.reach.clauses
}

// conjecture lists all that might extend the chain, but for what the known runs refute.
func (c *Chain) conjecture(ctx context.Context) {
	m, r, n := c.model, c.reach, c.model.Netlist
	r.open, r.hard = nil, nil
	for _, k := range c.search.candidates {
		for _, f := range m.Fair {
			if k.stable && !k.fixed {
				r.open = append(r.open, conjecture{a: k.lit, b: f.Lit}, conjecture{a: k.lit.Not(), b: f.Lit})
			}
		}
	}
	for _, k := range c.search.candidates {
		if !k.stable {
			next := r.later.Lit(k.lit)
			r.open = append(r.open, conjecture{a: k.lit.Not(), b: next}, conjecture{a: k.lit, b: next.Not()})
		}
	}
	r.settled = n.And(c.Settled.Lit(), m.Good.Not())
	for _, l := range waiting(&m.Goal) {
		if _, readsOnlyLatches := c.search.index[l.Var()]; readsOnlyLatches {
			r.settled = n.And(r.settled, r.later.Lit(l))
		}
	}
	r.simulate(ctx)
	for _, t := range r.traces {
		r.follow(t)
	}
}

// work goes on with the pass until it ends, or the prover's calls reach the limit.
func (r *reach) work(ctx context.Context, limit int) {
	if len(r.open) == 0 {
		r.open, r.hard, r.budget = r.hard, nil, 2*r.budget
	}
	for len(r.open) > 0 && r.prover.Calls() < limit && ctx.Err() == nil {
		k := r.open[0]
		r.open = r.open[1:]
		switch r.prover.Check(ctx, r.model.Netlist.All(r.settled, k.a, k.b), r.budget) {
		case ic3.Safe:
			for _, clause := range r.prover.Invariant() {
				if !slices.ContainsFunc(r.clauses, func(old ic3.Clause) bool { return slices.Equal(old, clause) }) {
					r.clauses = append(r.clauses, clause)
				}
			}
		case ic3.Unsafe:
			r.traces = append(r.traces, r.prover.Trace())
			r.follow(r.prover.Trace())
		case ic3.Unknown:
			r.hard = append(r.hard, k)
		}
	}
}

// sift drops the conjectures that a step of one of these runs refutes.
func (r *reach) sift(sim *netlist.Sim, runs uint64) {
	if runs &= sim.Value(r.settled); runs != 0 {
		r.open, r.hard = unrefuted(r.open, sim, runs), unrefuted(r.hard, sim, runs)
	}
}

// follow sifts by the steps of a trace.
func (r *reach) follow(t *netlist.Trace) {
	n := r.model.Netlist
	sim := logic.NewSim(n)
	for i, value := range t.Init {
		sim.Set(n.Latches[i].Lit, netlist.Spread(value))
	}
	for _, row := range t.Inputs {
		logic.SetInputs(sim, n, row)
		sim.Eval()
		r.sift(sim, 1)
		sim.Advance()
	}
}

// simulate sifts by random runs, for as long as they keep the constraints.
func (r *reach) simulate(ctx context.Context) {
	n, rng, interest := r.model.Netlist, rand.New(rand.NewPCG(1, 2)), r.model.Interest()
	sim, biases := logic.NewSim(n), make([]logic.Bias, len(n.Inputs))
	for _, l := range n.Latches {
		sim.Set(l.Lit, rng.Uint64())
	}
	for step, runs := 0, ^uint64(0); runs != 0 && step < min(runWork/n.NumVars(), mostSteps) && ctx.Err() == nil; step++ {
		for i, in := range n.Inputs {
			if step%moodSteps == 0 {
				low, high := rng.Uint64(), rng.Uint64()
				biases[i] = logic.Bias{Low: low & rng.Uint64(), High: high & rng.Uint64()}
			}
			sim.Set(in.Lit, biases[i].Draw(rng))
		}
		if step == 0 {
			sim.ResetLatches()
		}
		sim.Eval()
		runs &= logic.All(sim, interest)
		r.sift(sim, runs)
		sim.Advance()
	}
}
