package propose

import (
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// sums measure two words that the design combines, where their sum has a limit. The narrower one may
// count in larger units.
func sums(s Source) (measures []term.Term) {
	for i, w := range s.words(tuning.PairedWords) {
		for _, peer := range w.Peers {
			other := s.Registers[peer]
			spare := w.Width() - other.Width()
			for shift := 0; shift <= min(spare, tuning.GreatestShift) && (spare > 0 || i < peer); shift++ {
				addend := other.Term
				if shift > 0 {
					addend = term.Concat(addend, term.Sized(0, shift))
				}
				sum := s.Build.Add(w.Term, addend)
				measures = append(measures, sum, sum.Invert())
			}
		}
	}
	return measures
}
