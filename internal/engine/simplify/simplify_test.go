package simplify_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

var all = simplify.Options{Constants: true, Latches: true, Gates: true, Cone: true}

func switches(bits int) simplify.Options {
	return simplify.Options{Constants: bits&1 != 0, Latches: bits&2 != 0, Gates: bits&4 != 0, Cone: bits&8 != 0}
}

// randomGoal returns a goal over a random circuit with something for each step to find:
// copies of latches, some opposite, disguised, or wrong in rare steps.
func randomGoal(rng *rand.Rand) *netlist.Goal {
	n := explicit.Random(rng, explicit.MaxLatches(5))
	g := &netlist.Goal{Netlist: n, Fair: n.Fairness}
	for _, c := range n.Constraints {
		g.Constraints = append(g.Constraints, c.Lit)
	}
	n.Constraints, n.Fairness = nil, nil
	flip := func() bool { return rng.IntN(2) == 0 }
	pick := func() netlist.Lit { return netlist.Lit(rng.IntN(2 * n.NumVars())) }
	disguise := func(l netlist.Lit) netlist.Lit { x := pick(); return n.Or(n.And(l, x), n.And(l, x.Not())) }
	var added []netlist.Lit
	for range rng.IntN(4) {
		model, l, opposite := n.Latches[rng.IntN(len(n.Latches))], n.AddLatch(""), flip()
		next, init := disguise(model.Next), model.Init
		switch rng.IntN(6) {
		case 0:
			next, init = n.And(l.NotIf(opposite), pick()), netlist.False
		case 1:
			rare := n.And(pick(), pick())
			if next = n.Xor(next, rare); flip() {
				g.Constraints = append(g.Constraints, rare.Not())
			}
		case 2:
			next = n.Mux(n.Xor(l.NotIf(opposite), model.Lit), pick(), next)
		}
		n.Latch(l).Next, n.Latch(l).Init = next.NotIf(opposite), init.NotIf(opposite)
		added = append(added, l)
	}
	signal := func() netlist.Lit {
		l := n.Outputs[rng.IntN(len(n.Outputs))].Lit
		for _, x := range added {
			l = []netlist.Lit{l, n.Xor(l, x), n.Mux(x, l, pick())}[rng.IntN(3)]
		}
		return disguise(l)
	}
	if rng.IntN(4) == 0 {
		g.Constraints = append(g.Constraints, pick())
	}
	if rng.IntN(3) == 0 {
		g.Good, g.Bad = netlist.True, n.And(signal(), signal())
	} else {
		g.Good, g.Once = signal(), flip()
	}
	return g
}

func holds(g *netlist.Goal) bool {
	q := explicit.Question{Constraints: g.Constraints}
	for _, f := range g.Fair {
		q.Fair = append(q.Fair, f.Lit)
	}
	if g.Once {
		return explicit.Reaches(g.Netlist, q, g.Good)
	}
	return explicit.Often(g.Netlist, q, g.Good) && explicit.Always(g.Netlist, q, g.Bad.Not())
}

// refutes returns why t is no counterexample to g that closes on every latch.
func refutes(g *netlist.Goal, t *netlist.Trace) error {
	starving := slices.Clone(g.Fair)
	var atLoop []bool
	return g.Netlist.Replay(t, func(step int, s *netlist.Sim) error {
		inLoop := t.Loop != netlist.NoLoop && step >= t.Loop
		if slices.ContainsFunc(g.Constraints, func(l netlist.Lit) bool { return !s.Bit(l) }) || (inLoop || g.Once) && s.Bit(g.Good) {
			return fmt.Errorf("step %d is illegal or good", step)
		}
		starving = slices.DeleteFunc(starving, func(f netlist.Signal) bool { return inLoop && s.Bit(f.Lit) })
		var next []bool
		for _, l := range g.Netlist.Latches {
			if next = append(next, s.Bit(l.Next)); step == t.Loop {
				atLoop = append(atLoop, s.Bit(l.Lit))
			}
		}
		if step == len(t.Inputs)-1 && (inLoop && (len(starving) > 0 || !slices.Equal(next, atLoop)) || !inLoop && !s.Bit(g.Bad)) {
			return errors.New("the trace ends wrongly")
		}
		return nil
	})
}

