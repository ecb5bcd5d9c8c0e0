package bmc

import (
	"math/bits"
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// cover is a set of clauses over a few signals. It begins as those of one gate, and takes in the
// gates below by resolution: that is variable elimination (Eén and Biere, "Effective Preprocessing
// in SAT through Variable and Clause Elimination"), confined to one definition.
type cover struct {
	// signals[0] is the gate that is defined, and is never resolved on.
	signals        []netlist.Var
	clauses, spare []clause
}

// clause has bit 2i for signal i of its cover, and bit 2i+1 for its negation.
type clause uint64

const (
	positives  clause = 0x5555555555555555
	defined    clause = 3 // both literals of signal 0
	maxSignals        = 32
)

// negated returns the negations of the literals of k.
func (k clause) negated() clause { return k&positives<<1 | k>>1&positives }

func (k clause) isTautology() bool { return k&k.negated() != 0 }

// define makes c the clauses for v = a && b.
func (c *cover) define(v netlist.Var, a, b netlist.Lit) {
	c.signals = append(c.signals[:0], v)
	out, x, y := c.unit(v.Lit()), c.unit(a), c.unit(b)
	c.clauses = append(c.clauses[:0], out.negated()|x, out.negated()|y, out|(x|y).negated())
}

// require makes c the disjunction of a and b.
func (c *cover) require(a, b netlist.Lit) {
	c.signals = append(c.signals[:0], 0)
	c.clauses = append(c.clauses[:0], c.unit(a)|c.unit(b))
}

// unit returns the clause of l alone, and adds its signal if need be.
func (c *cover) unit(l netlist.Lit) clause {
	i := slices.Index(c.signals, l.Var())
	if i < 0 {
		i, c.signals = len(c.signals), append(c.signals, l.Var())
	}
	return 1 << (2*i + int(l&1))
}

// first returns the first literal of k.
func (c *cover) first(k clause) netlist.Lit {
	i := bits.TrailingZeros64(uint64(k))
	return c.signals[i/2].Lit().NotIf(i%2 == 1)
}

// absorb replaces signal i with a && b, unless that adds more than allowed to the weight.
func (c *cover) absorb(i int, a, b netlist.Lit, allowed int) {
	before := len(c.signals)
	gate, x, y := clause(1)<<(2*i), c.unit(a), c.unit(b)
	reconverges := len(c.signals) < before+2
	if !reconverges && c.growth(gate) > allowed {
		c.signals = c.signals[:before]
		return
	}
	next := c.spare[:0]
	for _, k := range c.clauses {
		switch {
		case k&gate != 0:
			next = append(next, k^gate|x, k^gate|y)
		case k&gate.negated() != 0:
			next = append(next, k^gate.negated()|(x|y).negated())
		default:
			next = append(next, k)
		}
	}
	if reconverges {
		next = reduce(next)
	}
	if !reconverges || weight(next) <= weight(c.clauses)+allowed {
		c.clauses, c.spare = next, c.clauses
	} else {
		c.signals, c.spare = c.signals[:before], next
	}
}

// growth returns the weight that the gate adds if both its operands are new.
func (c *cover) growth(gate clause) (sum int) {
	for _, k := range c.clauses {
		if k&gate != 0 {
			sum += k.weight()
		} else if k&gate.negated() != 0 {
			sum++
		}
	}
	return sum
}

// weight counts 2 for the clause and 1 for each literal.
func (k clause) weight() int { return 2 + bits.OnesCount64(uint64(k)) }

func weight(clauses []clause) (sum int) {
	for _, k := range clauses {
		sum += k.weight()
	}
	return sum
}

// reduce drops tautologies and subsumed clauses, and the literals that self-subsumption removes.
func reduce(clauses []clause) []clause {
	clauses = slices.DeleteFunc(clauses, clause.isTautology)
	for again := true; again; {
		again = false
		for i := len(clauses) - 1; i >= 0; i-- {
			for j, other := range clauses {
				extra := other &^ clauses[i]
				if j == i || extra&(extra-1) != 0 {
					continue
				}
				if extra == 0 {
					clauses = slices.Delete(clauses, i, i+1)
					break
				}
				if opposite := extra.negated() & clauses[i] &^ defined; opposite != 0 {
					clauses[i], again = clauses[i]^opposite, true
				}
			}
		}
	}
	return clauses
}
