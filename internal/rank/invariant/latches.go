package invariant

import (
	"context"

	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/netlist"
)

// ByLatches is like [Prover.ByAtoms], with single latches for atoms.
func (p *Prover) ByLatches(where []netlist.Lit, queries int) bool {
	if p.latches == nil {
		p.latches = newLatches(p.steps, p.registers)
	}
	var lemmas []lemma
	for _, atoms := range p.latches.unreachable(where, queries) {
		lemmas = append(lemmas, clause(p.build, atoms))
	}
	return p.learn(lemmas)
}

// latches shows that some steps cannot be reached, by IC3 on the latches themselves. Unlike
// [implicit] it is exact, and unlike that it may end up counting.
type latches struct {
	steps *graph.Steps
	// mirror is the unrolling of two steps as a circuit: the first step's latches are its
	// latches, and the inputs of both steps are its inputs.
	mirror *netlist.Netlist
	copies []netlist.Lit // by variable of the unrolling
	// atoms names each latch of mirror, by position.
	atoms  []Atom
	engine *ic3.Engine
}

func newLatches(t *graph.Steps, registers []structure.Register) *latches {
	n, d := t.Goal.Netlist, &latches{steps: t, mirror: netlist.New()}
	state := map[netlist.Var]netlist.Lit{}
	for _, l := range n.Latches {
		state[t.Now.Lit(l.Lit).Var()] = d.mirror.AddLatch("")
	}
	d.copies = make([]netlist.Lit, 1, t.Out.NumVars())
	d.catchUp(state)
	for i, l := range n.Latches {
		next, init := d.at(t.After.Lit(l.Lit)), d.at(t.Now.Lit(l.Init))
		d.mirror.Latches[i].Next, d.mirror.Latches[i].Init = next, init
	}
	d.atoms = make([]Atom, len(n.Latches))
	for _, w := range registers {
		for b, l := range w.Bits() {
			if n.Kind(l.Var()) == netlist.KindLatch {
				d.atoms[n.Position(l.Var())] = Atom{w.Bit(b), w.Bit(b)}
			}
		}
	}
	var constraints []netlist.Lit
	for _, l := range t.Assumed() {
		constraints = append(constraints, d.at(t.Now.Lit(l)))
	}
	d.engine = ic3.New(d.mirror, constraints, t.Meter.NewSolver)
	return d
}

// catchUp copies what the unrolling has gained.
func (d *latches) catchUp(state map[netlist.Var]netlist.Lit) {
	out := d.steps.Out
	for v := netlist.Var(len(d.copies)); int(v) < out.NumVars(); v++ {
		copied, isLatch := state[v]
		if out.Kind(v) == netlist.KindAnd {
			a, b := out.Operands(v)
			copied = d.mirror.And(d.at(a), d.at(b))
		} else if !isLatch {
			copied = d.mirror.AddInput("")
		}
		d.copies = append(d.copies, copied)
	}
}

func (d *latches) at(l netlist.Lit) netlist.Lit {
	if int(l.Var()) >= len(d.copies) {
		d.catchUp(nil)
	}
	return d.copies[l.Var()].NotIf(l.Negated())
}

func (d *latches) assume(l netlist.Lit) { d.engine.Grant(d.at(d.steps.Now.Lit(l))) }

// unreachable tries, in so many queries, to show that no step has all of where. It returns
// the clauses that do.
func (d *latches) unreachable(where []netlist.Lit, queries int) (clauses [][]Atom) {
	var status ic3.Status
	d.steps.Meter.Delegate(func(ctx context.Context) int {
		status = d.engine.Check(ctx, d.at(d.steps.Out.All(where...)), queries)
		if status == ic3.Unknown {
			return queries
		}
		return 0
	})
	if status != ic3.Safe {
		return nil
	}
	for _, literals := range d.engine.Invariant() {
		var atoms []Atom
		for _, l := range literals {
			a := d.atoms[d.mirror.Position(l.Var())]
			if a.Condition.IsZero() {
				return nil // a latch in no register cannot be spoken of
			}
			atoms = append(atoms, Atom{a.Condition.NotIf(l.Negated() != a.Condition.Lit().Negated()), a.About})
		}
		clauses = append(clauses, atoms)
	}
	return clauses
}