// checkFacts tries every state and input of g, reachable or not. Where the facts and the
// constraints hold, the facts must hold next, and the reduced goal must agree with g.
// Inputs are matched by name.
func checkFacts(g *netlist.Goal, r *simplify.Reduced) error {
	n, m := g.Netlist, r.Goal.Netlist
	next := func(l netlist.Lit) netlist.Lit {
		if l.Var() == 0 {
			return l
		}
		return n.Latch(l).Next.NotIf(l.Negated())
	}
	first := func(l netlist.Lit) netlist.Lit {
		if l.Var() == 0 {
			return l
		}
		return n.Latch(l).Init.NotIf(l.Negated())
	}
	pairs := [][2]netlist.Lit{{g.Good, r.Goal.Good}, {g.Bad, r.Goal.Bad}}
	for i, f := range g.Fair {
		pairs = append(pairs, [2]netlist.Lit{f.Lit, r.Goal.Fair[i].Lit})
	}
	for _, c := range r.Goal.Constraints {
		pairs = append(pairs, [2]netlist.Lit{netlist.True, c})
	}
	for _, l := range m.Latches {
		pairs = append(pairs, [2]netlist.Lit{next(r.Origin(l.Lit)), l.Next}, [2]netlist.Lit{first(r.Origin(l.Lit)), l.Init})
	}
	whole, err := netlist.NewSim(n)
	small, err2 := netlist.NewSim(m)
	if err = errors.Join(err, err2); err != nil {
		return err
	}
	for base := 0; base < 1<<(len(n.Latches)+len(n.Inputs)); base += 64 {
		column := func(bit int) (values uint64) {
			for lane := range 64 {
				values |= uint64((base+lane)>>bit&1) << lane
			}
			return values
		}
		for i, l := range n.Latches {
			whole.Set(l.Lit, column(i))
		}
		for i, input := range n.Inputs {
			whole.Set(input.Lit, column(len(n.Latches)+i))
			if j := slices.IndexFunc(m.Inputs, func(s netlist.Signal) bool { return s.Name == input.Name }); j >= 0 {
				small.Set(m.Inputs[j].Lit, whole.Value(input.Lit))
			}
		}
		for _, l := range m.Latches {
			small.Set(l.Lit, whole.Value(r.Origin(l.Lit)))
		}
		whole.Eval()
		small.Eval()
		legal, wrong := ^uint64(0), uint64(0)
		for _, c := range g.Constraints {
			legal &= whole.Value(c)
		}
		for _, f := range r.Facts {
			legal &^= whole.Value(f[0]) ^ whole.Value(f[1])
			wrong |= whole.Value(next(f[0])) ^ whole.Value(next(f[1]))
		}
		for _, p := range pairs {
			wrong |= whole.Value(p[0]) ^ small.Value(p[1])
		}
		if legal&wrong != 0 {
			return fmt.Errorf("the facts %v do not carry a step from %d on", r.Facts, base)
		}
	}
	for _, f := range r.Facts {
		if !explicit.Always(n, explicit.Question{Constraints: g.Constraints}, n.Xor(f[0], f[1]).Not()) {
			return fmt.Errorf("%v is false in a reachable step", f)
		}
	}
	return nil
}

