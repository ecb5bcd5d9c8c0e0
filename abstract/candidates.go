package abstract

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Limits on the candidates. Registers come nearest first, so the far ones go without.
const (
	// narrowWidth is the widest register whose every value may become a node.
	narrowWidth = 6
	// maxValues is the most values that a wider register may have, to be such a term.
	maxValues = 70

	maxMeasureRegisters = 1500
	maxTermRegisters    = 150
	maxWideRegisters    = 16
)

// candidate is a way to split the nodes of a component.
type candidate struct {
	terms []Term
	// register indexes the one that the terms are about.
	register int
	// whole says that the term is the register itself.
	whole bool
	// bound is the constant of a threshold that came from the solver, and crawl the
	// number of such thresholds, each next to the last, that lead to it.
	bound *big.Int
	crawl int
	// uses counts the splits by this candidate, and letDowns the trials since the last
	// that fell far short of their prediction.
	uses, letDowns int
}

func (c *candidate) bits() (bits netlist.Vec) {
	for _, t := range c.terms {
		bits = append(bits, t.Bits...)
	}
	return bits
}

func flag(l netlist.Lit, format string, args ...any) Term {
	return Term{fmt.Sprintf(format, args...), netlist.Vec{l}}
}

func (s *search) equals(w Term, k *big.Int) Term {
	return flag(s.n.Equal(w.Bits, netlist.Const(k, len(w.Bits))), "%s == %v", w.Name, k)
}

// atLeast returns a term that tells w >= k from w < k, unless that is constant.
func (s *search) atLeast(w Term, k *big.Int) []Term {
	switch next := plus(k, 1); {
	case k.Sign() <= 0 || k.BitLen() > len(w.Bits):
		return nil
	case k.BitLen() == 1:
		return []Term{s.equals(w, new(big.Int))}
	case next.BitLen() > len(w.Bits):
		return []Term{s.equals(w, k)}
	}
	return []Term{flag(s.n.Less(w.Bits, netlist.Const(k, len(w.Bits))).Not(), "%s >= %v", w.Name, k)}
}

func plus(k *big.Int, d int64) *big.Int { return new(big.Int).Add(k, big.NewInt(d)) }

// widen gives two registers the same width, as an expression does.
func widen(a, b Register) (x, y netlist.Vec) {
	width := max(len(a.Bits), len(b.Bits))
	return a.Bits.Extend(width, netlist.False), b.Bits.Extend(width, netlist.False)
}

func (s *search) difference(a, b Register) Term {
	return Term{a.Name + " - " + b.Name, s.n.Sub(widen(a, b))}
}

func (w Register) bit(i int) Term { return Term{w.BitNames[i], w.Bits[i : i+1]} }

func bothWays(t Term) []Term {
	return []Term{t, {"~" + t.Name, t.Bits.Not()}}
}

// wide returns the indices of the nearest registers of several bits.
func (s *search) wide() (indices []int) {
	for i, w := range s.options.Registers {
		if len(w.Bits) > 1 && len(indices) < maxWideRegisters {
			indices = append(indices, i)
		}
	}
	return indices
}

// plainMeasures are the registers, up and down; then distances to the constants and the
// registers that the design compares them with.
func (s *search) plainMeasures() (terms []Term) {
	registers := s.options.Registers
	for _, several := range []bool{true, false} {
		for _, w := range registers[:min(len(registers), maxMeasureRegisters)] {
			if len(w.Bits) > 1 == several {
				terms = append(terms, bothWays(w.Term)...)
			}
		}
	}
	for _, i := range s.wide() {
		w := registers[i]
		for _, peer := range w.Peers {
			terms = append(terms, s.difference(registers[peer], w))
		}
		for _, k := range w.Equals[:min(len(w.Equals), 4)] {
			if len(w.Bits) > 2 && len(w.Equals) <= 6 && k.Sign() > 0 && plus(k, 1).BitLen() <= len(w.Bits) {
				constant := netlist.Const(k, len(w.Bits))
				terms = append(terms, Term{fmt.Sprintf("%v - %s", k, w.Name), s.n.Sub(constant, w.Bits)},
					Term{fmt.Sprintf("%s - %v", w.Name, k), s.n.Sub(w.Bits, constant)})
			}
		}
	}
	return terms
}

