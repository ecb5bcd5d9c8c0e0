package graph

import (
	"github.com/headway-hw/headway/bmc"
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

	enc   *bmc.Encoder
	image func(netlist.Lit) netlist.Lit
}

func newEncoder(rewritten *netlist.Netlist, image func(netlist.Lit) netlist.Lit, solver sat.Solver) *Encoder {
	enc := bmc.NewEncoder(rewritten, solver)
	return &Encoder{enc.Solver, enc, image}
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
func (e *Encoder) Assert(l netlist.Lit) { e.enc.Assert(e.image(l)) }

// Value returns the value of the input l in the solver's model.
func (e *Encoder) Value(l netlist.Lit) bool { return e.enc.Value(e.image(l)) }
