package expr_test

import (
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/bmc"
	"github.com/headway-hw/headway/internal/front/reading"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/testkit/testtool"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

var rounds = flag.Int("rounds", 10, "modules of random expressions to compare with Icarus Verilog")

// declared are the signals of random expressions.
var declared = []struct {
	name string
	design.Shape
}{
	{"one", design.Shape{}},
	{"p", design.Shape{Packed: ranges(1, 0)}},
	{"a", design.Shape{Packed: ranges(3, 0)}},
	{"q", design.Shape{Packed: ranges(2, 0), Signed: true}},
	{"s", design.Shape{Packed: ranges(4, 0), Signed: true}},
	{"high", design.Shape{Packed: ranges(6, 2)}},
	{"up", design.Shape{Packed: ranges(0, 4)}},
	{"neg", design.Shape{Packed: ranges(1, -2), Signed: true}},
	{"lane", design.Shape{Packed: ranges(2, 0, 1, 0)}},
	{"ram", design.Shape{Unpacked: ranges(3, 1), Packed: ranges(2, 0), Signed: true}},
	{"grid", design.Shape{Unpacked: ranges(0, 1, 0, 2), Packed: ranges(1, 0)}},
}

// randomScope returns the declared signals with random values, and Verilog that gives them those.
func randomScope(rng *rand.Rand) (s *scope, declarations, assignments string) {
	s = newScope()
	for _, d := range declared {
		sign := map[bool]string{true: "signed"}[d.Signed]
		declarations += fmt.Sprintf("reg %s %s %s %s;\n", sign, design.Dimensions(d.Packed), d.name, design.Dimensions(d.Unpacked))
		s.declare(d.name, d.Shape, func(word string, width int) *big.Int {
			x := big.NewInt(rng.Int64N(1 << width))
			assignments += fmt.Sprintf("%s = %v;\n", word, x)
			return x
		})
	}
	return s, declarations, assignments
}

// writer makes random expressions that are legal Verilog too. It avoids two faults of
// Icarus 11, which miscounts the ones of a concatenation, and lets the inner index of an
// array run over into the next row.
type writer struct{ *rand.Rand }

func (w writer) oneOf(choices string) string {
	list := strings.Fields(choices)
	return list[w.IntN(len(list))]
}

func (w writer) expression(depth int) string {
	sub := func() string { return w.expression(depth - 1 - w.IntN(2)) }
	switch choice := w.IntN(16); {
	case depth <= 0 && choice < 5:
		return w.oneOf("0 1 2 3 7 12 40 'h5 'sd3 1'b1 3'd5 2'sd3 4'sd6 6'd33")
	case depth <= 0 && choice < 8:
		return w.oneOf("high[3] high[5:3] up[1:3] up[4] neg[-2] neg[0:-1] lane[2] lane[1][0] ram[2] ram[1][2:1] grid[1][2] " +
			"high[a] high[p+:2] high[q-:3] up[p] up[q] up[p+:3] up[a-:2] neg[q] a[p+1] a[p+one] lane[p] ram[p] ram[q] ram[p][1] grid[p][one]")
	case depth <= 0:
		return w.oneOf("one p a q s high up neg lane $countones(a) $countones(s)")
	case choice < 2:
		return w.oneOf("+ - - ~ ~ ! & | ^ ~& ~| ~^") + "(" + sub() + ")"
	case choice < 4:
		return "(" + sub() + ")"
	case choice < 5:
		return sub() + " ? " + sub() + " : " + sub()
	case choice < 6:
		return w.oneOf("$signed $unsigned") + "(" + sub() + ")"
	case choice < 7:
		part := func() string { return w.oneOf("one p a+p q-s ~q s>>>1 up[a] a/p") }
		return fmt.Sprintf(w.oneOf("{%s,%s} {2{%s,%s}}"), part(), part())
	}
	return sub() + " " + w.oneOf("+ + - - * / % & | ^ ~^ << >> <<< >>> < <= > >= == != === !== && ||") + " " + sub()
}

// simulate evaluates the gates so far.
func (s *scope) simulate(t *testing.T) *netlist.Sim {
	t.Helper()
	sim, err := netlist.NewSim(s.n)
	if err != nil {
		t.Fatal(err)
	}
	for l, set := range s.values {
		sim.Set(l.NotIf(!set), 1)
	}
	sim.Eval()
	return sim
}

// digits returns the value of text by IEEE 1800, as %b prints it.
func (s *scope) digits(t *testing.T, text string) string {
	t.Helper()
	tree, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	v, err := tree.ElaborateIEEE(s)
	if err != nil {
		t.Fatal(err)
	}
	sim, digits := s.simulate(t), ""
	for i, l := range slices.Backward(v.Bits) {
		switch unknown := v.Unknown != nil && sim.Bit(v.Unknown[i]); {
		case unknown && sim.Bit(l):
			t.Fatalf("bit %d of %s is both 1 and x", i, text)
		case unknown:
			digits += "x"
		default:
			digits += fmt.Sprint(sim.Value(l) & 1)
		}
	}
	return digits
}

func TestIEEEAgreesWithIcarus(t *testing.T) {
	iverilog, vvp := testtool.Need(t, "iverilog"), testtool.Need(t, "vvp")
	source, program := filepath.Join(t.TempDir(), "m.sv"), filepath.Join(t.TempDir(), "m.vvp")
	for seed := range uint64(*rounds) {
		w, texts := writer{rand.New(rand.NewPCG(seed, 1))}, make([]string, 300)
		_, declarations, body := randomScope(w.Rand)
		for i := range texts {
			texts[i] = w.expression(i % 5)
			body += fmt.Sprintf("$display(\"%%b\", %s);\n", texts[i])
		}
		if err := os.WriteFile(source, []byte("module m;\n"+declarations+"initial begin\n"+body+"end\nendmodule\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.CommandContext(t.Context(), iverilog, "-g2012", "-gstrict-expr-width", "-o", program, source).CombinedOutput(); err != nil {
			t.Fatalf("seed %d: iverilog: %v\n%s", seed, err, out)
		}
		out, err := exec.CommandContext(t.Context(), vvp, program).Output()
		want := strings.Fields(string(out))
		if err != nil || len(want) != len(texts) {
			t.Fatalf("seed %d: vvp: %v\n%s", seed, err, out)
		}
		for i, text := range texts {
			fresh, _, _ := randomScope(rand.New(rand.NewPCG(seed, 1)))
			if got := fresh.digits(t, text); got != want[i] {
				t.Errorf("seed %d: %s is %s, and %s in Icarus", seed, text, got, want[i])
			}
		}
	}
}

func TestIEEEValues(t *testing.T) {
	for text, want := range map[string]string{
		"a + 4 == 0": "0", "a + 4'd4 == 4'd0": "1", "(1 << p) == 4": "1", "~one == 0": "0", "a == -4": "0", "cnt == -2": "1",
		"$countones(b) - 3 < 0": "1", "'h1_0000_0000 > 0": "1", "x[a]": "x", "x[a] || one": "1", "a / (b - b)": "xxxx",
		"m[b]": "xxxx", "m[p - 1]": "1000", "m[p - 3]": "xxxx", "grid[0][$signed(b)]": "xxxx", "$countones({x[a], one}) == 1": "1", "holed[one + 0 - one]": "00", "$reverse({x[a], one})": "1x",
		"$ungray({x[a], one})": "xx", "x[x[a]]": "x", "ram[x[a]]": "xxx", "{x[a], one}[0]": "1",
		strings.Repeat("a + ", 5000) + "a == 0 || " + strings.Repeat("a == 3 ? 1'b1 : ", 5000) + "1'b0": "0",
	} {
		if got := shapedScope().digits(t, text); got != want {
			t.Errorf("%.40s = %s, want %s", text, got, want)
		}
	}
}

func (s *scope) never(t *testing.T) func(netlist.Lit) bool {
	return func(l netlist.Lit) bool {
		solver := sat.New()
		defer solver.Close()
		e := bmc.NewEncoder(s.n, solver)
		return e.Solver.Solve(t.Context(), 1000, e.Lit(l)) == sat.Unsat
	}
}

func TestRespell(t *testing.T) {
	for text, want := range map[string]reading.Spellings{
		"!x[a] || one":            {Own: "!(a <= 7 ? x[a] : 1'd0) || one", IEEE: "!(a <= 7 ? x[a] : 1'd0) || one", Partial: true},
		"!x[a]":                   {Own: "!(a <= 7 ? x[a] : 1'd0)", IEEE: "a <= 7 && !x[a]"},
		"$countones(a) - 1 > 2":   {Own: "$countones(a) - 1'd1 > 2", IEEE: "$signed($countones(a) + 32'd0) - 1 > 2"},
		"(1 << p) < 8":            {Own: "({1'd1 << p}) < 8", IEEE: "(32'sd1 << p) < 8"},
		"(a & ~3) == 0":           {Own: "(a & {~2'd3}) == 0", IEEE: "(a & ~32'd3) == 0"},
		"1 + \\u.a+b":             {Own: "1'd1 + \\u.a+b", IEEE: "32'd1 + \\u.a+b"},
		"a % b <= a":              {Own: "(b != 4'd0 ? a % b : a) <= a", IEEE: "b != 4'd0 && a % b <= a"},
		"a + 1 == 0":              {Own: "a + 1'd1 == 1'd0", IEEE: "a + 32'd1 == 0"},
		"a - b <= 8":              {Own: "a - b <= 4'd8", IEEE: "(a + 32'd0) - b <= 8"},
		"cnt + 1 > cnt":           {Own: "cnt + 2'sd1 > cnt", IEEE: "cnt + 32'sd1 > cnt"},
		"cnt + a < -1":            {Own: "cnt + a < {-1'd1}", IEEE: "cnt + a < -32'd1"},
		"m[p] < 10":               {Own: "(p <= 2 ? m[p] : 4'd0) < 10", IEEE: "p <= 2 && m[p] < 10"},
		"wide != -1":              {Own: "wide != {-1'd1}", IEEE: "wide != -32'd1"},
		"x[0] + x[1] + x[2] <= 1": {Own: "x[0] + x[1] + x[2] <= 1'd1", IEEE: "(x[0] + 32'd0) + x[1] + x[2] <= 1"},
		"x[a +: 2] != 3":          {Own: "{{x[a +: 2]}[1] === 1'b1, {x[a +: 2]}[0] === 1'b1} != 3", IEEE: "{{x[a +: 2]}[1] === 1'b1, {x[a +: 2]}[0] === 1'b1} != 3", Partial: true},
		"~one == 0":               {Own: "~one == 1'd0", IEEE: "~(one + 32'd0) == 0"},
	} {
		s := shapedScope()
		if got := reading.Respell(text, s, s.never(t)); got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

// Nearly every condition gets both spellings, and simulation bears them out.
func TestRespellingsKeepTheirMeaning(t *testing.T) {
	const count = 300
	missing := 0
	for seed := range uint64(count) {
		w := writer{rand.New(rand.NewPCG(seed, 2))}
		s, _, _ := randomScope(w.Rand)
		text := w.expression(1 + int(seed%3))
		to := reading.Respell(text, s, s.never(t))
		if to.Own == "" || to.IEEE == "" {
			t.Logf("seed %d: %s has only %+v", seed, text, to)
			missing++
			continue
		}
		for range 10 {
			s, _, _ := randomScope(w.Rand)
			own := func(text string) bool { return !strings.HasSuffix(s.eval(t, text), "'d0") }
			for _, spelling := range []string{to.Own, to.IEEE} {
				if digits := s.digits(t, spelling); strings.Contains(digits, "1") != own(spelling) || !own(spelling) && strings.Contains(digits, "x") {
					t.Fatalf("seed %d: %s has two readings", seed, spelling)
				}
			}
			digits := s.digits(t, text)
			holds, open := strings.Contains(digits, "1"), to.Partial && strings.Contains(digits, "x")
			if own(to.Own) != own(text) || own(to.IEEE) != holds && !open {
				t.Fatalf("seed %d: %s is not %+v", seed, text, to)
			}
		}
	}
	if missing > count/20 {
		t.Errorf("%d of %d lack a spelling", missing, count)
	}
}
