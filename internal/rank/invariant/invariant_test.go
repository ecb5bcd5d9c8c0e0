package invariant_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/invariant"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// world is a random goal, with all its steps listed. A step is a number with a bit for each
// latch, and then for each input.
type world struct {
	*netlist.Goal
	rng       *rand.Rand
	registers []structure.Register
	meter     *graph.Meter
	// first and after list the steps that meet the constraints and may begin a path, or
	// follow a step.
	first []int
	after [][]int
}

func newWorld(seed uint64) *world {
	rng := rand.New(rand.NewPCG(seed, 7))
	n := explicit.Random(rng)
	w := &world{Goal: &netlist.Goal{Netlist: n, Once: rng.IntN(3) == 0}, rng: rng, meter: &graph.Meter{NewSolver: sat.New}}
	for _, word := range n.Words() {
		if word.Name[0] != 'p' { // a register, or an input
			w.registers = append(w.registers, structure.Register{Term: term.Vector(word.Name, word.Bits)})
		}
	}
	for _, c := range n.Constraints {
		w.Constraints = append(w.Constraints, c.Lit)
	}
	w.Good = w.rare().Lit()
	w.after = make([][]int, 1<<(len(n.Latches)+len(n.Inputs)))
	allowed := w.where(n.All(w.Constraints...))
	for step := range w.after {
		values, isFirst, next := w.values(step), true, 0
		for i, l := range n.Latches {
			isFirst = isFirst && values(l.Lit) == values(l.Init)
			if values(l.Next) {
				next |= 1 << i
			}
		}
		if isFirst && allowed[step] {
			w.first = append(w.first, step)
		}
		for ; next < len(w.after) && allowed[step] && (!w.Once || !values(w.Good)); next += 1 << len(n.Latches) {
			if allowed[next] {
				w.after[step] = append(w.after[step], next)
			}
		}
	}
	return w
}

func (w *world) values(step int) func(netlist.Lit) bool {
	n := w.Netlist
	row := make([]bool, n.NumVars())
	value := func(l netlist.Lit) bool { return row[l.Var()] != l.Negated() }
	for v := range netlist.Var(n.NumVars()) {
		switch n.Kind(v) {
		case netlist.KindLatch:
			row[v] = step>>n.Position(v)&1 == 1
		case netlist.KindInput:
			row[v] = step>>(len(n.Latches)+n.Position(v))&1 == 1
		case netlist.KindAnd:
			a, b := n.Operands(v)
			row[v] = value(a) && value(b)
		default:
		}
	}
	return value
}

// where tells for each step whether l holds.
func (w *world) where(l netlist.Lit) []bool {
	holds := make([]bool, len(w.after))
	for step := range holds {
		holds[step] = w.values(step)(l)
	}
	return holds
}

func (w *world) bit() term.Term {
	r := w.registers[w.rng.IntN(len(w.registers))]
	return r.Bit(w.rng.IntN(r.Width())).NotIf(w.rng.IntN(2) == 0)
}

func (w *world) rare() term.Term { return term.On(w.Netlist).And(w.bit(), w.bit(), w.bit()) }

func (w *world) inductive(lemmas []term.Term) bool {
	holds := w.where(term.On(w.Netlist).And(lemmas...).Lit())
	breaks := func(step int) bool { return !holds[step] }
	for step, after := range w.after {
		if holds[step] && slices.ContainsFunc(after, breaks) {
			return false
		}
	}
	return !slices.ContainsFunc(w.first, breaks)
}

// reached returns the steps of interest, if those with equal keys count as one.
func (w *world) reached(key func(step int) int) (steps []int) {
	seen := map[int]bool{}
	for work := slices.Clone(w.first); len(work) > 0; work = work[1:] {
		if seen[key(work[0])] {
			continue
		}
		seen[key(work[0])] = true
		for step, after := range w.after {
			if key(step) == key(work[0]) {
				steps, work = append(steps, step), append(work, after...)
			}
		}
	}
	return steps
}

// valueOf returns the value of t in each step.
func (w *world) valueOf(t term.Term) func(step int) int {
	values := make([]int, len(w.after))
	for step := range values {
		holds := w.values(step)
		for i, l := range t.Bits() {
			if holds(l) {
				values[step] |= 1 << i
			}
		}
	}
	return func(step int) int { return values[step] }
}

func (w *world) run(t *testing.T, work func(*graph.Steps, *invariant.Prover)) {
	t.Helper()
	s := graph.NewSteps(w.Goal, w.meter, nil)
	defer s.Close()
	p := invariant.New(s, w.registers)
	defer p.Close()
	if err := w.meter.Run(t.Context(), &graph.Budget{}, func() { work(s, p) }); err != nil {
		t.Fatal(err)
	}
}

func TestHoudiniKeepsTheLargestInductiveSet(t *testing.T) {
	some := 0
	for seed := range uint64(300) {
		w := newWorld(seed)
		var guesses, want []term.Term
		for range 4 {
			guesses = append(guesses, w.rare().Not())
		}
		for set := range 1 << len(guesses) {
			var subset []term.Term
			for i, g := range guesses {
				if set>>i&1 == 1 {
					subset = append(subset, g)
				}
			}
			if len(subset) > len(want) && w.inductive(subset) {
				want = subset
			}
		}
		w.run(t, func(*graph.Steps, *invariant.Prover) {
			if got := invariant.Houdini(w.Goal, w.meter, guesses); !slices.EqualFunc(got, want, term.Term.Same) {
				t.Fatalf("seed %d: of %v it keeps %v, want %v", seed, guesses, got, want)
			}
		})
		if len(want) > 0 && len(want) < len(guesses) {
			some++
		}
	}
	if some < 100 {
		t.Errorf("only %d cases keep some guesses and drop others", some)
	}
}

