package bdd

import "github.com/headway-hw/headway/netlist"

// question is a copy of the cone of some conjuncts, in which the inputs that they fix are constants.
// That empties the multiplexers of a design whose state is given.
type question struct {
	*netlist.Netlist
	// copies has for each variable of the source its literal here, or False outside the cone.
	copies []netlist.Lit
	all    []netlist.Lit
	// fixing lists the conjuncts of the source that fix an input.
	fixing []netlist.Lit
	places Places
}

func newQuestion(n *netlist.Netlist, all []netlist.Lit, places Places) *question {
	q := &question{Netlist: netlist.New(), copies: make([]netlist.Lit, n.NumVars()), places: Places{}}
	// Where the conjuncts need both values of an input, one of them comes out false.
	fixed, read := make([]bool, n.NumVars()), make([]bool, n.NumVars())
	for _, conjunct := range all {
		fixes := false
		for stack := []netlist.Lit{conjunct}; len(stack) > 0; {
			l, v := stack[len(stack)-1], stack[len(stack)-1].Var()
			switch stack = stack[:len(stack)-1]; {
			case v == 0 || fixed[v]:
			case n.Kind(v) != netlist.KindAnd:
				q.copies[v], fixed[v], fixes = netlist.True.NotIf(l.Negated()), true, true
			case !l.Negated():
				a, b := n.Operands(v)
				stack, fixed[v] = append(stack, a, b), true
			}
		}
		if read[conjunct.Var()] = true; fixes {
			q.fixing = append(q.fixing, conjunct)
		}
	}
	for v := netlist.Var(n.NumVars() - 1); v > 0; v-- {
		if read[v] && n.Kind(v) == netlist.KindAnd {
			a, b := n.Operands(v)
			read[a.Var()], read[b.Var()] = true, true
		}
	}
	for v := netlist.Var(1); int(v) < n.NumVars(); v++ {
		switch {
		case !read[v]:
		case n.Kind(v) == netlist.KindAnd:
			a, b := n.Operands(v)
			q.copies[v] = q.And(q.copy(a), q.copy(b))
		case !fixed[v]:
			q.copies[v] = q.AddInput("")
			q.places[q.copies[v].Var()] = places[v]
		}
	}
	for _, l := range all {
		q.all = append(q.all, q.copy(l))
	}
	return q
}

func (q *question) copy(l netlist.Lit) netlist.Lit {
	if int(l.Var()) >= len(q.copies) {
		return netlist.False.NotIf(l.Negated())
	}
	return q.copies[l.Var()].NotIf(l.Negated())
}
