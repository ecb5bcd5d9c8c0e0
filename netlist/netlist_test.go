package netlist_test

import (
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/testkit/explicit"
	"github.com/headway-hw/headway/netlist"
)

func TestAndAddsNoNeedlessGate(t *testing.T) {
	n := netlist.New()
	a, b := n.AddInput("a"), n.AddLatch("b")
	gate := n.And(a, b)
	got := vec{n.And(a, netlist.False), n.And(netlist.True, a), n.And(a, a), n.And(a, a.Not()), n.And(b, a)}
	if want := (vec{netlist.False, a, a, netlist.False, gate}); !slices.Equal(got, want) || n.NumGates() != 1 {
		t.Errorf("got %v with %d gates, want %v with 1", got, n.NumGates(), want)
	}
	for v, want := range []netlist.Kind{netlist.KindConst, netlist.KindInput, netlist.KindLatch, netlist.KindAnd} {
		if got := n.Kind(netlist.Var(v)); got != want {
			t.Errorf("variable %d has kind %d, want %d", v, got, want)
		}
	}
}

func TestHashingSurvivesGrowth(t *testing.T) {
	n := netlist.New()
	a, b := inputs(n, 32), inputs(n, 32)
	product := n.Mul(a, b)
	gates := n.NumGates()
	n.Grow(100_000)
	if again := n.Mul(a, b); !slices.Equal(again, product) || n.NumGates() != gates {
		t.Errorf("the same product took %d more gates", n.NumGates()-gates)
	}
}

func TestWords(t *testing.T) {
	n := netlist.New()
	word := netlist.Word{Name: "w", Bits: vec{n.AddInput(""), netlist.Missing}, Offset: 4}
	other := netlist.Word{Name: "w", Bits: vec{netlist.True}}
	for _, w := range []netlist.Word{word, word, other} {
		n.AddWord(w)
	}
	if diff := cmp.Diff([]netlist.Word{word, other}, n.Lookup("w")); diff != "" {
		t.Error(diff)
	}
	if got := word.Gaps(); !slices.Equal(got, []int{5}) {
		t.Errorf("gaps %v, want [5]", got)
	}
	if got := n.Lookup("v"); got != nil {
		t.Errorf("found %v under an unknown name", got)
	}
}

func TestResetFunctionsRunInTheOrderOfTheirNeeds(t *testing.T) {
	n := netlist.New()
	in, a, b, free, one := n.AddInput(""), n.AddLatch(""), n.AddLatch(""), n.AddLatch(""), n.AddLatch("")
	n.Latch(a).Init = n.And(b, one).Not()
	n.Latch(b).Init = n.Xor(in, free)
	n.Latch(free).Init, n.Latch(one).Init = free, netlist.True
	s := newSim(t, n)
	s.Set(in, 0b0011)
	s.Set(free, 0b0101)
	s.Reset()
	if s.Value(b) != 0b0110 || s.Value(a) != ^uint64(0b0110) || s.Value(free) != 0b0101 {
		t.Errorf("a = %b, b = %b, free = %b", s.Value(a), s.Value(b), s.Value(free))
	}
}

