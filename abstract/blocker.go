package abstract

import (
	"slices"
	"strings"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// blocker shows that some steps cannot be reached, with lemmas over atoms: the bits of
// narrow registers and comparisons of wide ones.
//
// It is Bradley's IC3 on the predicate abstraction that the atoms make, after Cimatti,
// Griggio, Mover and Tonetta, "IC3 Modulo Theories via Implicit Predicate Abstraction".
// It never sees a counter's value, so it never counts. A path from reset is only abstract,
// and makes it give up.
type blocker struct {
	*search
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
	name      string
	lit       netlist.Lit
	about     Term
	now, next sat.Lit
}

// cube lists atoms in ascending order: twice the index, plus 1 if it is false.
type cube []int32

type frame struct {
	active sat.Var
	cubes  []cube
}

func (r *refiner) newBlocker() *blocker {
	t := r.steps
	b := &blocker{search: r.search, enc: bmc.NewEncoder(t.out, r.options.Solver()), index: map[netlist.Var]bool{}, frames: make([]frame, 1)}
	b.first, b.goesOn = b.enc.Lit(r.reach.isFirst()), b.enc.Lit(r.reach.goesOn)
	b.present = b.enc.Solver.NewVar().Lit()
	for _, l := range r.granted() {
		b.grant(l)
	}
	return b
}

func (b *blocker) grant(l netlist.Lit) { b.enc.Assert(b.steps.now.Lit(l)) }

func (b *blocker) addAtom(t, about Term) {
	if l := t.Bits[0]; l.Var() != 0 && !b.index[l.Var()] {
		b.index[l.Var()] = true
		a := atom{t.Name, l, about, b.enc.Lit(b.steps.now.Lit(l)), b.enc.Lit(b.steps.after.Lit(l))}
		b.atoms = append(b.atoms, a)
		b.enc.Solver.AddClause(b.present, a.now.Var().Lit())
	}
}

func (b *blocker) now(l int32) sat.Lit  { return b.atoms[l/2].now.NotIf(l%2 == 1) }
func (b *blocker) next(l int32) sat.Lit { return b.atoms[l/2].next.NotIf(l%2 == 1) }

// within returns the assumptions for "at most k steps from reset".
func (b *blocker) within(k int) []sat.Lit {
	if k == 0 {
		return []sat.Lit{b.first}
	}
	var lits []sat.Lit
	for i := len(b.frames) - 1; i >= k; i-- {
		lits = append(lits, b.frames[i].active.Lit())
	}
	return lits
}

func (b *blocker) model() cube {
	c := make(cube, len(b.atoms))
	for i, a := range b.atoms {
		if c[i] = int32(2 * i); !b.enc.Solver.Value(a.now) {
			c[i]++
		}
	}
	return c
}

func (b *blocker) exclude(guard sat.Var, c cube) {
	clause := []sat.Lit{guard.Lit().Not()}
	for _, l := range c {
		clause = append(clause, b.now(l).Not())
	}
	b.enc.Solver.Define(guard, clause...)
}

// holds reports whether a step within k of reset may be in c.
func (b *blocker) holds(c cube, k int) bool {
	lits := b.within(k)
	for _, l := range c {
		lits = append(lits, b.now(l))
	}
	return b.solve(b.enc.Solver, lits)
}

// enter looks for a step from outside c, within k of reset, into c. It returns that
// step's cube, or else a part of c that no such step enters either.
func (b *blocker) enter(c cube, k int) (found bool, result cube) {
	solver := b.enc.Solver
	outside := solver.NewVar()
	defer solver.Release(outside)
	b.exclude(outside, c)
	lits := append(b.within(k), b.goesOn, outside.Lit())
	for _, l := range c {
		lits = append(lits, b.next(l))
	}
	if b.solve(solver, lits) {
		return true, b.model()
	}
	if b.err != nil {
		return false, c
	}
	return false, slices.DeleteFunc(slices.Clone(c), func(l int32) bool { return !solver.Failed(b.next(l)) })
}

// shrink returns core, a part of c, with enough of c put back to keep first steps out.
func (b *blocker) shrink(c, core cube) cube {
	for len(core) < len(c) && b.holds(core, 0) {
		i := slices.IndexFunc(c, func(l int32) bool { return !b.enc.Solver.Value(b.now(l)) })
		core = append(core, c[i])
		slices.Sort(core)
	}
	return core
}

// generalise drops atoms from c, which no step within k of reset enters, far ones first.
func (b *blocker) generalise(c cube, k int) cube {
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

func (b *blocker) add(c cube, k int) {
	for i := 1; i <= k; i++ {
		b.frames[i].cubes = slices.DeleteFunc(b.frames[i].cubes, func(old cube) bool {
			return !slices.ContainsFunc(c, func(l int32) bool { return !slices.Contains(old, l) })
		})
	}
	b.frames[k].cubes = append(b.frames[k].cubes, c)
	b.exclude(b.frames[k].active, c)
}

// block takes target out of the last frame, or finds an abstract path to it.
func (b *blocker) block(target cube) bool {
	type task struct {
		c cube
		k int
	}
	top := len(b.frames) - 1
	for tasks := []task{{target, top}}; len(tasks) > 0; {
		slices.SortStableFunc(tasks, func(x, y task) int { return y.k - x.k })
		t := &tasks[len(tasks)-1]
		if t.k == 0 || b.queries > b.spent || b.err != nil || b.holds(t.c, 0) {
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
func (b *blocker) propagate() int {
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

func (b *blocker) lemma(c cube) lemma {
	var l lemma
	var names []string
	inside := netlist.True
	for _, literal := range c {
		a := b.atoms[literal/2]
		inside, l.about = b.n.And(inside, a.lit.NotIf(literal%2 == 1)), addTerm(l.about, a.about)
		if literal%2 == 0 {
			names = append(names, negate(a.name))
		} else {
			names = append(names, a.name)
		}
	}
	if names == nil {
		names = []string{"0"}
	}
	l.Term = Term{strings.Join(names, " || "), netlist.Vec{inside.Not()}}
	return l
}

// negate returns the opposite of an atom's expression.
func negate(name string) string {
	for _, pair := range [][2]string{{" == ", " != "}, {" >= ", " < "}, {" < ", " >= "}} {
		if strings.Count(name, pair[0]) == 1 && !strings.ContainsAny(name, `"?|&`) {
			return strings.Replace(name, pair[0], pair[1], 1)
		}
	}
	if strings.Contains(name, " ") {
		return "!(" + name + ")"
	}
	return "!" + name
}

// unreachable tries, in so many queries, to show that no step has all of where. It
// returns the lemmas that do.
func (b *blocker) unreachable(where []netlist.Lit, queries int) []lemma {
	b.spent = b.queries + queries
	var target []sat.Lit
	for _, l := range where {
		target = append(target, b.enc.Lit(l))
	}
	if len(b.frames) == 1 {
		b.propagate()
	}
	for b.queries < b.spent && b.err == nil {
		if b.solve(b.enc.Solver, append(b.within(len(b.frames)-1), target...)) {
			if !b.block(b.model()) {
				break
			}
		} else if from := b.propagate(); from > 0 && b.err == nil {
			var lemmas []lemma
			for _, f := range b.frames[from:] {
				for _, c := range f.cubes {
					lemmas = append(lemmas, b.lemma(c))
				}
				b.enc.Solver.Release(f.active)
			}
			b.frames = b.frames[:from]
			return lemmas
		}
	}
	return nil
}
