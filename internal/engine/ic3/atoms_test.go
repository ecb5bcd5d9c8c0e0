package ic3_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/ic3"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func overAtoms(g *netlist.Goal, atoms []netlist.Lit) (*ic3.Abstraction, ic3.Window) {
	u := bmc.Unroll(g.Netlist)
	w := ic3.Window{Netlist: u.Netlist, Now: u.Free()}
	w.After = w.Now.Next()
	return ic3.OverAtoms(g, w, atoms, sat.New), w
}

// stepTable has every step of a small circuit: a value of each latch, then of each input.
type stepTable struct {
	*netlist.Netlist
	values [][]bool // by step and variable
}

func tabulate(n *netlist.Netlist) stepTable {
	table := stepTable{Netlist: n}
	for step := range 1 << (len(n.Latches) + len(n.Inputs)) {
		row := make([]bool, n.NumVars())
		table.values = append(table.values, row)
		for v := range netlist.Var(n.NumVars()) {
			switch n.Kind(v) {
			case netlist.KindLatch:
				row[v] = step>>n.Position(v)&1 == 1
			case netlist.KindInput:
				row[v] = step>>(len(n.Latches)+n.Position(v))&1 == 1
			case netlist.KindAnd:
				a, b := n.Operands(v)
				row[v] = table.all(step, a, b)
			default:
			}
		}
	}
	return table
}

func (t stepTable) all(step int, lits ...netlist.Lit) bool {
	return !slices.ContainsFunc(lits, func(l netlist.Lit) bool { return t.values[step][l.Var()] == l.Negated() })
}

// edges visits each first step of interest to g, as coming from -1, and each pair of such
// steps of which the second may follow the first.
func (t stepTable) edges(g *netlist.Goal, visit func(from, to int)) {
	for step := range t.values {
		if !t.all(step, g.Constraints...) {
			continue
		}
		first, next := true, 0
		for i, l := range t.Latches {
			first = first && t.all(step, l.Lit) == t.all(step, l.Init)
			if t.all(step, l.Next) {
				next |= 1 << i
			}
		}
		if first {
			visit(-1, step)
		}
		for ; next < len(t.values) && (!g.Once || !t.all(step, g.Good)); next += 1 << len(t.Latches) {
			if t.all(next, g.Constraints...) {
				visit(step, next)
			}
		}
	}
}

// abstractlyReaches searches the graph whose nodes are the values of the atoms.
func (t stepTable) abstractlyReaches(g *netlist.Goal, atoms []netlist.Lit, bad netlist.Lit) bool {
	nodes := make([]int, len(t.values))
	for step := range nodes {
		for i, l := range atoms {
			if t.all(step, l) {
				nodes[step] |= 1 << i
			}
		}
	}
	reached := map[int]bool{}
	for before := -1; before < len(reached); {
		before = len(reached)
		t.edges(g, func(from, to int) {
			if from < 0 || reached[nodes[from]] {
				reached[nodes[to]] = true
			}
		})
	}
	for step, node := range nodes {
		if reached[node] && t.all(step, g.Constraints...) && t.all(step, bad) {
			return true
		}
	}
	return false
}

func (t stepTable) checkLemmas(g *netlist.Goal, atoms []netlist.Lit, bad netlist.Lit, clauses []ic3.Clause) (err error) {
	for _, l := range slices.Concat(clauses...) {
		if !slices.Contains(atoms, l) && !slices.Contains(atoms, l.Not()) {
			return errors.New("a clause has more than atoms")
		}
	}
	inside := func(step int) bool {
		return !slices.ContainsFunc(clauses, func(c ic3.Clause) bool { return t.all(step, netlist.Vec(c).Not()...) })
	}
	t.edges(g, func(from, to int) {
		if (from < 0 || inside(from)) && !inside(to) {
			err = errors.New("the lemmas are not inductive")
		}
	})
	for step := range t.values {
		if inside(step) && t.all(step, g.Constraints...) && t.all(step, bad) {
			err = errors.New("the lemmas allow bad")
		}
	}
	return err
}

// Safe must be the answer exactly if the explicit predicate abstraction has no bad step.
func TestAtomsAgreeWithExplicitAbstraction(t *testing.T) {
	var counts [3]int
	lemmas := 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 5))
		n := explicit.Random(rng)
		g := &netlist.Goal{Netlist: n, Good: rare(rng, n), Once: rng.IntN(3) == 0}
		for _, c := range n.Constraints {
			g.Constraints = append(g.Constraints, c.Lit)
		}
		draw := func(most int) (atoms []netlist.Lit) {
			for range rng.IntN(most + 1) {
				l := n.Latches[rng.IntN(len(n.Latches))].Lit
				if rng.IntN(2) == 0 {
					l = netlist.Lit(rng.IntN(2 * n.NumVars()))
				}
				atoms = append(atoms, l)
			}
			return atoms
		}
		atoms := draw(8)
		a, w := overAtoms(g, atoms)
		for round := range 3 {
			bad := rare(rng, n)
			got := ic3.Unknown
			for try, budget := 0, rng.IntN(3); got == ic3.Unknown && try < 1e5; try++ {
				got = a.Check(t.Context(), w.Now.Lit(bad), budget)
			}
			table := tabulate(n)
			if want := table.abstractlyReaches(g, atoms, bad); got == ic3.Unknown || want != (got == ic3.Unsafe) {
				t.Fatalf("seed %d, round %d: %v, and explicit search reaches bad: %v", seed, round, got, want)
			}
			if got == ic3.Safe {
				if err := table.checkLemmas(g, atoms, bad, a.Invariant()); err != nil {
					t.Fatalf("seed %d, round %d: %v", seed, round, err)
				}
				lemmas += len(a.Invariant())
			}
			counts[got]++
			more := draw(3)
			a.Add(more)
			atoms = append(atoms, more...)
		}
		a.Close()
	}
	if counts[ic3.Safe] < 1000 || counts[ic3.Unsafe] < 1000 || lemmas < 500 {
		t.Errorf("the answers are lopsided: %v, with %d lemmas", counts, lemmas)
	}
}

// A counter stops at 2^31, and an alarm goes off above that. Two atoms prove that it never
// does, and the work does not depend on the counter's value.
func TestAtomsDoNotCount(t *testing.T) {
	n := netlist.New()
	count, limit := make(netlist.Vec, 32), netlist.Uint(1<<31-12345, 32)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	for i, next := range n.Select(n.Equal(count, limit), count, n.Add(count, netlist.Uint(1, 32))) {
		n.Latch(count[i]).Next = next
	}
	above, alarm := n.Less(limit, count), n.AddLatch("")
	n.Latch(alarm).Next = above
	a, w := overAtoms(&netlist.Goal{Netlist: n}, []netlist.Lit{alarm})
	defer a.Close()
	if got := a.Check(t.Context(), w.Now.Lit(alarm), 0); got != ic3.Unsafe {
		t.Fatalf("without the comparison: %v", got)
	}
	a.Add([]netlist.Lit{above})
	if got := a.Check(t.Context(), w.Now.Lit(alarm), 50); got != ic3.Safe || len(a.Invariant()) != 2 {
		t.Errorf("with the comparison: %v, by %v", got, a.Invariant())
	}
}
