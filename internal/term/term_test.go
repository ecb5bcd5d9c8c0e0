package term_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/term"
	"github.com/headway-hw/headway/netlist"
)

// hints has a text of every precedence, over names that are awkward in every way.
var hints = []string{
	"a", "f", "in", "s", "odd", "up", "odd[5]", "up[1:2]", `\e+1`, `\e+1 `, `\e+1 [1]`, `"q r"`, ` "q r" `, "$l0",
	"-s", "~a", "&a", "|up", "^odd", "~&a", "!a", "-1", "7", "3'sd5", "(s)", "{a, f}", "{2{f}}", "$countones(a)", "$signed(a)",
	"a * odd", "a + 1", `a - \e+1`, "s >>> 1", "s < 0", `s + \e+1`, "a == up", "a & odd", "a ^ up", "a | 4", "f && in", "f || a",
	"f ? a : up", "f ? s : -s", `f ? a : "q r"`, "a\n+ up", `$signed(a) - $signed(\e+1 )`,
}

// world is a goal over such names, and a source of random terms of it.
type world struct {
	*goal.Goal
	term.Builder
	rng    *rand.Rand
	leaves []term.Term
}

func newWorld(t testing.TB, seed uint64) *world {
	t.Helper()
	n, rng := netlist.New(), rand.New(rand.NewPCG(seed, 0))
	n.AddWord(netlist.Word{Name: "in", Bits: netlist.Vec{n.AddInput("")}})
	for _, r := range []struct {
		name  string
		width int
	}{{"a", 3}, {"f", 1}, {"s", 3}, {"odd", 2}, {"up", 4}, {"e+1", 2}, {"q r", 2}} {
		w := netlist.Word{Name: r.name}
		for range r.width {
			w.Bits = append(w.Bits, n.AddLatch(""))
		}
		n.AddWord(w)
	}
	for i := range n.Latches {
		n.Latches[i].Next = n.Xor(n.Latches[rng.IntN(len(n.Latches))].Lit, n.Inputs[0].Lit)
	}
	shapes := map[string]design.Shape{
		"s": {Signed: true}, "odd": {Packed: []design.Range{{Left: 5, Right: 4}}}, "up": {Packed: []design.Range{{Left: -1, Right: 2}}},
	}
	d := &design.Design{Netlist: n, Source: design.Source{Top: "top", Shapes: shapes}}
	g, err := goal.Compile(d, claim.Claim{Kind: claim.Often, Subject: claim.Text{Value: "f"}})
	if err != nil {
		t.Fatal(err)
	}
	monitor, err := g.AddMonitor("$m", 3)
	if err != nil {
		t.Fatal(err)
	}
	w := &world{Goal: g, Builder: term.On(g.Netlist), rng: rng}
	for _, text := range hints {
		w.leaves = append(w.leaves, w.hint(t, text))
	}
	part := func(high, low int) string { return fmt.Sprintf("odd[%d:%d]", 4+high, 4+low) }
	w.leaves = append(w.leaves, term.Vector("$m", monitor), term.Spelled("odd", w.hint(t, "odd").Bits(), part))
	return w
}

func (w *world) hint(t testing.TB, text string) term.Term {
	t.Helper()
	v, err := w.Value(claim.Text{Value: text})
	if err != nil {
		t.Fatal(err)
	}
	return term.Compiled(text, v)
}

// draw returns a random term. With later it may have a Next.
func (w *world) draw(depth int, later bool) term.Term {
	if depth == 0 || w.rng.IntN(8) == 0 {
		if w.rng.IntN(6) == 0 {
			return term.Int(w.rng.IntN(20))
		}
		return w.leaves[w.rng.IntN(len(w.leaves))]
	}
	sub := func() term.Term { return w.draw(depth-1, later) }
	some := func(least int) (terms []term.Term) {
		for range least + w.rng.IntN(3) {
			terms = append(terms, sub())
		}
		return terms
	}
	binary := []func(x, y term.Term) term.Term{w.Equal, w.Less, w.AtLeast, w.Greater, w.AtMost, w.Sub, w.Xor, w.BitOr}
	unary := []func(term.Term) term.Term{w.AllOnes, w.Ungray, w.Holds, term.Term.Invert, term.Term.Reverse}
	switch kind := w.rng.IntN(16); {
	case kind < 4:
		return binary[w.rng.IntN(len(binary))](sub(), sub())
	case kind < 7:
		return unary[w.rng.IntN(len(unary))](sub())
	case kind == 7:
		return w.And(some(0)...)
	case kind == 8:
		return w.Or(some(0)...)
	case kind == 9:
		return term.Concat(some(1)...)
	case kind == 10:
		return w.Is(sub(), big.NewInt(w.rng.Int64N(4)))
	case kind == 11:
		return w.Or(sub()).Not()
	case kind == 12:
		var cases []term.Case
		for _, condition := range some(0) {
			cases = append(cases, term.Case{If: condition, Then: sub()})
		}
		return w.Cases(cases, sub())
	case kind == 13:
		x := sub()
		low := w.rng.IntN(x.Width())
		return x.Slice(low+w.rng.IntN(x.Width()-low), low)
	case kind == 14 && later:
		if next, ok := w.Next(w.draw(depth-1, false)); ok {
			return next
		}
	}
	return w.If(sub(), sub(), sub())
}

