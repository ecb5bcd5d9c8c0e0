package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

// screenful is the most lines of an argument where nothing else competes for them.
const screenful = 18

// Argument says in a few sentences why the ranking of p shows its claim. It
// returns nil unless p is proved by a ranking.
//
// A sentence about an inner loop follows that about the loop around it, and
// begins with two more spaces. Expressions stand between backquotes.
func Argument(p *result.Property) []string {
	return argue(p, new(clipper), screenful)
}

// details has the levels of loops, and the names and conditions, that an argument tells, from the most to the least.
var details = [...]struct{ levels, conditions int }{{4, 4}, {3, 4}, {2, 4}, {1, 4}, {1, 2}, {0, 3}, {0, 0}}

// argue returns the fullest argument that takes at most so many lines of text, or else the shortest.
func argue(p *result.Property, c *clipper, room int) (lines []string) {
	if p.Verdict != result.Proved || len(p.Ranking) == 0 {
		return nil
	}
	if i := slices.IndexFunc(p.Ghosts, func(g cert.Monitor) bool { return strings.HasPrefix(g.Name, "$passed") }); p.Engine == "kind" && i >= 0 {
		k := Count(p.Ghosts[i].Width, "step")
		return []string{
			fmt.Sprintf("From any state, no bad step follows %s without one, and a run has none among its first %[1]s.", k),
			"So no reachable step is bad. The certificate remembers as many steps to show this.",
		}
	}
	a := &arguer{clipper: c, wording: wordingOf(p), constants: map[string]bool{}}
	for _, names := range p.Enums {
		for _, name := range names {
			a.constants[name] = true
		}
	}
	p = Readable(p)
	a.ranks, a.terms = p.Ranking, Columns(p.Terms, nodesOf(p.Ranking))
	if p.Glossary != nil {
		a.signals = p.Glossary.Signals
	}
	if byRounds[p.Engine] != nil || p.Kind == result.Safety {
		a.behind = map[string]string{}
		for _, g := range p.Ghosts {
			a.behind[g.Name] = ""
		}
		for _, d := range p.Definitions {
			a.behind[d.Name] = d.Value
		}
	}
	top, wasCut := loopsOf(componentsOf(p.Ranking)), c.cut
	for _, detail := range details {
		if c.cut, lines = wasCut, nil; c.whole {
			detail.levels = mostSiblings
		}
		if a.behind == nil || c.whole {
			lines = a.ghosts(p, detail.conditions)
		}
		lines = slices.Concat(lines, a.invariant(p, detail.conditions), a.progress(p, top, detail.levels))
		var out page
		if out.points(lines); c.whole || out.lineCount() <= room {
			break
		}
	}
	return lines
}

// progress tells so many levels of the loops top, and draws the conclusion.
func (a *arguer) progress(p *result.Property, top []*component, levels int) (lines []string) {
	fair := false
	eachLoop(top, func(c *component) { fair = fair || c.isUnfair() })
	all := make([]int, len(a.ranks))
	for i := range all {
		all[i] = i
	}
	switch {
	case p.Kind == result.Safety:
		return cover(p)
	case byRounds[p.Engine] != nil:
		return append(a.settling(top, p.Engine), byRounds[p.Engine]...)
	case len(top) == 0:
		return []string{a.acyclic}
	case levels == 0 && len(top) > 1 || len(top) > mostSiblings:
		lines = []string{strings.ToUpper(a.everywhere[:1]) + a.everywhere[1:] + ", there are " + a.summary(top)}
	default:
		lines = a.loops(top, all, max(levels-1, 0))
	}
	if fair {
		return append(lines, "No other cycle is left, so no fair run can put off the goal forever.")
	}
	return append(lines, "No other cycle is left, and nothing falls forever, so "+a.conclusion)
}

// settling tells of those measures of a proof by rounds that are the design's own.
func (a *arguer) settling(top []*component, engine string) (lines []string) {
	var settle, others []string
	eachLoop(top, func(c *component) {
		switch {
		case c.parts == nil:
		case strings.HasPrefix(c.name, "$settle"):
			settle = append(settle, c.name)
		case engine == "klive": // The other engine's are its sets.
			others = append(others, c.name)
		}
	})
	if len(a.signalsOf(settle)) > 0 {
		lines = append(lines, "Bits of "+a.registers(settle...)+" settle: each moves only one way while those before it stand still.")
	}
	if len(a.signalsOf(others)) > 0 {
		lines = append(lines, "The proof has measures over "+a.registers(others...)+".")
	}
	return lines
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
	why, everywhere, acyclic, conclusion, order, doubt string
}

func wordingOf(p *result.Property) wording {
	if p.Kind == result.WellFounded {
		return wording{
			why:        "Why it is well-founded:",
			everywhere: "along a chain of related states",
			acyclic:    "The abstract graph has no cycle, so no chain of related states has more than " + Count(len(p.Ranking), "state") + ".",
			conclusion: "every chain of related states ends.",
			order:      "each falls from a to b",
			doubt:      "reachable states may or may not form such a cycle.",
		}
	}
	w := wording{
		why:        "Why it makes progress:",
		everywhere: "away from the goal",
		acyclic:    "The abstract graph has no cycle on which the goal is put off, so no run can do that forever.",
		conclusion: "no run can put off the goal forever.",
		order:      "no step raises one",
		doubt:      "the design may or may not be able to follow it forever.",
	}
	if p.Kind == result.Safety {
		w.why = "Why it always holds:"
	}
	if p.Glossary != nil && len(p.Glossary.Waiting) > 0 {
		w.everywhere = "during a wait"
	}
	return w
}

// byRounds has the arguments of the engines whose measures mean nothing to a designer.
var byRounds = map[string][]string{
	"klive": {
		"A round ends each time that all fairness signals have held. The invariant bounds the rounds that " +
			"can pass while the goal is put off and the proof's other measures stand still.",
		"So no fair run can put off the goal forever.",
	},
	"l2s": {
		"A round ends each time that all fairness signals have held. While the goal is put off, no two rounds " +
			"end with the same values in a few registers, and those have only so many.",
		"So no fair run can put off the goal forever.",
	},
	"rlive": {
		"A round ends each time that all fairness signals have held. The proof sorts the states into a list " +
			"of sets. While the goal is put off, no step leads to a later set, and each round leads to an earlier one.",
		"So no fair run can put off the goal forever.",
	},
}

// arguer words one ranking.
type arguer struct {
	*clipper
	wording
	ranks   []cert.Rank
	terms   []string
	signals map[string]result.Recurring
	// constants has the names of enums' values.
	constants map[string]bool
	// behind has, for each name that an engine has made up and that is not told, the expression that it stands for.
	behind map[string]string
}
