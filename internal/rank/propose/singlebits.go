package propose

import "github.com/headway-hw/headway/internal/term"

// singleBits are the bits of each word as measures, highest first. Together they rank packed
// fields that count in different directions.
func singleBits(s Source) (measures []term.Term) {
	for _, w := range s.Words() {
		for i := w.Width() - 1; i >= 0; i-- {
			measures = append(measures, w.Bit(i), w.Bit(i).Invert())
		}
	}
	return measures
}
