package propose

import "github.com/headway-hw/headway/internal/term"

// aliases are the design's own wires for a word, as measures. Behind an asynchronous reset
// they move a step before it.
func aliases(s Source) (measures []term.Term) {
	for _, w := range s.Words() {
		for _, alias := range w.Aliases {
			measures = append(measures, alias, alias.Invert())
		}
	}
	return measures
}
