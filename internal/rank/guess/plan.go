package guess

import (
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// measure is a candidate, with its value in each sample.
type measure struct {
	term.Term
	word runs.Word
	// tailored says that it was made to fit the samples at hand.
	tailored bool
	// watches says that it is a flag of a monitor, which can finish a rank but is no progress of the design.
	watches bool
}

// trend counts the rows in which m falls in some of steps, and reports whether it rises. After
// a rise it stops counting.
func (m measure) trend(steps runs.Set, rows []int) (falls int, rises bool) {
	for _, row := range rows {
		down, up := m.word.Trend(row)
		if up&steps[row] != 0 {
			return falls, true
		}
		if down&steps[row] != 0 {
			falls++
		}
	}
	return falls, false
}

// occupied returns the rows in which steps has a sample, the newest first: those are most often
// the ones that break a guess.
func occupied(steps runs.Set) (rows []int) {
	for row, lanes := range slices.Backward(steps) {
		if lanes != 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// often returns in how many of rows a measure must fall for that to be no accident.
func often(rows []int) int { return min(tuning.LeastFalls, len(rows)/tuning.LeastFalls+1) }

// planner ranks samples, to see which measures are worth proving.
type planner struct {
	*Guide
	terms []term.Term
	words []register
	// watching marks the latches of monitors.
	watching map[netlist.Var]bool
	// cases and others are the splits, once they are needed.
	cases, others []term.Term
	used          []term.Term
	// blind counts the splits that promised nothing.
	blind int
	// desperate lets it take measures that neither finish a component nor fall often.
	desperate bool
}

// newPlanner prefers the given measures.
func newPlanner(s *Guide, given []term.Term) *planner {
	p := &planner{Guide: s, terms: slices.Concat(given, s.measures()), words: s.tailorable(), watching: map[netlist.Var]bool{}}
	for _, r := range s.control {
		p.watching[r.Bits()[0].Var()] = r.Monitor
	}
	return p
}

// candidates returns the measures that move in some of steps.
func (p *planner) candidates(steps runs.Set) (moving []measure) {
	p.runs.Word(graph.Bits(p.terms))
	rows := occupied(steps)
	for _, t := range p.terms {
		m := measure{Term: t, word: p.runs.Word(t.Bits()), watches: t.Width() == 1 && p.watching[t.Lit().Var()]}
		if falls, rises := m.trend(steps, rows); falls > 0 || rises {
			moving = append(moving, m)
		}
	}
	return moving
}

// isFinished reports whether there is no step, or some fairness signal holds in none.
func (p *planner) isFinished(steps runs.Set) bool {
	return steps.Empty() || slices.ContainsFunc(p.goal.Fair, func(f netlist.Signal) bool { return !steps.Meets(p.runs.Column(f.Lit)) })
}

// plan returns measures that rank steps in turn, and the steps that they leave unfinished.
func (p *planner) plan(steps runs.Set, candidates []measure, tailored bool) (chosen []measure, left runs.Set) {
	for candidates = slices.Clone(candidates); !p.isFinished(steps); {
		p.poll()
		// The first that falls often, or else the one that falls most often.
		var m measure
		rows, most := occupied(steps), 0
		consider := func(c measure) (idle bool) {
			if most >= often(rows) {
				return false
			}
			falls, rises := c.trend(steps, rows)
			if falls > most && !rises {
				m, most = c, falls
			}
			return falls == 0 && !rises
		}
		candidates = slices.DeleteFunc(candidates, func(c measure) bool { return !c.watches && consider(c) })
		if most < often(rows) && tailored {
			for t := range p.tailor(p.words, steps) {
				if consider(measure{Term: t, word: p.runs.Word(t.Bits()), tailored: true}); most >= often(rows) {
					break
				}
			}
		}
		candidates = slices.DeleteFunc(candidates, func(c measure) bool { return c.watches && consider(c) })
		if m.IsZero() {
			return chosen, steps
		}
		chosen, steps = append(chosen, m), steps.Without(m.word.Changes(steps))
	}
	return chosen, nil
}

// follow returns the steps that measures leave, or false if one of them rises.
func follow(steps runs.Set, measures []measure) (runs.Set, bool) {
	for _, m := range measures {
		if _, rises := m.trend(steps, occupied(steps)); rises {
			return nil, false
		}
		steps = steps.Without(m.word.Changes(steps))
	}
	return steps, true
}

// first returns the first measure of a plan for steps that has none to spare. A long run of
// single bits is one measure.
func (p *planner) first(steps runs.Set, tailored bool) (measure, bool) {
	plan, left := p.plan(steps, p.candidates(steps), tailored)
	// Measures that finish nothing must at least have been seen to fall often.
	if rest := steps; left != nil && !p.desperate {
		for i, m := range plan {
			falls := m.word.Changes(rest)
			if m.watches || len(occupied(falls)) < often(occupied(rest)) {
				plan, left = plan[:i], rest
				break
			}
			rest = rest.Without(falls)
		}
	}
	for i := 0; i < len(plan) && len(plan) > 1; {
		p.poll()
		fewer := slices.Delete(slices.Clone(plan), i, i+1)
		if rest, ok := follow(steps, fewer); ok && (p.isFinished(rest) || left != nil && rest.Within(left)) {
			plan = fewer
		} else {
			i++
		}
	}
	if len(plan) == 0 {
		return measure{}, false
	}
	run := 0
	for run < len(plan) && plan[run].Width() == 1 && !plan[run].watches {
		run++
	}
	if run >= tuning.ShortestRun/2 {
		return measure{Term: term.Concat(logic.Map(plan[:run], func(m measure) term.Term { return m.Term })...)}, true
	}
	return plan[0], true
}
