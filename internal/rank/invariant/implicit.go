package invariant

import (
	"slices"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// ByAtoms tries, in so many queries, to learn lemmas over atoms that rule out the steps
// with all of where. It reports whether it learnt any. Earlier atoms stay.
func (p *Prover) ByAtoms(where []netlist.Lit, atoms []Atom, queries int) bool {
	b := p.abstraction()
	for _, a := range atoms {
		b.addAtom(a)
	}
	var lemmas []lemma
	for _, c := range b.unreachable(where, queries) {
		lemmas = append(lemmas, clause(p.build, b.outside(c)))
	}
	return p.learn(lemmas)
}

// Confine lets ByAtoms rely on the circuit's literal l, which holds in every step of interest.
func (p *Prover) Confine(l netlist.Lit) { p.abstraction().assume(l) }

// implicit shows that some steps cannot be reached, with lemmas over atoms: the bits of
// narrow registers and comparisons of wide ones.
//
// It is Bradley's IC3 on the predicate abstraction that the atoms make, after Cimatti,
// Griggio, Mover and Tonetta, "IC3 Modulo Theories via Implicit Predicate Abstraction".
// It never sees a counter's value, so it never counts. A path from reset is only abstract,
// and makes it give up.
type implicit struct {
	steps         *graph.Steps
	enc           *bmc.Encoder
	first, goesOn sat.Lit
	present       sat.Lit // holds the atoms in the solver's cone

	atoms []atom
	index map[netlist.Var]bool
	// frames[k] holds cubes that no step within k of reset is in. frames[0] is unused.
	frames []frame
	// spent is the value of queries at which the current target is given up.
	spent int
}

type atom struct {
	Atom
	now, next sat.Lit
}

// cube lists atoms in ascending order: twice the index, plus 1 if it is false.
type cube []int32

type frame struct {
	active sat.Var
	cubes  []cube
}

func (p *Prover) abstraction() *implicit {
	if p.implicit != nil {
		return p.implicit
	}
	s := p.steps
	b := &implicit{steps: s, enc: bmc.NewEncoder(s.Out, s.Meter.NewSolver()), index: map[netlist.Var]bool{}, frames: make([]frame, 1)}
	b.first, b.goesOn = b.enc.Lit(s.IsFirst()), b.enc.Lit(s.GoesOn())
	b.present = b.enc.Solver.NewVar().Lit()
	for _, l := range s.Assumed() {
		b.assume(l)
	}
	p.implicit = b
	return b
}

func (b *implicit) assume(l netlist.Lit) { b.enc.Assert(b.steps.Now.Lit(l)) }

func (b *implicit) solve(lits []sat.Lit) bool { return b.steps.Meter.Solve(b.enc.Solver, lits...) }

func (b *implicit) addAtom(given Atom) {
	if l := given.Condition.Lit(); l.Var() != 0 && !b.index[l.Var()] {
		b.index[l.Var()] = true
		a := atom{given, b.enc.Lit(b.steps.Now.Lit(l)), b.enc.Lit(b.steps.After.Lit(l))}
		b.atoms = append(b.atoms, a)
		b.enc.Solver.AddClause(b.present, a.now.Var().Lit())
	}
}

func (b *implicit) now(l int32) sat.Lit  { return b.atoms[l/2].now.NotIf(l%2 == 1) }
func (b *implicit) next(l int32) sat.Lit { return b.atoms[l/2].next.NotIf(l%2 == 1) }

// within returns the assumptions for "at most k steps from reset".
func (b *implicit) within(k int) []sat.Lit {
	if k == 0 {
		return []sat.Lit{b.first}
	}
	var lits []sat.Lit
	for i := len(b.frames) - 1; i >= k; i-- {
		lits = append(lits, b.frames[i].active.Lit())
	}
	return lits
}

func (b *implicit) model() cube {
	c := make(cube, len(b.atoms))
	for i, a := range b.atoms {
		if c[i] = int32(2 * i); !b.enc.Solver.Value(a.now) {
			c[i]++
		}
	}
	return c
}

func (b *implicit) exclude(guard sat.Var, c cube) {
	clause := []sat.Lit{guard.Lit().Not()}
	for _, l := range c {
		clause = append(clause, b.now(l).Not())
	}
	b.enc.Solver.Define(guard, clause...)
}

// holds reports whether a step within k of reset may be in c.
func (b *implicit) holds(c cube, k int) bool {
	lits := b.within(k)
	for _, l := range c {
		lits = append(lits, b.now(l))
	}
	return b.solve(lits)
}

// enter looks for a step from outside c, within k of reset, into c. It returns that
// step's cube, or else a part of c that no such step enters either.
func (b *implicit) enter(c cube, k int) (found bool, result cube) {
	solver := b.enc.Solver
	outside := solver.NewVar()
	defer solver.Release(outside)
	b.exclude(outside, c)
	lits := append(b.within(k), b.goesOn, outside.Lit())
	for _, l := range c {
		lits = append(lits, b.next(l))
	}
	if b.solve(lits) {
		return true, b.model()
	}
	return false, slices.DeleteFunc(slices.Clone(c), func(l int32) bool { return !solver.Failed(b.next(l)) })
}

// shrink returns core, a part of c, with enough of c put back to keep first steps out.
func (b *implicit) shrink(c, core cube) cube {
	for len(core) < len(c) && b.holds(core, 0) {
		i := slices.IndexFunc(c, func(l int32) bool { return !b.enc.Solver.Value(b.now(l)) })
		core = append(core, c[i])
		slices.Sort(core)
	}
	return core
}

// generalise drops atoms from c, which no step within k of reset enters, far ones first.
func (b *implicit) generalise(c cube, k int) cube {
	for i := len(c) - 1; i >= 0; i = min(i, len(c)) - 1 {
		smaller := slices.Delete(slices.Clone(c), i, i+1)
		if b.holds(smaller, 0) {
			continue
		}
		if found, core := b.enter(smaller, k); !found {
			dropped := c[i]
			c = b.shrink(smaller, core)
			i, _ = slices.BinarySearch(c, dropped)
		}
	}
	return c
}

func (b *implicit) add(c cube, k int) {
	for i := 1; i <= k; i++ {
		b.frames[i].cubes = slices.DeleteFunc(b.frames[i].cubes, func(old cube) bool {
			return !slices.ContainsFunc(c, func(l int32) bool { return !slices.Contains(old, l) })
		})
	}
	b.frames[k].cubes = append(b.frames[k].cubes, c)
	b.exclude(b.frames[k].active, c)
}

// block takes target out of the last frame, or finds an abstract path to it.
func (b *implicit) block(target cube) bool {
	type task struct {
		c cube
		k int
	}
	top := len(b.frames) - 1
	for tasks := []task{{target, top}}; len(tasks) > 0; {
		slices.SortStableFunc(tasks, func(x, y task) int { return y.k - x.k })
		t := &tasks[len(tasks)-1]
		if t.k == 0 || b.steps.Meter.Spent() > b.spent || b.holds(t.c, 0) {
			return false
		}
		if b.holds(t.c, t.k) {
			found, c := b.enter(t.c, t.k-1)
			if found {
				tasks = append(tasks, task{c, t.k - 1})
				continue
			}
			c = b.generalise(b.shrink(t.c, c), t.k-1)
			for ; t.k < top; t.k++ {
				if found, _ := b.enter(c, t.k); found {
					break
				}
			}
			b.add(c, t.k)
		}
		if t.k++; t.k > top {
			tasks = tasks[:len(tasks)-1]
		}
	}
	return true
}

// propagate adds a frame and moves cubes on. If that empties a frame, the later ones are
// inductive, and it returns the first of them. Otherwise it returns 0.
func (b *implicit) propagate() int {
	b.frames = append(b.frames, frame{active: b.enc.Solver.NewVar()})
	for k := 1; k < len(b.frames)-1; k++ {
		for _, c := range slices.Clone(b.frames[k].cubes) {
			if found, _ := b.enter(c, k); !found {
				b.add(c, k+1)
			}
		}
		if len(b.frames[k].cubes) == 0 {
			return k + 1
		}
	}
	return 0
}

// outside returns the opposites of the atoms of c.
func (b *implicit) outside(c cube) (atoms []Atom) {
	for _, l := range c {
		a := b.atoms[l/2]
		atoms = append(atoms, Atom{a.Condition.NotIf(l%2 == 0), a.About})
	}
	return atoms
}

// unreachable tries, in so many queries, to show that no step has all of where. It
// returns cubes that no step is in, which do.
func (b *implicit) unreachable(where []netlist.Lit, queries int) (cubes []cube) {
	b.spent = b.steps.Meter.Spent() + queries
	var target []sat.Lit
	for _, l := range where {
		target = append(target, b.enc.Lit(l))
	}
	if len(b.frames) == 1 {
		b.propagate()
	}
	for b.steps.Meter.Spent() < b.spent {
		if b.solve(append(b.within(len(b.frames)-1), target...)) {
			if !b.block(b.model()) {
				break
			}
		} else if from := b.propagate(); from > 0 {
			for _, f := range b.frames[from:] {
				cubes = append(cubes, f.cubes...)
				b.enc.Solver.Release(f.active)
			}
			b.frames = b.frames[:from]
			return cubes
		}
	}
	return nil
}
