package prove

import (
	"context"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/kernel/cert"
)

// ic3 is the engine that decides a safety property.
func (j job) ic3(ctx context.Context) *Outcome {
	m := j.newModel(ctx)
	e := ic3.New(m.Netlist, m.Constraints, j.Solver)
	defer e.Close()
	switch e.Check(ctx, m.Bad, 0) {
	case ic3.Safe:
		everything := cert.Rank{Node: cert.Node{}, Descriptor: cert.Descriptor{{Number: 1}, {}}}
		return m.proved(ctx, engineIC3, &cert.Certificate{Invariant: m.clauses(e.Invariant()), Ranking: []cert.Rank{everything}})
	case ic3.Unsafe:
		return m.refuted(ctx, engineIC3, e.Trace())
	}
	return nil
}

func (m *model) clauses(invariant []ic3.Clause) []string {
	texts := make([]string, len(invariant))
	for i, c := range invariant {
		texts[i] = m.clause(c)
	}
	return texts
}
