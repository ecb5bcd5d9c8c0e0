package rank

import (
	"cmp"
	"context"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/lift"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/guess"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// ProveByRuns is like [Prove] with refinement, for a goal about runs, and is guided by simulating
// them. It may add ghosts to g. It is promising while the runs are a good guide.
//
// It explains no failure. A result that is no proof has only ghosts and an invariant, or is nil.
func ProveByRuns(ctx context.Context, g *goal.Goal, o Options) (_ *Result, proved bool) {
	turn, ticks := tuning.GuidedTurn, 0
	guide, err := guess.Study(ctx, g, o.Registers, func(promising bool) {
		if turn = tuning.GuidedTurn; promising {
			turn = tuning.PromisingTurn
		}
		if o.Progress != nil {
			o.Progress(0, promising)
		}
	})
	if err != nil {
		return nil, false
	}
	s := newSearch(ctx, o)
	s.budget.Tick = func() error {
		if ticks++; ticks < turn || o.Detour == nil {
			return nil
		}
		ticks = 0
		return o.Detour()
	}
	guessed, err := s.guessed(&g.Goal, o)
	if err != nil {
		return nil, false
	}
	steps := graph.NewRewrittenSteps(&g.Goal, &s.meter, guessed, lifted)
	defer steps.Close()
	cut := s.run(func() { s.ranking = guide.Rank(steps, o.Terms, o.Measures, cmp.Or(o.MaxNodes, DefaultMaxNodes)) })
	if cut != nil || s.ranking == nil || wfo.Unranked(s.ranking.Parts) != nil || s.run(s.ranking.Connect) != nil {
		return &Result{Ghosts: guide.Ghosts, Invariant: steps.Invariant}, false
	}
	found, err := s.result(nil, nil, nil)
	if err != nil {
		return nil, false
	}
	found.Ghosts = guide.Ghosts
	return found, true
}

// lifted is the [graph.Rewriting] for terms that compare the words that a design moves.
func lifted(n *netlist.Netlist) (*netlist.Netlist, func(netlist.Lit) netlist.Lit) {
	l := lift.New(n)
	return l.Netlist, l.Lit
}
