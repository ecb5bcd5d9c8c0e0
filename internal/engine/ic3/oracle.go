package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// oracle is the one solver that serves all frames. Each level has a switch that
// turns on its lemmas and the switch above. Logic is encoded when a query first
// needs it.
type oracle struct {
	enc      *bmc.Encoder
	solver   sat.Structured
	switches []sat.Lit // by level
	now      []sat.Lit // by latch
	next     []sat.Lit // by latch: 1 + the literal, or 0
	lemmas   int       // clauses added for lemmas, replaced ones included
	guard    sat.Lit   // the switch of the last step's own clause, or 0

	order       cube // the cube of the last step, as it was assumed
	assumptions []sat.Lit
	clause      []sat.Lit
	core        cube
}

// pollLiterals is how many next-state functions are encoded between two looks at the context.
const pollLiterals = 256

func (o *oracle) close() {
	if o.enc != nil {
		o.solver.Close()
	}
	*o = oracle{}
}

// refresh makes a new solver if there is none, or if replaced lemmas clog the old one.
func (e *Engine) refresh() {
	o := &e.oracle
	if o.enc != nil && o.lemmas < e.frames.count*5/4+200+len(o.now)/2 {
		return
	}
	o.close()
	o.enc = bmc.NewEncoder(e.n, e.factory())
	o.solver = o.enc.Solver
	for _, l := range slices.Concat(e.constraints, e.assumed) {
		o.enc.Assert(e.meet(l))
	}
	e.encodeLatches()
	for _, m := range e.frames.invariant {
		o.add(m)
	}
	for _, list := range e.frames.levels {
		for _, m := range list {
			o.add(m)
		}
	}
}

// encodeLatches gives the solver the latches met since the last call, and their first values.
func (e *Engine) encodeLatches() {
	o := &e.oracle
	for _, l := range e.state.latches[len(o.now):] {
		now := o.enc.Lit(l.Lit)
		o.now, o.next = append(o.now, now), append(o.next, 0)
		switch first := o.frame(0); l.Init {
		case l.Lit:
		case netlist.False, netlist.True:
			o.solver.Define(first.Var(), first.Not(), now.NotIf(l.Init == netlist.False))
		default:
			value := o.enc.Lit(l.Init)
			o.solver.Define(first.Var(), first.Not(), now.Not(), value)
			o.solver.Define(first.Var(), first.Not(), now, value.Not())
		}
	}
}

// frame returns the switch of a level.
func (o *oracle) frame(level int) sat.Lit {
	for k := len(o.switches); k <= level; k++ {
		o.switches = append(o.switches, o.solver.NewVar().Lit())
		if k > 1 { // The first states satisfy all lemmas anyway.
			below := o.switches[k-1]
			o.solver.Define(below.Var(), below.Not(), o.switches[k])
		}
	}
	return o.switches[level]
}

func (o *oracle) nowLit(l lit) sat.Lit { return o.now[l.latch()].NotIf(l.negated()) }

func (e *Engine) nextLit(l lit) sat.Lit {
	o, i := &e.oracle, l.latch()
	if o.next[i] == 0 {
		next := o.enc.Lit(e.meet(e.state.latches[i].Next))
		e.encodeLatches()
		o.next[i] = next + 1
	}
	return (o.next[i] - 1).NotIf(l.negated())
}

func (o *oracle) negate(c cube) []sat.Lit {
	o.clause = o.clause[:0]
	for _, l := range c {
		o.clause = append(o.clause, o.nowLit(l).Not())
	}
	return o.clause
}

// exclude makes the switch exclude c.
func (o *oracle) exclude(on sat.Lit, c cube) {
	o.clause = append(o.negate(c), on.Not())
	o.solver.Define(on.Var(), o.clause...)
}

func (o *oracle) add(m *lemma) {
	o.lemmas++
	if m.level == forever {
		o.solver.AddClause(o.negate(m.cube)...)
	} else {
		o.exclude(o.frame(m.level), m.cube)
	}
}

// holds returns the value of l in the last model.
func (o *oracle) holds(l lit) bool { return o.solver.Value(o.nowLit(l)) }

// snapshot returns the state of the last model.
func (o *oracle) snapshot() bits {
	b := make(bits, len(o.now)/64+1)
	for i, l := range o.now {
		if o.solver.Value(l) {
			b[i/64] |= 1 << (i % 64)
		}
	}
	return b
}

// findBad looks for a bad step in a frame.
func (e *Engine) findBad(ctx context.Context, level int) sat.Status {
	o := &e.oracle
	bad := o.enc.Lit(e.meet(e.bad))
	e.encodeLatches()
	e.calls++
	if level == forever {
		return o.solver.Solve(ctx, sat.Unlimited, bad)
	}
	return o.solver.Solve(ctx, sat.Unlimited, o.frame(level), bad)
}

// step looks for a step from a frame into c. If fromOutside is set, the step must
// not start in c. After Sat the model is good until the next query or lemma.
// After Unsat, oracle.core holds the literals of c that were needed, unsorted.
func (e *Engine) step(ctx context.Context, level int, c cube, fromOutside bool) sat.Status {
	o := &e.oracle
	o.order = append(o.order[:0], c...)
	slices.SortFunc(o.order, e.state.compare)
	o.assumptions = append(o.assumptions[:0], o.frame(level))
	if o.guard != 0 {
		o.solver.Release(o.guard.Var())
		o.guard = 0
	}
	if fromOutside && level > 0 {
		o.guard = o.solver.NewVar().Lit()
		o.exclude(o.guard, c)
		o.assumptions = append(o.assumptions, o.guard)
	}
	first := len(o.assumptions)
	for i, l := range o.order {
		if i%pollLiterals == pollLiterals-1 && ctx.Err() != nil {
			return sat.Unknown
		}
		o.assumptions = append(o.assumptions, e.nextLit(l))
	}
	e.calls++
	status := o.solver.Solve(ctx, sat.Unlimited, o.assumptions...)
	if status == sat.Unsat {
		o.core = o.core[:0]
		for i, l := range o.order {
			if o.solver.Failed(o.assumptions[first+i]) {
				o.core = append(o.core, l)
			}
		}
	}
	return status
}

// shrink returns the part of the cube that the last step, which was Unsat, needed.
// Like that cube it has no first state.
func (e *Engine) shrink(ctx context.Context) cube {
	o := &e.oracle
	c := o.core
	if e.meetsStart(ctx, c) != sat.Unsat {
		if i := slices.IndexFunc(o.order, e.state.excludesStart); i >= 0 {
			c = append(c, o.order[i])
		} else {
			c = o.order
		}
	}
	c = slices.Clone(c)
	slices.Sort(c)
	return c
}
