package engine_test

import (
	"context"
	"slices"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/klive"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/refute"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/rank"
	"github.com/headway-hw/headway/internal/structure"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/internal/testkit/watch"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// refusal returns the checker's objection to an engine's proof, or nil.
func refusal(ctx context.Context, p *engine.Problem, proof *cert.Certificate) error {
	proof.State(p.Design, p.Property.Claim, p.Chain)
	_, err := cert.Check(ctx, p.Design, proof, sat.New)
	return err
}

// Whatever a search has learnt by the time that it is cut short, the provers that assume it agree
// with explicit search, and their proofs stand alone.
func TestSharedInvariantsAreSound(t *testing.T) {
	t.Parallel()
	used := 0
	for seed := range uint64(3000) {
		c := randprop.New(seed, explicit.MaxLatches(8))
		p := compiled(t, c.Design, c.Property)
		g, _ := ranking.Search(t.Context(), p, rank.Options{Refine: true, MaxQueries: 10 << (seed % 8)})
		if g == nil || len(g.Invariant) == 0 {
			continue
		}
		p.Board.PostInvariant(g.Invariant)
		provers := []engine.Engine{rlive.Engine{}, klive.Engine{}}
		if p.Kind() == result.Safety {
			provers = []engine.Engine{safety.Engine{}}
		}
		holds := c.Holds(c.Design.Netlist)
		for _, e := range provers {
			a := e.Run(t.Context(), p)
			if (a.Proof != nil) != holds || (a.Traces != nil) == holds {
				t.Fatalf("seed %d: %s gives %+v, and the claim is %v", seed, e.Name(), a, holds)
			}
			if !holds {
				continue
			}
			if err := refusal(t.Context(), p, a.Proof); err != nil {
				t.Fatalf("seed %d: %s: %v", seed, e.Name(), err)
			}
			if a.Report.Engine == e.Name() && slices.Contains(a.Proof.Invariant, g.Invariant[0].Text()) {
				used++
			}
		}
	}
	if used < 30 {
		t.Errorf("only %d proofs used a shared invariant", used)
	}
}

// chase has two counters, of which a stays one ahead of b. IC3 over latches has to list their
// values, and the comparison is inductive as it stands. The latch odd is no part of any claim.
func chase() *design.Design {
	const width = 16
	n := netlist.New()
	step := n.AddInput("step")
	for _, name := range []string{"a", "b"} {
		bits := make(netlist.Vec, width)
		for i := range bits {
			bits[i] = n.AddLatch("")
		}
		for i, next := range n.Select(step, n.Add(bits, netlist.Uint(1, width)), bits) {
			n.Latch(bits[i]).Next = next
		}
		n.AddWord(netlist.Word{Name: name, Bits: bits})
	}
	n.Latches[0].Init = netlist.True
	odd := n.AddLatch("")
	n.Latch(odd).Next = n.Xor(odd, step)
	n.AddWord(netlist.Word{Name: "odd", Bits: netlist.Vec{odd}})
	return &design.Design{Netlist: n}
}

func TestAProverTakesAnInvariantThatComesWhileItRuns(t *testing.T) {
	t.Parallel()
	const early, enough = 200, 3000
	guesses := []claim.Text{{Value: "a - b == 1"}, {Value: "odd == b[0]"}}
	for e, kind := range map[engine.Engine]claim.Kind{safety.Engine{}: claim.Always, rlive.Engine{}: claim.Often} {
		for _, shared := range []bool{false, true} {
			ctx, cancel := context.WithCancel(t.Context())
			p := compiled(t, chase(), spec.Property{Claim: claim.Of(kind, "a - b != 4097"), Options: spec.Options{Invariant: guesses}})
			queries := 0
			p.Solver = watch.Before(sat.New, func() {
				queries++
				if queries == early && shared {
					p.Board.PostInvariant(p.Hinted().Guesses)
				} else if queries == enough {
					cancel()
				}
			})
			a := e.Run(ctx, p)
			cancel()
			if (a.Proof != nil) != shared {
				t.Fatalf("%s, shared %v: the proof is %v after %d queries", e.Name(), shared, a.Proof, queries)
			}
			if !shared {
				continue
			}
			if err := refusal(t.Context(), p, a.Proof); err != nil || !slices.Contains(a.Proof.Invariant, guesses[1].Value) {
				t.Errorf("%s: %v, with the invariant %q", e.Name(), err, a.Proof.Invariant)
			}
		}
	}
}

func TestAFalseInvariantForgesNoProof(t *testing.T) {
	p := compiled(t, shifter(3), spec.Property{Claim: claim.Of(claim.Always, "!$o0")})
	g := p.Hinted().Goal
	p.Board.PostInvariant(engine.Invariant{structure.Latch(g, g.Bad).Not()})
	if a := (safety.Engine{}).Run(t.Context(), p); a.Proof == nil || refusal(t.Context(), p, a.Proof) == nil {
		t.Errorf("the engine was not misled, or the checker was: %+v", a)
	}
}

// The ranking engine posts where it is stuck, and each loop that the refuter finds lies there.
func TestTheStuckRegionHoldsEveryHang(t *testing.T) {
	t.Parallel()
	narrowed := 0
	for seed := range uint64(400) {
		c := randprop.New(seed)
		p := compiled(t, c.Design, c.Property)
		if p.Kind() == result.Safety || c.Holds(c.Design.Netlist) {
			continue
		}
		ranking.Engine{}.Run(t.Context(), p)
		g := p.Plain().Clone()
		region, ok := term.Term{}, p.Board.Stuck() != nil
		if ok {
			region, ok = p.View(g).Within(p.Board.Stuck())
		}
		if !ok {
			t.Fatalf("seed %d: there is no region over the goal's own latches", seed)
		}
		lasso := refute.Engine{}.Run(t.Context(), p).Traces[0]
		whole, err := cex.Lift(g, lasso)
		if err == nil {
			_, err = hang.Check(t.Context(), c.Design, c.Property.Claim, whole)
		}
		if err == nil {
			err = g.Netlist.Replay(lasso, func(step int, sim *netlist.Sim) error {
				if step >= lasso.Loop && !sim.Bit(region.Lit()) {
					t.Errorf("seed %d: step %d lies outside %s", seed, step, region)
				}
				return nil
			})
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if region.Lit() != netlist.True {
			narrowed++
		}
	}
	if narrowed < 20 {
		t.Errorf("only %d regions left out any step", narrowed)
	}
}
