package sample_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/rank/sample"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// subject is a random goal whose graph is one node. The plain finder of its steps, which
// asks the solver everything, is what the pool is held to.
type subject struct {
	*graph.Steps
	seed      uint64
	pool      *sample.Pool
	graph     graph.Graph
	registers []term.Term
	measures  []*graph.Measure
}

func eachSubject(t *testing.T, check func(subject)) {
	t.Parallel()
	for seed := range uint64(400) {
		c := randprop.New(seed)
		if seed%4 == 0 {
			c = randprop.New(seed, explicit.Wide(10))
		}
		g, err := goal.Compile(c.Design, c.Property.Claim)
		if err != nil {
			t.Fatal(err)
		}
		s := subject{Steps: graph.NewSteps(&g.Goal, &graph.Meter{NewSolver: sat.New}, nil), seed: seed}
		s.pool = sample.NewPool(s.Steps)
		for _, w := range structure.Find(t.Context(), g) {
			s.registers, s.measures = append(s.registers, w.Term), append(s.measures, s.Measures(w.Term, w.Invert())...)
		}
		err = s.Meter.Run(t.Context(), &graph.Budget{}, func() {
			s.graph, _ = graph.Explore(s.Steps, nil, 1)
			check(s)
		})
		if err != nil {
			t.Fatal(err)
		}
		s.Close()
	}
}

func TestPoolAnswersAsTheSolverDoesWithFewerQueries(t *testing.T) {
	var plain, pooled, falling int
	eachSubject(t, func(s subject) {
		var cases [][]netlist.Lit
		for _, m := range s.measures {
			cases = append(cases, []netlist.Lit{m.Rises()}, []netlist.Lit{m.Stays()})
		}
		for _, where := range cases {
			start := s.Meter.Spent()
			want := s.Which(where, cases...)
			_, wantFalls := s.Falling(where, s.measures, nil)
			middle := s.Meter.Spent()
			got := s.pool.Which(where, cases...)
			m, falls := s.pool.Falling(where, s.measures, nil)
			plain, pooled = plain+middle-start, pooled+s.Meter.Spent()-middle
			if !slices.Equal(got, want) || falls != wantFalls {
				t.Fatalf("seed %d: the pool says %v and %v, the solver %v and %v", s.seed, got, falls, want, wantFalls)
			}
			if !falls {
				continue
			}
			falling++
			if _, does := s.Falling(where, s.measures[m:m+1], nil); !does {
				t.Fatalf("seed %d: %v does not fall", s.seed, s.measures[m].Term)
			}
		}
	})
	if falling < 100 || 2*pooled > plain {
		t.Errorf("%d measures fell; the pool took %d queries, and the solver alone %d", falling, pooled, plain)
	}
}

func TestKnownAndGreatestValuesAreReal(t *testing.T) {
	known := 0
	eachSubject(t, func(s subject) {
		for _, m := range s.measures {
			where := []netlist.Lit{m.Stays().Not()}
			can := func(value *big.Int) bool {
				return graph.Exists(s.Steps, where, s.Out.Equal(m.Next, netlist.Const(value, len(m.Next))))
			}
			greatest := s.pool.Greatest(where, m.Next)
			if (greatest != nil) != graph.Exists(s.Steps, where) ||
				greatest != nil && (!can(greatest) || graph.Exists(s.Steps, where, s.Out.Less(netlist.Const(greatest, len(m.Next)), m.Next))) {
				t.Fatalf("seed %d: %v is not the greatest value of %v", s.seed, greatest, m.Term)
			}
			values := s.pool.Known(where, m.Next)
			for i, v := range values {
				known++
				if !can(v.Number()) || slices.Index(values, v) != i {
					t.Fatalf("seed %d: the value %v of %v is impossible, or comes twice", s.seed, v.Number(), m.Term)
				}
			}
		}
	})
	if known < 500 {
		t.Errorf("only %d values were known", known)
	}
}

