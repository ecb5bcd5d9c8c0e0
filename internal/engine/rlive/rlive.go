// Package rlive decides a claim about runs by a depth-first search whose every move
// is a question to IC3 (Xia, Cimatti, Griggio and Li, "Avoiding the Shoals", CAV 2024).
//
// Flags record which fairness signals have held (package rounds). A step that is not
// good and completes a round of them is accepting. The search goes from reset through
// an accepting step, and from there, without a good step, through another, and so on.
// If a state recurs, that is a hang. If no accepting step can be reached from a state,
// IC3's invariant describes a set of such states, a shoal. The search backs up, and
// avoids the shoal from then on.
//
// Why the shoals are a proof. A step that is not good leads from a shoal into the same
// or an earlier one, and into an earlier one if it is accepting. In the end every
// accepting step that can be reached leads into a shoal. So the index of the first shoal
// that holds the state falls with every round, and rises only at a good step.
//
// Steps accept, not states. A question thus needs no latch that forces a first step,
// and a shoal is IC3's invariant as it stands.
//
// Read Run, then search.go.
package rlive

import (
	"cmp"
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/rounds"
	"github.com/headway-hw/headway/internal/engine/settle"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
)

// Engine proves and refutes liveness.
type Engine struct{}

// Name implements [engine.Engine].
func (Engine) Name() string { return "rlive" }

// Run implements [engine.Engine].
func (e Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	m, err := p.Model(ctx)
	if err != nil {
		return engine.Answer{}
	}
	n := m.Netlist
	s := &search{model: m, n: n, solver: p.Solver, path: path{goal: &m.Goal, own: len(n.Latches)}}
	round := rounds.OfFairness(m)
	// Of the stabilising constraints only the unfair states serve: with the rest, shoals come out
	// smaller and more.
	chain := settle.Find(ctx, m, term.Int(1), p.Solver)
	chain.Close()
	chain.KeepUnfair()
	waits := n.And(m.Good.Not(), chain.Unfair.Not())
	s.accepts, s.constraints = n.And(round.Completes.Lit(), waits), append(slices.Clone(m.Constraints), waits)

	root := m.Prover(ic3.New(n, m.Interest(), p.Solver))
	defer root.Close()
	for ctx.Err() == nil {
		switch root.Check(ctx, n.And(s.accepts, s.strands.Not()), 0) {
		case ic3.Safe:
			invariant := append(m.Clauses(root.Invariant()), round.Invariants()...)
			ranks, rest := chain.Continue(cert.Rank{Node: cert.Node{}, Descriptor: cert.Descriptor{{Number: 1}}})
			if len(s.shoals) > 0 {
				rest.Descriptor = slices.Concat(rest.Descriptor, cert.Descriptor{{Name: s.firstShoal().Text()}, {Number: 1}})
			}
			a := m.Proof(e.Name(), invariant, append(ranks, round.Ranks(rest, m.Fair)...))
			chain.Define(a.Proof)
			return a
		case ic3.Unsafe:
			t := root.Trace()
			if lasso := s.explore(ctx, s.path.begin(t.Init), t.Inputs); lasso != nil {
				return m.Refutation(ctx, e.Name(), cmp.Or(bmc.FirstLasso(ctx, &m.Goal, lasso), lasso))
			}
		case ic3.Unknown:
		}
	}
	return engine.Answer{}
}

// firstShoal returns the number of shoals before the first that holds the state.
func (s *search) firstShoal() term.Term {
	m, cases := s.model, make([]term.Case, len(s.shoals))
	for i, shoal := range s.shoals {
		clauses := logic.Map(shoal, func(c ic3.Clause) term.Term { return m.Or(m.Literals(c)...) })
		cases[i] = term.Case{If: m.And(clauses...), Then: term.Int(i)}
	}
	return m.Cases(cases, term.Int(len(s.shoals)))
}
