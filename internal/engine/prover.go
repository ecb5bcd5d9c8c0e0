package engine

import (
	"cmp"
	"context"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/netlist"
)

// boardQueries is how many calls of the solver pass between two looks at the board.
const boardQueries = 500

// Prover is IC3 on a model, which assumes the invariants of the board as they come. It must ask
// only about steps of interest: reachable ones, up to the first good one where once is enough.
type Prover struct {
	*ic3.Engine
	model *Model
	// granted counts the model's lemmas that the engine has.
	granted int
	// Watch, unless it is nil, is called after each stretch of work.
	Watch func()
}

// Prover joins e, an engine on the model's netlist, to the board.
func (m *Model) Prover(e *ic3.Engine) *Prover { return &Prover{Engine: e, model: m} }

// Check is like [ic3.Engine.Check].
func (p *Prover) Check(ctx context.Context, bad netlist.Lit, budget int) ic3.Status {
	for {
		p.model.readBoard()
		for ; p.granted < len(p.model.lemmas); p.granted++ {
			p.Assume(p.model.lemmas[p.granted])
		}
		status := p.Engine.Check(ctx, bad, cmp.Or(budget, boardQueries))
		if p.Watch != nil {
			p.Watch()
		}
		if status != ic3.Unknown || budget > 0 || ctx.Err() != nil {
			return status
		}
	}
}
