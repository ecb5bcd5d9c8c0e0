package simplify

import (
	"context"

	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

const (
	// The work for equal gates: so much for each variable, within bounds.
	gateWork, minGateWork, maxGateWork = 1000, 1 << 19, 1 << 26
	// signatureRounds is the number of simulations that make the first classes.
	signatureRounds = 12
	// maxSolverVars is the size at which a solver is replaced, as it slows every query.
	maxSolverVars = 2000
)

// equalGates returns gates that equal a lower signal whatever the latches and inputs
// are, or nil. It goes from the leaves up, so each proof has the merges below it.
func equalGates(ctx context.Context, n *netlist.Netlist) substitution {
	c := newClasses(ctx, n, min(max(gateWork*n.NumVars(), minGateWork), maxGateWork))
	if c == nil {
		return nil
	}
	c.guessGates()
	p := newProver(c)
	defer func() { p.solver.Close() }()
	p.n.Grow(n.NumVars())
	s, found := identity(n), false
	for v := netlist.Var(1); int(v) < len(s) && c.work > 0; v++ {
		if n.Kind(v) != netlist.KindAnd {
			p.copies[v] = p.n.AddInput("")
			continue
		}
		a, b := n.Operands(v)
		p.copies[v] = p.n.And(p.copies.of(a), p.copies.of(b))
		head := p.copies.of(c.head[v])
		if head == p.copies[v] {
			continue
		}
		if ctx.Err() != nil {
			return nil
		}
		if p.differ(ctx, p.copies[v], head) == sat.Unsat {
			s[v], p.copies[v], found = c.head[v], head, true
		}
		if p.count == lanes {
			p.load()
			c.eval()
			c.refine(allLanes)
			if p.solver.vars > maxSolverVars {
				p.solver.Close()
				p.restart()
			}
		}
	}
	if !found {
		return nil
	}
	return s
}

// guessGates puts the signals that random values cannot tell apart in one class.
func (c *classes) guessGates() {
	signatures := make([]uint64, len(c.head))
	for round := range signatureRounds {
		for _, leaf := range c.leaves {
			c.sim.Set(leaf, c.random())
		}
		c.eval()
		for v := netlist.Var(1); int(v) < len(signatures); v++ {
			c.step()
			if round == 0 {
				c.head[v], c.members = netlist.False.NotIf(c.sim.Bit(v.Lit())), append(c.members, v)
			}
			mixed := (signatures[v] ^ c.sim.Value(v.Lit().NotIf(c.head[v].Negated()))) * 0x9e3779b97f4a7c15
			signatures[v] = mixed ^ mixed>>32
		}
	}
	c.split(func(member, _ netlist.Lit) uint64 { return signatures[member.Var()] })
}