func TestValuesAreThoseOfTheRegistersOwnGraph(t *testing.T) {
	learnt := 0
	for seed := range uint64(400) {
		w := newWorld(seed)
		r, most := w.registers[len(w.registers)-1].Term, 1+w.rng.IntN(8)
		value, want := w.valueOf(r), map[int]bool{}
		for _, step := range w.reached(value) {
			want[value(step)] = true
		}
		w.run(t, func(s *graph.Steps, p *invariant.Prover) {
			few := p.ByValues(r, most)
			if few != (len(want) <= most) || (len(s.Invariant) > 0) != (few && len(want) > 0 && len(want) < 1<<r.Width()) {
				t.Fatalf("seed %d: %v has the values %v, and ByValues(%d) is %v with %v", seed, r, want, most, few, s.Invariant)
			}
			for _, lemma := range s.Invariant {
				learnt++
				for step, holds := range w.where(lemma.Lit()) {
					if holds != want[value(step)] {
						t.Fatalf("seed %d: %v has the values %v, and the lemma is %v", seed, r, want, lemma)
					}
				}
			}
		})
	}
	if learnt < 50 {
		t.Errorf("only %d lemmas", learnt)
	}
}

// judge holds the invariant to brute force. It must be inductive, and exclude the target if
// the abstraction by key does. Over latches and inputs it then does so exactly.
func (w *world) judge(s *graph.Steps, target term.Term, key func(int) int) error {
	if !w.inductive(s.Invariant) {
		return fmt.Errorf("%v is not inductive", s.Invariant)
	}
	hit := w.where(w.Netlist.All(append(slices.Clone(w.Constraints), target.Lit())...))
	left := w.where(w.Netlist.All(append(s.Assumed(), target.Lit())...))
	if !slices.ContainsFunc(w.reached(key), func(step int) bool { return hit[step] }) && slices.Contains(left, true) {
		return fmt.Errorf("%v allows %v", s.Invariant, target)
	}
	return nil
}

func TestIC3ExcludesWhatItsAtomsCan(t *testing.T) {
	var learnt [2]int
	for seed := range uint64(500) {
		w := newWorld(seed)
		w.run(t, func(s *graph.Steps, p *invariant.Prover) {
			var known []term.Term
			for round := range 4 {
				target, before := w.rare(), len(s.Invariant)
				where, key, found := []netlist.Lit{s.Now.Lit(target.Lit())}, func(step int) int { return step }, false
				kind := w.rng.IntN(2)
				if kind == 0 {
					found = p.ByLatches(where, 1e6)
				} else {
					var atoms []invariant.Atom
					for _, x := range []term.Term{w.bit(), w.bit(), w.rare(), target} {
						atoms, known = append(atoms, invariant.Atom{Condition: x, About: x}), append(known, x)
					}
					found, key = p.ByAtoms(where, atoms, 1e6), w.valueOf(term.Concat(known...))
				}
				if err := w.judge(s, target, key); err != nil || found != (len(s.Invariant) > before) {
					t.Fatalf("seed %d, round %d: found is %v: %v", seed, round, found, err)
				}
				learnt[kind] += len(s.Invariant) - before
			}
			if len(p.About) == 0 {
				return
			}
			about, decided := w.valueOf(term.Concat(p.About...)), map[int]bool{}
			for step, holds := range w.where(term.On(w.Netlist).And(s.Invariant...).Lit()) {
				if other, seen := decided[about(step)]; seen && other != holds {
					t.Fatalf("seed %d: %v do not decide %v", seed, p.About, s.Invariant)
				}
				decided[about(step)] = holds
			}
		})
	}
	if min(learnt[0], learnt[1]) < 100 {
		t.Errorf("too few lemmas: %v", learnt)
	}
}

func TestIC3KeepsToTheBudgetOfTheWholeSearch(t *testing.T) {
	cut := 0
	for seed := range uint64(300) {
		w, calls := newWorld(seed), 0
		w.meter.NewSolver = watch.Before(sat.New, func() { calls++ })
		s, budget := graph.NewSteps(w.Goal, w.meter, nil), graph.Budget{Limit: 1 + w.rng.IntN(12)}
		p := invariant.New(s, w.registers)
		err := w.meter.Run(t.Context(), &budget, func() { p.ByLatches([]netlist.Lit{s.Now.Lit(w.rare().Lit())}, 1e6) })
		if errors.Is(err, graph.ErrBudget) {
			cut++
		}
		if calls != min(budget.Spent, budget.Limit) || !w.inductive(s.Invariant) {
			t.Fatalf("seed %d: %d calls with %+v, and the lemmas %v", seed, calls, budget, s.Invariant)
		}
		p.Close()
		s.Close()
	}
	if cut < 30 {
		t.Errorf("only %d searches were cut short", cut)
	}
}
