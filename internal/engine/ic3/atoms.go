package ic3

import (
	"context"
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// Window is any step of a circuit and the one after it, unrolled into a netlist that may grow.
type Window struct {
	Netlist    *netlist.Netlist
	Now, After *bmc.Frame
}

// Abstraction is IC3 over atoms, which are any signals of a circuit, after Cimatti,
// Griggio, Mover and Tonetta, "IC3 Modulo Theories via Implicit Predicate Abstraction".
//
// It runs an [Engine] on an abstract circuit with one latch for each atom. The concrete
// state is an input, which a constraint makes agree with these latches, and their next
// values are the atoms one step later. So every concrete path is an abstract one, and no
// abstract transition is ever listed. An atom that is a latch or an input needs no such
// constraint, and can be lifted out of a cube. With all latches as atoms, it is exact.
type Abstraction struct {
	engine *Engine
	window Window
	source *netlist.Netlist
	// step copies the window into the abstract circuit, and first the source's first step.
	step, first *bmc.Frame
	// atoms has the source's literal for each abstract latch, by position.
	atoms []netlist.Lit
	known map[netlist.Var]bool
}

// OverAtoms returns an abstraction of the steps of interest to g: those on paths from
// reset that meet its constraints and, if once is enough, have not been Good before.
func OverAtoms(g *netlist.Goal, w Window, atoms []netlist.Lit, solver sat.Factory) *Abstraction {
	steps, reset := bmc.Unroll(w.Netlist), bmc.Unroll(g.Netlist)
	n := steps.Netlist
	reset.Netlist = n
	a := &Abstraction{
		engine: New(n, nil, solver), window: w, source: g.Netlist,
		step: steps.Free(), first: reset.Reset(), known: map[netlist.Var]bool{0: true},
	}
	a.Add(atoms)
	for _, l := range g.Constraints {
		a.Grant(l)
	}
	// The atoms need not decide whether a step is of interest, so the step before says so
	// in a latch. That is 1 in all such steps, and stands for True in the lemmas.
	goesOn := n.All(a.step.Vec(w.After.Vec(g.Constraints))...)
	if g.Once {
		goesOn = n.And(goesOn, a.now(g.Good).Not())
	}
	if begins := n.All(a.first.Vec(g.Constraints)...); n.And(begins, goesOn) != netlist.True {
		matters := n.AddLatch("")
		n.Latch(matters).Init, n.Latch(matters).Next = begins, goesOn
		a.atoms = append(a.atoms, netlist.True)
		a.engine.Grant(matters)
	}
	return a
}

func (a *Abstraction) now(l netlist.Lit) netlist.Lit { return a.step.Lit(a.window.Now.Lit(l)) }

// Add adds atoms, and keeps all lemmas. Lemmas prefer the earlier atoms.
func (a *Abstraction) Add(atoms []netlist.Lit) {
	n, before := a.engine.n, len(a.atoms)
	for _, l := range atoms {
		if a.known[l.Var()] {
			continue
		}
		atom, latch := l.Var().Lit(), n.AddLatch("")
		a.known[l.Var()], a.atoms = true, append(a.atoms, atom)
		if kind := a.source.Kind(l.Var()); kind != netlist.KindAnd {
			bind(a.step, a.window.Now.Lit(atom), latch)
			if kind == netlist.KindInput || a.source.Latch(atom).Init == atom {
				bind(a.first, atom, latch)
			}
		}
	}
	for i := before; i < len(a.atoms); i++ {
		n.Latches[i].Init, n.Latches[i].Next = a.first.Lit(a.atoms[i]), a.step.Lit(a.window.After.Lit(a.atoms[i]))
	}
	// The engine reads a latch once, so all must be complete before it sees any.
	for i := before; i < len(a.atoms); i++ {
		if agrees := n.Xor(n.Latches[i].Lit, a.now(a.atoms[i])).Not(); agrees != netlist.True {
			a.engine.Grant(agrees)
		}
	}
}

// bind makes latch the value of the free signal l in f, unless f has given it one.
func bind(f *bmc.Frame, l, latch netlist.Lit) {
	if _, read := f.Find(l); !read {
		f.Bind(l, latch)
	}
}

// Grant takes for granted that l, a literal of the source, holds in every step of interest.
func (a *Abstraction) Grant(l netlist.Lit) { a.engine.Grant(a.now(l)) }

// Check is like [Engine.Check], for a literal of the window. Unsafe means that the atoms
// cannot exclude it, and not that it can be reached.
func (a *Abstraction) Check(ctx context.Context, bad netlist.Lit, budget int) Status {
	return a.engine.Check(ctx, a.step.Lit(bad), budget)
}

// Invariant returns, after Safe, clauses over the atoms, as literals of the source. With
// what was granted, they are inductive on the steps of interest and exclude bad.
func (a *Abstraction) Invariant() []Clause {
	clauses := a.engine.Invariant()
	for i, clause := range clauses {
		for k, l := range clause {
			clause[k] = a.atoms[a.engine.n.Position(l.Var())].NotIf(l.Negated())
		}
		clauses[i] = slices.DeleteFunc(clause, func(l netlist.Lit) bool { return l == netlist.False })
	}
	return clauses
}

// Close frees the solvers.
func (a *Abstraction) Close() { a.engine.Close() }
