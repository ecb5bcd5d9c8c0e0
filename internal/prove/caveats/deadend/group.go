package deadend

import (
	"github.com/headway-hw/headway/internal/structure/logic"
	"github.com/headway-hw/headway/netlist"
)

// group is a set of constraints that share no input with the others.
type group struct {
	constraints []int
	// vars are its inputs and the gates that read them, in rising order.
	vars []netlist.Var
	// partners has, for some inputs, a function of the state that one gate reads with it.
	partners map[netlist.Var]netlist.Lit
	// stuck holds in the steps after which all answers so far fail.
	stuck netlist.Lit
}

// divide makes the groups, and the next values of all that reads no input.
func (s *search) divide() {
	n, size := s.n, netlist.Var(s.n.NumVars())
	read, _ := logic.Support(n, s.constraints)

	// A variable that reads an input leads to the root of its group, and any other to 0.
	parent, partners := make([]netlist.Var, size), map[netlist.Var]netlist.Lit{}
	root := func(v netlist.Var) netlist.Var {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	s.later = make([]netlist.Lit, size)
	for v := range size {
		switch kind := n.Kind(v); {
		case !read[v]:
		case kind == netlist.KindInput:
			parent[v] = v
		case kind == netlist.KindLatch:
			s.state, s.later[v] = append(s.state, v.Lit()), n.Latch(v.Lit()).Next
		case kind == netlist.KindAnd:
			a, b := n.Operands(v)
			if root(a.Var()) == 0 {
				a, b = b, a
			}
			switch parent[v] = root(a.Var()); {
			case parent[v] == 0:
				s.later[v] = n.And(s.next(a), s.next(b))
			case root(b.Var()) != 0:
				parent[root(b.Var())] = parent[v]
			case n.Kind(a.Var()) == netlist.KindInput:
				partners[a.Var()] = b
			}
		}
	}

	byRoot := map[netlist.Var]*group{}
	for i, l := range s.constraints {
		r := root(l.Var())
		if byRoot[r] == nil {
			byRoot[r] = &group{partners: partners, stuck: netlist.True}
			s.groups = append(s.groups, byRoot[r])
		}
		byRoot[r].constraints = append(byRoot[r].constraints, i)
	}
	for v := range size {
		if r := root(v); r != 0 {
			byRoot[r].vars = append(byRoot[r].vars, v)
		}
	}
}

func (s *search) next(l netlist.Lit) netlist.Lit { return s.later[l.Var()].NotIf(l.Negated()) }

// learn takes two answers from the solver's inputs for the state of step: these very values,
// and values that follow their partners, as those of "data == $past(data)" must.
func (s *search) learn(g *group, step *netlist.Sim) {
	n := s.n
	for _, follow := range []bool{false, true} {
		for _, v := range g.vars {
			if n.Kind(v) == netlist.KindAnd {
				a, b := n.Operands(v)
				s.later[v] = n.And(s.next(a), s.next(b))
				continue
			}
			like := netlist.False
			if follow {
				like = g.partners[v]
			}
			s.later[v] = s.next(like).NotIf(step.Bit(like) != s.enc.Value(v.Lit()))
		}
		kept := netlist.True
		for _, i := range g.constraints {
			kept = n.And(kept, s.next(s.constraints[i]))
		}
		g.stuck = n.And(g.stuck, kept.Not())
	}
}
