package propose

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
)

// thresholds split at the least and the greatest value that the solver finds for a moving
// word: on all steps of the stuck component, on those where the word goes against its
// habit, and at the component's bottlenecks.
func thresholds(s Source) []*Split {
	steps, inside := s.Stuck.Ranking.Steps, s.Stuck.Ranking.Within(s.Stuck.Component)
	shared, known := append([][]netlist.Lit{nil}, s.Stuck.Bottlenecks()...), len(s.Splits)
	s.Splits = slices.Clip(s.Splits)
	moving := 0
	for i, w := range s.Words() {
		now, next := steps.Now.Vec(w.Bits()), steps.Next.Vec(w.Bits())
		falls, rises := s.Stuck.Moves(now, next)
		isState := w.Width() <= tuning.TinyWidth || w.Width() <= tuning.NarrowWidth && w.IsMachine()
		if isState || falls+rises == 0 || moving == tuning.ThresholdRegisters {
			continue
		}
		moving++
		against := []netlist.Lit{steps.Out.Less(now, next)}
		if falls < rises {
			against[0] = steps.Out.Less(next, now)
		}
		for _, where := range [][]netlist.Lit{nil, against} {
			s.enclose(i, slices.Concat(inside, where), next)
		}
		for _, where := range append(shared, against) {
			s.enclose(i, slices.Concat(inside, where), now)
		}
	}
	return s.Splits[known:]
}

// enclose adds the new thresholds around the values of a register, at one end of a step.
func (s *Source) enclose(register int, where []netlist.Lit, bits netlist.Vec) {
	greatest, complement := s.Stuck.Pool.Greatest(where, bits), s.Stuck.Pool.Greatest(where, bits.Not())
	if greatest == nil {
		return
	}
	least := new(big.Int).Lsh(big.NewInt(1), uint(len(bits)))
	least.Sub(least, successor(complement))
	for _, k := range []*big.Int{least, successor(greatest)} {
		split := &Split{Term: s.cut(s.Registers[register].Term, k), Register: register, threshold: k}
		if split.Term.IsZero() || slices.ContainsFunc(s.Splits, func(old *Split) bool { return old.Term.Same(split.Term) }) {
			continue
		}
		for _, old := range s.Splits {
			if old.Used && old.Register == register && old.threshold != nil && adjacent(old.threshold, k) {
				split.Chain = max(split.Chain, old.Chain+1)
			}
		}
		if split.Chain <= tuning.MaxChain {
			s.Splits = append(s.Splits, split)
		}
	}
}

// adjacent reports whether one step of a counter or a shift could lead from a to b.
func adjacent(a, b *big.Int) bool {
	near := func(x, y *big.Int) bool { return new(big.Int).Sub(x, y).BitLen() <= tuning.NeighbourBits }
	return near(a, b) || near(new(big.Int).Lsh(a, 1), b) || near(a, new(big.Int).Lsh(b, 1))
}
