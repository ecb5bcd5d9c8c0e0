package sattest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/sat"
)

// game makes calls on a solver and keeps their meaning in truth tables.
type game struct {
	t    *testing.T
	s    sat.Structured
	seed uint64
	rng  *rand.Rand

	vars    map[sat.Var]*variable
	signals []sat.Lit // inputs and gates
	inputs  int
	allowed table     // the rows that satisfy every clause from AddClause
	roots   []sat.Lit // the literals of those clauses
}

type kind uint8

const (
	input kind = iota
	gate
	toggle // a switch
)

type variable struct {
	kind   kind
	table  table // where it is true; for a switch, where it may be
	fanins []sat.Lit
}

func (g *game) failf(format string, args ...any) {
	g.t.Helper()
	g.t.Fatalf("seed %d: %s", g.seed, fmt.Sprintf(format, args...))
}

func (g *game) newVar(v variable) sat.Lit {
	id := g.s.NewVar()
	if g.vars[id] != nil {
		g.failf("NewVar returned %d, which is in use", id)
	}
	g.vars[id] = &v
	if v.kind != toggle {
		g.signals = append(g.signals, id.Lit())
	}
	return id.Lit()
}

func (g *game) newInput() sat.Lit {
	g.inputs++
	return g.newVar(variable{kind: input, table: inputTable(g.inputs - 1)})
}

func (g *game) newSwitch() sat.Lit { return g.newVar(variable{kind: toggle, table: everyRow()}) }

func (g *game) release(s sat.Lit) {
	g.s.Release(s.Var())
	delete(g.vars, s.Var())
}

// pick returns n random signals, which may repeat or contradict each other.
func (g *game) pick(n int) []sat.Lit {
	lits := make([]sat.Lit, n)
	for i := range lits {
		lits[i] = g.signals[g.rng.IntN(len(g.signals))].NotIf(g.rng.IntN(2) == 0)
	}
	return lits
}

// table returns the rows in which l can be true.
func (g *game) table(l sat.Lit) table {
	v := g.vars[l.Var()]
	if v.kind == toggle && l.Negated() {
		return everyRow()
	}
	return v.table.notIf(l.Negated())
}

func (g *game) anyOf(lits []sat.Lit) (t table) {
	for _, l := range lits {
		t = t.or(g.table(l))
	}
	return t
}

func (g *game) allOf(lits []sat.Lit) table {
	t := everyRow()
	for _, l := range lits {
		if slices.Contains(lits, l.Not()) {
			return table{}
		}
		t = t.and(g.table(l))
	}
	return t
}

// lend gives call a copy of lits and spoils it afterwards, since a solver must
// keep no slice.
func lend(lits []sat.Lit, call func(...sat.Lit)) {
	lent := slices.Clone(lits)
	call(lent...)
	clear(lent)
}

func (g *game) addClause(lits ...sat.Lit) {
	g.allowed = g.allowed.and(g.anyOf(lits))
	g.roots = append(g.roots, lits...)
	lend(lits, g.s.AddClause)
}

// define adds the clause of own and lits to the definition of own's variable.
func (g *game) define(own sat.Lit, lits ...sat.Lit) {
	v := g.vars[own.Var()]
	v.fanins = append(v.fanins, lits...)
	clause := slices.Insert(slices.Clone(lits), g.rng.IntN(len(lits)+1), own)
	lend(clause, func(lent ...sat.Lit) { g.s.Define(own.Var(), lent...) })
}

// guard adds a clause that holds while the switch s is on.
func (g *game) guard(s sat.Lit, lits ...sat.Lit) {
	v := g.vars[s.Var()]
	v.table = v.table.and(g.anyOf(lits))
	g.define(s.Not(), lits...)
}

func (g *game) and(lits ...sat.Lit) sat.Lit {
	out := g.newVar(variable{kind: gate, table: g.allOf(lits)})
	negated := make([]sat.Lit, len(lits))
	for i, l := range lits {
		g.define(out.Not(), l)
		negated[i] = l.Not()
	}
	g.define(out, negated...)
	return out
}

func (g *game) ite(c, a, b sat.Lit) {
	out := g.newVar(variable{kind: gate, table: g.allOf([]sat.Lit{c, a}).or(g.allOf([]sat.Lit{c.Not(), b}))})
	g.define(out, c.Not(), a.Not())
	g.define(out.Not(), c.Not(), a)
	g.define(out, c, b.Not())
	g.define(out.Not(), c, b)
}

func (g *game) randomGate() {
	switch in := g.pick(3); g.rng.IntN(3) {
	case 0:
		g.and(g.pick(g.rng.IntN(5))...)
	case 1:
		g.ite(in[0], in[1], in[2])
	default:
		g.ite(in[0], in[1].Not(), in[1]) // exclusive or
	}
}

// solve makes a query and checks all that the solver says about it.
func (g *game) solve(assumptions ...sat.Lit) {
	want := sat.Sat
	if g.allowed.and(g.allOf(assumptions)).empty() {
		want = sat.Unsat
	}
	lend(assumptions, func(lent ...sat.Lit) {
		if got := g.s.Solve(g.t.Context(), sat.Unlimited, lent...); got != want {
			g.failf("Solve(%v) is %v, want %v", assumptions, got, want)
		}
	})
	if g.rng.IntN(8) == 0 {
		g.newSwitch() // NewVar must leave the answer readable.
	}
	if want == sat.Sat {
		g.checkModel(assumptions)
		return
	}
	failed := slices.DeleteFunc(slices.Clone(assumptions), func(l sat.Lit) bool { return !g.s.Failed(l) })
	if !g.allowed.and(g.allOf(failed)).empty() {
		g.failf("Solve(%v): the failed assumptions %v are satisfiable", assumptions, failed)
	}
}

// checkModel checks that the inputs' values satisfy the clauses, and that the
// whole cone agrees with them.
func (g *game) checkModel(assumptions []sat.Lit) {
	row := g.allowed
	for _, l := range g.signals {
		if g.s.Value(l) == g.s.Value(l.Not()) {
			g.failf("literal %d has the value of its negation", l)
		}
		if g.vars[l.Var()].kind == input {
			row = row.and(g.table(l.NotIf(!g.s.Value(l))))
		}
	}
	if row.empty() {
		g.failf("Solve(%v): the model breaks a clause", assumptions)
	}
	for _, l := range assumptions {
		if !g.s.Value(l) {
			g.failf("Solve(%v): the model breaks assumption %d", assumptions, l)
		}
	}
	visited := map[sat.Var]bool{}
	for cone := slices.Concat(assumptions, g.roots); len(cone) > 0; cone = cone[1:] {
		l := cone[0]
		if visited[l.Var()] {
			continue
		}
		visited[l.Var()] = true
		if row.and(g.table(l.NotIf(!g.s.Value(l)))).empty() {
			g.failf("Solve(%v): the model breaks the definition of variable %d", assumptions, l.Var())
		}
		cone = append(cone, g.vars[l.Var()].fanins...)
	}
}
