package engine

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// shownInvariant bounds the conditions that a report repeats from its certificate.
const shownInvariant = 200

// OneRank is the ranking that gives every step the same place.
func OneRank() []cert.Rank {
	return []cert.Rank{{Node: cert.Node{}, Descriptor: cert.Descriptor{{Number: 1}, {}}}}
}

// Proof returns an engine's proof on the model as one on the design. It adds the monitors, the
// shared invariants that were used, and the facts of simplification.
func (m *Model) Proof(engine string, invariant []term.Term, ranking []cert.Rank) Answer {
	c := &cert.Certificate{Ranking: ranking}
	for _, w := range m.monitors {
		c.Monitors = append(c.Monitors, cert.Monitor{Name: m.source.FreshName(w.name), Width: len(w.bits), Next: w.next.Text()})
	}
	invariant = slices.Concat(invariant, m.invariant)
	for _, fact := range m.reduced.Facts {
		invariant = append(invariant, m.Equal(m.extend(structure.Latch(m.source, fact[0])), m.extend(structure.Latch(m.source, fact[1]))))
	}
	c.Invariant = term.Texts(distinct(invariant))
	return Answer{Proof: c, Report: result.Property{
		Engine: engine, Nodes: len(ranking), Ranking: ranking,
		Invariant: c.Invariant[:min(len(c.Invariant), shownInvariant)], InvariantSize: len(c.Invariant),
	}}
}

// Refutation returns the answer for a trace that refutes the model.
func (m *Model) Refutation(ctx context.Context, engine string, t *netlist.Trace) Answer {
	a := Answer{Traces: []*netlist.Trace{m.Lift(t)}, Report: result.Property{Engine: engine}}
	if t.Loop != netlist.NoLoop && m.reduced.IsLasso(ctx, t) {
		a.Closed = func(ctx context.Context) *netlist.Trace {
			if closed := m.reduced.Close(ctx, t); closed != nil {
				return simplify.Restrict(closed, m.problem.Plain().Netlist)
			}
			return nil
		}
	}
	return a
}

// Lift returns a trace of the model as one of the plain goal. Its loop may leave latches open
// that simplification took out.
func (m *Model) Lift(t *netlist.Trace) *netlist.Trace {
	return simplify.Restrict(m.reduced.Lift(t), m.problem.Plain().Netlist)
}
