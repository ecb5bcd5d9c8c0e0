// Package rounds merges several signals that must each hold infinitely often into one.
//
// A register has a flag for each signal, set once that has held. The step in which the
// last one comes completes a round, and clears the flags.
//
// Between rounds the flags only rise, so ~flags is a measure. While they stand still, the
// lowest flag that is clear names a signal that is false.
package rounds

import (
	"maps"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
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

// OfFairness adds the monitor for the fairness signals of m. Without any, each step is a round.
func OfFairness(m *engine.Model) Monitor {
	if len(m.Fair) == 0 {
		return Monitor{Completes: term.Int(1)}
	}
	return Add(m, "$seen", m.Fairness())
}

// Invariants returns what a proof needs to say of the monitor of [OfFairness].
func (r Monitor) Invariants() []term.Term {
	if r.Flags.IsZero() {
		return nil
	}
	return []term.Term{r.Invariant}
}

// Ranks ends a rank, whose descriptor ends in a number and falls with each round of [OfFairness], with
// the signals that the round still lacks.
func (r Monitor) Ranks(from cert.Rank, fair []netlist.Signal) (ranks []cert.Rank) {
	if len(fair) == 0 {
		return []cert.Rank{{Node: from.Node, Descriptor: slices.Concat(from.Descriptor, cert.Descriptor{{}})}}
	}
	for i, f := range fair {
		flags, value := r.Awaits(i)
		node := maps.Clone(from.Node)
		node[flags.Text()] = value.String()
		rest := cert.Descriptor{{Name: r.Flags.Invert().Text()}, {Number: i + 1}, {Name: f.Name}}
		ranks = append(ranks, cert.Rank{Node: node, Descriptor: slices.Concat(from.Descriptor, rest)})
	}
	return ranks
}
