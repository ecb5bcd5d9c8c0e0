package simplify

import (
	"context"

	"github.com/headway-hw/headway/internal/kernel/deadline"
	"github.com/headway-hw/headway/netlist"
)

// Options switches each step on. The zero value only copies the goal.
type Options struct {
	// Constants removes latches that keep their reset value, and what the constraints force.
	Constants bool
	// Latches merges equal and opposite latches.
	Latches bool
	// Gates merges equal and opposite gates.
	Gates bool
	// Cone removes the latches and inputs that cannot influence the claim.
	Cone bool
}

// Default returns the steps that pay for themselves.
func Default() Options { return Options{Constants: true, Latches: true, Gates: true, Cone: true} }

// Reduced is a goal that holds exactly if its source does.
type Reduced struct {
	// Goal has a netlist of its own, of which the caller may extend a clone. Latches and inputs
	// keep their names and order, and so does Fair.
	Goal netlist.Goal
	// Facts pairs a latch literal of the source with a latch literal or constant that
	// equals it in every step. All hold in a first step that meets the constraints, and
	// a step that meets them and the constraints leads to a state that meets them.
	Facts [][2]netlist.Lit

	source  *netlist.Goal
	latches []netlist.Lit // by position: the source's latch
	inputs  []netlist.Lit // by position: the source's input
	forced  []netlist.Lit // literals of the source's inputs that the constraints make true
}

// reducer holds a goal between steps.
type reducer struct {
	Reduced
	cone bool
	// equal gives, for each variable of the source, the literal that a fact puts in
	// its place, or else its own.
	equal []netlist.Lit
	// step is called for each variable that a pass visits.
	step func()
}

func newReducer(ctx context.Context, g *netlist.Goal, cone bool) *reducer {
	r := &reducer{Reduced: Reduced{Goal: *g, source: g}, cone: cone, equal: identity(g.Netlist), step: deadline.Watch(ctx)}
	for _, latch := range g.Netlist.Latches {
		r.latches = append(r.latches, latch.Lit)
	}
	for _, input := range g.Netlist.Inputs {
		r.inputs = append(r.inputs, input.Lit)
	}
	return r
}

// Goal simplifies g, which is only read. If ctx ends, the result has the steps that
// were finished, or is nil if the circuit is too large to copy at once. Of a goal with a
// relation, only the cone is taken.
func Goal(ctx context.Context, g *netlist.Goal, o Options) *Reduced {
	defer deadline.Catch(new(error))
	r := newReducer(ctx, g, o.Cone)
	on := func(step bool) bool { return step && g.Relation == nil && ctx.Err() == nil }
	if on(o.Constants) {
		r.applyConstraints()
		r.mergeLatches(stuckLatches(r.Goal.Netlist, r.step))
	}
	if on(o.Latches) {
		work := min(max(latchWork*r.Goal.Netlist.NumVars(), minLatchWork), maxLatchWork)
		r.mergeLatches(equalLatches(ctx, &r.Goal, work))
	}
	if on(o.Gates) {
		r.mergeGates(equalGates(ctx, r.Goal.Netlist))
	}
	return r.finish()
}

// finish drops what the last step left unread, and makes sure that the netlist is a copy.
func (r *reducer) finish() *Reduced {
	r.rewrite(identity(r.Goal.Netlist), nil)
	r.Facts = r.neededFacts()
	reduced := r.Reduced
	return &reduced
}

// Origin returns the source's literal for a latch literal or constant of the reduced
// goal. For anything else, such as a latch that the caller added, it returns
// [netlist.Missing].
func (r *Reduced) Origin(l netlist.Lit) netlist.Lit {
	n, v := r.Goal.Netlist, l.Var()
	switch {
	case v == 0:
		return l
	case int(v) >= n.NumVars() || n.Kind(v) != netlist.KindLatch || n.Position(v) >= len(r.latches):
		return netlist.Missing
	}
	return r.latches[n.Position(v)].NotIf(l.Negated())
}

// Bind tells c, a cone of a netlist that has grown from the source's into a clone of the reduced
// one, what stands for the source's latches and inputs there, given the facts and the constraints.
func (r *Reduced) Bind(c *netlist.Cone) {
	for i, l := range r.latches {
		c.Bind(l, r.Goal.Netlist.Latches[i].Lit)
	}
	for i, l := range r.inputs {
		c.Bind(l, r.Goal.Netlist.Inputs[i].Lit)
	}
	for _, l := range r.forced {
		c.Bind(l, netlist.True)
	}
	for _, fact := range r.Facts {
		if equal, kept := c.Find(fact[1]); kept {
			c.Bind(fact[0], equal)
		}
	}
}

// mergeLatches applies s, unless it is nil, and notes its facts.
func (r *reducer) mergeLatches(s substitution) {
	if s == nil {
		return
	}
	for i, latch := range r.Goal.Netlist.Latches {
		if to := s.of(latch.Lit); to != latch.Lit {
			r.equal[r.latches[i].Var()] = r.Origin(to)
		}
	}
	r.rewrite(s, nil)
}

// mergeGates applies s, unless it is nil. A gate may read a latch that its value does
// not depend on, so a merge can close a loop of reset functions, and is then undone.
func (r *reducer) mergeGates(s substitution) {
	if s == nil {
		return
	}
	before := r.Reduced
	if r.rewrite(s, nil); r.Goal.Netlist.CheckResets() != nil {
		r.Reduced = before
	}
}
