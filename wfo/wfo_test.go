package wfo_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/wfo"
)

func arc(from, to wfo.Node, tags ...wfo.Tag) wfo.LabelledArc {
	return wfo.LabelledArc{Arc: wfo.Arc{From: from, To: to}, Labels: wfo.Labels{Measures: tags}}
}

// An outer loop (measure 0) reloads the counter of an inner one (measure 1).
func ExampleGraph_Rank() {
	g := wfo.Graph{Nodes: 3, Measures: 2, Arcs: []wfo.LabelledArc{
		arc(0, 1, wfo.Decreases, wfo.MayIncrease),
		arc(1, 1, wfo.Unchanged, wfo.Decreases),
		arc(1, 0, wfo.Unchanged, wfo.Unchanged),
		arc(0, 2, wfo.Unchanged, wfo.Unchanged),
	}}
	descriptors, _, err := g.Rank()
	if err != nil {
		panic(err)
	}
	for _, d := range descriptors {
		fmt.Println("node", d.Node, "numbers", d.Numbers, "measures", d.Measures)
	}
	// Output:
	// node 0 numbers [2 1] measures [0]
	// node 1 numbers [2 2 1] measures [0 1]
	// node 2 numbers [1] measures []
}

func TestBadCycleSkipsRankedLoops(t *testing.T) {
	g := wfo.Graph{Nodes: 3, Measures: 1, Arcs: []wfo.LabelledArc{
		arc(1, 1, wfo.Decreases), arc(0, 1, wfo.MayIncrease), arc(1, 2, wfo.Unchanged), arc(2, 0, wfo.Unchanged),
	}}
	_, cycle, err := g.Rank()
	if diff := cmp.Diff([]wfo.Node{0, 1, 2}, cycle); diff != "" || err != nil {
		t.Errorf("error %v, cycle (-want +got):\n%s", err, diff)
	}
}

func TestMisfitArcs(t *testing.T) {
	for _, a := range []wfo.LabelledArc{arc(0, 2, wfo.Unchanged), arc(-1, 0, wfo.Unchanged), arc(0, 1)} {
		g := wfo.Graph{Nodes: 2, Measures: 1, Arcs: []wfo.LabelledArc{a}}
		if _, _, err := g.Rank(); err == nil {
			t.Errorf("%v was accepted", a)
		}
	}
}

func TestLongChain(t *testing.T) {
	g := wfo.Graph{Nodes: 100_000}
	for v := range wfo.Node(g.Nodes - 1) {
		g.Arcs = append(g.Arcs, arc(v, v+1))
	}
	descriptors, _, err := g.Rank()
	if err != nil || descriptors[0].Numbers[0] != g.Nodes {
		t.Errorf("error %v, first descriptor %v", err, descriptors[0])
	}
}

func randomGraph(rng *rand.Rand) wfo.Graph {
	g := wfo.Graph{Nodes: 1 + rng.IntN(4), Measures: rng.IntN(3), Signals: rng.IntN(3)}
	for range rng.IntN(8) {
		a := arc(wfo.Node(rng.IntN(g.Nodes)), wfo.Node(rng.IntN(g.Nodes)))
		for range g.Measures {
			a.Measures = append(a.Measures, wfo.Tag(rng.IntN(4)))
		}
		for range g.Signals {
			a.Signals = append(a.Signals, rng.IntN(3) > 0)
		}
		g.Arcs = append(g.Arcs, a)
	}
	return g
}

// endless tries every set of arcs as the one that a fair path takes for ever.
func endless(g wfo.Graph) bool {
	for set := 1; set < 1<<len(g.Arcs); set++ {
		var arcs []wfo.LabelledArc
		var reach [4][4]bool
		for i, a := range g.Arcs {
			if set>>i&1 == 1 {
				arcs, reach[a.From][a.To] = append(arcs, a), true
			}
		}
		for n := range 64 {
			via, i, j := n/16, n/4%4, n%4
			reach[i][j] = reach[i][j] || reach[i][via] && reach[via][j]
		}
		some := func(test func(wfo.LabelledArc) bool) bool { return slices.ContainsFunc(arcs, test) }
		possible := !some(func(a wfo.LabelledArc) bool { return !reach[a.To][arcs[0].From] || !reach[arcs[0].From][a.From] })
		for m := range g.Measures {
			possible = possible && (some(func(a wfo.LabelledArc) bool { return a.Measures[m] == wfo.MayIncrease }) ||
				!some(func(a wfo.LabelledArc) bool { return a.Measures[m] == wfo.Decreases }))
		}
		for s := range g.Signals {
			possible = possible && some(func(a wfo.LabelledArc) bool { return a.Signals[s] })
		}
		if possible {
			return true
		}
	}
	return false
}

// ranks reports whether the descriptors go down along a.
func ranks(a wfo.LabelledArc, from, to wfo.Descriptor) bool {
	for i, number := range from.Numbers {
		if number != to.Numbers[i] {
			return number > to.Numbers[i]
		}
		if i < len(from.Measures) {
			if tag := a.Measures[from.Measures[i]]; tag == wfo.Decreases || tag == wfo.MayIncrease {
				return tag == wfo.Decreases
			}
		}
	}
	return from.End == wfo.Unfair && !a.Signals[from.Signal]
}

func TestAgainstBruteForce(t *testing.T) {
	for seed := range uint64(20000) {
		g := randomGraph(rand.New(rand.NewPCG(seed, 0)))
		descriptors, cycle, err := g.Rank()
		if err != nil || (cycle != nil) != endless(g) {
			t.Fatalf("seed %d: error %v, cycle %v in %+v", seed, err, cycle, g)
		}
		for i, v := range cycle {
			step := wfo.Arc{From: v, To: cycle[(i+1)%len(cycle)]}
			if !slices.ContainsFunc(g.Arcs, func(a wfo.LabelledArc) bool { return a.Arc == step }) {
				t.Fatalf("seed %d: the cycle %v leaves the graph", seed, cycle)
			}
		}
		for _, a := range g.Arcs {
			if cycle == nil && !ranks(a, descriptors[a.From], descriptors[a.To]) {
				t.Fatalf("seed %d: %v does not go down in %v", seed, a, descriptors)
			}
		}
	}
}
