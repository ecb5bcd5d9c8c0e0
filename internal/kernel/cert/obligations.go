package cert

import (
	"slices"

	"github.com/headway-hw/headway/netlist"
)

// Obligation is something that must never happen: all of Given, and one of Cases.
// Its literals belong to Netlist, which has no latches.
type Obligation struct {
	// Name is one word, such as "reset", or "use1-reset" for a used certificate.
	Name    string
	Netlist *netlist.Netlist
	Given   []netlist.Lit
	Cases   []Case
}

// Case is one way to fail an obligation: all of Lits hold.
type Case struct {
	// Fault says in words what has then gone wrong.
	Fault string
	Lits  []netlist.Lit
	// Implied, unless it is nil, lists conjunctions of which one follows from Given and Lits.
	// They are often easier to refute.
	Implied [][]netlist.Lit
	// Near, unless it is nil, lists a few of Given and Lits that often cannot hold even by themselves.
	Near []netlist.Lit
	// Word, unless it is nil, is the number that the case is about. It only guides the solver.
	Word netlist.Vec
}

// Obligations returns the formulas that together say that p proves its claim.
func (p *Proof) Obligations() (list []Obligation) {
	for _, q := range append(slices.Clip(p.Uses), p) {
		list = slices.Concat(list, q.ownObligations(nil), q.boundObligations(nil))
	}
	return list
}

// ownObligations take the used invariants for granted. Their netlist has that poll.
func (p *Proof) ownObligations(poll func()) []Obligation {
	g, out := p.Goal, netlist.New()
	out.Poll = poll
	covered := netlist.False
	for _, c := range p.Top {
		covered = g.Netlist.Or(covered, c.Inside)
	}
	free := func(netlist.Latch) netlist.Lit { return out.AddInput("") }

	// A reset function may read other latches, so the first step is any step in
	// which each latch equals its reset value.
	first := copyStep(g.Netlist, out, func(l netlist.Latch) netlist.Lit {
		if l.Init <= netlist.True {
			return l.Init
		}
		return free(l)
	})
	isFirst := first.all(g.Constraints)
	for _, l := range g.Netlist.Latches {
		isFirst = append(isFirst, out.Xor(first.at(l.Lit), first.at(l.Init)).Not())
	}

	now := copyStep(g.Netlist, out, free)
	next := copyStep(g.Netlist, out, func(l netlist.Latch) netlist.Lit { return now.at(l.Next) })
	var invariant []netlist.Lit
	for _, clause := range p.Invariant {
		invariant = append(invariant, clause.Lit)
	}
	holds := slices.Concat(now.all(g.Constraints), now.all(invariant))
	goesOn := slices.Concat(holds, next.all(g.Constraints))
	if g.Once {
		goesOn = append(goesOn, now.at(g.Good).Not())
	}

	// uncovered lists the ways for s not to be covered, given that from holds.
	uncovered := func(s step, from netlist.Lit, which string) []Case {
		cases := []Case{{Fault: which + " lies in no node", Lits: []netlist.Lit{from, s.at(covered).Not()}}}
		for _, clause := range p.Invariant {
			cases = append(cases, Case{Fault: which + " breaks the invariant " + clause.Name, Lits: []netlist.Lit{from, s.at(clause.Lit).Not()}})
		}
		return cases
	}
	closure := uncovered(next, now.at(covered), "the step after a node")
	for i, clause := range invariant {
		c := &closure[1+i]
		c.Near = []netlist.Lit{now.at(clause), next.at(clause).Not()}
		if s, ok := p.sums[i]; ok {
			c.Implied = [][]netlist.Lit{
				append([]netlist.Lit{now.at(s.unless)}, c.Lits...),
				{now.at(covered), now.at(s.unless).Not(), next.at(s.unless).Not(), s.changes(out, now, next)},
			}
		}
	}
	list := []Obligation{{"reset", out, isFirst, uncovered(first, netlist.True, "a first step")}}
	if g.Bad != netlist.False {
		list = append(list, Obligation{"safety", out, holds, []Case{{Fault: "a node holds a bad step", Lits: []netlist.Lit{now.at(covered), now.at(g.Bad)}}}})
	}
	list = append(list, Obligation{"closure", out, goesOn, closure})
	if g.Relation != nil {
		other := copyStep(g.Netlist, out, free)
		given := slices.Concat(holds, other.all(g.Constraints), other.all(invariant), []netlist.Lit{now.at(g.Relation.Holds)})
		for _, m := range g.Relation.Mirrors {
			given = append(given, out.Xor(now.at(m.Input), other.at(m.Signal)).Not())
		}
		r := ranker{out: out, now: now, next: other}
		r.level(p.Top, nil)
		list = append(list, Obligation{"rank", out, given, r.cases})
	} else if g.Good != netlist.True {
		r := ranker{out: out, fair: g.Fair, now: now, next: next}
		r.level(p.Top, nil)
		given := slices.Concat(goesOn, next.all(invariant), []netlist.Lit{now.at(g.Good).Not(), next.at(g.Good).Not()})
		list = append(list, Obligation{"rank", out, given, r.cases})
	}
	for i := range list {
		list[i].Name = p.prefix + list[i].Name
	}
	return list
}

// step maps each variable of a circuit to its value in one step.
type step []netlist.Lit

// copyStep copies all of n into out, with new inputs and the given latch values.
func copyStep(n, out *netlist.Netlist, latch func(netlist.Latch) netlist.Lit) step {
	s := make(step, n.NumVars())
	for v := range netlist.Var(len(s)) {
		switch n.Kind(v) {
		case netlist.KindInput:
			s[v] = out.AddInput("")
		case netlist.KindLatch:
			s[v] = latch(*n.Latch(v.Lit()))
		case netlist.KindAnd:
			a, b := n.Operands(v)
			s[v] = out.And(s.at(a), s.at(b))
		}
	}
	return s
}

func (s step) at(l netlist.Lit) netlist.Lit { return s[l.Var()].NotIf(l.Negated()) }

func (s step) all(lits []netlist.Lit) []netlist.Lit {
	copies := make([]netlist.Lit, len(lits))
	for i, l := range lits {
		copies[i] = s.at(l)
	}
	return copies
}
