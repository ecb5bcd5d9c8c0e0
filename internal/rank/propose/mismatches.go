package propose

import (
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// mismatches measure whether a word has yet to catch up with another, as the stages of a synchroniser do.
func mismatches(s Source) (measures []term.Term) {
	for i, a := range s.words(tuning.PairedWords) {
		for j, b := range s.words(tuning.PairedWords) {
			if i < j && a.Width() == b.Width() {
				measures = append(measures, s.Build.Equal(a.Term, b.Term).Not())
			}
		}
	}
	return measures
}
