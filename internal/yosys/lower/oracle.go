package lower

import (
	"context"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// oracle answers questions about a growing graph, whose inputs and latches have any value.
type oracle struct {
	ctx    context.Context
	graph  *netlist.Netlist
	solver sat.Solver
	lits   map[netlist.Var]sat.Lit
}

// oracleBudget is far above what the logic of a clock needs.
const oracleBudget sat.Budget = 20_000

func newOracle(ctx context.Context, graph *netlist.Netlist) *oracle {
	return &oracle{ctx: ctx, graph: graph, lits: map[netlist.Var]sat.Lit{}}
}

// possible reports whether l can be true, or that could not be ruled out.
func (o *oracle) possible(l lit) bool {
	if l <= one {
		return l == one
	}
	if o.solver == nil {
		o.solver = sat.New()
	}
	return o.solver.Solve(o.ctx, oracleBudget, o.encode(l)) != sat.Unsat
}

func (o *oracle) encode(l lit) sat.Lit {
	v := l.Var()
	if _, found := o.lits[v]; !found {
		own := o.solver.NewVar().Lit()
		if o.lits[v] = own; o.graph.Kind(v) == netlist.KindAnd {
			left, right := o.graph.Operands(v)
			a, b := o.encode(left), o.encode(right)
			o.solver.AddClause(own.Not(), a)
			o.solver.AddClause(own.Not(), b)
			o.solver.AddClause(own, a.Not(), b.Not())
		}
	}
	return o.lits[v].NotIf(l.Negated())
}
