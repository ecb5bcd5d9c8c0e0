package prove

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/cert"
	"github.com/headway-hw/headway/internal/goal"
	"github.com/headway-hw/headway/internal/result"
	"github.com/headway-hw/headway/internal/spec"
	"github.com/headway-hw/headway/netlist"
)

// model is a goal as a bit-level engine sees it. The engine may add to its netlist.
type model struct {
	netlist.Goal
	// names has an expression for each latch that the engine adds.
	names map[netlist.Var]string
	// watched has the signals that were asked for.
	watched []netlist.Lit

	job    job
	source *goal.Goal
	// inputs and latches count those of the netlist before the engine added any.
	inputs, latches int
}

// newModel returns the goal of a property that is known to compile.
func (j job) newModel(ctx context.Context) *model {
	m, err := j.newModelWith(ctx, nil, nil)
	if err != nil {
		panic(err)
	}
	return m
}

// newModelWith also grants the conditions of invariant, and compiles those of watched.
func (j job) newModelWith(_ context.Context, invariant, watched []string) (*model, error) {
	g, err := j.compile()
	if err == nil {
		err = j.Chain.Grant(g, cert.ClaimOf(j.property))
	}
	if err != nil {
		return nil, err
	}
	m := &model{Goal: g.Goal, names: map[netlist.Var]string{}, job: j, source: g}
	for i, text := range slices.Concat(invariant, watched) {
		l, err := g.Condition(spec.Text{Value: text})
		if err != nil {
			return nil, err
		}
		if i < len(invariant) {
			m.Constraints = append(slices.Clip(m.Constraints), l)
		} else {
			m.watched = append(m.watched, l)
		}
	}
	m.inputs, m.latches = len(m.Netlist.Inputs), len(m.Netlist.Latches)
	return m, nil
}

// name returns an expression for a literal of a latch.
func (m *model) name(l netlist.Lit) string {
	name, own := m.names[l.Var()]
	if !own {
		return latchName(m.source, l)
	}
	if l.Negated() {
		return "!" + name
	}
	return name
}

// latchName returns an expression for a literal of a latch of g.
func latchName(g *goal.Goal, l netlist.Lit) (name string) {
	if l.Negated() {
		name = "!"
	}
	if origin, ok := g.Cone.Origin(l); ok {
		return fmt.Sprintf("%s$l%d", name, g.Design.Netlist.Position(origin.Var()))
	}
	for _, w := range g.Monitors {
		if bit := slices.Index(w.Bits, l.Var().Lit()); bit >= 0 {
			return fmt.Sprintf("%s%s[%d]", name, w.Name, bit)
		}
	}
	panic("prove: a latch has no name")
}

// clause returns an expression for a disjunction of latch literals. Where the goal need be
// reached only once, it is claimed only of the steps before that.
func (m *model) clause(lits []netlist.Lit) string {
	var names []string
	if m.Once {
		names = append(names, goal.GoodName)
	}
	for _, l := range lits {
		names = append(names, m.name(l))
	}
	if names == nil {
		return "0"
	}
	return strings.Join(names, " || ")
}

// shownInvariant bounds the conditions that a result repeats from its certificate.
const shownInvariant = 200

// proved returns "proved" if the checker accepts c.
func (m *model) proved(ctx context.Context, engine string, c *cert.Certificate) *Outcome {
	r := result.Property{
		Engine: engine, Nodes: len(c.Ranking), Ranking: c.Ranking,
		Invariant: c.Invariant[:min(len(c.Invariant), shownInvariant)], InvariantSize: len(c.Invariant),
	}
	return m.job.certify(ctx, r, c)
}

// refuted returns "refuted" if t replays. It ignores the inputs and latches that the engine
// has added.
func (m *model) refuted(ctx context.Context, engine string, t *netlist.Trace) *Outcome {
	own := &netlist.Trace{Init: t.Init[:m.latches], Loop: t.Loop}
	for _, row := range t.Inputs {
		own.Inputs = append(own.Inputs, row[:m.inputs])
	}
	return m.job.confirm(ctx, engine, m.source, own)
}