func TestEverySetOfStepsAgreesWithExplicitSearch(t *testing.T) {
	const circuits = 3000
	var shrunk [16]int
	lifted := 0
	for seed := range uint64(circuits) {
		g := randomGoal(rand.New(rand.NewPCG(seed, 7)))
		for i := range g.Netlist.Inputs {
			g.Netlist.Inputs[i].Name = fmt.Sprint(i)
		}
		want, size := holds(g), 0
		if err := checkFacts(g, simplify.MergeLatches(t.Context(), g, 500+int(seed)*3)); err != nil {
			t.Fatalf("seed %d, with little work: %v", seed, err)
		}
		for bits := range 16 {
			r := simplify.Goal(t.Context(), g, switches(bits))
			if bits == 0 {
				size = r.Goal.Netlist.NumVars()
			} else if r.Goal.Netlist.NumVars() < size {
				shrunk[bits]++
			}
			if got := holds(&r.Goal); got != want {
				t.Fatalf("seed %d, %+v: holds is %v, want %v", seed, switches(bits), got, want)
			}
			if err := checkFacts(g, r); err != nil {
				t.Fatalf("seed %d, %+v: %v", seed, switches(bits), err)
			}
			if want || bits != 15 && bits != int(seed%16) {
				continue
			}
			if trace := refute(t.Context(), &r.Goal); trace != nil {
				lifted++
				whole := r.Lift(trace)
				if trace.Loop != netlist.NoLoop {
					whole = r.Close(t.Context(), trace)
				}
				if err := refutes(g, whole); err != nil {
					t.Fatalf("seed %d, %+v: %v", seed, switches(bits), err)
				}
			}
		}
	}
	if least := min(shrunk[1], shrunk[2], shrunk[4], shrunk[8], lifted); least < circuits/10 {
		t.Errorf("too little was tested: %v shrunk, %d lifted", shrunk, lifted)
	}
}

func refute(ctx context.Context, g *netlist.Goal) *netlist.Trace {
	search := bmc.NewSearch(g, sat.New())
	defer search.Close()
	for search.Depth() < 40 && !search.Dead() {
		if trace, _ := search.Deepen(ctx, sat.Unlimited); trace != nil {
			return trace
		}
	}
	return nil
}

// counter adds a register that counts the steps in which enable holds.
func counter(n *netlist.Netlist, width int, enable netlist.Lit, opposite bool) netlist.Vec {
	var bits netlist.Vec
	for range width {
		bits = append(bits, n.AddLatch("").NotIf(opposite))
	}
	for i, next := range n.Select(enable, n.Add(bits, netlist.Uint(1, width)), bits) {
		n.Latch(bits[i]).Next, n.Latch(bits[i]).Init = next.NotIf(opposite), netlist.False.NotIf(opposite)
	}
	return bits
}

func twoCounters() *netlist.Goal {
	n := netlist.New()
	enable := n.AddInput("enable")
	a, b := counter(n, 32, enable, false), counter(n, 32, enable, true)
	counter(n, 8, netlist.False, false)
	return &netlist.Goal{Netlist: n, Good: netlist.True, Bad: n.Equal(a, b).Not()}
}

func TestOppositeCountersMergeAndUnusedFactsAreLeftOut(t *testing.T) {
	r := simplify.Goal(t.Context(), twoCounters(), all)
	if r.Goal.Bad != netlist.False || len(r.Goal.Netlist.Latches) != 0 || len(r.Facts) != 32 {
		t.Errorf("got Bad %d, %d latches and %d facts, want 0, 0 and 32", r.Goal.Bad, len(r.Goal.Netlist.Latches), len(r.Facts))
	}
	if diff := cmp.Diff(r.Facts, simplify.Goal(t.Context(), twoCounters(), all).Facts); diff != "" {
		t.Errorf("a second run differs:\n%s", diff)
	}
}

// The high bits of a*b and b*a are equal, but too hard to prove so.
func TestHardQueriesDoNotSpoilEasyOnes(t *testing.T) {
	g := twoCounters()
	n := g.Netlist
	var a, b netlist.Vec
	for range 16 {
		a, b = append(a, n.AddInput("")), append(b, n.AddInput(""))
	}
	ab, ba := n.Mul(a, b), n.Mul(b, a)
	const pairs = 64
	for i := range pairs {
		x, y, mask := n.AddLatch(""), n.AddLatch(""), n.AddInput("")
		n.Latch(x).Next, n.Latch(y).Next = n.Xor(ab[12+i%4], mask), n.Xor(ba[12+i%4], mask)
		g.Bad = n.Or(g.Bad, n.Xor(x, y))
	}
	if r := simplify.Goal(t.Context(), g, all); len(r.Facts) != 32 || len(r.Goal.Netlist.Latches) != 2*pairs {
		t.Errorf("got %d facts and %d latches, want the counters' 32 and the products' %d", len(r.Facts), len(r.Goal.Netlist.Latches), 2*pairs)
	}
}

