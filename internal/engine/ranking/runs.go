package ranking

import (
	"context"
	"errors"
	"time"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
)

// errProved ends the plain search when the runs have given a proof.
var errProved = errors.New("the runs have given a proof")

// byRuns returns the graph of [rank.ProveByRuns] if that is a proof. Otherwise it posts what
// invariant it has found. It leaves the plain search a part of the time.
func byRuns(ctx context.Context, p *engine.Problem, o rank.Options) (proof *Graph) {
	if p.Hinted().Goal.Netlist.NumGates() > tuning.MostGates {
		return nil
	}
	if end, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, end.Add(-time.Until(end)/tuning.SparedShare))
		defer cancel()
	}
	// The check of a proof is as good a bet as its search.
	defer func() { p.Race.Favour(proof != nil) }()
	defer deadline.Catch(new(error))
	g, o, err := prepare(ctx, p, o)
	if err != nil {
		return nil
	}
	g.Result = rank.ProveByRuns(ctx, g.Goal, o, p.Race.Favour)
	switch {
	case g.Result == nil:
	case g.Nodes != nil:
		return g
	case structure.Needed(g.Goal.Netlist, g.Ghosts, g.Invariant) == nil && term.Definitions(g.Invariant...) == nil:
		p.Board.PostInvariant(g.Invariant)
	}
	return nil
}
