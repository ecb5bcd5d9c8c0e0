// Package rounds merges several signals that must each hold infinitely often into one.
//
// A register has a flag for each signal, set once that has held. The step in which the
// last one comes completes a round, and clears the flags.
//
// Between rounds the flags only rise, so ~flags is a measure. While they stand still, the
// lowest flag that is clear names a signal that is false.
package rounds

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/term"
)

// Monitor counts off the signals of a round.
type Monitor struct {
	// Flags has a bit for each signal.
	Flags term.Term
	// Completes holds in the last step of a round.
	Completes term.Term
	// Invariant says that some flag is clear. It is inductive by itself.
	Invariant term.Term
}

// Add adds the monitor called name, for at least one signal, to m.
func Add(m *engine.Model, name string, signals []term.Term) Monitor {
	highFirst := slices.Clone(signals)
	slices.Reverse(highFirst)
	flags := m.Monitor(name, len(signals))
	seen := m.BitOr(flags, term.Concat(highFirst...))
	completes := m.AllOnes(seen)
	m.Drive(name, m.If(completes, term.Int(0), seen))
	return Monitor{Flags: flags, Completes: completes, Invariant: m.AllOnes(flags).Not()}
}

// Awaits returns the term and value of the steps in which flag i is the lowest that is clear.
func (r Monitor) Awaits(i int) (term.Term, *big.Int) {
	ones := new(big.Int).Lsh(big.NewInt(1), uint(i))
	return r.Flags.Slice(i, 0), ones.Sub(ones, big.NewInt(1))
}
