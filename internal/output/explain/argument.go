package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
)

// mostLoops bounds the loops that an argument tells one by one.
const mostLoops = 12

// Argument says in a few sentences why the ranking of p shows its claim. It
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
	p = p.Spelled()
	a := &arguer{clipper: c, wording: wordingOf(p), terms: Columns(p.Terms, nodesOf(p.Ranking))}
	if p.Kind != result.Safety && byRounds[p.Engine] == nil {
		a.ghosts(p)
	}
	a.invariant(p.Invariant, max(p.InvariantSize, len(p.Invariant)))
	if p.Kind == result.Safety {
		return append(a.lines, cover(p)...)
	}
	if lines := byRounds[p.Engine]; lines != nil {
		return append(a.lines, lines...)
	}
	a.tell(p.Ranking, 0)
	if a.loops == 0 {
		return append(a.lines, fmt.Sprintf(a.acyclic, Count(len(p.Ranking), a.unit)))
	}
	if a.loops > mostLoops {
		a.lines = append(a.lines, fmt.Sprintf("The descriptors rank %s in the same way.", Count(a.loops-mostLoops, "more loop")))
	}
	if a.fair {
		return append(a.lines, "No other cycle is left, so no fair run can put off the goal forever.")
	}
	return append(a.lines, "No other cycle is left, and nothing falls forever, so "+a.conclusion)
}

// cover says why no reachable step is bad.
func cover(p *result.Property) []string {
	nodes, within := "the one node", ""
	if len(p.Ranking) > 1 {
		nodes = "one of the " + Count(len(p.Ranking), "node")
	}
	if len(p.Invariant) > 0 {
		within = " that meets the invariant"
	}
	return []string{
		"Every reachable step lies in " + nodes + ": the first step does, and no step leads out.",
		"No step there" + within + " is bad, so no reachable step is.",
	}
}

// wording holds the phrases that depend on what a ranking orders.
type wording struct {
	why, everywhere, acyclic, unit, conclusion, order, doubt string
}

func wordingOf(p *result.Property) wording {
	if p.Kind == result.WellFounded {
		return wording{
			why:        "Why it is well-founded:",
			everywhere: "Along a chain of related states",
			acyclic:    "The abstract graph has no cycle, so no chain of related states has more than %s.",
			unit:       "state",
			conclusion: "every chain of related states ends.",
			order:      "each falls from a to b",
			doubt:      "reachable states may or may not form such a cycle.",
		}
	}
	w := wording{
		why:        "Why it makes progress:",
		everywhere: "Away from the goal",
		acyclic:    "The abstract graph has no cycle, so no run can put off the goal for more than %s.",
		unit:       "step",
		conclusion: "no run can put off the goal forever.",
		order:      "no step raises one",
		doubt:      "the design may or may not be able to follow it forever.",
	}
	if p.Kind == result.Safety {
		w.why = "Why it always holds:"
	}
	return w
}

// byRounds has the arguments of the engines whose measures mean nothing to a designer.
var byRounds = map[string][]string{
	"klive": {
		"A round ends each time that all fairness signals have held. The invariant bounds the rounds that " +
			"can pass while the descriptor's other measures stand still; `~$rounds0` counts those that are left.",
		"So no fair run can put off the goal forever.",
	},
	"rlive": {
		"A round ends each time that all fairness signals have held. The descriptor's first measure sorts the " +
			"states into a list of sets. No step leads to a later set, and each round leads to an earlier one.",
		"So no fair run can put off the goal forever.",
	},
}

// arguer gathers the sentences about one ranking.
type arguer struct {
	*clipper
	wording
	terms []string

	lines []string
	loops int  // those that were met, told or not
	fair  bool // some loop ends by fairness
}

// tell adds a sentence for each loop among ranks, whose descriptors agree on
// their first depth pairs of entries.
func (a *arguer) tell(ranks []cert.Rank, depth int) {
	for _, part := range loopsAt(ranks, 2*depth) {
		d := part[0].Descriptor
		name, isMeasure := d[2*depth+1].Name, len(d) > 2*depth+2
		a.fair = a.fair || !isMeasure
		if a.loops++; a.loops <= mostLoops {
			opening := a.place(part, ranks)
			switch {
			case depth > 0:
				opening = strings.TrimSuffix(fmt.Sprintf("While %s stands still, %s", a.code(d[2*depth-1].Name), opening), ", ")
			case opening == "":
				opening = a.everywhere
			default:
				opening = strings.ToUpper(opening[:1]) + opening[1:]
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

// place says where the loop part lies among ranks, or returns "" if it is their only node.
func (a *arguer) place(part, ranks []cert.Rank) string {
	var words []string
	if len(part) > 1 {
		words = append(words, "in the loop of "+Count(len(part), "node"))
	}
	if region := a.region(part, ranks); region != "" {
		words = append(words, "where "+region)
	} else if len(part) == 1 && len(ranks) > 1 {
		words = append(words, "in one node")
	}
	return strings.Join(words, " ")
}

// ghosts tells the first few names that the proof adds to those of the design.
func (a *arguer) ghosts(p *result.Property) {
	const most = 8
	var lines []string
	for _, g := range p.Ghosts {
		first := cmp.Or(g.Init, claim.Zero)
		if first == claim.Any {
			first = "any value"
		}
		lines = append(lines, fmt.Sprintf("The ghost register %s starts at %s, and then takes %s.", a.code(g.Name), first, a.code(g.Next)))
	}
	for _, d := range p.Definitions {
		lines = append(lines, fmt.Sprintf("%s stands for %s.", a.code(d.Name), a.code(d.Value)))
	}
	if a.lines = append(a.lines, lines[:min(len(lines), most)]...); len(lines) > most {
		a.lines = append(a.lines, fmt.Sprintf("The proof has %s.", Count(len(lines)-most, "more such name")))
	}
	if p.Text != "" && len(p.Lemmas) > 0 {
		a.lines = append(a.lines, "The proof builds on what is proved already: "+Printable(strings.Join(p.Lemmas, ", "))+".")
	}
	for _, title := range p.Lemmas {
		signal := cert.Entry{Name: goal.MetName(title)}
		if slices.ContainsFunc(p.Ranking, func(r cert.Rank) bool { return slices.Contains(r.Descriptor, signal) }) {
			a.lines = append(a.lines, fmt.Sprintf("%s holds infinitely often on every fair run, for that property is proved.", a.code(signal.Name)))
		}
	}
}

// invariant tells the first few conditions that the proof relies on.
func (a *arguer) invariant(conditions []string, size int) {
	const most = 4
	for _, condition := range conditions[:min(len(conditions), most)] {
		a.lines = append(a.lines, fmt.Sprintf("%s holds at every step.", a.code(condition)))
	}
	if size > most {
		a.lines = append(a.lines, fmt.Sprintf("The invariant has %s.", Count(size-most, "more such condition")))
	}
}

// loopsAt groups ranks by the component whose number stands at index, in order of
// appearance. It leaves out the components that have no cycle.
func loopsAt(ranks []cert.Rank, index int) [][]cert.Rank {
	var loops [][]cert.Rank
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
