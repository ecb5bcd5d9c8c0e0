package netlist_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headway-hw/headway/netlist"
)

type vec = netlist.Vec

// operator pairs a circuit with its meaning on unsigned numbers of some width.
// The meaning is taken modulo the width of the circuit's result.
type operator struct {
	name  string
	build func(n *netlist.Netlist, a, b vec) vec
	want  func(a, b *big.Int, width int) *big.Int
}

func pow2(width int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(width)) }

func signed(x *big.Int, width int) *big.Int {
	if x.Bit(width-1) == 0 {
		return x
	}
	return new(big.Int).Sub(x, pow2(width))
}

func truth(b bool) *big.Int {
	if b {
		return big.NewInt(1)
	}
	return big.NewInt(0)
}

// amount caps a shift at the width, beyond which all shifts are alike.
func amount(by *big.Int, width int) uint {
	if by.Cmp(big.NewInt(int64(width))) > 0 {
		return uint(width)
	}
	return uint(by.Uint64())
}

func plain(op func(z, a, b *big.Int) *big.Int) func(a, b *big.Int, _ int) *big.Int {
	return func(a, b *big.Int, _ int) *big.Int { return op(new(big.Int), a, b) }
}

// divide is SMT-LIB's division, for operands of either sign.
func divide(a, b *big.Int) (quotient, remainder *big.Int) {
	switch {
	case b.Sign() != 0:
		return new(big.Int).QuoRem(a, b, new(big.Int))
	case a.Sign() < 0:
		return big.NewInt(1), a
	}
	return big.NewInt(-1), a
}

func first[T vec | *big.Int](x, _ T) T  { return x }
func second[T vec | *big.Int](_, y T) T { return y }

func operators() []operator {
	type net = *netlist.Netlist
	type num = *big.Int
	return []operator{
		{"add", net.Add, plain(num.Add)},
		{"sub", net.Sub, plain(num.Sub)},
		{"mul", net.Mul, plain(num.Mul)},
		{"and", func(n net, a, b vec) vec { return netlist.Bitwise(n.And, a, b) }, plain(num.And)},
		{"or", func(n net, a, b vec) vec { return netlist.Bitwise(n.Or, a, b) }, plain(num.Or)},
		{"xor", func(n net, a, b vec) vec { return netlist.Bitwise(n.Xor, a, b) }, plain(num.Xor)},
		{"not", func(_ net, a, _ vec) vec { return a.Not() }, func(a, _ num, _ int) num { return new(big.Int).Not(a) }},
		{"neg", func(n net, a, _ vec) vec { return n.Neg(a) }, func(a, _ num, _ int) num { return new(big.Int).Neg(a) }},
		{"all", func(n net, a, _ vec) vec { return vec{n.All(a...)} },
			func(a, _ num, w int) num { return truth(signed(a, w).Cmp(big.NewInt(-1)) == 0) }},
		{"any", func(n net, a, _ vec) vec { return vec{n.Any(a...)} },
			func(a, _ num, _ int) num { return truth(a.Sign() != 0) }},
		{"parity", func(n net, a, _ vec) vec { return vec{n.Parity(a)} },
			func(a, _ num, w int) num {
				var odd uint
				for i := range w {
					odd ^= a.Bit(i)
				}
				return truth(odd == 1)
			}},
		{"equal", func(n net, a, b vec) vec { return vec{n.Equal(a, b)} },
			func(a, b num, _ int) num { return truth(a.Cmp(b) == 0) }},
		{"less", func(n net, a, b vec) vec { return vec{n.Less(a, b)} },
			func(a, b num, _ int) num { return truth(a.Cmp(b) < 0) }},
		{"signed less", func(n net, a, b vec) vec { return vec{n.SignedLess(a, b)} },
			func(a, b num, w int) num { return truth(signed(a, w).Cmp(signed(b, w)) < 0) }},
		{"select", func(n net, a, b vec) vec { return n.Select(a[0], a, b) },
			func(a, b num, _ int) num { return []num{b, a}[a.Bit(0)] }},
		{"sign extend", func(_ net, a, _ vec) vec { return a.Extend(len(a)+3, a.Sign()) },
			func(a, _ num, w int) num { return signed(a, w) }},
		{"quotient", func(n net, a, b vec) vec { return first(n.Div(a, b)) },
			func(a, b num, _ int) num { return first(divide(a, b)) }},
		{"remainder", func(n net, a, b vec) vec { return second(n.Div(a, b)) },
			func(a, b num, _ int) num { return second(divide(a, b)) }},
		{"signed quotient", func(n net, a, b vec) vec { return first(n.SignedDiv(a, b)) },
			func(a, b num, w int) num { return first(divide(signed(a, w), signed(b, w))) }},
		{"signed remainder", func(n net, a, b vec) vec { return second(n.SignedDiv(a, b)) },
			func(a, b num, w int) num { return second(divide(signed(a, w), signed(b, w))) }},
		{"shift left", net.ShiftLeft,
			func(a, b num, w int) num { return new(big.Int).Lsh(a, amount(b, w)) }},
		{"shift right", func(n net, a, b vec) vec { return n.ShiftRight(a, b, netlist.False) },
			func(a, b num, w int) num { return new(big.Int).Rsh(a, amount(b, w)) }},
		{"arithmetic shift", func(n net, a, b vec) vec { return n.ShiftRight(a, b, a.Sign()) },
			func(a, b num, w int) num { return new(big.Int).Rsh(signed(a, w), amount(b, w)) }},
	}
}

