package ranking

import (
	"context"
	"errors"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/pace"
	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/tuning"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
)

// errProved ends the plain search when the runs have given a proof.
var errProved = errors.New("the runs have given a proof")

// byRuns returns the graph of [rank.ProveByRuns] if that is a proof. Otherwise it posts what
// invariant it has found.
func byRuns(ctx context.Context, p *engine.Problem, o rank.Options) (proof *Graph) {
	if p.Hinted().Goal.Netlist.NumGates() > tuning.MostGates {
		return nil
	}
	// The check of a proof is as good a bet as its search.
	defer func() { pace.Favour(ctx, proof != nil) }()
	defer deadline.Catch(new(error))
	g, o, err := prepare(ctx, p, o)
	if err != nil {
		return nil
	}
	var proved bool
	if g.Result, proved = rank.ProveByRuns(ctx, g.Goal, o, func(likely bool) { pace.Favour(ctx, likely) }); proved {
		return g
	}
	if g.Result != nil && structure.Needed(g.Goal.Netlist, g.Ghosts, g.Invariant) == nil && term.Definitions(g.Invariant...) == nil {
		p.Board.PostInvariant(g.Invariant)
	}
	return nil
}
