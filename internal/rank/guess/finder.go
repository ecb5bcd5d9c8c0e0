package guess

import (
	"errors"
	"slices"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// errUnguided says that the runs have missed so much of the design that they are no guide.
var errUnguided = errors.New("simulated runs show too little of the design")

// finder is a [graph.Finder] for which a step exists if a sample has it, and does not once
// lemmas exclude it.
type finder struct {
	*prover
	// table has the literals of the two steps.
	table *runs.Table
	// ranking is nil while it is first made, with no measure.
	ranking *graph.Ranking
	planner *planner
}

func newFinder(s *Guide, steps *graph.Steps) *finder {
	type source struct {
		stored netlist.Var
		rows   int
		lit    netlist.Lit
	}
	n, sources := s.goal.Netlist, map[netlist.Var]source{}
	for rows, frame := range [...]func(netlist.Lit) netlist.Lit{steps.Now.Lit, steps.After.Lit} {
		for v := range netlist.Var(n.NumVars()) {
			if s.runs.Stored(v) == nil {
				continue
			}
			if l := frame(v.Lit()); l.Var() != 0 && sources[l.Var()] == (source{}) {
				sources[l.Var()] = source{v, rows, l}
			}
		}
	}
	table := s.runs.NewTable(steps.Out, 1, func(v netlist.Var) (runs.Set, netlist.Lit) {
		if from, ok := sources[v]; ok {
			return s.runs.Stored(from.stored)[from.rows:], from.lit
		}
		return nil, 0
	})
	return &finder{prover: newProver(s, steps), table: table}
}

// samples returns those that need a rank and have all of where.
func (f *finder) samples(where []netlist.Lit) runs.Set {
	return f.unranked().And(f.table.Word(where)...)
}

// witnesses is like samples, but is empty only if there is no such step.
func (f *finder) witnesses(where []netlist.Lit) runs.Set {
	bad := f.goal.Good.Not()
	target := append([]netlist.Lit{f.steps.Now.Lit(bad), f.steps.After.Lit(bad)}, where...)
	for {
		if found := f.samples(where); !found.Empty() || f.exclude(target) {
			return found
		}
		if f.added > f.patience {
			f.steps.Meter.Stop(errUnguided)
		} else if f.added == tuning.MostAdded/2 {
			f.promising(false)
		}
	}
}

// Find is part of [graph.Finder].
func (f *finder) Find(where []netlist.Lit, more ...netlist.Lit) graph.Step {
	for at := range f.witnesses(slices.Concat(where, more)).All() {
		return f.step(at)
	}
	return nil
}

func (f *finder) step(at runs.Sample) graph.Step {
	return func(l netlist.Lit) bool { return f.table.Column(l).Has(at) }
}

// Which is part of [graph.Finder].
func (f *finder) Which(where []netlist.Lit, cases ...[]netlist.Lit) []bool {
	found := make([]bool, len(cases))
	for i, more := range cases {
		found[i] = f.Find(where, more...) != nil
	}
	return found
}

// Known is part of [graph.Finder].
func (f *finder) Known(where []netlist.Lit, bits netlist.Vec) (known []graph.Valuation) {
	word, seen := f.table.Word(bits), map[uint64]bool{}
	for at := range f.samples(where).All() {
		if value := word.At(at); !seen[value] {
			seen[value], known = true, append(known, f.step(at).Read(bits))
		}
	}
	return known
}

// Falling is part of [graph.Finder]. It adds the measure to the ranking's, unless that has it.
func (f *finder) Falling(where []netlist.Lit, _ []*graph.Measure, _ []wfo.Measure) (wfo.Measure, bool) {
	if f.ranking == nil {
		return 0, false
	}
	for tailored := 0; ; {
		first, ok := f.planner.first(f.samples(where), tailored < tuning.TailoredTries)
		if !ok {
			return 0, false
		}
		i := slices.IndexFunc(f.ranking.Measures, func(m *graph.Measure) bool { return m.Term.Same(first.Term) })
		m := f.steps.Measures(first.Term)[0]
		if f.Find(where, m.Rises()) != nil {
			if first.tailored {
				tailored++
			}
			continue
		}
		if i < 0 {
			i, f.ranking.Measures = len(f.ranking.Measures), append(f.ranking.Measures, m)
		}
		return wfo.Measure(i), true
	}
}
