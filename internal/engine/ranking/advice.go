package ranking

import (
	"errors"
	"fmt"
	"slices"

	"github.com/headway-hw/headway/internal/output/advice"
	"github.com/headway-hw/headway/internal/output/naming"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// failure is the report of a search that has left no graph.
func failure(err error) result.Property {
	r := result.Property{Engine: Name, Reason: err.Error()}
	if limit, ok := errors.AsType[*graph.LimitError](err); ok {
		why := fmt.Sprintf("`%s` has too many values for a node each. In its place give it as a measure, and abstract it by a comparison", limit.Term)
		r.Advice = []string{advice.Step(why, "--measure", fmt.Sprint(limit.Term), "--abstract", fmt.Sprintf("(%s) == 0", limit.Term))}
	}
	return r
}

// diagnosis is the report of a graph that is no proof. Err, if any, has ended the search.
func (g *Graph) diagnosis(err error) result.Property {
	r := g.report()
	if g.Cycle == nil {
		r.Reason = "the abstraction cannot rule out a bad step" + g.where(g.Unsafe[0])
	} else {
		r.Reason, r.Advice = "the abstraction has a cycle that no measure ranks", g.advice()
	}
	if err != nil {
		r.Reason = fmt.Sprintf("%v; %s", err, r.Reason)
	}
	return r
}

// advice says what might break the cycle, as far as only the search knows. Package advice adds the rest.
func (g *Graph) advice() (steps []string) {
	names := naming.Of(g.Goal.Design)
	steps = advice.Awaited(names, g.Goal, g.Awaited)
	for m, measure := range g.Measures {
		has := func(tag wfo.Tag) bool {
			return slices.ContainsFunc(g.Cycle, func(h rank.Hop) bool { return h.Measures != nil && h.Measures[m] == tag })
		}
		if measure.Width() == 1 || !g.isNamed(names, measure) || !has(wfo.MayIncrease) || slices.ContainsFunc(g.terms(), measure.Invert().Same) || slices.ContainsFunc(g.terms(), measure.Same) {
			continue
		}
		if zero := g.Equal(measure, term.Int(0)); !slices.ContainsFunc(g.terms(), zero.Same) {
			why := fmt.Sprintf("`%s` may increase on the cycle. If it is reloaded, add a measure that falls on each reload; if it only seems to wrap", measure)
			return append(steps, advice.Step(why, "--abstract", zero.Text()))
		}
	}
	return steps
}

// isNamed reports whether t reads only what has a name in the design, as an expression of the user's would.
func (g *Graph) isNamed(names *naming.Names, t term.Term) bool {
	for v := range term.Sources(g.Goal.Netlist, t.Bits(), map[netlist.Var]bool{}) {
		origin, ok := g.Goal.Cone.Origin(v.Lit())
		if ok {
			_, _, ok = names.Register(origin.Var())
		}
		if !ok {
			return false
		}
	}
	return true
}

// where names a node in a sentence.
func (g *Graph) where(node wfo.Node) string {
	const most = 5
	names := naming.Of(g.Goal.Design)
	switch facts := slices.DeleteFunc(slices.Clone(g.Nodes[node].Facts), func(f graph.Fact) bool { return !g.isNamed(names, f.Term) }); {
	case len(facts) == 0:
		return ""
	case len(facts) > most:
		return " at " + g.Condition(facts[:most]).Text() + " && ..."
	default:
		return " at " + g.Condition(facts).Text()
	}
}
