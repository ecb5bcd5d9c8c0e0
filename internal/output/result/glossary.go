package result

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
)

// Glossary says how to read a proof or a stuck cycle. Their expressions are those of the certificate, and so
// may name a latch by its position, or a monitor that the designer never wrote.
type Glossary struct {
	// Words has what to show for such a name: a signal of the design, or words between < and >.
	Words map[string]string `json:"words,omitempty"`
	// Monitors lists those of the names that watch the claim or an assumption.
	Monitors []string `json:"monitors,omitempty"`
	// Waiting has the values that some of them keep, from some step on, in a run that puts off the goal forever.
	Waiting map[string]int `json:"waiting,omitempty"`
	// Signals has those in which descriptors end.
	Signals map[string]Recurring `json:"signals,omitempty"`
}

// Recurring is a signal that holds infinitely often in a run that refutes the claim.
type Recurring struct {
	// Label is short. It is empty for a signal that only says that the wait goes on.
	Label string `json:"label,omitempty"`
	// Lapse says what it means that the signal stays false, with expressions between backquotes.
	Lapse string `json:"lapse,omitempty"`
	// Assumed says that it comes from an assumption, and not from the claim or a lemma.
	Assumed bool `json:"assumed,omitempty"`
}

// Need says whether a proof rests on an assumption.
type Need string

// The answers.
const (
	// Needed says that the checker refuses this proof without it. Another proof may do without.
	Needed Need = "needed"
	// Unneeded says that the checker accepts the proof without all that are so marked.
	Unneeded Need = "unneeded"
	// Untested is for what is built into the gates, and what would take long to test.
	Untested Need = "untested"
)

// Explored is the length of a wait that may or may not go on.
type Explored struct {
	Length int  `json:"length"`
	Unit   Unit `json:"unit"`
}

// Expressions returns those of the proof or the cycle in p, some more than once.
func (p *Property) Expressions() []string {
	texts := slices.Concat(p.Terms, p.Measures, p.Invariant, (&cert.Certificate{Ranking: p.Ranking}).Expressions())
	for _, g := range p.Ghosts {
		texts = append(texts, g.Next)
	}
	for _, d := range p.Definitions {
		texts = append(texts, d.Value)
	}
	return texts
}
