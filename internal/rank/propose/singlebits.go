package propose

import (
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/term"
)

// singleBits are the bits of each word as measures, highest first. Together they rank packed
// fields that count in different directions. A wide number has no fields, and gives its ends only.
func singleBits(s Source) (measures []term.Term) {
	for _, w := range s.Words() {
		isWide := w.Width() > tuning.CountedWidth && w.IsNumber(s.Build.Target())
		for i := w.Width() - 1; i >= 0; i-- {
			if !isWide || min(i, w.Width()-1-i) < tuning.CountedWidth/2 {
				measures = append(measures, w.Bit(i), w.Bit(i).Invert())
			}
		}
	}
	return measures
}
