package graph_test

import (
	"fmt"
	"go/build"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
	"github.com/headway-hw/headway/wfo"
)

// subject is a random goal, with each of its latches and inputs as a term.
type subject struct {
	*graph.Steps
	seed  uint64
	rng   *rand.Rand
	bits  []term.Term
	holds bool
}

func eachSubject(t *testing.T, count uint64, check func(subject)) {
	t.Parallel()
	for seed := range count {
		c := randprop.New(seed)
		g, err := goal.Compile(c.Design, c.Property.Claim)
		if err != nil {
			t.Fatal(err)
		}
		s := subject{Steps: graph.NewSteps(&g.Goal, &graph.Meter{NewSolver: sat.New}, nil), seed: seed, rng: rand.New(rand.NewPCG(seed, 7))}
		s.holds = c.Holds(c.Design.Netlist)
		for v := range netlist.Var(g.Netlist.NumVars()) {
			if kind := g.Netlist.Kind(v); kind == netlist.KindLatch || kind == netlist.KindInput {
				s.bits = append(s.bits, term.Named(fmt.Sprint("v", v), netlist.Vec{v.Lit()}))
			}
		}
		if err := s.Meter.Run(t.Context(), &graph.Budget{}, func() { check(s) }); err != nil {
			t.Fatal(err)
		}
		s.Close()
	}
}

// words returns up to three random terms.
func (s subject) words() (terms []term.Term) {
	for i := s.rng.IntN(4); i > 0 && len(s.bits) > 0; i-- {
		pick := func() term.Term { return s.bits[s.rng.IntN(len(s.bits))].NotIf(s.rng.IntN(2) == 0) }
		terms = append(terms, term.Concat([]term.Term{pick(), pick()}[:1+s.rng.IntN(2)]...))
	}
	return terms
}

