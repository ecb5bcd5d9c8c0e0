package guess

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/goal"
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
	// keys marks the members of families, by index. The distances are ghosts of theirs.
	keys       map[int]bool
	familyLaws []law
	distances  []term.Term
	// conserved has the sum of each equation, by its literal.
	conserved map[netlist.Lit]conserved
	// patience bounds the states that may join the runs.
	patience  int
	promising func(bool)
	// valued has the values of narrow terms, by their text.
	valued map[string]values
}

// register is one of the control, and how it behaves in the runs.
type register struct {
	structure.Register
	// index is its place among all.
	index int
	// frozen never changes. counts mostly changes as by adding or taking 1, and is a
	// pointer if it only falls by going back to 0.
	frozen, counts, pointer bool
}

func (r register) isNarrow() bool { return r.Width() <= tuning.ValuedWidth }

// Study simulates g, which has these registers, and adds ghosts to it. Promising is told whenever
// the runs become a good guide, or cease to be one.
func Study(ctx context.Context, g *goal.Goal, registers []structure.Register, promising func(bool)) (*Guide, error) {
	s := &Guide{Wait: structure.FindWait(g), goal: g, build: term.On(g.Netlist), keys: map[int]bool{}, conserved: map[netlist.Lit]conserved{}}
	s.promising, s.patience = promising, tuning.FewAdded
	s.all = slices.DeleteFunc(slices.Clone(registers), func(r structure.Register) bool {
		return g.Netlist.Kind(r.Bits()[0].Var()) != netlist.KindLatch
	})
	s.simulate()
	// Runs in which waits end show how they do.
	if s.runs.Valid.And(s.runs.Column(s.Wait.Ends)).Lanes() >= tuning.EndingLanes {
		s.patience = tuning.MostAdded
		promising(true)
	}
	words := flow.Words(g.Netlist, s.runs, s.all, logic.Map(s.Wait.Monitor, term.Term.Lit))
	if len(words) > 0 || slices.ContainsFunc(s.all, func(r structure.Register) bool { return r.Recovered }) {
		if s.all = structure.FindWith(ctx, g, words); ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	trace := flow.New(g, s.runs, s.all, s.Wait.Ends)
	for i, r := range s.all {
		isMonitor := slices.ContainsFunc(s.Wait.Monitor, func(m term.Term) bool { return m.Lit().Var() == r.Bits()[0].Var() })
		if !trace.IsData(i) && (!isMonitor || r.Width() > 1) {
			s.control = append(s.control, s.observe(i))
		}
	}
	s.findStart()
	// The runs know no ghost until they are made again, so each search here leaves the others' alone.
	err := s.findFamilies()
	if err == nil {
		s.Stages, err = trace.Stages(s.liveConditions)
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
	if len(s.Ghosts) > 0 {
		s.simulate()
	}
	s.nameStages()
	return s, nil
}

func (s *Guide) simulate() {
	s.runs = runs.Simulate(&s.goal.Goal, s.Wait, s.all, tuning.RunWork, tuning.LeastRows, tuning.MostRows)
	s.valued = map[string]values{}
}

func (s *Guide) poll() {
	if poll := s.goal.Netlist.Poll; poll != nil {
		poll()
	}
}

func (s *Guide) column(condition term.Term) runs.Set { return s.runs.Column(condition.Lit()) }

func (s *Guide) observe(index int) register {
	r := register{Register: s.all[index], index: index}
	word := s.runs.Word(r.Bits())
	changes := word.Changes(s.runs.Unbroken)
	if r.frozen = changes.Empty(); r.frozen || r.Width() == 1 {
		return r
	}
	// Adding or taking 1 flips the lowest bit, and no bit without the one below it.
	regular, falls := make(runs.Set, len(changes)), make(runs.Set, len(changes))
	for row, lanes := range changes {
		below, some := ^uint64(0), uint64(0)
		regular[row] = lanes
		for _, bit := range word {
			flips := bit[row] ^ bit[row+1]
			regular[row], below, some = regular[row]&^(flips&^below), flips, some|bit[row+1]
		}
		falls[row], _ = word.Trend(row)
		falls[row] &= lanes & some
	}
	r.counts = 4*regular.Count() >= 3*changes.Count() || r.isNarrow() && falls.Empty()
	r.pointer = r.counts && falls.Empty()
	return r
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
	for _, r := range s.control {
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
