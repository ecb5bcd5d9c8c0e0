package propose

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// differences measure between near words of one width, which the design never compares.
func differences(s Source) (measures []term.Term) {
	for i, a := range s.words(tuning.PairedWords) {
		for j, b := range s.words(tuning.PairedWords) {
			if i != j && a.Width() == b.Width() && !slices.Contains(b.Peers, i) {
				measures = append(measures, s.Build.Sub(a.Term, b.Term))
			}
		}
	}
	return measures
}
