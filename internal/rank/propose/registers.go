package propose

import (
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// registers are measures as they are, down and up, words before flags: counters, right
// shifts, tokens, pending bits that drain, and sticky flags.
func registers(s Source) []term.Term {
	var words, flags []term.Term
	for _, w := range first(s.Registers, tuning.MeasureRegisters) {
		if w.Width() > 1 {
			words = append(words, w.Term, w.Invert())
		} else {
			flags = append(flags, w.Term, w.Invert())
		}
	}
	return append(words, flags...)
}
