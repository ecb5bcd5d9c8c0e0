package propose

import "github.com/headway-hw/headway/internal/term"

// recodings are measures that read a word otherwise: backwards, for a shift to the left, and
// as a Gray code, alone and as a distance.
func recodings(s Source) (measures []term.Term) {
	for _, w := range s.Words() {
		reversed, binary := w.Reverse(), s.Build.Ungray(w.Term)
		measures = append(measures, reversed, reversed.Invert(), binary, binary.Invert())
		for _, peer := range w.Peers {
			if other := s.Registers[peer]; other.Width() == w.Width() {
				target := s.Build.Ungray(other.Term)
				measures = append(measures, s.Build.Sub(target, binary), s.Build.Sub(target, w.Term))
			}
		}
	}
	return measures
}
