// Package safety is the engine that decides a claim about bad steps, by IC3 on the simplified
// goal. Its proof is the invariant that IC3 ends with.
package safety

import (
	"context"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/pace"
)

// Engine proves and refutes safety.
type Engine struct{}

// Name implements [engine.Engine].
func (Engine) Name() string { return "ic3" }

// Run implements [engine.Engine].
func (e Engine) Run(ctx context.Context, p *engine.Problem) engine.Answer {
	m, err := p.Model(ctx)
	if err != nil {
		return engine.Answer{}
	}
	prover := m.Prover(ic3.New(m.Netlist, m.Constraints, p.Solver))
	defer prover.Close()
	prover.Watch = func() { pace.Advance(ctx, prover.Frames(), "frames") }
	status := ic3.Safe
	if !provesShortWait(ctx, p.Plain(), m, prover) {
		status = prover.Check(ctx, m.Bad, 0)
	}
	switch status {
	case ic3.Safe:
		return m.Proof(e.Name(), m.Clauses(prover.Invariant()), engine.OneRank())
	case ic3.Unsafe:
		return m.Refutation(ctx, e.Name(), prover.Trace())
	default:
		return engine.Answer{}
	}
}
