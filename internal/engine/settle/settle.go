// Package settle finds stabilising constraints, after Claessen and Sörensson, "A Liveness Checking
// Algorithm that Counts": signals that come to stand still on every run that waits for ever.
//
// A signal that never rises while the goal is awaited falls at most once, and then stands still.
// Given that, others may never rise. And if a signal that stands still keeps a fairness signal
// false, no fair run ends with it. The search repeats these two steps, over the latches and all
// gates that read only latches, until it finds nothing new (search.go). It can then go on with the
// signals that do so in the reachable steps alone, which takes IC3 (reach.go).
//
// Each repetition is a level of a ranking: its signals are a measure, and where that is unchanged a
// step is either unfair or goes on to the next level. An engine need then only rank the steps that
// pass all levels.
package settle

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// mostLevels keeps the descriptors short. A counter that runs down takes a level for each bit.
const mostLevels = 64

// Chain is the levels that have been found.
type Chain struct {
	// Settled holds in a step that passes all levels.
	Settled term.Term
	// Unfair holds in the states that some level calls so. No loop of a hang passes through one.
	Unfair netlist.Lit
	// Invariant is what the levels rest on.
	Invariant []term.Term

	model  *engine.Model
	solver sat.Factory
	levels []level
	search *search
	reach  *reach
	// gates has the terms of those that were asked for.
	gates map[netlist.Var]term.Term
}

// level is a measure and, for each fairness signal, the states in which that stays false or the zero term.
type level struct {
	measure term.Term
	unfair  []term.Term
	// given holds in the steps that pass the levels before.
	given term.Term
}

// Find returns the chain for the steps of m that are not good and meet given. The caller closes it.
func Find(ctx context.Context, m *engine.Model, given term.Term, solver sat.Factory) *Chain {
	c := &Chain{Settled: given, model: m, solver: solver, gates: map[netlist.Var]term.Term{}}
	c.search = newSearch(&m.Goal, given.Lit(), solver)
	c.grow(ctx)
	return c
}

// Close frees the solvers. The chain can still be read.
func (c *Chain) Close() {
	c.search.enc.Solver.Close()
	if c.reach != nil {
		c.reach.prover.Close()
	}
}

// KeepUnfair drops the levels that Unfair does not rest on, for an engine that uses nothing else.
// The chain must not be deepened afterwards.
func (c *Chain) KeepUnfair() {
	for last := len(c.levels) - 1; last >= 0 && !slices.ContainsFunc(c.levels[last].unfair, func(t term.Term) bool { return !t.IsZero() }); last-- {
		c.Settled, c.levels = c.levels[last].given, c.levels[:last]
	}
}

// grow adds the levels that follow from what the search knows, and reports whether there were any.
func (c *Chain) grow(ctx context.Context) (grew bool) {
	m, unfairBefore := c.model, c.Unfair
	for c.search.work = 0; len(c.levels) < mostLevels; grew = true {
		falling := c.search.falling(ctx)
		unfair := c.search.unfair(ctx, logic.Fair(&m.Goal))
		if len(falling)+len(slices.Concat(unfair...)) == 0 {
			break
		}
		l := level{given: c.Settled}
		conditions := []term.Term{c.Settled}
		if len(falling) > 0 {
			l.measure = c.define(fmt.Sprint("$settle", len(c.levels)), term.Concat(logic.Map(falling, c.signal)...))
			next, _ := m.Next(l.measure) // which reads only latches
			conditions = append(conditions, m.Equal(next, l.measure))
		}
		l.unfair = make([]term.Term, len(unfair))
		for i, signals := range unfair {
			if len(signals) > 0 {
				l.unfair[i] = c.define(fmt.Sprint("$unfair", len(c.levels), "_", i), m.Or(logic.Map(signals, c.signal)...))
				conditions, c.Unfair = append(conditions, l.unfair[i].Not()), m.Netlist.Or(c.Unfair, l.unfair[i].Lit())
			}
		}
		c.Settled, c.levels = m.And(conditions...), append(c.levels, l)
	}
	if c.Unfair != unfairBefore {
		m.PostDead(c.Unfair)
	}
	return grew
}

func (c *Chain) define(name string, value term.Term) term.Term {
	return term.Define(c.model.FreshName(name), value)
}

// signal returns the term of a candidate. Each gate gets a name.
func (c *Chain) signal(l netlist.Lit) term.Term {
	m, v := c.model, l.Var()
	if m.Netlist.Kind(v) != netlist.KindAnd {
		return m.Literals([]netlist.Lit{l})[0]
	}
	if _, ok := c.gates[v]; !ok {
		a, b := m.Netlist.Operands(v)
		c.gates[v] = c.define(fmt.Sprint("$g", v), m.And(c.signal(a), c.signal(b)))
	}
	return c.gates[v].NotIf(l.Negated())
}

// Continue ranks those steps of a node that do not pass all levels. The node's descriptor ends in a
// number, and so does that of the rest of its steps.
func (c *Chain) Continue(from cert.Rank) (ranks []cert.Rank, rest cert.Rank) {
	rest = cert.Rank{Node: maps.Clone(from.Node), Descriptor: from.Descriptor}
	for _, l := range c.levels {
		measure := "0" // of a level that only parts the states
		if !l.measure.IsZero() {
			measure = l.measure.Text()
		}
		prefix, number := append(slices.Clip(rest.Descriptor), cert.Entry{Name: measure}), 1
		for i, unfair := range l.unfair {
			if !unfair.IsZero() {
				node := maps.Clone(rest.Node)
				node[unfair.Text()], rest.Node[unfair.Text()] = "1", "0"
				ending := cert.Descriptor{{Number: number}, {Name: c.model.Fair[i].Name}}
				ranks, number = append(ranks, cert.Rank{Node: node, Descriptor: slices.Concat(prefix, ending)}), number+1
			}
		}
		rest.Descriptor = slices.Concat(prefix, cert.Descriptor{{Number: number}})
	}
	return ranks, rest
}

// Define adds the definitions of the chain, and those of more terms, to a proof that has its ranks.
func (c *Chain) Define(proof *cert.Certificate, more ...term.Term) {
	for _, d := range term.Definitions(slices.Concat([]term.Term{c.Settled}, more)...) {
		proof.Definitions = append(proof.Definitions, cert.Definition{Name: d.Name, Value: d.Value.Text()})
	}
}
