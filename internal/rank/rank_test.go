package rank_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/rank/graph"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/wfo"
)

// refine runs the engine alone and without hints.
func refine(ctx context.Context, t *testing.T, c randprop.Case, o rank.Options) (*netlist.Goal, *rank.Result, error) {
	g, err := goal.Compile(c.Design, c.Property.Claim)
	if err != nil {
		t.Fatal(err)
	}
	o.Refine, o.Registers = true, append(structure.Find(t.Context(), g), structure.TiedInputs(g)...)
	r, err := rank.Prove(ctx, &g.Goal, o)
	return &g.Goal, r, err
}

// rankOf returns the node of a step, and its descriptor with the values of the measures.
func rankOf(r *rank.Result, step graph.Step) (node wfo.Node, values []*big.Int, err error) {
	inside := slices.DeleteFunc(slices.Clone(r.Nodes), func(n rank.Node) bool { return !step(n.Lit) })
	if len(inside) != 1 {
		return 0, nil, fmt.Errorf("a step lies in %d nodes", len(inside))
	}
	for _, lemma := range r.Invariant {
		if !step(lemma.Lit()) {
			return 0, nil, fmt.Errorf("a step breaks %v", lemma)
		}
	}
	d := inside[0].Descriptor
	for i, number := range d.Numbers {
		values = append(values, big.NewInt(int64(number)))
		if i < len(d.Measures) {
			values = append(values, step.Read(r.Measures[d.Measures[i]].Bits()).Number())
		}
	}
	return d.Node, values, nil
}

// simulate holds a proof to some random runs: each step has a node and an arc, and the
// rank falls unless an end is good or a fairness signal that it names is false.
func simulate(g *netlist.Goal, r *rank.Result, steps int) error {
	sim, err := netlist.NewSim(g.Netlist)
	if err != nil || g.Relation != nil {
		return err
	}
	type run struct {
		ended, exempt, unfair bool
		node                  wfo.Node
		rank                  []*big.Int
	}
	rng, runs := rand.New(rand.NewPCG(1, 2)), make([]run, 8)
	for _, l := range g.Netlist.Latches {
		sim.Set(l.Lit, rng.Uint64())
	}
	for i := range steps {
		for _, input := range g.Netlist.Inputs {
			sim.Set(input.Lit, rng.Uint64())
		}
		if i == 0 {
			sim.Reset()
		}
		sim.Eval()
		for lane, last := range runs {
			step := func(l netlist.Lit) bool { return sim.Value(l)>>lane&1 == 1 }
			if last.ended || slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return !step(l) }) {
				runs[lane].ended = true
				continue
			}
			node, values, err := rankOf(r, step)
			if err != nil {
				return err
			}
			order := slices.CompareFunc(values, last.rank, (*big.Int).Cmp)
			if step(g.Bad) || i > 0 && !slices.Contains(r.Arcs, wfo.Arc{From: last.node, To: node}) {
				return fmt.Errorf("step %d is bad, or has no arc", i)
			}
			if i > 0 && !last.exempt && !step(g.Good) && (order > 0 || order == 0 && !last.unfair) {
				return fmt.Errorf("the rank goes from %v to %v in step %d", last.rank, values, i)
			}
			d := r.Nodes[node].Descriptor
			runs[lane] = run{g.Once && step(g.Good), step(g.Good), d.End == wfo.Unfair && !step(g.Fair[d.Signal].Lit), node, values}
		}
		sim.Advance()
	}
	return nil
}

// No other engine covers for refinement here, and no checker stands behind it.
func TestRefinementAloneAgreesWithExplicitSearch(t *testing.T) {
	for _, family := range []struct {
		name         string
		seeds        uint64
		steps, least int // the share of true goals that must be proved, in percent
		draw         func(uint64) randprop.Case
	}{
		{"small", 500, 20, 99, func(seed uint64) randprop.Case { return randprop.New(seed) }},
		{"relations", 100, 0, 95, func(seed uint64) randprop.Case { return randprop.NewRelation(seed) }},
		{"counters", 100, 300, 95, func(seed uint64) randprop.Case { return randprop.New(seed, explicit.Wide(7+int(seed%6))) }},
	} {
		t.Run(family.name, func(t *testing.T) {
			t.Parallel()
			var holding, proved, byWideMeasure int
			for seed := range family.seeds {
				c := family.draw(seed)
				holds := c.Holds(c.Design.Netlist)
				g, r, err := refine(t.Context(), t, c, rank.Options{MaxQueries: 1500})
				if err != nil && !errors.Is(err, graph.ErrBudget) {
					t.Fatalf("seed %d: %v", seed, err)
				}
				if holds {
					holding++
				}
				if r == nil || !r.Proved() {
					continue
				}
				if !holds || err != nil {
					t.Fatalf("seed %d is proved, with the error %v; that it holds is %v", seed, err, holds)
				}
				if err := simulate(g, r, family.steps); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				proved++
				for _, m := range r.Measures {
					byWideMeasure += min(m.Width()/7, 1)
				}
			}
			t.Logf("%d of %d goals hold, and %d are proved, with %d wide measures", holding, family.seeds, proved, byWideMeasure)
			if holding < int(family.seeds)/5 || 100*proved < family.least*holding || family.name == "counters" && byWideMeasure < 10 {
				t.Error("that is too few")
			}
		})
	}
}

// Shortening may be cut at any query, and leaves a whole proof or none. The solver may also
// give up once by itself, and answer again afterwards.
func TestProofsSurviveACutAtEveryQuery(t *testing.T) {
	t.Parallel()
	survived := 0
	for seed := range uint64(60) {
		c := randprop.New(seed)
		holds := c.Holds(c.Design.Netlist)
		for at, left := 1, 0; left <= 0 && at < 80; at++ {
			ctx, cancel := context.WithCancel(t.Context())
			cut := [...]func(){cancel, func() {}}[seed%2]
			left = at
			g, r, err := refine(ctx, t, c, rank.Options{Solver: watch.Cut(&left, cut)})
			cancel()
			if r == nil || !r.Proved() {
				continue
			}
			if err = errors.Join(err, simulate(g, r, 12)); !holds || err != nil {
				t.Fatalf("seed %d, cut at query %d, is proved: %v; that it holds is %v", seed, at, err, holds)
			}
			if left <= 0 {
				survived++
			}
		}
	}
	if survived < 20 {
		t.Errorf("only %d proofs came from a search that was cut", survived)
	}
}
