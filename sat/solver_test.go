package sat

import (
	"context"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestWarmQueriesAllocateNothing(t *testing.T) {
	st := newStream(1000)
	// The same queries come round again, in batches long enough for clean-up.
	const batch = 500
	var queries [batch][]Lit
	for i := range queries {
		queries[i] = slices.Clone(st.open())
		st.s.Release(queries[i][0].Var())
	}
	run := func() {
		for _, q := range queries {
			v := st.s.NewVar()
			q[0] = v.Lit()
			st.s.Define(v, v.Lit().Not(), q[2].Not(), st.latches[0], st.latches[1])
			st.s.Solve(t.Context(), Unlimited, q...)
			st.s.Release(v)
		}
	}
	for range 10 {
		run()
	}
	if n := testing.AllocsPerRun(10, run); n != 0 {
		t.Errorf("%v allocations in %d warm queries", n, batch)
	}
}

func TestUnrelatedGatesCostLittleWork(t *testing.T) {
	work := func(unrelated int) int64 {
		st := newStream(unrelated)
		for range 500 {
			st.query(t.Context())
		}
		before := st.s.ticks
		for range 500 {
			st.query(t.Context())
		}
		return st.s.ticks - before
	}
	if alone, crowded := work(0), work(100_000); crowded > alone*5/4 {
		t.Errorf("%d ticks among unrelated gates, %d without them", crowded, alone)
	}
}

func TestLongStreamStaysSmallAndRight(t *testing.T) {
	st := newStream(0)
	vars, words := len(st.s.origins), len(st.s.arena.words)
	compacted := false
	for i := range 15_000 {
		assumptions := st.open()
		before := st.s.upkeep.lastCompact
		status := st.s.Solve(t.Context(), Unlimited, assumptions...)
		compacted = compacted || st.s.upkeep.lastCompact != before
		if i%1000 == 999 {
			st.clauses = append(st.clauses, st.temporary)
			st.confirm(t, status, assumptions)
			st.clauses = st.clauses[:len(st.clauses)-1]
		}
		st.s.Release(assumptions[0].Var())
	}
	if !compacted || st.s.upkeep.lastReduce == 0 {
		t.Errorf("compacted: %v; last reduction at conflict %d", compacted, st.s.upkeep.lastReduce)
	}
	if n := len(st.s.origins) - vars; n > 500 {
		t.Errorf("the switches took %d variables", n)
	}
	if n := len(st.s.arena.words); n > 3*words {
		t.Errorf("the arena grew from %d to %d words", words, n)
	}
}

// What is learnt from a hard formula behind a switch must go with the switch.
func TestHardFormulasBehindRecycledSwitches(t *testing.T) {
	c := newCircuit(5)
	vars := c.word(170)
	switches := map[Lit]bool{}
	const rounds = 10
	for range rounds {
		on := c.s.NewVar().Lit()
		switches[on] = true
		for range 724 {
			c.define(on.Not(), c.pick(vars), c.pick(vars), c.pick(vars))
		}
		if n := len(c.s.cone.fanins.at(uint32(on.Var()))); n > 4*len(vars) {
			t.Errorf("%d fan-ins over %d variables", n, len(vars))
		}
		c.confirm(t, c.s.Solve(t.Context(), Unlimited, on), []Lit{on})
		c.s.Release(on.Var())
		c.clauses = nil
	}
	if len(switches) == rounds || c.s.upkeep.lastVivify == 0 {
		t.Errorf("%d distinct switches; last vivification at tick %d", len(switches), c.s.upkeep.lastVivify)
	}
}

// Releasing a variable that other clauses mention breaks the caller's promise.
// The variable must still not come back with those clauses on it.
func TestMentionedVariableIsNotRecycled(t *testing.T) {
	c := newCircuit(0)
	in := c.word(2)
	either := c.and(in[0].Not(), in[1].Not()).Not()
	c.s.Release(in[0].Var())
	c.s.sweep()
	if v := c.s.NewVar(); v == in[0].Var() {
		t.Errorf("variable %d came back", v)
	}
	if got := c.s.Solve(t.Context(), Unlimited, either, in[1].Not()); got != Unsat {
		t.Errorf("with both inputs off the gate is %v", got)
	}
}

func TestRunsRepeat(t *testing.T) {
	run := func() []value {
		c := newCircuit(3)
		c.s.Solve(t.Context(), Unlimited, random3SAT(c, 180)...)
		return append(c.s.values, value(c.s.ticks), value(c.s.conflicts))
	}
	if diff := cmp.Diff(run(), run()); diff != "" {
		t.Error(diff)
	}
}

// fuse is a context that ends once it has been asked that many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationWithoutConflicts(t *testing.T) {
	for name, start := range map[string]func(s Solver, first Lit) []Lit{
		"level 0":    func(s Solver, first Lit) []Lit { s.AddClause(first); return nil },
		"assumption": func(_ Solver, first Lit) []Lit { return []Lit{first} },
		"decisions":  func(Solver, Lit) []Lit { return nil },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCircuit(0)
			chain := c.word(100_000)
			for i := range chain[1:] {
				c.s.AddClause(chain[i].Not(), chain[i+1])
			}
			assumptions := start(c.s, chain[0])
			if got := c.s.Solve(&fuse{t.Context(), 2}, Unlimited, assumptions...); got != Unknown {
				t.Fatalf("a cancelled query is %v", got)
			}
			if got := c.s.Solve(t.Context(), Unlimited, chain[0], chain[len(chain)-1].Not()); got != Unsat {
				t.Errorf("the next query is %v, want unsat", got)
			}
		})
	}
}

func TestDeepCircuit(t *testing.T) {
	c := newCircuit(0)
	in := c.word(2)
	out := in[0]
	for range 200_000 {
		out, c.clauses = c.and(out, in[1]), nil
	}
	if got := c.s.Solve(t.Context(), Unlimited, in[0].Not(), out); got != Unsat || !c.s.Failed(out) {
		t.Errorf("the chain is %v without its first input", got)
	}
	if got := c.s.Solve(t.Context(), Unlimited, out); got != Sat || !c.s.Value(in[0]) {
		t.Errorf("the chain is %v, with first input %v", got, c.s.Value(in[0]))
	}
}

// The first query leaves the way out closed, and the pigeons keep the search busy from then on.
func TestAPlainModelIsFoundBesideAHardPart(t *testing.T) {
	const holes = 12
	s := New()
	defer s.Close()
	var places [holes + 1][holes]Lit
	for p := range places {
		for h := range holes {
			places[p][h] = s.NewVar().Lit()
		}
	}
	out := s.NewVar().Lit()
	for p := range places {
		s.AddClause(append(places[p][:], out)...)
		for q := range p {
			for h := range holes {
				s.AddClause(places[p][h].Not(), places[q][h].Not(), out)
			}
		}
	}
	s.Solve(t.Context(), 200, out.Not())
	if status := s.Solve(t.Context(), 60); status != Sat || !s.Value(out) {
		t.Errorf("got %v, want a model with the way out", status)
	}
}
