package propose

import (
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// distances measure from a word to the registers and the constants that the design compares
// it with: limits, pointers that wrap, and rotating priorities.
func distances(s Source) (measures []term.Term) {
	for _, w := range s.Words() {
		for _, peer := range w.Peers {
			measures = append(measures, s.Build.Sub(s.Registers[peer].Term, w.Term))
		}
		if w.Width() <= tuning.TinyWidth || len(w.Equals) > tuning.MaxLimits {
			continue
		}
		for _, k := range first(w.Equals, tuning.DistanceLimits) {
			// The distances to the least and the greatest value are w and ~w.
			if k.Sign() > 0 && successor(k).BitLen() <= w.Width() {
				measures = append(measures, s.Build.Sub(term.Const(k), w.Term), s.Build.Sub(w.Term, term.Const(k)))
			}
		}
	}
	return measures
}
