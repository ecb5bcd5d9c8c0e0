package guess

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/structure/flow"
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/internal/structure/runs"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// Guide is what runs show of a goal.
type Guide struct {
	// Wait is that of the goal, and Stages the path of the item that it waits for, its end first.
	Wait   structure.Wait
	Stages []flow.Stage
	// Ghosts are the registers that it has added to the goal.
	Ghosts []structure.Ghost

	goal  *goal.Goal
	build term.Builder
	runs  *runs.Runs
	// all has every register, and control those that are neither data nor the wait's monitor.
	all     []structure.Register
	control []register
	// started is false in the first few steps only, such as those of a reset.
	started term.Term
	// holds has a bit for each stage, the end of the path lowest. It is zero without stages.
	holds term.Term
	// matches say that a register has the mark, where it is no stage.
	matches []term.Term
	// These mark, by index, the members of families, the ends of gaps, and the codes of numbers.
	keys, isEnd, coded map[int]bool
	// gaps are the distances between pointers, and distances those of the members of families.
	gaps, distances []term.Term
	laws            []law
	// conserved has the sum of each equation, by its literal.
	conserved map[netlist.Lit]conserved
	// seed is that of the next runs.
	seed uint64
	// patience bounds the states that may join the runs.
	patience  int
	promising func(bool)
	// meter is nil until the ranking begins.
	meter *graph.Meter
	// valued has the values of narrow terms, by their text.
	valued map[string]values
}

// Study simulates g, which has these registers, and adds ghosts to it. Promising is told whenever
// the runs become a good guide, or cease to be one.
func Study(ctx context.Context, g *goal.Goal, registers []structure.Register, promising func(bool)) (*Guide, error) {
	s := &Guide{Wait: structure.FindWait(g), goal: g, build: term.On(g.Netlist), conserved: map[netlist.Lit]conserved{}}
	s.keys, s.isEnd, s.coded = map[int]bool{}, map[int]bool{}, map[int]bool{}
	s.promising, s.patience = promising, tuning.FewAdded
	s.all = slices.DeleteFunc(slices.Clone(registers), func(r structure.Register) bool {
		return g.Netlist.Kind(r.Bits()[0].Var()) != netlist.KindLatch
	})
	s.simulate()
	// Runs in which waits end show how they do.
	if s.runs.Valid.And(s.runs.Column(s.Wait.Ends)).Lanes() >= tuning.EndingLanes {
		promising(true)
	}
	words := flow.Words(g.Netlist, s.runs, s.all, logic.Map(s.Wait.Monitor, term.Term.Lit))
	if len(words) > 0 || slices.ContainsFunc(s.all, func(r structure.Register) bool { return r.Recovered }) {
		if s.all = structure.FindWith(ctx, g, words); ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	s.findStart()
	trace := flow.New(g, s.runs, s.usual(), s.all, s.Wait.Ends)
	for i, r := range s.all {
		if !trace.IsData(i) && (!s.Wait.Watches(r.Bits()[0]) || r.Width() > 1) {
			s.addControl(r, i)
		}
	}
	// The runs know no ghost until they are made again, so each search here leaves the others' alone.
	err := s.findFamilies()
	if err == nil {
		s.Stages, err = trace.Stages(s.liveConditions, s.numbers())
	}
	if err != nil {
		return nil, err
	}
	for _, stage := range s.Stages {
		if stage.IsQueue() {
			s.Ghosts = append(s.Ghosts, stage.At)
			s.control = slices.DeleteFunc(s.control, func(r register) bool { return slices.Contains(stage.Cells, r.index) })
		}
	}
	if len(s.Ghosts)+len(s.Stages) > 0 {
		s.simulate()
		s.dropLeaks()
	}
	if len(s.Stages)+len(s.laws) > 0 {
		s.patience = tuning.MostAdded
	}
	bits := 0
	for _, r := range s.control {
		bits += min(r.Width(), tuning.CountedWidth)
	}
	if bits > tuning.MostControl {
		promising(false)
	}
	s.matches = trace.Matches()
	s.nameStages()
	s.findGaps()
	return s, nil
}

func (s *Guide) simulate() {
	s.runs = runs.Simulate(&s.goal.Goal, s.Wait, s.all, runs.Size{Work: tuning.RunWork, LeastRows: tuning.LeastRows, MostRows: tuning.MostRows}, s.seed)
	s.seed++
	s.valued = map[string]values{}
}

func (s *Guide) poll() {
	if s.meter != nil {
		s.meter.Poll()
	} else if poll := s.goal.Netlist.Poll; poll != nil {
		poll()
	}
}

func (s *Guide) column(condition term.Term) runs.Set { return s.runs.Column(condition.Lit()) }

// dropLeaks drops the stages that, in new runs, lose an item during a wait. Those were seen too
// seldom to be understood, as a place is to which the mark comes only by chance.
func (s *Guide) dropLeaks() {
	waiting := s.unranked().And(s.usual()).Without(s.runs.Column(s.Wait.Ends))
	if !s.Wait.Waiting.IsZero() {
		waiting = waiting.And(s.column(s.Wait.Waiting))
	}
	s.runs.Word(logic.Map(s.Stages, func(stage flow.Stage) netlist.Lit { return stage.Holds.Lit() }))
	// In these steps no stage so far holds an item afterwards.
	emptied := waiting
	s.Stages = slices.DeleteFunc(s.Stages, func(stage flow.Stage) bool {
		holds := s.column(stage.Holds)
		if emptied.Without(holds.Later()).Meets(holds) {
			return true
		}
		emptied = emptied.Without(holds.Later())
		return false
	})
}

// nameStages makes the word that has a bit for each stage.
func (s *Guide) nameStages() {
	if len(s.Stages) == 0 {
		return
	}
	s.holds = vector(logic.Map(s.Stages, func(stage flow.Stage) term.Term { return stage.Holds }))
	if len(s.Stages) > 1 {
		s.holds = s.define("$holds", s.holds)
	}
}

func (s *Guide) define(name string, value term.Term) term.Term {
	return term.Define(s.goal.FreshName(name), value)
}

// vector joins terms, the first lowest.
func vector(parts []term.Term) term.Term {
	parts = slices.Clone(parts)
	slices.Reverse(parts)
	return term.Concat(parts...)
}

// findStart looks for latches that end at one value whatever happens, and begin otherwise.
func (s *Guide) findStart() {
	n := s.goal.Netlist
	var ended []term.Term
	if left := s.goal.Monitor(goal.ResetLeft); left != nil {
		ended = append(ended, s.build.Holds(term.Vector(goal.ResetLeft, left)).Not())
	}
	for _, r := range s.all {
		if r.Width() > 1 || r.Monitor {
			continue
		}
		if l := n.Latch(r.Lit()); l.Next.Var() == 0 && l.Init == l.Next.Not() {
			ended = append(ended, r.NotIf(logic.Next(n, r.Lit()) == netlist.False))
		}
	}
	s.started = s.build.And(ended...)
}

// usual returns the samples of steps that have started.
func (s *Guide) usual() runs.Set { return s.runs.Valid.And(s.column(s.started)) }

// unranked returns the samples of steps that need a rank.
func (s *Guide) unranked() runs.Set {
	bad := s.runs.Column(s.goal.Good.Not())
	return s.runs.Steps.And(bad, bad.Later())
}