func TestMergingGatesClosesNoLoopOfResetFunctions(t *testing.T) {
	n := netlist.New()
	x, y, l := n.AddInput(""), n.AddInput(""), n.AddLatch("")
	disguised := n.Or(n.And(n.And(x, l), y), n.And(n.And(x, l.Not()), y))
	n.Latch(l).Init = n.And(x, y)
	r := simplify.Goal(t.Context(), &netlist.Goal{Netlist: n, Good: disguised}, all)
	if err := r.Goal.Netlist.CheckResets(); err != nil {
		t.Error(err)
	}
}

func TestAnEndedContextLeavesACopy(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := twoCounters()
	r := simplify.Goal(ctx, g, all)
	if n := r.Goal.Netlist; n == g.Netlist || len(n.Latches) != 64 || len(r.Facts) != 0 {
		t.Errorf("got %d latches and %d facts, want a copy of 64 and none", len(n.Latches), len(r.Facts))
	}
	if origin := r.Origin(r.Goal.Netlist.AddLatch("monitor")); origin != netlist.Missing {
		t.Errorf("a monitor has the origin %d", origin)
	}
}

func TestAnEndedContextAbandonsALargeCircuit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	n := netlist.New()
	if r := simplify.Goal(ctx, &netlist.Goal{Netlist: n, Good: n.All(counter(n, 1<<15, netlist.True, false)...)}, all); r != nil {
		t.Errorf("it copied %d variables", r.Goal.Netlist.NumVars())
	}
}

func TestALoopClosesOnACounterOutsideTheConeOrGivesUp(t *testing.T) {
	for width, want := range map[int]int{4: 16, 32: 0} {
		n := netlist.New()
		counter(n, width, netlist.True, false)
		g := &netlist.Goal{Netlist: n, Good: n.AddInput("done")}
		got := 0
		if trace := simplify.Goal(t.Context(), g, all).Close(t.Context(), &netlist.Trace{Inputs: [][]bool{{false}}}); trace != nil {
			if got = len(trace.Inputs); refutes(g, trace) != nil {
				t.Errorf("width %d: %v", width, refutes(g, trace))
			}
		}
		if got != want {
			t.Errorf("width %d: got %d steps, want %d", width, got, want)
		}
	}
}

func TestClosingStopsACounterWithAnUnseenInput(t *testing.T) {
	n := netlist.New()
	counter(n, 32, n.AddInput("stop").Not(), false)
	g := &netlist.Goal{Netlist: n, Good: n.AddInput("done")}
	trace := simplify.Goal(t.Context(), g, all).Close(t.Context(), &netlist.Trace{Inputs: [][]bool{{false}}})
	if diff := cmp.Diff(&netlist.Trace{Init: make([]bool, 32), Inputs: [][]bool{{true, false}}}, trace); diff != "" {
		t.Error(diff)
	}
}

func TestARelationKeepsItsMirrors(t *testing.T) {
	n := netlist.New()
	counter(n, 3, netlist.True, false)
	bit, mirror := counter(n, 1, netlist.True, false)[0], n.AddInput("mirror")
	relation := &netlist.Relation{Holds: mirror.Not(), Mirrors: []netlist.Mirror{{Input: mirror, Signal: bit}}}
	r := simplify.Goal(t.Context(), &netlist.Goal{Netlist: n, Relation: relation}, all)
	got := r.Goal.Relation
	if m := got.Mirrors[0]; got.Holds != m.Input.Not() || r.Origin(m.Signal) != bit || len(r.Goal.Netlist.Latches) != 1 {
		t.Errorf("got %+v over %d latches", got, len(r.Goal.Netlist.Latches))
	}
}