// check compares x with what the kernel makes of its text, in 1024 random steps.
func (w *world) check(t *testing.T, x term.Term) {
	t.Helper()
	v, err := w.Value(claim.Text{Value: x.Text()})
	if err != nil || v.Signed || len(v.Bits) != x.Width() {
		t.Fatalf("%q has %d bits, and compiles to %+v: %v", x, x.Width(), v, err)
	}
	if slices.Equal(v.Bits, x.Bits()) {
		return
	}
	sim, err := netlist.NewSim(w.Netlist)
	if err != nil {
		t.Fatal(err)
	}
	for range 16 {
		sim.Set(w.Netlist.Inputs[0].Lit, w.rng.Uint64())
		for _, l := range w.Netlist.Latches {
			sim.Set(l.Lit, w.rng.Uint64())
		}
		sim.Eval()
		if !slices.EqualFunc(v.Bits, x.Bits(), func(a, b netlist.Lit) bool { return sim.Value(a) == sim.Value(b) }) {
			t.Fatalf("%q compiles to another value", x)
		}
	}
}

func TestTextCompilesToTheGates(t *testing.T) {
	for seed := range uint64(300) {
		w := newWorld(t, seed)
		for range 30 {
			w.check(t, w.draw(1+w.rng.IntN(4), true))
		}
	}
}

func TestSubstitutionKeepsTextAndGatesTogether(t *testing.T) {
	changed := 0
	for seed := range uint64(100) {
		w := newWorld(t, seed)
		old, replacement := w.hint(t, "a"), w.hint(t, "f ? s : -s")
		w.leaves = append(w.leaves[:8], old, old, old)
		for range 20 {
			x := w.draw(3, true)
			y := w.Substitute(x, func(part term.Term) (term.Term, bool) { return replacement, part.Same(old) })
			if strings.Count(y.Text(), "a") != strings.Count(y.Text(), "$ungray") {
				t.Fatalf("%q became %q", x, y)
			}
			if !x.Same(y) {
				changed++
			}
			w.check(t, y)
		}
	}
	if changed < 500 {
		t.Errorf("only %d terms had the part", changed)
	}
}

func TestImportKeepsTheText(t *testing.T) {
	for seed := range uint64(100) {
		from, to := newWorld(t, seed), newWorld(t, seed)
		shared := netlist.Var(to.Netlist.NumVars())
		to.draw(4, true) // later gates differ
		image := func(l netlist.Lit) netlist.Lit {
			if l.Var() >= shared {
				return netlist.Missing
			}
			return l
		}
		for range 20 {
			x := from.draw(3, true)
			y, ok := to.Import(x, image)
			if !ok || strings.ReplaceAll(y.Text(), " ", "") != strings.ReplaceAll(x.Text(), " ", "") {
				t.Fatalf("%q became %q, %v", x, y, ok)
			}
			to.check(t, y)
		}
		if y, ok := to.Import(from.Equal(from.leaves[0], term.Int(1)), func(netlist.Lit) netlist.Lit { return netlist.Missing }); ok {
			t.Fatalf("%q was imported without its leaf", y)
		}
	}
}

func TestSpelling(t *testing.T) {
	w := newWorld(t, 0)
	a, f, up, three := w.hint(t, "a"), w.hint(t, "f"), w.hint(t, "up"), term.Int(3)
	next, _ := w.Next(w.hint(t, `"q r"`))
	for want, x := range map[string]term.Term{
		"a != 3":               w.Equal(a, three).Not(),
		"a < 3":                w.AtLeast(a, three).Not(),
		"f":                    f.Not().Not(),
		"!(f && a)":            w.And(f, a).Not(),
		"a - up == 3":          w.Equal(w.Sub(a, up), three),
		"~(3 - a)":             w.Sub(three, a).Invert(),
		"f && (!f || a == 0)":  w.And(f, w.Or(f.Not(), w.Is(a, new(big.Int)))),
		"(a + 1) == 3":         w.Equal(w.hint(t, "a + 1"), three),
		`{\e+1 , f}`:           term.Concat(w.hint(t, `\e+1`), f),
		"~$unsigned(s)":        w.hint(t, "s").Invert(),
		"{up}[0:0]":            up.Bit(0),
		"$m[2:1]":              term.Concat(term.Vector("$m", a.Bits()), f).Slice(3, 2),
		"f ? 0 : !f ? a : 3":   w.Cases([]term.Case{{If: f, Then: term.Int(0)}, {If: f.Not(), Then: a}}, three),
		`$next(("q r"))`:       next,
		"$ungray($reverse(a))": w.Ungray(a.Reverse()),
	} {
		if x.Text() != want {
			t.Errorf("got %q, want %q", x, want)
		}
	}
}

func TestReadsGoesByGatesAndNotByNames(t *testing.T) {
	w := newWorld(t, 0)
	var want []netlist.Var
	for _, l := range w.hint(t, "{odd, in}").Bits() {
		want = append(want, l.Var())
	}
	slices.Sort(want)
	x := w.Sub(w.hint(t, "odd + (a & 0)"), w.hint(t, "in"))
	if got := w.Builder.Reads(x); !slices.Equal(got, want) {
		t.Errorf("%v reads %v, want %v", x, got, want)
	}
	if next, ok := w.Next(x); ok {
		t.Errorf("%v reads an input", next)
	}
}

// The kernel refuses deep brackets, so a chain must be flat however it was made.
func TestLongChainsAreFlat(t *testing.T) {
	w := newWorld(t, 0)
	a, f := w.hint(t, "a"), w.hint(t, "f")
	var clauses []term.Term
	var cases []term.Case
	folded := f
	for i := range 100_000 {
		clauses = append(clauses, w.Or(f.NotIf(i%2 == 0), w.leaves[2]))
		if i < 5000 {
			cases, folded = append(cases, term.Case{If: clauses[i], Then: term.Int(i)}), w.And(clauses[i], folded)
		}
	}
	for _, x := range []term.Term{w.And(clauses...), w.Cases(cases, a), folded} {
		w.check(t, x)
	}
}
