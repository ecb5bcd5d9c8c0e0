package abstract

import (
	"math/big"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// valuation holds the values of some bits, one to a byte.
type valuation string

// explore finds the nodes and arcs that can be reached from the first step.
func (a *attempt) explore(terms []Term, maxNodes int) error {
	var bits netlist.Vec
	for _, t := range terms {
		bits = append(bits, t.Bits...)
	}
	var found []valuation
	index := map[valuation]wfo.Node{}
	intern := func(v valuation) wfo.Node {
		if _, known := index[v]; !known {
			index[v] = wfo.Node(len(found))
			found = append(found, v)
		}
		return index[v]
	}

	u := bmc.Unroll(a.n)
	first := u.Reset()
	e := a.newEnumerator(u, first.Vec(bits), first.Vec(a.granted()))
	e.each(nil, func(v valuation) bool { intern(v); return len(found) <= maxNodes })
	e.enc.Solver.Close()

	now := u.Free()
	next := now.Next()
	given := append(now.Vec(a.granted()), next.Vec(a.granted())...)
	if a.goal.Once {
		given = append(given, now.Lit(a.goal.Good.Not()))
	}
	e = a.newEnumerator(u, next.Vec(bits), given)
	defer e.enc.Solver.Close()
	source := e.encode(now.Vec(bits))
	for from := 0; from < len(found) && len(found) <= maxNodes; from++ { //nolint:intrange // found grows
		e.each(found[from].cube(source), func(v valuation) bool {
			a.arcs = append(a.arcs, wfo.Arc{From: wfo.Node(from), To: intern(v)})
			return len(found) <= maxNodes
		})
	}
	if a.err != nil {
		return a.err
	}
	if len(found) > maxNodes {
		return tooMany(terms, found, maxNodes)
	}
	for _, v := range found {
		n := node{lit: netlist.True}
		for _, t := range terms {
			n, v = a.narrow(n, t, v[:len(t.Bits)]), v[len(t.Bits):]
		}
		a.nodes = append(a.nodes, n)
	}
	return nil
}

// narrow returns the part of parent in which t has the value v.
func (s *search) narrow(parent node, t Term, v valuation) node {
	value := new(big.Int)
	for i := range t.Bits {
		value.SetBit(value, i, uint(v[i]))
	}
	return node{append(slices.Clip(parent.facts), Fact{t, value}), s.n.And(parent.lit, v.holds(s.n, t.Bits))}
}

// holds returns the literal of n for "bits have the value v".
func (v valuation) holds(n *netlist.Netlist, bits netlist.Vec) netlist.Lit {
	all := netlist.True
	for i, l := range bits {
		all = n.And(all, l.NotIf(v[i] == 0))
	}
	return all
}

func tooMany(terms []Term, found []valuation, maxNodes int) error {
	e, at := &LimitError{MaxNodes: maxNodes}, 0
	for _, t := range terms {
		values := map[valuation]bool{}
		for _, v := range found {
			values[v[at:at+len(t.Bits)]] = true
		}
		if at += len(t.Bits); len(values) > e.Values {
			e.Term, e.Values = t.Name, len(values)
		}
	}
	return e
}

// cube returns the literals that give bits the value v.
func (v valuation) cube(bits []sat.Lit) []sat.Lit {
	lits := make([]sat.Lit, len(bits))
	for i, l := range bits {
		lits[i] = l.NotIf(v[i] == 0)
	}
	return lits
}

// enumerator lists the values that some bits can have.
type enumerator struct {
	*search
	enc  *bmc.Encoder
	bits []sat.Lit
}

func (s *search) newEnumerator(u *bmc.Unrolling, bits, given netlist.Vec) enumerator {
	e := enumerator{search: s, enc: bmc.NewEncoder(u.Netlist, s.options.Solver())}
	for _, l := range given {
		e.enc.Assert(l)
	}
	e.bits = e.encode(bits)
	// These clauses say nothing, but bring the bits into every query's cone.
	free := e.enc.Solver.NewVar().Lit()
	for _, l := range e.bits {
		e.enc.Solver.AddClause(free, l.Var().Lit())
	}
	return e
}

func (e enumerator) encode(bits netlist.Vec) []sat.Lit {
	lits := make([]sat.Lit, len(bits))
	for i, l := range bits {
		lits[i] = e.enc.Lit(l)
	}
	return lits
}

// each visits the values under the assumptions, until visit returns false.
func (e enumerator) each(assumptions []sat.Lit, visit func(valuation) bool) {
	solver := e.enc.Solver
	unseen := solver.NewVar()
	defer solver.Release(unseen)
	assumptions = append(assumptions, unseen.Lit())
	values, clause := make([]byte, len(e.bits)), make([]sat.Lit, len(e.bits)+1)
	clause[len(e.bits)] = unseen.Lit().Not()
	for e.solve(solver, assumptions) {
		for i, l := range e.bits {
			values[i], clause[i] = 0, l
			if solver.Value(l) {
				values[i], clause[i] = 1, l.Not()
			}
		}
		if !visit(valuation(values)) {
			return
		}
		solver.Define(unseen, clause...)
	}
}
