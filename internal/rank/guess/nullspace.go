package guess

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// prime is the modulus. Weights are small, so they can be read back from their residues.
const prime = 1<<31 - 1

// nullSpace is the linear equations that all vectors of 0 and 1 so far satisfy.
type nullSpace struct {
	basis [][]uint64
	// probe is a random sum of the basis. A vector that satisfies it almost surely satisfies all.
	probe []uint64
}

func newNullSpace(size int) *nullSpace {
	s, rng := &nullSpace{}, rand.New(rand.NewPCG(1, 4))
	for i := range size {
		s.basis, s.probe = append(s.basis, make([]uint64, size)), append(s.probe, 1+rng.Uint64N(prime-1))
		s.basis[i][i] = 1
	}
	return s
}

func (s *nullSpace) isEmpty() bool { return len(s.basis) == 0 }

// fit keeps the equations that 64 more vectors satisfy, one in each lane, and reports whether
// it lost any.
func (s *nullSpace) fit(columns []uint64) (lost bool) {
	var totals [64]uint64
	for i, lanes := range columns {
		for w := s.probe[i]; w != 0 && lanes != 0; lanes &= lanes - 1 {
			totals[bits.TrailingZeros64(lanes)] += w
		}
	}
	for lane, total := range totals {
		if total%prime == 0 {
			continue
		}
		var ones []int
		for i, lanes := range columns {
			if lanes>>lane&1 == 1 {
				ones = append(ones, i)
			}
		}
		lost = s.eliminate(ones) || lost
	}
	return lost
}

// eliminate spends the first equation that a vector breaks on mending the others.
func (s *nullSpace) eliminate(ones []int) bool {
	value := func(equation []uint64) (total uint64) {
		for _, i := range ones {
			total += equation[i]
		}
		return total % prime
	}
	if value(s.probe) == 0 {
		return false
	}
	first := slices.IndexFunc(s.basis, func(equation []uint64) bool { return value(equation) != 0 })
	pivot := s.basis[first]
	s.basis = slices.Delete(s.basis, first, first+1)
	scale := prime - inverse(value(pivot))
	for _, equation := range append(slices.Clip(s.basis[first:]), s.probe) {
		if factor := value(equation) * scale % prime; factor != 0 {
			for i, w := range pivot {
				if w != 0 {
					equation[i] = (equation[i] + factor*w) % prime
				}
			}
		}
	}
	return true
}

func inverse(x uint64) uint64 {
	result := uint64(1)
	for e := prime - 2; e > 0; e, x = e/2, x*x%prime {
		if e%2 == 1 {
			result = result * x % prime
		}
	}
	return result
}

// integers returns those equations that have whole weights of at most that size, scaled by no more.
func (s *nullSpace) integers(most int) (equations [][]int) {
	for _, equation := range s.basis {
		for scale := 1; scale <= most; scale++ {
			var weights []int
			for _, w := range equation {
				whole := int((w*uint64(scale)+uint64(most))%prime) - most
				if whole > most {
					break
				}
				weights = append(weights, whole)
			}
			if len(weights) == len(equation) {
				equations = append(equations, weights)
				break
			}
		}
	}
	return equations
}
