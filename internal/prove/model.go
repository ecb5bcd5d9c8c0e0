package prove

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// model is a goal as a bit-level engine sees it. The engine may add to its netlist.
type model struct {
	netlist.Goal
	// names has an expression for each latch that the engine adds.
	names map[netlist.Var]string
	// watched has the signals that were asked for.
	watched []netlist.Lit

	job job
	// source is the goal with all that was asked for. It begins like plain, which has
	// nothing more than the property, and is made when a trace needs it.
	source, plain *goal.Goal
	reduced       *simplify.Reduced
	// latches counts those of the netlist before the engine added any.
	latches int
	// tied says that a constraint ties the first state to the first inputs.
	tied bool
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
func (j job) newModelWith(ctx context.Context, invariant, watched []string) (*model, error) {
	g, err := j.compileForProof()
	if err != nil {
		return nil, err
	}
	m := &model{Goal: g.Goal, names: map[netlist.Var]string{}, job: j, source: g}
	for i, text := range slices.Concat(invariant, watched) {
		l, err := g.Condition(claim.Text{Value: text})
		if err != nil {
			return nil, err
		}
		if i < len(invariant) {
			m.Constraints = append(slices.Clip(m.Constraints), l)
		} else {
			m.Fair = append(slices.Clip(m.Fair), netlist.Signal{Lit: l}) // to be kept, and taken out again
		}
	}
	steps := simplify.Default()
	if j.NoSimplify {
		steps = simplify.Options{}
	}
	whole := m.Goal
	m.reduced = simplify.Goal(ctx, &whole, steps)
	m.Goal = m.reduced.Goal
	for _, f := range m.Fair[len(g.Fair):] {
		m.watched = append(m.watched, f.Lit)
	}
	m.Fair = slices.Clip(m.Fair[:len(g.Fair)])
	m.latches = len(m.Netlist.Latches)
	if tie := ic3.TieResets(m.Netlist); tie != netlist.True {
		m.Constraints, m.tied = append(slices.Clip(m.Constraints), tie), true
		m.names[m.Netlist.Latches[m.latches].Lit.Var()] = startedName
	}
	return m, nil
}

// startedName is the monitor that is 0 in the first step alone.
const startedName = "$started"

// name returns an expression for a literal of a latch.
func (m *model) name(l netlist.Lit) string {
	name, own := m.names[l.Var()]
	if !own {
		return latchName(m.source, m.reduced.Origin(l))
	}
	if l.Negated() {
		return "!" + name
	}
	return name
}

// latchName returns an expression for a constant or a literal of a latch of g.
func latchName(g *goal.Goal, l netlist.Lit) (name string) {
	if l.Var() == 0 {
		return fmt.Sprint(l)
	}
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
	for _, fact := range m.reduced.Facts {
		c.Invariant = append(c.Invariant, latchName(m.source, fact[0])+" == "+latchName(m.source, fact[1]))
	}
	if m.tied {
		c.Monitors = append(c.Monitors, cert.Monitor{Name: startedName, Width: 1, Next: "1"})
		c.Invariant = append(c.Invariant, startedName+" || "+goal.TiedName)
	}
	seen := map[string]bool{}
	c.Invariant = slices.DeleteFunc(c.Invariant, func(text string) (again bool) {
		again, seen[text] = seen[text], true
		return again
	})
	r := result.Property{
		Engine: engine, Nodes: len(c.Ranking), Ranking: c.Ranking,
		Invariant: c.Invariant[:min(len(c.Invariant), shownInvariant)], InvariantSize: len(c.Invariant),
	}
	return m.job.certify(ctx, r, c)
}

// refuted returns "refuted" if t replays. It returns nil, and no fault, if the loop closes
// on the model and simplification has hidden why it need not close on the design.
func (m *model) refuted(ctx context.Context, engine string, t *netlist.Trace) *Outcome {
	open := m.lift(t)
	outcome, err := m.job.replay(ctx, engine, m.plain, open)
	if errors.Is(err, hang.ErrOpenLoop) {
		if closed := m.reduced.Lift(t); closed != nil {
			return m.job.confirm(ctx, engine, m.plain, restrict(closed, len(open.Init), len(open.Inputs[0])))
		}
		if m.closes(t) {
			return nil
		}
	}
	if err != nil {
		m.job.faults.add("%v", err)
	}
	return outcome
}

// closes reports whether the loop of t repeats the latches that the engine was given.
func (m *model) closes(t *netlist.Trace) (same bool) {
	latches, home := m.Netlist.Latches[:m.latches], make([]bool, m.latches)
	whole := &netlist.Trace{Init: make([]bool, len(m.Netlist.Latches)), Inputs: t.Inputs}
	copy(whole.Init, t.Init)
	err := m.Netlist.Replay(whole, func(step int, sim *netlist.Sim) error {
		same = true
		for i, l := range latches {
			if step == t.Loop {
				home[i] = sim.Bit(l.Lit)
			}
			same = same && sim.Bit(l.Next) == home[i]
		}
		return nil
	})
	return same && err == nil
}

// lift returns t as a trace of the plain goal. Its loop may leave latches open that
// simplification took out.
func (m *model) lift(t *netlist.Trace) *netlist.Trace {
	if m.plain == nil {
		m.plain, _ = m.job.compile() // as the source was
	}
	whole := m.reduced.Lift(&netlist.Trace{Init: t.Init, Inputs: t.Inputs, Loop: netlist.NoLoop})
	whole.Loop = t.Loop
	return restrict(whole, len(m.plain.Netlist.Latches), len(m.plain.Netlist.Inputs))
}

// restrict keeps so many of the first latches and inputs.
func restrict(t *netlist.Trace, latches, inputs int) *netlist.Trace {
	part := &netlist.Trace{Init: t.Init[:latches], Loop: t.Loop}
	for _, row := range t.Inputs {
		part.Inputs = append(part.Inputs, row[:inputs])
	}
	return part
}

// cut lets the latches with these names have any value in every step.
func (m *model) cut(names []string) {
	for i, l := range m.Netlist.Latches[:m.latches] {
		if slices.Contains(names, strings.TrimPrefix(m.name(l.Lit), "!")) {
			m.Netlist.Latches[i].Init, m.Netlist.Latches[i].Next = l.Lit, m.Netlist.AddInput("")
		}
	}
}
