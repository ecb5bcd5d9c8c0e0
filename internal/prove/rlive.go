package prove

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/rounds"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/netlist"
)

// rlive is the engine that searches depth first for a hang, and learns where none is.
func (j job) rlive(ctx context.Context) *Outcome {
	m := j.newModel(ctx)
	if m.Relation != nil || m.Bad != netlist.False {
		return nil
	}
	switch proof, lasso := rlive.Decide(ctx, &m.Goal, j.Solver); {
	case proof != nil:
		return m.proved(ctx, engineRLive, m.shoalCertificate(proof))
	case lasso != nil:
		return m.refuted(ctx, engineRLive, bmc.Shorten(&m.Goal, lasso))
	}
	return nil
}

// shoalCertificate ranks a step by its first shoal, then by the fairness signals that
// the round still lacks.
func (m *model) shoalCertificate(p *rlive.Proof) *cert.Certificate {
	const flags = "$seen"
	c := &cert.Certificate{}
	var signals []string
	for i, l := range p.Flags {
		m.names[l.Var()] = fmt.Sprintf("%s[%d]", flags, i)
		signals = append(signals, fmt.Sprintf("$fair[%d]", i))
	}
	for _, clause := range p.Invariant {
		c.Invariant = append(c.Invariant, m.clause(clause))
	}
	prefix := cert.Descriptor{{Number: 1}}
	if len(p.Shoals) > 0 {
		prefix = append(prefix, cert.Entry{Name: m.firstShoal(p)}, cert.Entry{Number: 1})
	}
	if signals == nil {
		c.Ranking = []cert.Rank{{Node: cert.Node{}, Descriptor: append(prefix, cert.Entry{})}}
		return c
	}
	monitor, _ := rounds.Text(flags, signals)
	c.Monitors, c.Invariant = []cert.Monitor{monitor}, append(c.Invariant, rounds.Invariant(flags))
	for i, f := range m.Fair {
		term, value := rounds.Awaits(flags, i)
		rest := cert.Descriptor{{Name: "~" + flags}, {Number: i + 1}, {Name: f.Name}}
		c.Ranking = append(c.Ranking, cert.Rank{Node: cert.Node{term: value}, Descriptor: slices.Concat(prefix, rest)})
	}
	return c
}

// firstShoal returns an expression for the number of shoals before the first that holds
// the state.
func (m *model) firstShoal(p *rlive.Proof) string {
	var text strings.Builder
	for i, shoal := range p.Shoals {
		clauses := make([]string, len(shoal))
		for k, clause := range shoal {
			names := make([]string, len(clause))
			for at, l := range clause {
				names[at] = m.name(l)
			}
			clauses[k] = "(" + joined(names, "|", "0") + ")"
		}
		fmt.Fprintf(&text, "%s ? %d : ", joined(clauses, "&", "1"), i)
	}
	fmt.Fprint(&text, len(p.Shoals))
	return text.String()
}

// joined joins operands by an operator, or returns unit if there are none.
func joined(operands []string, operator, unit string) string {
	if len(operands) == 0 {
		return unit
	}
	return strings.Join(operands, operator)
}
