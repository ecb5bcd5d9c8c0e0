package graph

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/kernel/bdd"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Rewriting returns another netlist, and a function that gives it a literal with the meaning of
// any literal of n. Inputs stay inputs.
type Rewriting func(n *netlist.Netlist) (*netlist.Netlist, func(netlist.Lit) netlist.Lit)

func asItIs(n *netlist.Netlist) (*netlist.Netlist, func(netlist.Lit) netlist.Lit) {
	return n, func(l netlist.Lit) netlist.Lit { return l }
}

// Encoder gives a solver the gates of a netlist as they are asked for, in a rewritten form.
type Encoder struct {
	Solver sat.Structured

	meter    *Meter
	source   *netlist.Netlist
	enc      *bmc.Encoder
	image    func(netlist.Lit) netlist.Lit
	asserted []netlist.Lit
	relief   bdd.Relief
	answer   bdd.Answer
}

func newEncoder(m *Meter, source, rewritten *netlist.Netlist, image func(netlist.Lit) netlist.Lit) *Encoder {
	enc := bmc.NewEncoder(rewritten, m.NewSolver())
	return &Encoder{Solver: enc.Solver, meter: m, source: source, enc: enc, image: image}
}

// Solve is [Meter.Solve] for literals of the netlist, of which the last should be the most specific.
// Nothing but Assert may have constrained the solver.
func (e *Encoder) Solve(all []netlist.Lit) bool {
	assumptions := e.Lits(all)
	return e.meter.ask(func(ctx context.Context) sat.Status {
		e.answer = e.relief.Solve(ctx, e.source, e.asserted, all, func(b sat.Budget) sat.Status { return e.Solver.Solve(ctx, b, assumptions...) })
		return e.answer.Status
	})
}

// Failed reports whether l is among the literals that made the last query false.
func (e *Encoder) Failed(l netlist.Lit) bool {
	if e.answer.Core != nil {
		return slices.Contains(e.answer.Core, l)
	}
	return e.Solver.Failed(e.Lit(l))
}

// Lit returns the solver's literal for l.
func (e *Encoder) Lit(l netlist.Lit) sat.Lit { return e.enc.Lit(e.image(l)) }

// Lits returns those for all of bits.
func (e *Encoder) Lits(bits netlist.Vec) []sat.Lit {
	lits := make([]sat.Lit, len(bits))
	for i, l := range bits {
		lits[i] = e.Lit(l)
	}
	return lits
}

// Assert makes l hold for good.
func (e *Encoder) Assert(l netlist.Lit) {
	e.asserted = append(e.asserted, l)
	e.enc.Assert(e.image(l))
}

// Value returns the value of the input l in the model of the last query.
func (e *Encoder) Value(l netlist.Lit) bool {
	if e.answer.Model != nil {
		return e.answer.Model(l)
	}
	return e.enc.Value(e.image(l))
}
