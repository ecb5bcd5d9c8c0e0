package guess

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Of all vectors of some bits, those that meet a planted equation must give just that equation back.
func TestAPlantedEquationIsFound(t *testing.T) {
	const bits = 12
	found := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		weights := []int{-1 - rng.IntN(4)}
		for range bits {
			weights = append(weights, rng.IntN(7)-2)
		}
		s := newNullSpace(len(weights))
		var solutions []int
		for x := 1; x < 2<<bits; x += 2 {
			if dot(weights, x) == 0 {
				lane, columns := rng.IntN(64), make([]uint64, len(weights))
				for i := range columns {
					columns[i] = uint64(x>>i&1) << lane
				}
				s.fit(columns)
				solutions = append(solutions, x)
			}
		}
		equations := s.integers(64)
		for _, equation := range equations {
			if i := slices.IndexFunc(solutions, func(x int) bool { return dot(equation, x) != 0 }); i >= 0 {
				t.Fatalf("seed %d: %b breaks %v", seed, solutions[i], equation)
			}
		}
		if len(equations) == 0 {
			t.Fatalf("seed %d: %v is lost", seed, weights)
		} else if len(equations) == 1 {
			found++
		}
	}
	if found < 45 {
		t.Errorf("only %d equations came back alone", found)
	}
}

func dot(weights []int, x int) (total int) {
	for i, w := range weights {
		total += w * (x >> i & 1)
	}
	return total
}
