package cert

import (
	"context"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// CheckUnder checks p with other constraints in the place of its goal's, takes its lemmas for granted and
// leaves out its bound. It tells what a proof rests on, and gives no verdict.
func (p *Proof) CheckUnder(ctx context.Context, constraints []netlist.Lit, solver sat.Factory) error {
	q := *p
	q.Goal = p.Goal.Clone()
	q.Goal.Constraints = constraints
	return q.checkOwn(ctx, solver)
}
