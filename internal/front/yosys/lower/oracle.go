package lower

import (
	"context"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// oracleBudget is far above what the logic of a clock needs.
const oracleBudget sat.Budget = 20_000

// oracle reports whether a literal can be true, or that could not be ruled out.
type oracle func(lit) bool

// newOracle answers for a growing graph, whose inputs and latches have any value.
func newOracle(ctx context.Context, graph *netlist.Netlist) oracle {
	encoder := bmc.NewEncoder(graph, sat.New())
	return func(l lit) bool {
		return l == one || l != zero && encoder.Solver.Solve(ctx, oracleBudget, encoder.Lit(l)) != sat.Unsat
	}
}
