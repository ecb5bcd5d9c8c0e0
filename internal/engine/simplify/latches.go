package simplify

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// The work for equal latches: so much for each variable, within bounds.
	latchWork, minLatchWork, maxLatchWork = 4000, 1 << 20, 1 << 27
	// idleSteps is the number of steps without a split that ends a simulation.
	idleSteps = 4
)

// induction looks for the greatest set of equalities between latches that holds at
// reset and is kept by each step. Any state that meets the classes meets that set, and
// so do the states after it: all of them may split classes, reachable or not.
type induction struct {
	*classes
	constraints []netlist.Lit
}

// equalLatches returns proved equalities between latches and with constants, or nil.
func equalLatches(ctx context.Context, g *netlist.Goal, work int) substitution {
	c := induction{newClasses(ctx, g.Netlist, work), g.Constraints}
	if c.classes == nil {
		return nil
	}
	for _, latch := range c.n.Latches {
		if v := latch.Lit.Var(); latch.Init <= netlist.True {
			c.head[v], c.members = latch.Init, append(c.members, v)
		}
	}
	for idle := 0; idle < idleSteps && c.work > work*2/3; idle++ {
		for _, leaf := range c.leaves {
			c.sim.Set(leaf, c.random())
		}
		if c.impose(c.head); c.follow(ctx) {
			idle = 0
		}
	}
	// Only a round without a split proves anything, so the last of the work goes to
	// rounds that need no solver.
	for len(c.members) > 0 && c.work > 0 && ctx.Err() == nil {
		if c.round(ctx, work/4) {
			return c.head
		}
	}
	return nil
}

// impose gives each latch of the simulator the value of its head.
func (c induction) impose(head substitution) {
	for _, latch := range c.n.Latches {
		c.sim.Set(latch.Lit, c.sim.Value(head.of(latch.Lit)))
	}
}

// follow steps on from the simulator's state and inputs, and reports whether that split a class.
func (c induction) follow(ctx context.Context) (changed bool) {
	valid := allLanes
	for idle := 0; idle < 2 && valid != 0 && len(c.members) > 0 && c.work > 0 && ctx.Err() == nil; idle++ {
		c.eval()
		valid &= logic.All(c.sim, c.constraints)
		c.sim.Advance()
		if c.refine(valid) {
			changed, idle = true, -1
		}
		for _, input := range c.n.Inputs {
			c.sim.Set(input.Lit, c.random())
		}
	}
	return changed
}

// round assumes the classes in one step, and reports whether they all hold in the next.
// If not, it splits them. Once only reserve is left of the work, latches stay together
// only if their next values are the same gate.
func (c induction) round(ctx context.Context, reserve int) (proved bool) {
	p := newProver(c.classes)
	defer p.solver.Close()
	assumed := append(substitution(nil), c.head...)
	c.copyAssuming(p)
	next := func(l netlist.Lit) netlist.Lit {
		if l.Var() == 0 {
			return l
		}
		return p.copies.of(c.n.Latch(l).Next).NotIf(l.Negated())
	}
	if c.work <= reserve {
		return !c.split(func(member, head netlist.Lit) uint64 {
			if next(member) == next(head) {
				return 0
			}
			return 1 + uint64(next(member).NotIf(head.Negated()))
		})
	}
	for _, l := range c.constraints {
		p.enc.Assert(p.copies.of(l))
	}
	flush := func() {
		p.load()
		c.impose(assumed)
		c.follow(ctx)
	}
	proved = true
	for _, latch := range c.n.Latches {
		a, b := next(latch.Lit), next(c.head.of(latch.Lit))
		if a == b {
			continue
		}
		if c.work <= reserve || ctx.Err() != nil {
			proved = false
			break
		}
		status := p.differ(ctx, a, b)
		proved = proved && status == sat.Unsat
		if status == sat.Unknown {
			c.head[latch.Lit.Var()] = latch.Lit
		} else if p.count == lanes {
			flush()
		}
	}
	if p.count > 0 {
		flush()
	}
	return proved
}

// copyAssuming gives p the logic of the constraints and of the classes' next values,
// with each latch replaced by its head.
func (c induction) copyAssuming(p *prover) {
	roots := slices.Clone(c.constraints)
	for _, v := range c.members {
		roots = append(roots, c.n.Latch(v.Lit()).Next)
		if head := c.head[v]; head.Var() != 0 {
			roots = append(roots, c.n.Latch(head).Next)
		}
	}
	wanted, gates := logic.Support(c.n, roots)
	count := len(c.leaves) + gates
	p.n.Grow(count)
	c.work -= copyWork*count + 2*len(wanted)
	for v := netlist.Var(1); int(v) < len(wanted); v++ {
		switch {
		case c.head[v] != v.Lit():
			p.copies[v] = p.copies.of(c.head[v])
		case c.n.Kind(v) != netlist.KindAnd:
			p.copies[v] = p.n.AddInput("")
		case wanted[v]:
			a, b := c.n.Operands(v)
			p.copies[v] = p.n.And(p.copies.of(a), p.copies.of(b))
		}
	}
}