// samples returns 64 pairs of numbers: all pairs up to 3 bits, and beyond that
// a mix of extreme, small and random ones.
func samples(rng *rand.Rand, width int) (pairs [2][64]*big.Int) {
	for side := range pairs {
		for i := range pairs[side] {
			x := new(big.Int)
			switch choice := rng.IntN(6); {
			case width <= 3:
				x.SetInt64(int64(i >> (3 * side)))
			case choice == 0:
				x.SetInt64(rng.Int64N(3) - 1)
			case choice == 1:
				x.Sub(pow2(width-1), big.NewInt(rng.Int64N(2)))
			case choice == 2:
				x.SetInt64(rng.Int64N(int64(width) + 2))
			default:
				for bit := range width {
					x.SetBit(x, bit, rng.UintN(2))
				}
			}
			pairs[side][i] = x.Mod(x, pow2(width))
		}
	}
	return pairs
}

func inputs(n *netlist.Netlist, width int) vec {
	v := make(vec, width)
	for i := range v {
		v[i] = n.AddInput("")
	}
	return v
}

func newSim(t *testing.T, n *netlist.Netlist) *netlist.Sim {
	t.Helper()
	s, err := netlist.NewSim(n)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func setWord(s *netlist.Sim, v vec, values [64]*big.Int) {
	for bit, l := range v {
		var lanes uint64
		for lane, x := range values {
			lanes |= uint64(x.Bit(bit)) << lane
		}
		s.Set(l, lanes)
	}
}

func getWord(s *netlist.Sim, v vec, lane int) *big.Int {
	x := new(big.Int)
	for bit, l := range v {
		x.SetBit(x, bit, uint(s.Value(l)>>lane&1))
	}
	return x
}

// The operators take short cuts for constant bits, so each runs on free
// operands and on operands with some bits fixed.
func TestOperatorsAgainstBig(t *testing.T) {
	for _, op := range operators() {
		t.Run(op.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			for _, width := range []int{1, 2, 3, 4, 7, 8, 31, 33, 64, 65} {
				for _, fixed := range []float64{0, 0.3, 0.7, 1} {
					checkOperator(t, rng, op, width, fixed)
				}
			}
		})
	}
}

func checkOperator(t *testing.T, rng *rand.Rand, op operator, width int, fixed float64) {
	t.Helper()
	n := netlist.New()
	free := [2]vec{inputs(n, width), inputs(n, width)}
	args := [2]vec{slices.Clone(free[0]), slices.Clone(free[1])}
	for _, arg := range args {
		for i := range arg {
			if rng.Float64() < fixed {
				arg[i] = netlist.False.NotIf(rng.IntN(2) == 0)
			}
		}
	}
	before := slices.Concat(args[:]...)
	result := op.build(n, args[0], args[1])
	if !slices.Equal(before, slices.Concat(args[:]...)) {
		t.Fatal("the operator changed an operand")
	}
	s := newSim(t, n)
	for side, values := range samples(rng, width) {
		setWord(s, free[side], values)
	}
	s.Eval()
	for lane := range 64 {
		a, b := getWord(s, args[0], lane), getWord(s, args[1], lane)
		want := new(big.Int).Mod(op.want(a, b, width), pow2(len(result)))
		if got := getWord(s, result, lane); got.Cmp(want) != 0 {
			t.Fatalf("width %d, operands %v and %v: got %v, want %v", width, a, b, got, want)
		}
	}
}

func TestConstants(t *testing.T) {
	for name, c := range map[string]struct{ got, want vec }{
		"negative": {netlist.Const(big.NewInt(-3), 4), vec{1, 0, 1, 1}},
		"cut":      {netlist.Const(big.NewInt(6), 2), vec{0, 1}},
		"wide":     {netlist.Uint(3<<62, 66)[61:], vec{0, 1, 1, 0, 0}},
		"narrowed": {netlist.Uint(5, 4).Extend(2, netlist.True), vec{1, 0}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