func (s subject) explore(t *testing.T, terms []term.Term) graph.Graph {
	g, err := graph.Explore(s.Steps, terms, 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// enumerate lists, without a solver, the steps that meet the constraints: those that can be
// first, and all pairs of one and its successor.
func (s subject) enumerate() (first []graph.Step, pairs [][2]graph.Step) {
	n := s.Goal.Netlist
	var state, next, init netlist.Vec
	for _, l := range n.Latches {
		state, next, init = append(state, l.Lit), append(next, l.Next), append(init, l.Init)
	}
	var all []graph.Step
	byState := map[graph.Valuation][]graph.Step{}
	for assignment := range 1 << len(s.bits) {
		values := make([]bool, n.NumVars())
		step := graph.Step(func(l netlist.Lit) bool { return values[l.Var()] != l.Negated() })
		for i, b := range s.bits {
			values[b.Lit().Var()] = assignment>>i&1 == 1
		}
		for v := range netlist.Var(len(values)) {
			if n.Kind(v) == netlist.KindAnd {
				a, b := n.Operands(v)
				values[v] = step(a) && step(b)
			}
		}
		if !slices.ContainsFunc(s.Goal.Constraints, func(l netlist.Lit) bool { return !step(l) }) {
			all, byState[step.Read(state)] = append(all, step), append(byState[step.Read(state)], step)
		}
	}
	for _, step := range all {
		if step.Read(state) == step.Read(init) {
			first = append(first, step)
		}
		for _, after := range byState[step.Read(next)] {
			if !s.Goal.Once || !step(s.Goal.Good) {
				pairs = append(pairs, [2]graph.Step{step, after})
			}
		}
	}
	return first, pairs
}

// place returns the one node of g that holds a step, or -1.
func place(t *testing.T, g graph.Graph, step graph.Step) wfo.Node {
	at := wfo.Node(-1)
	for i, node := range g.Nodes {
		inside := !slices.ContainsFunc(node.Facts, func(f graph.Fact) bool { return step.Read(f.Term.Bits()).Number().Cmp(f.Value) != 0 })
		if inside != step(node.Lit) || inside && at >= 0 {
			t.Fatalf("node %d overlaps another, or its literal is not its facts", i)
		}
		if inside {
			at = wfo.Node(i)
		}
	}
	return at
}

func TestExploreFindsExactlyTheReachableGraph(t *testing.T) {
	eachSubject(t, 400, func(s subject) {
		g := s.explore(t, s.words())
		first, pairs := s.enumerate()
		reached, want := map[wfo.Node]bool{}, map[wfo.Arc]bool{}
		for _, step := range first {
			reached[place(t, g, step)] = true
		}
		var arcs []wfo.Arc
		for _, p := range pairs {
			if from := place(t, g, p[0]); from >= 0 {
				arcs = append(arcs, wfo.Arc{From: from, To: place(t, g, p[1])})
			}
		}
		for range len(g.Nodes) {
			for _, arc := range arcs {
				if reached[arc.From] {
					reached[arc.To], want[arc] = true, true
				}
			}
		}
		if reached[-1] || len(reached) != len(g.Nodes) || len(want) != len(g.Arcs) || slices.ContainsFunc(g.Arcs, func(a wfo.Arc) bool { return !want[a] }) {
			t.Fatalf("seed %d: %d nodes with arcs %v, want %v with %v", s.seed, len(g.Nodes), g.Arcs, reached, want)
		}
		if _, err := graph.Explore(s.Steps, g.Terms, len(g.Nodes)-1); len(g.Nodes) > 0 && err == nil {
			t.Fatalf("seed %d: the limit on nodes is not kept", s.seed)
		}
	})
}

func TestLabelsAreThoseOfTheSteps(t *testing.T) {
	seen := map[wfo.Tag]bool{}
	eachSubject(t, 400, func(s subject) {
		g, terms := s.explore(t, s.words()), s.words()
		measures := []wfo.Measure{0, 1, 2}[:len(terms)]
		labels := graph.Rank(s.Steps, s.Steps, g, s.Measures(terms...)).Labels(&wfo.Component{}, measures)
		_, pairs := s.enumerate()
		want := map[wfo.Arc]wfo.Labels{}
		for _, p := range pairs {
			arc := wfo.Arc{From: place(t, g, p[0]), To: place(t, g, p[1])}
			if arc.From < 0 || p[0](s.Goal.Good) || p[1](s.Goal.Good) {
				continue
			}
			var l wfo.Labels
			old, known := want[arc]
			for m, x := range terms {
				change := p[1].Read(x.Bits()).Number().Cmp(p[0].Read(x.Bits()).Number())
				tag := [...]wfo.Tag{wfo.Decreases, wfo.Unchanged, wfo.MayIncrease}[1+change]
				if known && tag != old.Measures[m] {
					tag = max(tag, old.Measures[m], wfo.MayDecrease)
				}
				l.Measures = append(l.Measures, tag)
			}
			for i, f := range s.Goal.Fair {
				l.Signals = append(l.Signals, p[0](f.Lit) || known && old.Signals[i])
			}
			want[arc] = l
		}
		for arc, l := range want {
			if diff := cmp.Diff(l, labels(arc)); diff != "" {
				t.Fatalf("seed %d, arc %v: -want +got\n%s", s.seed, arc, diff)
			}
			for _, tag := range l.Measures {
				seen[tag] = true
			}
		}
	})
	if len(seen) != 4 {
		t.Errorf("the only tags were %v", seen)
	}
}

func (s subject) proves(r *graph.Ranking) bool {
	return wfo.Unranked(r.Parts) == nil && graph.Unsafe(s.Steps, r.Nodes) == nil
}

func TestRankIsSoundAndWithEveryBitExact(t *testing.T) {
	measured := 0
	eachSubject(t, 600, func(s subject) {
		g, measures := s.explore(t, s.words()), s.Measures(s.words()...)
		rough := graph.Rank(s.Steps, s.Steps, g, measures)
		if s.proves(rough) && !s.holds {
			t.Fatalf("seed %d: a false goal is proved", s.seed)
		}
		if whole := graph.RankWholly(s.Steps, s.Steps, g, measures); (whole == nil) != (wfo.Unranked(rough.Parts) != nil) {
			t.Fatalf("seed %d: RankWholly differs from Rank", s.seed)
		}
		if s.proves(rough) && !s.proves(graph.Rank(s.Steps, s.Steps, g, nil)) {
			measured++
		}
		if got := s.proves(graph.Rank(s.Steps, s.Steps, s.explore(t, s.bits), nil)); got != s.holds {
			t.Fatalf("seed %d: proved is %v with every bit for a term, want %v", s.seed, got, s.holds)
		}
	})
	if measured == 0 {
		t.Error("no proof needed a measure")
	}
}

// Splitting one node by bit after bit proves nothing false, and leaves no reachable step without a node.
func TestSplitsKeepTheCover(t *testing.T) {
	splits := 0
	eachSubject(t, 400, func(s subject) {
		if s.Goal.Bad != netlist.False {
			return
		}
		r := graph.Rank(s.Steps, s.Steps, s.explore(t, nil), s.Measures(s.words()...))
		for _, b := range s.bits {
			for _, c := range wfo.Unranked(r.Parts) {
				r.Commit(r.Split(c, b, 1<<20, 1<<20))
				splits++
			}
		}
		r.Connect()
		live := graph.Graph{Nodes: slices.Repeat([]graph.Node{{Facts: []graph.Fact{{Term: term.Int(0), Value: graph.Valuation("\x01").Number()}}}}, len(r.Nodes))}
		for _, v := range r.Whole().Nodes {
			live.Nodes[v] = r.Nodes[v]
		}
		first, pairs := s.enumerate()
		for _, step := range first {
			if place(t, live, step) < 0 {
				t.Fatalf("seed %d: a first step has no node", s.seed)
			}
		}
		for _, p := range pairs {
			if arc := (wfo.Arc{From: place(t, live, p[0]), To: place(t, live, p[1])}); arc.From >= 0 && !slices.Contains(r.Arcs, arc) {
				t.Fatalf("seed %d: the arc %v is missing", s.seed, arc)
			}
		}
		if proved := wfo.Unranked(r.Parts) == nil; proved && !s.holds {
			t.Fatalf("seed %d: a false goal is proved", s.seed)
		}
		for _, c := range wfo.Unranked(r.Parts) {
			if len(r.Nodes[c.Nodes[0]].Facts) != len(s.bits) {
				t.Fatalf("seed %d: a stuck node has not been split by every bit", s.seed)
			}
		}
	})
	if splits < 400 {
		t.Errorf("only %d splits were made", splits)
	}
}

func TestTheMethodStandsAlone(t *testing.T) {
	p, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range p.Imports {
		if strings.Contains(path, "/internal/") && !strings.HasSuffix(path, "/internal/term") && !strings.HasSuffix(path, "/internal/kernel/bdd") {
			t.Errorf("graph imports %s", path)
		}
	}
}