func TestResetLoopsAreRefused(t *testing.T) {
	for name, inits := range map[string]func(n *netlist.Netlist, a, b netlist.Lit) vec{
		"own negation": func(_ *netlist.Netlist, a, b netlist.Lit) vec { return vec{a.Not(), b} },
		"each other":   func(_ *netlist.Netlist, a, b netlist.Lit) vec { return vec{b, a} },
		"by a gate":    func(n *netlist.Netlist, a, b netlist.Lit) vec { return vec{n.And(a, b), b} },
	} {
		n := netlist.New()
		for i, l := range inits(n, n.AddLatch(""), n.AddLatch("")) {
			n.Latches[i].Init = l
		}
		if _, err := netlist.NewSim(n); err == nil || n.CheckResets() == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestReplay(t *testing.T) {
	n := netlist.New()
	in, a, b := n.AddInput(""), n.AddLatch(""), n.AddLatch("")
	n.Latch(a).Next, n.Latch(b).Next, n.Latch(b).Init = in, a, in
	rows := [][]bool{{true}, {false}, {false}, {false}}
	for want, trace := range map[string]netlist.Trace{
		"1010":                       {Init: []bool{false, true}, Inputs: rows},
		"has 1 latches":              {Init: []bool{false}, Inputs: rows},
		"latch 0 at its reset value": {Init: []bool{true, true}, Inputs: rows},
		"latch 1 at its reset value": {Init: []bool{false, false}, Inputs: rows},
		"step 1 of the trace has 0":  {Init: []bool{false, true}, Inputs: [][]bool{{true}, {}}},
	} {
		got := ""
		err := n.Replay(&trace, func(_ int, s *netlist.Sim) error {
			got += truth(s.Bit(b)).String()
			return nil
		})
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestConeHoldsJustWhatMatters(t *testing.T) {
	n := netlist.New()
	seed, in, idle := n.AddInput("seed"), n.AddInput("in"), n.AddLatch("idle")
	a, b := n.AddLatch("a"), n.AddLatch("b")
	n.Latch(a).Next, n.Latch(b).Init, n.Latch(idle).Next = n.And(b, in), seed, n.And(a, in)
	c := netlist.NewCone(n)
	copied := c.Import(a.Not())
	if got := []int{len(c.Netlist.Inputs), len(c.Netlist.Latches), c.Netlist.NumGates()}; !slices.Equal(got, []int{2, 2, 1}) {
		t.Errorf("inputs, latches and gates: %v", got)
	}
	if origin, _ := c.Origin(copied); origin != a.Not() || c.Netlist.Latch(copied).Name != "a" {
		t.Errorf("the copy of %d leads back to %d", a.Not(), origin)
	}
	if _, ok := c.Find(idle); ok {
		t.Error("the cone has a latch that only reads it")
	}
	added := c.Netlist.AddInput("added")
	c.Import(idle)
	if _, ok := c.Origin(added); ok {
		t.Error("a caller's input has an origin")
	}
}

func TestConeKeepsVerdicts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for round := range 500 {
		n := explicit.Random(rng, explicit.NoAssumptions())
		c := netlist.NewCone(n)
		for _, output := range n.Outputs {
			l, q := c.Import(output.Lit), explicit.Question{}
			if explicit.Always(n, q, output.Lit) != explicit.Always(c.Netlist, q, l) ||
				explicit.Often(n, q, output.Lit) != explicit.Often(c.Netlist, q, l) {
				t.Fatalf("circuit %d: the cone of %s has another verdict", round, output.Name)
			}
		}
	}
}

// A walk that recursed over the chain would overflow the small stack.
func TestChainOfAMillionGates(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const length = 1_000_000
	n := netlist.New()
	in, latch := inputs(n, 2), n.AddLatch("")
	values := [2]uint64{0b0011, 0b0101}
	end, want := in[1], values[1]
	for i := range length {
		end, want = n.And(end, in[i%2]).Not(), ^(want & values[i%2])
	}
	n.Latch(latch).Init = end
	c := netlist.NewCone(n)
	copied := c.Import(latch)
	s := newSim(t, c.Netlist)
	for i, l := range in {
		l, _ = c.Find(l)
		s.Set(l, values[i])
	}
	s.Reset()
	if got := s.Value(copied); got != want || c.Netlist.NumGates() != length {
		t.Errorf("got %b from %d gates, want %b", got, c.Netlist.NumGates(), want)
	}
}

func TestAConeStopsAtWhatIsBound(t *testing.T) {
	n := netlist.New()
	x, y, hidden := n.AddLatch(""), n.AddLatch(""), n.AddInput("")
	n.Latch(x).Next = hidden
	c := netlist.NewCone(n)
	own := c.Netlist.AddInput("")
	c.Bind(x.Not(), own)
	c.Bind(y, own.Not())
	if origin, _ := c.Origin(own); c.Import(n.And(x, y)) != own.Not() || origin != x.Not() || c.Netlist.NumVars() != 2 {
		t.Errorf("the copy has %d variables, and the origin %d", c.Netlist.NumVars(), origin)
	}
}
