package explain

import (
	"fmt"
	"strings"

	"github.com/headway-hw/headway/internal/result"
)

// mostLoops bounds the loops that an argument tells one by one.
const mostLoops = 12

// Argument says in a few sentences why the ranking of p shows progress. It
// returns nil unless p is proved by a ranking.
//
// A sentence about an inner loop follows that about the loop around it, and
// begins with two more spaces. Expressions stand between backquotes.
func Argument(p *result.Property) []string {
	return argue(p, new(clipper))
}

func argue(p *result.Property, c *clipper) []string {
	if p.Verdict != result.Proved || len(p.Ranking) == 0 {
		return nil
	}
	a := &arguer{clipper: c, terms: keysInOrder(p.Terms, nodesOf(p.Ranking))}
	a.tell(p.Ranking, 0)
	if a.loops == 0 {
		return []string{fmt.Sprintf("The abstract graph has no cycle, so no run can put off the goal for more than %s.",
			count(len(p.Ranking), "step"))}
	}
	if a.loops > mostLoops {
		a.lines = append(a.lines, fmt.Sprintf("The descriptors rank %s in the same way.", count(a.loops-mostLoops, "more loop")))
	}
	if a.fair {
		return append(a.lines, "No other cycle is left, so no fair run can put off the goal forever.")
	}
	return append(a.lines, "No other cycle is left, and nothing falls forever, so no run can put off the goal forever.")
}

// arguer gathers the sentences about one ranking.
type arguer struct {
	*clipper
	terms []string

	lines []string
	loops int  // those that were met, told or not
	fair  bool // some loop ends by fairness
}

// tell adds a sentence for each loop among ranks, whose descriptors agree on
// their first depth pairs of entries.
func (a *arguer) tell(ranks []result.Rank, depth int) {
	for _, part := range loopsAt(ranks, 2*depth) {
		d := part[0].Descriptor
		name, isMeasure := d[2*depth+1].Name, len(d) > 2*depth+2
		a.fair = a.fair || !isMeasure
		if a.loops++; a.loops <= mostLoops {
			place := "the loop of " + count(len(part), "node")
			if region := a.region(part, ranks); region != "" {
				place += " where " + region
			}
			opening := "In " + place
			if depth > 0 {
				opening = fmt.Sprintf("While %s stands still, in %s", a.code(d[2*depth-1].Name), place)
			}
			ending := "is false on every step, so a fair run cannot stay."
			if isMeasure {
				ending = "never rises, and falls on every round."
				if len(loopsAt(part, 2*depth+2)) > 0 {
					ending = "never rises, and falls on every round but these:"
				}
			}
			a.lines = append(a.lines, fmt.Sprintf("%s%s, %s %s", strings.Repeat("  ", depth), opening, a.code(name), ending))
		}
		if isMeasure {
			a.tell(part, depth+1)
		}
	}
}

// loopsAt groups ranks by the component whose number stands at index, in order of
// appearance. It leaves out the components that have no cycle.
func loopsAt(ranks []result.Rank, index int) [][]result.Rank {
	var loops [][]result.Rank
	places := map[int]int{}
	for _, r := range ranks {
		if len(r.Descriptor) < index+2 || r.Descriptor[index+1].Name == "" {
			continue
		}
		place, ok := places[r.Descriptor[index].Number]
		if !ok {
			place, loops = len(loops), append(loops, nil)
			places[r.Descriptor[index].Number] = place
		}
		loops[place] = append(loops[place], r)
	}
	return loops
}
