package ranking

import (
	"maps"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/term"
)

// A reported proof may come from this run or from a file. Either way the kernel compiles its
// expressions, as it does any hint, and the rest is done on terms.

// Sufficient returns o with the terms and measures of r, a proof of g, which are enough without
// refinement. It only reads g.
func Sufficient(g *goal.Goal, r *result.Property, o spec.Options) spec.Options {
	c := newCompiler(g)
	terms := c.all(r.Terms)
	if c.mayExplode(r) {
		terms = []term.Term{c.numbering(r.Ranking)}
	}
	if len(r.Invariant) > 0 {
		// A term that is 1 in every node is an invariant.
		terms = append(terms, c.And(c.all(r.Invariant)...))
	}
	o.Abstract, o.Measure, o.NoRefine = hints(terms), hints(c.all(r.Measures)), true
	if 2*r.Nodes > max(o.MaxNodes, rank.DefaultMaxNodes) {
		o.MaxNodes = 2 * r.Nodes
	}
	return o
}

// Reusable returns, as hints, what still compiles on g of r, a proof for some earlier design. It
// only reads g.
func Reusable(g *goal.Goal, r *result.Property) spec.Options {
	c := newCompiler(g)
	o := spec.Options{Measure: hints(c.all(r.Measures)), Invariant: hints(c.all(r.Invariant))}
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