// rareMeasures are for shifts to the left, Gray codes, packed fields, and distances that
// the design never computes.
func (s *search) rareMeasures() (terms []Term) {
	registers, wide := s.options.Registers, s.wide()
	for _, i := range wide {
		w := registers[i]
		reversed, binary := slices.Clone(w.Bits), s.ungray(w.Bits)
		slices.Reverse(reversed)
		terms = append(terms, bothWays(Term{"$reverse(" + w.Name + ")", reversed})...)
		terms = append(terms, bothWays(Term{"$ungray(" + w.Name + ")", binary})...)
		for _, peer := range w.Peers {
			if other := registers[peer]; len(other.Bits) == len(w.Bits) {
				terms = append(terms, Term{fmt.Sprintf("$ungray(%s) - $ungray(%s)", other.Name, w.Name), s.n.Sub(s.ungray(other.Bits), binary)},
					Term{fmt.Sprintf("$ungray(%s) - %s", other.Name, w.Name), s.n.Sub(s.ungray(other.Bits), w.Bits)})
			}
		}
	}
	for _, i := range wide {
		for _, alias := range registers[i].Aliases {
			terms = append(terms, bothWays(alias)...)
		}
	}
	near := wide[:min(len(wide), 6)]
	for _, i := range near {
		for _, j := range near {
			if a, b := registers[i], registers[j]; i != j && len(a.Bits) == len(b.Bits) && !slices.Contains(b.Peers, i) {
				terms = append(terms, s.difference(a, b))
			}
		}
	}
	for _, i := range wide {
		w := registers[i]
		for b := len(w.Bits) - 1; b >= 0; b-- {
			terms = append(terms, bothWays(w.bit(b))...)
		}
	}
	return terms
}

func (s *search) ungray(gray netlist.Vec) netlist.Vec {
	binary := slices.Clone(gray)
	for b := len(binary) - 2; b >= 0; b-- {
		binary[b] = s.n.Xor(binary[b], binary[b+1])
	}
	return binary
}

// plainCandidates are the narrow registers and the design's own comparisons.
func (s *search) plainCandidates() (list []*candidate) {
	registers := s.options.Registers
	for i, w := range registers[:min(len(registers), maxTermRegisters)] {
		add := func(terms ...Term) {
			if len(terms) > 0 {
				list = append(list, &candidate{terms: terms, register: i})
			}
		}
		if len(w.Bits) <= narrowWidth || len(w.Equals) > 1 {
			list = append(list, &candidate{terms: []Term{w.Term}, register: i, whole: true})
		}
		if len(w.Bits) == 1 || len(w.Bits) <= narrowWidth && w.isMachine() {
			continue
		}
		add(s.equals(w.Term, new(big.Int)))
		for _, k := range w.Equals {
			if k.Sign() > 0 {
				add(s.equals(w.Term, k))
			}
			if k.Sign() > 0 && len(w.Bits) > 3 {
				add(s.atLeast(w.Term, plus(k, 1))...)
			}
		}
		for _, k := range w.Bounds {
			add(s.atLeast(w.Term, k)...)
		}
		for _, peer := range w.Peers {
			other := registers[peer]
			x, y := widen(w, other)
			if add(flag(s.n.Less(x, y), "%s < %s", w.Name, other.Name)); peer > i {
				add(flag(s.n.Equal(x, y), "%s == %s", w.Name, other.Name))
			}
		}
	}
	return list
}

// bitCandidates are the ends of each register: its parity and its sign.
func (s *search) bitCandidates() (list []*candidate) {
	for _, i := range s.wide() {
		w := s.options.Registers[i]
		for b := range w.Bits {
			if !w.isMachine() && (b == 0 || b == len(w.Bits)-1) {
				list = append(list, &candidate{terms: []Term{w.bit(b)}, register: i})
			}
		}
	}
	return list
}
