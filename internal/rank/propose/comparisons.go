package propose

import (
	"math/big"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// comparisons split by what the design itself asks of a word, and by whether it is 0.
func comparisons(s Source) (splits []*Split) {
	for i, w := range first(s.Registers, tuning.SplitRegisters) {
		if w.Width() == 1 || w.Width() <= tuning.NarrowWidth && w.IsMachine() {
			continue
		}
		add := func(t term.Term) {
			if !t.IsZero() {
				splits = append(splits, &Split{Term: t, Register: i})
			}
		}
		add(s.Build.Equal(w.Term, term.Int(0)))
		for _, k := range w.Equals {
			if k.Sign() > 0 {
				add(s.Build.Equal(w.Term, term.Const(k)))
			}
			if k.Sign() > 0 && w.Width() > tuning.SmallWidth {
				add(s.cut(w.Term, successor(k)))
			}
		}
		for _, k := range w.Bounds {
			add(s.cut(w.Term, k))
		}
		for _, peer := range w.Peers {
			add(s.Build.Less(w.Term, s.Registers[peer].Term))
			if peer > i {
				add(s.Build.Equal(w.Term, s.Registers[peer].Term))
			}
		}
	}
	return splits
}

// cut returns the plainest term that tells w >= k from w < k, or none if that is constant.
func (s Source) cut(w term.Term, k *big.Int) term.Term {
	switch {
	case k.Sign() <= 0 || k.BitLen() > w.Width():
		return term.Term{}
	case k.BitLen() == 1:
		return s.Build.Equal(w, term.Int(0))
	case successor(k).BitLen() > w.Width():
		return s.Build.Equal(w, term.Const(k))
	}
	return s.Build.AtLeast(w, term.Const(k))
}
