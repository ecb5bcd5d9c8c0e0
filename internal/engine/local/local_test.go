package local

import (
	"math/rand/v2"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/ranking"
	"github.com/headway-hw/headway/internal/engine/rlive"
	"github.com/headway-hw/headway/internal/engine/safety"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/hang"
	"github.com/headway-hw/headway/internal/prove/cex"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

var (
	byBits = Engine{Safety: []engine.Engine{safety.Engine{}}, Liveness: []engine.Engine{rlive.Engine{}}}
	byRank = Engine{Safety: []engine.Engine{ranking.Engine{}, safety.Engine{}}, Liveness: []engine.Engine{ranking.Engine{}, rlive.Engine{}}}
)

func compiled(t *testing.T, d *design.Design, p spec.Property) (*engine.Problem, *part) {
	t.Helper()
	problem := engine.NewProblem(d, p, cert.Chain{}, sat.New, simplify.Default())
	if err := problem.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	return problem, newPart(problem.Hinted(), func() {})
}

// holds has the kernel judge an answer on the whole design.
func holds(t *testing.T, p *engine.Problem, a engine.Answer) bool {
	t.Helper()
	var err error
	switch {
	case a.Proof != nil:
		a.Proof.State(p.Design, p.Property.Claim, cert.Chain{})
		_, err = cert.Check(t.Context(), p.Design, a.Proof, sat.New)
	case a.Traces != nil:
		var whole *netlist.Trace
		if a.Closed != nil {
			a.Traces[0] = a.Closed(t.Context())
		}
		if whole, err = cex.Lift(p.Plain(), a.Traces[0]); err == nil {
			_, err = hang.Check(t.Context(), p.Design, p.Property.Claim, whole)
		}
	default:
		t.Fatalf("%s: no verdict", p.Design.Path)
	}
	if err != nil {
		t.Fatalf("%s: %v", p.Design.Path, err)
	}
	return a.Proof != nil
}

func TestAgreesWithExplicitSearch(t *testing.T) {
	var proved, refuted, withGates int // each with points left out
	for seed := range uint64(1500) {
		c := randprop.New(seed)
		switch seed % 5 {
		case 0:
			c = randprop.NewStateful(seed)
		case 1:
			c = randprop.NewSourced(seed)
		}
		p, first := compiled(t, c.Design, c.Property)
		n, rng := first.goal.Netlist, rand.New(rand.NewPCG(seed, 2))
		for v := range netlist.Var(n.NumVars()) { // Such small circuits have no deep logic to split.
			if _, ofDesign := first.goal.Cone.Origin(v.Lit()); ofDesign && n.Kind(v) == netlist.KindAnd && rng.IntN(6) == 0 {
				first.point[v] = true
			}
		}
		got := holds(t, p, []Engine{byBits, byRank}[seed%2].decide(t.Context(), p, &refiner{part: first, solver: sat.New, depth: 1}))
		if want := c.Holds(c.Design.Netlist); got != want {
			t.Fatalf("seed %d: holds is %v, want %v", seed, got, want)
		}
		free, _ := first.frontier()
		for _, v := range free {
			if got && n.Kind(v) == netlist.KindAnd {
				withGates++
				break
			}
		}
		if got && free != nil {
			proved++
		} else if free != nil {
			refuted++
		}
	}
	if min(proved, refuted, withGates) < 100 {
		t.Errorf("points were left out of %d proofs (gates of %d) and %d refutations, want 100 of each", proved, withGates, refuted)
	}
}

// With no search of its own, the refiner learns only from the traces of the inner engine.
func TestGrowsFromTheTracesOfInnerEngines(t *testing.T) {
	followed := 0
	for seed := range uint64(400) {
		c := randprop.New(seed, explicit.MaxLatches(6))
		p, first := compiled(t, c.Design, c.Property)
		r := &refiner{part: first, solver: sat.New, depth: mostDepth + 1}
		if got, want := holds(t, p, byBits.decide(t.Context(), p, r)), c.Holds(c.Design.Netlist); got != want {
			t.Fatalf("seed %d: holds is %v, want %v", seed, got, want)
		}
		if r.real != nil {
			followed++
		}
	}
	if followed < 50 {
		t.Errorf("%d traces were made real, want 50", followed)
	}
}

// loaded returns a nameless design whose output says that a counter of 24 bits is 0. The counter is then
// loaded from a memory or a product. If stalls is set, it counts only while an input holds. A cycle
// counter feeds the data, so no loop closes on the whole cone.
func loaded(fromMemory, stalls bool) (d *design.Design, counter int) {
	const width, addressBits = 24, 7
	n := netlist.New()
	vector := func(add func(string) netlist.Lit, width int) (bits netlist.Vec) {
		for range width {
			bits = append(bits, add(""))
		}
		return bits
	}
	drive := func(latches, next netlist.Vec) {
		for i, l := range latches {
			n.Latch(l).Next = next[i]
		}
	}
	count, cycles, data := vector(n.AddLatch, width), vector(n.AddLatch, 32), vector(n.AddInput, width)
	drive(cycles, n.Add(cycles, netlist.Uint(1, 32)))
	value := n.Mul(data, cycles[:width])
	if fromMemory {
		write, read := vector(n.AddInput, addressBits), vector(n.AddInput, addressBits)
		var words netlist.Vec
		for i := range uint64(1 << addressBits) {
			word := vector(n.AddLatch, width)
			drive(word, n.Select(n.Equal(write, netlist.Uint(i, addressBits)), n.Add(data, cycles[:width]), word))
			words = append(words, word...)
		}
		for _, bit := range read {
			words = n.Select(bit, words[len(words)/2:], words[:len(words)/2])
		}
		value = words
	}
	idle, counts := n.Any(count...).Not(), netlist.True
	if stalls {
		counts = n.AddInput("")
	}
	drive(count, n.Select(idle, value, n.Select(counts, n.Sub(count, netlist.Uint(1, width)), count)))
	n.Outputs = append(n.Outputs, netlist.Signal{Lit: idle})
	return &design.Design{Path: "loaded.aig", Netlist: n}, width
}

func TestDataPathsStayOut(t *testing.T) {
	for _, fromMemory := range []bool{true, false} {
		for _, stalls := range []bool{false, true} {
			d, counter := loaded(fromMemory, stalls)
			p, first := compiled(t, d, spec.Property{Claim: claim.Of(claim.Often, "o0")})
			if got := holds(t, p, byRank.decide(t.Context(), p, &refiner{part: first, solver: sat.New, depth: 1})); got == stalls {
				t.Errorf("memory %v, stalls %v: holds is %v", fromMemory, stalls, got)
			}
			_, size := first.frontier()
			if whole := p.Plain().Netlist.NumVars(); !stalls && (first.size != counter || fromMemory && size > whole/10) {
				t.Errorf("memory %v: %d points and %d of %d variables are kept, want the counter alone", fromMemory, first.size, size, whole)
			}
		}
	}
}
