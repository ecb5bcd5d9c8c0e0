package simplify

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// applyConstraints makes each conjunct of the constraints constant for its readers.
// A latch or gate stays as a constraint; an input can simply be given its value.
func (r *reducer) applyConstraints() {
	n := r.Goal.Netlist
	s := identity(n)
	var pinned []netlist.Lit
	todo := slices.Clone(r.Goal.Constraints)
	for i := 0; i < len(todo); i++ {
		l, v := todo[i], todo[i].Var()
		if known := s.of(l); known <= netlist.True {
			pinned = append(pinned, known)
			continue
		}
		s[v] = netlist.True.NotIf(l.Negated())
		switch kind := n.Kind(v); {
		case kind == netlist.KindInput:
			r.forced = append(r.forced, r.inputs[n.Position(v)].NotIf(l.Negated()))
		case kind == netlist.KindAnd && !l.Negated():
			a, b := n.Operands(v)
			todo = append(todo, a, b)
		default:
			pinned = append(pinned, l)
		}
	}
	if len(todo) > 0 {
		r.rewrite(s, pinned)
	}
}

// stuckLatches returns the greatest set of latches that ternary simulation shows to keep
// their reset values together, or nil. A signal only ever turns from a constant to
// unknown, so the time is linear.
func stuckLatches(n *netlist.Netlist, step func()) substitution {
	s := identity(n) // a constant, or the variable itself for unknown
	evaluate := func(v netlist.Var) netlist.Lit {
		step()
		if n.Kind(v) == netlist.KindLatch {
			if latch := n.Latch(v.Lit()); s[v] == s.of(latch.Next) {
				return s[v]
			}
			return v.Lit()
		}
		a, b := n.Operands(v)
		if a, b = s.of(a), s.of(b); min(a, b) == netlist.False || max(a, b) == netlist.True {
			return min(a, b)
		}
		return v.Lit()
	}
	// The readers of each constant, as linked lists in which 0 is the end.
	type link struct {
		reader netlist.Var
		next   uint32
	}
	first, links := make([]uint32, len(s)), []link{{}}
	watch := func(reader netlist.Var, l netlist.Lit) {
		if s[reader] <= netlist.True && s.of(l) <= netlist.True {
			links = append(links, link{reader, first[l.Var()]})
			first[l.Var()] = uint32(len(links) - 1)
		}
	}
	for v := range netlist.Var(len(s)) {
		if kind := n.Kind(v); kind == netlist.KindAnd {
			s[v] = evaluate(v)
			a, b := n.Operands(v)
			watch(v, a)
			watch(v, b)
		} else if kind == netlist.KindLatch && n.Latch(v.Lit()).Init <= netlist.True {
			s[v] = n.Latch(v.Lit()).Init
		}
	}
	var todo []netlist.Var
	for _, latch := range n.Latches {
		watch(latch.Lit.Var(), latch.Next)
		todo = append(todo, latch.Lit.Var())
	}
	for len(todo) > 0 {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if s[v] <= netlist.True && evaluate(v) != s[v] {
			s[v] = v.Lit()
			for i := first[v]; i != 0; i = links[i].next {
				todo = append(todo, links[i].reader)
			}
		}
	}
	if !slices.ContainsFunc(n.Latches, func(l netlist.Latch) bool { return s.of(l.Lit) != l.Lit }) {
		return nil
	}
	return s
}
