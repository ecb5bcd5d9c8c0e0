package simplify

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// substitution gives, by variable, the literal that its readers get: its own, or one
// of a lower variable.
type substitution []netlist.Lit

func identity(n *netlist.Netlist) substitution {
	s := make(substitution, n.NumVars())
	for v := range s {
		s[v] = netlist.Var(v).Lit()
	}
	return s
}

func (s substitution) of(l netlist.Lit) netlist.Lit { return s[l.Var()] ^ l&1 }

// fold follows chains of replacements, and replaces the gates that they make trivial.
func (s substitution) fold(n *netlist.Netlist) {
	for v := range netlist.Var(len(s)) {
		if s[v] != v.Lit() {
			s[v] = s.of(s[v])
		} else if n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			a, b = max(s.of(a), s.of(b)), min(s.of(a), s.of(b))
			if b == netlist.False || a == b.Not() {
				s[v] = netlist.False
			} else if b == netlist.True || a == b {
				s[v] = a
			}
		}
	}
}

// roots returns all the literals that g names.
func roots(g *netlist.Goal) []netlist.Lit {
	lits := append(logic.Claimed(g), g.Constraints...)
	if g.Relation != nil {
		for _, m := range g.Relation.Mirrors {
			lits = append(lits, m.Input)
		}
	}
	return lits
}

// live marks the variables that the goal reads under s, and those of pinned.
func (r *reducer) live(s substitution, pinned []netlist.Lit) (marks []bool, count int) {
	n, walk := r.Goal.Netlist, logic.NewWalk(r.Goal.Netlist)
	wanted := append(logic.Map(roots(&r.Goal), s.of), pinned...)
	for v := netlist.Var(0); !r.cone && int(v) < len(s); v++ {
		if n.Kind(v) != netlist.KindAnd {
			wanted = append(wanted, s[v])
		}
	}
	for v := range walk.Visit(wanted) {
		count++
		if kind := n.Kind(v); kind == netlist.KindAnd {
			a, b := n.Operands(v)
			walk.Add(s.of(a), s.of(b))
		} else if kind == netlist.KindLatch {
			latch := n.Latch(v.Lit())
			walk.Add(s.of(latch.Next))
			if latch.Init != latch.Lit {
				walk.Add(s.of(latch.Init))
			}
		}
	}
	return walk.Seen, count
}

// rewrite replaces the goal with its copy under s, which it uses up. Each literal of
// pinned becomes a constraint on the signal itself, whatever its readers get.
func (r *reducer) rewrite(s substitution, pinned []netlist.Lit) {
	g, from, to := r.Goal, r.Goal.Netlist, netlist.New()
	s.fold(from)
	live, count := r.live(s, pinned)
	to.Grow(count)
	copies := make(substitution, len(s))
	read := func(l netlist.Lit) netlist.Lit { return copies.of(s.of(l)) }
	var latches, inputs []netlist.Lit
	for v := range netlist.Var(len(s)) {
		r.step()
		switch kind := from.Kind(v); {
		case !live[v]:
		case kind == netlist.KindAnd:
			a, b := from.Operands(v)
			copies[v] = to.And(read(a), read(b))
		case kind == netlist.KindLatch:
			copies[v] = to.AddLatch(from.Latch(v.Lit()).Name)
			latches = append(latches, r.latches[from.Position(v)])
		case kind == netlist.KindInput:
			copies[v] = to.AddInput(from.Inputs[from.Position(v)].Name)
			inputs = append(inputs, r.inputs[from.Position(v)])
		}
	}
	for _, latch := range from.Latches {
		if live[latch.Lit.Var()] {
			copied := to.Latch(copies.of(latch.Lit))
			copied.Next, copied.Init = read(latch.Next), copied.Lit
			if latch.Init != latch.Lit {
				copied.Init = read(latch.Init)
			}
		}
	}
	r.Goal, r.latches, r.inputs = translate(&g, to, read), latches, inputs
	for _, l := range pinned {
		if l = copies.of(l); l != netlist.True {
			r.Goal.Constraints = append(r.Goal.Constraints, l)
		}
	}
}

// translate returns g's claim over n, without repeated or empty constraints.
func translate(g *netlist.Goal, n *netlist.Netlist, read func(netlist.Lit) netlist.Lit) netlist.Goal {
	out := netlist.Goal{Netlist: n, Good: read(g.Good), Once: g.Once, Bad: read(g.Bad)}
	seen := map[netlist.Lit]bool{netlist.True: true}
	for _, c := range g.Constraints {
		if c = read(c); !seen[c] {
			seen[c], out.Constraints = true, append(out.Constraints, c)
		}
	}
	for _, f := range g.Fair {
		out.Fair = append(out.Fair, netlist.Signal{Name: f.Name, Lit: read(f.Lit)})
	}
	if g.Relation != nil {
		out.Relation = &netlist.Relation{Holds: read(g.Relation.Holds)}
		for _, m := range g.Relation.Mirrors {
			out.Relation.Mirrors = append(out.Relation.Mirrors, netlist.Mirror{Input: read(m.Input), Signal: read(m.Signal)})
		}
	}
	return out
}
