package abstract

import (
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/wfo"
)

// groupBits tries to make one word of each long run of single-bit measures.
func (p *polisher) groupBits() {
	const shortestRun = 8
	var deepest []wfo.Measure
	for _, d := range wfo.Descriptors(p.best.parts) {
		if len(d.Measures) > len(deepest) {
			deepest = d.Measures
		}
	}
	all := p.best.measures
	for start := 0; start < len(deepest); start++ {
		var word Term
		var names []string
		for ; start < len(deepest) && len(all[deepest[start]].Bits) == 1; start++ {
			bit := all[deepest[start]]
			names, word.Bits = append(names, bit.Name), slices.Insert(word.Bits, 0, bit.Bits[0])
		}
		if len(names) >= shortestRun {
			word.Name = "{" + strings.Join(names, ", ") + "}"
			others := slices.DeleteFunc(slices.Clone(p.measures), func(t Term) bool { return slices.Contains(names, t.Name) })
			p.try(outline{p.terms, append(others, word)})
		}
	}
}

// coarsen tries to count with a register whose every value is a node.
func (p *polisher) coarsen() {
	for _, w := range p.options.Registers {
		i := slices.IndexFunc(p.terms, func(t Term) bool { return t.Name == w.Name })
		if i < 0 || len(w.Bits) == 1 || w.isMachine() {
			continue
		}
		measures := p.measures
		for _, m := range bothWays(w.Term) {
			measures = addTerm(slices.Clip(measures), m)
		}
		if p.try(outline{without(p.terms, i), measures}) {
			continue
		}
		for _, k := range append([]*big.Int{new(big.Int)}, w.Equals...) {
			if p.try(outline{addTerm(without(p.terms, i), p.equals(w.Term, k)), measures}) {
				break
			}
		}
	}
}

// useAliases tries the design's own wires in place of the registers behind them.
func (p *polisher) useAliases(candidates []*candidate) {
	aliased := slices.Clone(p.options.Registers)
	if !slices.ContainsFunc(aliased, func(w Register) bool { return len(w.Aliases) > 0 }) {
		return
	}
	for i, w := range aliased {
		if len(w.Aliases) > 0 && len(w.Aliases[0].Bits) == len(w.Bits) {
			aliased[i].Term = w.Aliases[0]
		}
	}
	// The same recipes, on other registers, give the same lists.
	everything := func(registers []Register) []Term {
		s := *p.search
		s.options.Registers = registers
		terms := slices.Concat(s.plainMeasures(), s.rareMeasures())
		for _, c := range s.plainCandidates() {
			terms = append(terms, c.terms...)
		}
		for _, c := range candidates {
			if c.bound != nil {
				terms = append(terms, s.atLeast(registers[c.register].Term, c.bound)...)
			}
		}
		return terms
	}
	plain, others := everything(p.options.Registers), everything(aliased)
	swap := func(terms []Term) []Term {
		terms = slices.Clone(terms)
		for i, t := range terms {
			if at := slices.IndexFunc(plain, func(other Term) bool { return other.Name == t.Name }); at >= 0 {
				terms[i] = others[at]
			}
		}
		return terms
	}
	o := outline{swap(p.terms), swap(p.measures)}
	if !sameTerms(o.terms, p.terms) || !sameTerms(o.measures, p.measures) {
		p.try(o)
	}
}
