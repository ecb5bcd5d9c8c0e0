package ranking

import (
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/wfo"
)

// failure is the report of a search that has left no graph.
func failure(err error) result.Property {
	r := result.Property{Engine: Name, Reason: err.Error()}
	if limit, ok := errors.AsType[*graph.LimitError](err); ok {
		r.Advice = []string{fmt.Sprintf("Give %s as a measure, and abstract it by a comparison such as (%[1]s) == 0; or raise --max-nodes.", limit.Term)}
	}
	return r
}

// diagnosis is the report of a graph that is no proof. Err, if any, has ended the search.
func (g *Graph) diagnosis(err error) result.Property {
	r := g.report()
	if g.Cycle == nil {
		r.Reason = "the abstraction cannot rule out a bad step " + g.where(g.Unsafe[0])
		r.Advice = []string{"Add terms with --abstract that tell the bad steps from the reachable ones."}
	} else {
		r.Reason, r.Advice = "the abstraction has a cycle that no measure ranks", g.advice()
	}
	if err != nil {
		r.Reason = fmt.Sprintf("%v; %s", err, r.Reason)
	}
	return r
}

// advice says what might rank the cycle, or break it.
func (g *Graph) advice() (advice []string) {
	for m, measure := range g.Measures {
		first := func(tag wfo.Tag) string {
			if i := slices.IndexFunc(g.Cycle, func(h rank.Hop) bool { return h.Measures != nil && h.Measures[m] == tag }); i >= 0 {
				return g.where(g.Cycle[i].Node)
			}
			return ""
		}
		if place := first(wfo.MayIncrease); place != "" {
			text := fmt.Sprintf("%s may increase %s. If it is reloaded there, add a --measure that falls on each reload.", measure, place)
			if zero := g.Equal(measure, term.Int(0)); !slices.ContainsFunc(g.terms(), zero.Same) {
				text += fmt.Sprintf(" If it only seems to wrap, add --abstract '%s'.", zero)
			}
			advice = append(advice, text)
		} else if place := first(wfo.MayDecrease); place != "" {
			advice = append(advice, fmt.Sprintf("%s can fall %s, but need not. See what lets it stand still.", measure, place))
		}
	}
	for _, l := range g.Awaited {
		if input, ok := structure.Input(g.Goal, l); ok {
			advice = append(advice, fmt.Sprintf("The cycle seems to wait for %s. If that always comes in the end, add --fair '%[1]s'.", input))
		}
	}
	advice = append(advice,
		"If a register counts along this cycle, give it with --measure (~name if it counts up).",
		"If the design cannot really go round this cycle, add the register that prevents it with --abstract.")
	if len(g.Awaited) == 0 {
		advice = append(advice, "If the cycle waits for an input, say that the input comes with --fair.")
	}
	return advice
}

// where names a node in a sentence.
func (g *Graph) where(node wfo.Node) string {
	const most = 5
	switch facts := g.Nodes[node].Facts; {
	case len(facts) == 0:
		return "in any step"
	case len(facts) > most:
		return "at " + g.Condition(facts[:most]).Text() + " && ..."
	default:
		return "at " + g.Condition(facts).Text()
	}
}
