// Package rehint turns a proof back into hints, for a saved spec file or for a changed design.
//
// A reported proof may come from this run or from a file. Either way the kernel compiles its
// expressions, as it does any hint, and the rest is done on terms.
package rehint

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/invariant"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Sufficient returns o with the hints that find proof again without refinement. R is its report,
// and g its goal without monitors, which is only read.
func Sufficient(ctx context.Context, g *goal.Goal, proof *cert.Certificate, r *result.Property, o spec.Options, solver sat.Factory) spec.Options {
	c := newCompiler(g)
	ghosts, lets := proof.Ghosts()
	if c.goal.AddRegisters(ghosts, lets...) != nil {
		return o
	}
	o.Ghost, o.Let = nil, nil
	o.Declare(slices.Concat(g.Claim.State, ghosts), lets)
	terms := c.all(r.Terms)
	if c.mayExplode(r) {
		terms = []term.Term{c.numbering(r.Ranking)}
	}
	inductive, rest := c.inductive(ctx, c.all(proof.Invariant), solver)
	if len(rest) > 0 {
		// These hold only together with the nodes. A term that is 1 in every node is an invariant.
		terms = append(terms, c.And(rest...))
	}
	o.Abstract, o.Measure, o.Invariant, o.NoRefine = hints(terms), hints(c.all(r.Measures)), hints(inductive), true
	if 2*r.Nodes > max(o.MaxNodes, rank.DefaultMaxNodes) {
		o.MaxNodes = 2 * r.Nodes
	}
	return o
}

// IsInductive asks the checker, which has shortcuts that a sieve of guesses lacks, whether there
// are guesses and all can be kept.
func IsInductive(ctx context.Context, g *goal.Goal, guesses []term.Term, solver sat.Factory) bool {
	conditions := make([]netlist.Signal, len(guesses))
	for i, t := range guesses {
		conditions[i] = netlist.Signal{Name: t.Text(), Lit: t.Lit()}
	}
	return len(guesses) > 0 && cert.IsInductive(ctx, g, conditions, solver)
}

// inductive parts the conditions that would be kept as guesses from the others.
func (c compiler) inductive(ctx context.Context, conditions []term.Term, solver sat.Factory) (kept, rest []term.Term) {
	if len(conditions) == 0 {
		return nil, nil
	}
	guesses := make([]term.Term, len(conditions))
	for i, t := range conditions {
		guesses[i] = c.And(t)
	}
	if IsInductive(ctx, c.goal, guesses, solver) {
		return guesses, nil
	}
	meter := graph.Meter{NewSolver: solver}
	if meter.Run(ctx, &graph.Budget{}, func() { kept = invariant.Houdini(&c.goal.Goal, &meter, guesses) }) != nil {
		return nil, conditions
	}
	proved := map[netlist.Lit]bool{}
	for _, t := range kept {
		proved[t.Lit()] = true
	}
	return kept, slices.DeleteFunc(guesses, func(t term.Term) bool { return proved[t.Lit()] })
}

// Reusable returns, as further hints for p, what still compiles of r, a proof for some earlier
// design. It only reads g, the goal of p with its hints.
func Reusable(g *goal.Goal, r *result.Property, p spec.Property) (o spec.Options) {
	own, lets, _ := p.Ghosts() // p has compiled
	declared := func(name string) bool {
		return g.Monitor(name) != nil || slices.ContainsFunc(own, func(r claim.Register) bool { return r.Name == name }) ||
			slices.ContainsFunc(lets, func(d claim.Definition) bool { return d.Name == name })
	}
	ghosts, definitions := (&cert.Certificate{Monitors: r.Ghosts, Definitions: r.Definitions}).Ghosts()
	ghosts = slices.DeleteFunc(ghosts, func(r claim.Register) bool { return declared(r.Name) })
	definitions = slices.DeleteFunc(definitions, func(d claim.Definition) bool { return declared(d.Name) })
	c := newCompiler(g)
	if r.Engine != ranking.Name || c.goal.AddRegisters(ghosts, definitions...) != nil {
		c = newCompiler(g)
	} else {
		o.Declare(ghosts, definitions)
	}
	o.Measure, o.Invariant = hints(c.all(r.Measures)), hints(c.all(r.Invariant))
	if !c.mayExplode(r) {
		o.Abstract = hints(c.all(r.Terms))
	}
	return o
}

func hints(terms []term.Term) (texts []claim.Text) {
	for _, t := range terms {
		texts = append(texts, claim.Text{Value: t.Text(), Place: "the proof's terms"})
	}
	return texts
}

// compiler gives the terms of a report.
type compiler struct {
	term.Builder
	goal  *goal.Goal
	known map[string]term.Term
}

func newCompiler(g *goal.Goal) compiler {
	g = g.Clone()
	return compiler{term.On(g.Netlist), g, map[string]term.Term{}}
}

// all leaves out what does not compile.
func (c compiler) all(texts []string) (terms []term.Term) {
	for _, text := range texts {
		if _, known := c.known[text]; !known {
			v, err := c.goal.Value(claim.Text{Value: text})
			if err != nil {
				continue
			}
			c.known[text] = term.Compiled(text, v)
		}
		terms = append(terms, c.known[text])
	}
	return terms
}

// mayExplode reports whether giving every term to every node might make too many.
func (c compiler) mayExplode(r *result.Property) bool {
	if !slices.ContainsFunc(r.Ranking, func(rank cert.Rank) bool { return len(rank.Node) < len(r.Terms) }) {
		return false
	}
	// Each term is taken to have the values of so many of its bits.
	const wordBits, mostBits = 5, 11
	bits := 0
	for _, t := range c.all(r.Terms) {
		bits += min(t.Width(), wordBits)
	}
	return bits > mostBits
}

// numbering returns the term that counts the nodes from 1. It does what all their terms
// together would.
func (c compiler) numbering(ranks []cert.Rank) term.Term {
	cases := make([]term.Case, len(ranks))
	for i, r := range ranks {
		var facts []term.Term
		for _, text := range slices.Sorted(maps.Keys(r.Node)) {
			value, ok := new(big.Int).SetString(r.Node[text], 10)
			if t := c.all([]string{text}); t != nil && ok {
				facts = append(facts, c.Is(t[0], value))
			}
		}
		cases[i] = term.Case{If: c.And(facts...), Then: term.Int(i + 1)}
	}
	return c.Cases(cases, term.Int(0))
}

// Recalled returns those conditions that read only the cone of g, and are inductive together. It only reads g.
func Recalled(ctx context.Context, g *goal.Goal, conditions []string, solver sat.Factory) (engine.Invariant, *engine.Portable) {
	c := newCompiler(g)
	isNew := func(v netlist.Var) bool { return int(v) >= g.Netlist.NumVars() }
	near := slices.DeleteFunc(c.all(conditions), func(t term.Term) bool { return slices.ContainsFunc(c.Reads(t), isNew) })
	kept, _ := c.inductive(ctx, near, solver)
	gates, _ := engine.Export(c.goal.Netlist, logic.Map(kept, term.Term.Lit), func(l netlist.Lit) (netlist.Lit, bool) { return l, true })
	return kept, gates
}