func TestACompletedPoolHasEachValueOfEachFlag(t *testing.T) {
	completed := 0
	eachSubject(t, func(s subject) {
		r := graph.Rank(s.Steps, s.Steps, s.graph, nil)
		for _, c := range wfo.Unranked(r.Parts) {
			flags, where := graph.Bits(s.registers), r.Within(c)
			if s.pool.Survey(r, c).Size() > 0 {
				continue // Its neighbours are not in the pool.
			}
			if s.pool.Survey(r, c).Complete(flags) {
				completed++
			}
			for _, l := range s.Now.Vec(slices.Concat(flags, flags.Not())) {
				if known := s.pool.Known(append(slices.Clip(where), l), nil) != nil; known != graph.Exists(s.Steps, where, l) {
					t.Fatalf("seed %d: the pool has a step with %v: %v", s.seed, l, known)
				}
			}
		}
	})
	if completed < 20 {
		t.Errorf("only %d pools were completed", completed)
	}
}

// Samples are real steps, so what ranks all steps ranks them too.
func TestPredictionErrsOnTheHopefulSide(t *testing.T) {
	outcomes := map[[2]bool]int{}
	eachSubject(t, func(s subject) {
		r := graph.Rank(s.Steps, s.pool, s.graph, s.measures)
		for _, c := range wfo.Unranked(r.Parts) {
			for _, by := range s.registers {
				if by.Width() > 3 {
					by = term.On(s.Goal.Netlist).Holds(by)
				}
				v := s.pool.Survey(r, c)
				hoped := v.Predict(by)
				got := v.Assess(r.Split(c, by, 1000, 1000))
				if hoped.Nodes > got.Nodes || hoped.StuckNodes > got.StuckNodes || hoped.StuckSamples > got.StuckSamples || got.StuckSamples > v.Size() {
					t.Fatalf("seed %d: by %v, %+v was predicted and %+v came", s.seed, by, hoped, got)
				}
				outcomes[[2]bool{hoped.StuckNodes == 0, got.StuckNodes == 0}]++
			}
		}
	})
	if right := min(outcomes[[2]bool{true, true}], outcomes[[2]bool{false, false}]); right < 10 {
		t.Errorf("by whether it was predicted to finish, and did: %v", outcomes)
	}
}

// A timer counts down and wraps, beside a flag that waits for an input.
func TestAdviceOnAStuckTimer(t *testing.T) {
	n := netlist.New()
	busy, noise, count := n.AddInput("busy"), n.AddInput("noise"), make(netlist.Vec, 12)
	for i := range count {
		count[i] = n.AddLatch("")
	}
	done, other := n.AddLatch("done"), n.AddLatch("other")
	for i, next := range n.Sub(count, netlist.Uint(1, len(count))) {
		n.Latch(count[i]).Next = next
	}
	n.Latch(done).Next, n.Latch(other).Next = busy.Not(), noise
	s := graph.NewSteps(&netlist.Goal{Netlist: n, Good: netlist.False}, &graph.Meter{NewSolver: sat.New}, nil)
	defer s.Close()
	pool, timer := sample.NewPool(s), term.Vector("count", count)
	err := s.Meter.Run(t.Context(), &graph.Budget{}, func() {
		g, _ := graph.Explore(s, []term.Term{term.Vector("done", netlist.Vec{done})}, 2)
		r := graph.Rank(s, pool, g, s.Measures(timer.Invert(), timer, term.Vector("other", netlist.Vec{other})))
		c := wfo.Unranked(r.Parts)[0]
		v := pool.Survey(r, c)
		if diff := cmp.Diff([]wfo.Measure{1}, v.Promising()); diff != "" {
			t.Errorf("promising measures: -want +got\n%s", diff)
		}
		if got := pool.Awaited(r, c, []wfo.Arc{{From: 0, To: 0}}); !slices.Equal(got, []netlist.Lit{busy.Not()}) {
			t.Errorf("it waits for %v, want %v", got, busy.Not())
		}
	})
	if err != nil {
		t.Fatal(err)
	}
}
