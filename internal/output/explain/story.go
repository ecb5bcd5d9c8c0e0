package explain

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/output/result"
)

// Story holds the words of [Text] for a caller that lays them out itself.
// Expressions stand between backquotes.
type Story struct {
	// Title is such as "How it hangs". It is empty if there is nothing to tell.
	Title string
	// Lead is a sentence that goes before the points.
	Lead string
	// Points are indented as those of [Argument] are.
	Points []string
	// Whole has the argument in full, if Points sum some of it up.
	Whole []string
	// ByRounds says that the ranking is in terms that mean nothing to a designer.
	ByRounds bool
	// Order says what steps do to descriptors.
	Order string
	// Doubt says what a cycle of the abstraction leaves open.
	Doubt string
}

// Tell says why p holds, or how it fails.
func Tell(p *result.Property) Story {
	var out page
	w := wordingOf(p)
	s := Story{Order: w.order, Doubt: w.doubt, ByRounds: p.Verdict == result.Proved && byRounds[p.Engine] != nil}
	opening := ""
	switch {
	case len(p.States) > 0:
		opening = relationFailure(len(p.States))
	case p.Trace != nil:
		opening, s.Points = out.opening(p), out.hangFacts(p)
	default:
		if s.Points = Argument(p); s.Points != nil {
			s.Title = strings.TrimSuffix(w.why, ":")
		}
		if whole := argue(p, &clipper{whole: true}, 0); !slices.Equal(whole, s.Points) {
			s.Whole = whole
		}
	}
	if title, lead, ok := strings.Cut(opening, ": "); ok {
		s.Title, s.Lead = title, strings.ToUpper(lead[:1])+lead[1:]
	}
	return s
}
